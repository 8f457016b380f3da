import path from 'node:path';
import type { Diagnostic } from '../../files/errors.js';
import { teamOverride } from '../../project/layout.js';
import { isInstalledLayer, isPersonalLayer } from '../layers/layers.js';
import { quote } from './apply-item.js';
import type { Lost } from './outcome.js';
import type { OverrideItem } from './skill-override.js';

/** What an item does, in a few words. */
export function describeItem(item: OverrideItem): string {
  switch (item.kind) {
    case 'overlay':
      return `the overlay ${item.path}`;
    case 'replace':
      return `the replacement of ${quote(item.find)}`;
    case 'section':
      return `the change of the section ${quote(item.heading)}`;
    case 'front_matter':
      return `front_matter.${item.keys.join('.')}`;
    case 'append':
    case 'prepend':
      return `the ${item.kind} of ${quote(item.text.trim())}`;
    case 'codex':
      return `disable-model-invocation for Codex`;
    default:
      return item.kind;
  }
}

/** A module's or a baseline's override belongs to its author, so the team replaces the item and does not edit it. */
export function howToMend(skill: string, { layer }: OverrideItem): string {
  return isInstalledLayer({ layer })
    ? `Give ${teamOverride(skill)} an item with the same id, or ask the ${layer}'s author`
    : 'Mend the override';
}

/** Such as `the replacement of "## Style" (check.user.toml:3)`. */
const withPlace = (item: OverrideItem): string =>
  `${describeItem(item)} (${path.basename(item.file)}${item.line ? `:${item.line}` : ''})`;

export function describeStranded(
  skill: string,
  { state = 'stranded', item, cause, nearest, by }: Omit<Lost, 'state'> & Partial<Lost>,
  next: string,
): Diagnostic & { hint: string } {
  const message =
    state === 'stranded'
      ? `this override of ${skill} is stranded: ${cause}${by ? `, after ${withPlace(by)}` : ''}`
      : `${describeItem(item)} does not reach ${skill} as written: ${cause}${by ? ` by ${withPlace(by)}` : ''}`;
  const code = state === 'stranded' ? 'override-stranded' : 'override-covered';
  return { code, file: item.file, line: item.line, message, hint: [nearest, next].filter(Boolean).join(' ') };
}

/** The next step for an item that is not in the file. It starts with the item that is to blame, if another one is. */
export function nextStep(skill: string, { state, item, by }: Pick<Lost, 'state' | 'item' | 'by'>): string {
  if (by && isPersonalLayer(by) && !isPersonalLayer(item))
    return state === 'covered' && by.kind === item.kind
      ? 'To replace it for yourself, give your item the same id. Otherwise change your item'
      : 'Change your own item, so that both fit';
  if (state === 'stranded') return howToMend(skill, item);
  return by
    ? 'Make one item of the two, or give the higher one the id of the lower'
    : 'Add the text at another place, such as with prepend';
}
