import { appendFileSync, mkdirSync } from 'node:fs';
import path from 'node:path';
import type { ValueEntry } from '../change/entries/entry.js';
import { BmadError, ignoreWarnings } from '../files/errors.js';
import { parseJson } from '../files/formats/read-json.js';
import { askGit } from '../files/git/run-git.js';
import { readTextIfPresent } from '../files/read-text.js';
import { isRecord } from '../files/values.js';
import { writeFileAtomically } from '../files/write-file.js';
import { RUNTIME } from '../project/layout.js';
import { leavesProject, locate, mayWrite, type Place, pathOf } from '../project/place.js';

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

/** The text of the settings with the rules that they lack, and all else kept. Nothing, if they lack none. */
export function withAllowRules(text: string | undefined, rules: string[], file: string): string | undefined {
  const settings = text?.trim() ? parseJson(text, file) : {};
  const permissions = isRecord(settings) ? (settings.permissions ?? {}) : undefined;
  const allowed = isRecord(permissions) ? (permissions.allow ?? []) : undefined;
  if (!isRecord(settings) || !isRecord(permissions) || !Array.isArray(allowed)) {
    const hint = 'Give it the form {"permissions": {"allow": []}}, and run `bmad install` again.';
    throw new BmadError({ code: 'bad-settings', file, message: 'permissions.allow is not a list', hint });
  }
  const missing = rules.filter((rule) => !allowed.includes(rule));
  if (!missing.length) return undefined;
  const indent = /^[ \t]+/m.exec(text ?? '')?.[0] ?? 2;
  return `${JSON.stringify({ ...settings, permissions: { ...permissions, allow: [...allowed, ...missing] } }, null, indent)}\n`;
}

/** What the settings of this project would become. It throws if they cannot be read or written safely. */
export function plannedSettings(place: Place): string | undefined {
  const target = pathOf(place, CLAUDE_SETTINGS);
  if (!mayWrite(place, target)) throw leavesProject(place, CLAUDE_SETTINGS, target);
  const file = locate(place, CLAUDE_SETTINGS);
  return withAllowRules(readTextIfPresent(file, ignoreWarnings), allowRules(place.root), file);
}

/** Claude Code has git ignore the file only when it makes the file itself. The rules hold a path of this machine. */
function keepOutOfGit(root: string): void {
  const exclude = askGit(root, ['rev-parse', '--git-path', 'info/exclude'])?.trim();
  if (!exclude || askGit(root, ['check-ignore', '--no-index', CLAUDE_SETTINGS])) return;
  const file = path.resolve(root, exclude);
  mkdirSync(path.dirname(file), { recursive: true });
  appendFileSync(file, `\n**/${CLAUDE_SETTINGS}\n`);
}

/** Lets Claude Code run the routine commands of this project's runtime without asking. */
export function addAllowRules(place: Place): void {
  const text = plannedSettings(place);
  if (text === undefined) return;
  keepOutOfGit(place.root);
  writeFileAtomically(locate(place, CLAUDE_SETTINGS), text);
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
