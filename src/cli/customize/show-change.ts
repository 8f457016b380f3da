import { log } from '@clack/prompts';
import { patchOf } from '../../change/diff-plan.js';
import { escapeHidden } from '../../files/hidden/escape-hidden.js';
import type { SkillFiles } from '../../overrides/skill/render-skill.js';
import { stripControls } from '../output.js';
import { diffColour } from '../print/diff-colour.js';
import { paint } from '../wizard/ask.js';

const MOST_LINES = 12;

/** Shows how a skill's files change, as a diff. Returns whether they do. */
export function showChange(before: SkillFiles, after: SkillFiles): boolean {
  const changed = [...after].filter(([name, { hash }]) => before.get(name)?.hash !== hash);
  for (const [name, content] of changed) {
    const lines = escapeHidden(patchOf(name, ['', before.get(name)], ['', content]))
      .trimEnd()
      .split('\n')
      .slice(2);
    const coloured = lines.map((line) => paint(diffColour(line) ?? 'dim', line));
    log.message([paint('bold', stripControls(name)), ...coloured].join('\n'));
  }
  return changed.length > 0;
}

/** The start and the end of a long text. */
export function excerpt(text: string): string {
  const lines = escapeHidden(text.trim()).split('\n');
  const half = MOST_LINES / 2;
  const cut = [...lines.slice(0, half), `… ${lines.length - MOST_LINES} more lines …`, ...lines.slice(-half)];
  return (lines.length > MOST_LINES + 1 ? cut : lines).join('\n');
}
