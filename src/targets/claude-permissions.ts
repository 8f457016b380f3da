import path from 'node:path';
import type { ValueEntry } from '../change/entries/entry.js';
import { RUNTIME } from '../project/layout.js';

/** Claude Code's settings for one person in one project. */
export const CLAUDE_SETTINGS = '.claude/settings.local.json';

/**
 * The commands that skills call many times. None of them starts a program other than git or changes a setting, which
 * leaves out `doc generate`, `config`, `init`, `register` and `new`, and none replaces a file of its choice, as
 * `lint -o` does.
 */
const ROUTINE_COMMANDS = [
  'activate',
  'resolve',
  'next',
  'sprint',
  'coverage',
  'discover',
  'doc start',
  'doc next',
  'doc fill',
  'doc finish',
  'doc validate',
  'doc list',
];

/** The path is spelt out, because a `*` in its place would also match `node -e CODE …/bmad.cjs activate`. */
export function allowRules(root: string): string[] {
  const script = `${root.replaceAll(path.sep, '/')}/${RUNTIME}`.replace(/[()*]/g, '\\$&');
  return ROUTINE_COMMANDS.map((command) => `Bash(node "${script}" ${command} *)`);
}

/** With `onlyKept`, no rule is added: one that the user has taken out stays out. */
export const allowRuleEntries = (root: string, onlyKept = false): ValueEntry[] =>
  allowRules(root).map((value) => ({
    file: CLAUDE_SETTINGS,
    at: ['permissions', 'allow'],
    value,
    isItem: true,
    onlyKept,
  }));
