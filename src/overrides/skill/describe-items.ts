import type { Diagnostic } from '../../files/errors.js';
import { teamOverride } from '../../project/layout.js';
import { quote } from './apply-item.js';
import type { Stranded } from './render-skill.js';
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
    default:
      return item.kind;
  }
}

/** A module's override belongs to its author, so the team replaces the item and does not edit it. */
export function howToMend(skill: string, { layer }: OverrideItem): string {
  return layer === 'module'
    ? `Give ${teamOverride(skill)} an item with the same id, or ask the module's author`
    : 'Mend the override';
}

export function describeStranded(
  skill: string,
  { item, cause, nearest }: Stranded,
  next: string,
): Diagnostic & { hint: string } {
  return {
    code: 'override-stranded',
    file: item.file,
    line: item.line,
    message: `this override of ${skill} is stranded: ${cause}`,
    hint: [nearest, next].filter(Boolean).join(' '),
  };
}
