import type { Warn } from '../../files/errors.js';
import { BmadError } from '../../files/errors.js';
import { formatTomlKey, formatTomlValue } from '../../files/formats/edit-toml.js';
import { parseToml } from '../../files/formats/read-toml.js';
import { suggest } from '../../files/text/nearest.js';
import type { KeyPath, Table, Value } from '../../files/values.js';
import { isTable, tableAt, toPlain, valueAt } from '../../files/values.js';
import type { LineFinder } from '../../overrides/layers/line-finder.js';
import { keyText, lineFinder } from '../../overrides/layers/line-finder.js';
import { FORMATS } from '../../project/formats.js';
import { teamOverride } from '../../project/layout.js';
import type { Lock } from '../../project/lock/lock.js';
import { isSkillName } from '../../project/names.js';
import type { Snapshot } from '../../project/snapshot.js';
import type { SourceEntry, Wishes } from '../../project/wishes.js';
import { findTool, noSuchTool } from '../../targets/tools.js';

export interface ProjectFile {
  file: string;
  text: string;
  wishes: Wishes;
  lineOf: LineFinder;
}

type Fail = (path: KeyPath, message: string, hint: string) => never;
type Check = (value: Value, path: KeyPath, fail: Fail) => void;

const isText = (value: Value): value is string => typeof value === 'string' && value.trim() !== '';

function mustBe(fits: (value: Value) => boolean, what: string, example: string): Check {
  return (value, path, fail) => {
    if (!fits(value))
      fail(path, `${keyText(path)} must be ${what}`, `Write it as ${formatTomlKey(path.slice(-1))} = ${example}.`);
  };
}

const flag = mustBe((value) => typeof value === 'boolean', 'true or false', 'true');
const list = (example: string): Check =>
  mustBe((value) => Array.isArray(value) && value.every(isText), 'a list of texts', `["${example}"]`);

/** The flags take `a,b`, so people write that here too. */
const names =
  (example: string): Check =>
  (value, path, fail) => {
    list(example)(value, path, fail);
    const joined = (value as string[]).find((name) => name.includes(','));
    if (joined)
      fail(path, `"${joined}" is several names in one text`, `Write ${formatTomlValue(joined.split(/\s*,\s*/))}.`);
  };

const picks =
  (example: string): Check =>
  (value, path, fail) => {
    names(example)(value, path, fail);
    if (!(value as string[]).length)
      fail(
        path,
        `${keyText(path)} is empty`,
        'Name some, delete this key to take all, or delete the entry to take none.',
      );
  };

function checkTool(name: string, path: KeyPath, fail: Fail): void {
  if (findTool(name)) return;
  const { message, hint } = noSuchTool(name);
  fail(path, message, hint);
}

const tools: Check = (value, path, fail) => {
  names('claude-code')(value, path, fail);
  for (const [index, name] of (value as string[]).entries()) checkTool(name, [...path, index], fail);
};

function tableOf(example: string, check: (key: string, ...rest: Parameters<Check>) => void): Check {
  return (value, path, fail) => {
    mustBe(isTable, 'a table', example)(value, path, fail);
    for (const [key, item] of value as Table) check(key, item, [...path, key], fail);
  };
}

/** What people write who know the flags or another installer. */
const MEANT = new Map(
  Object.entries({
    source: 'from',
    url: 'from',
    path: 'from',
    repo: 'from',
    git: 'from',
    only: 'skills',
    include: 'skills',
    plugins: 'modules',
    dependencies: 'sources',
  }),
);

function keysOf(shape: Record<string, Check>, advise: (key: string, value: Value) => string | undefined): Check {
  return tableOf('{ from = "owner/repo" }', (key, value, path, fail) => {
    if (Object.hasOwn(shape, key)) return shape[key]?.(value, path, fail);
    const meant = MEANT.get(key) ?? '';
    const where = path.length > 1 ? keyText(path.slice(0, -1)) : 'the project file';
    const hint = Object.hasOwn(shape, meant)
      ? `Did you mean ${meant}?`
      : suggest(key, Object.keys(shape), advise(key, value));
    fail(path, `${where} has no key "${key}"`, hint);
  });
}

const ENTRY_KEYS: Record<keyof SourceEntry, Check> = {
  from: mustBe(isText, 'an address', '"owner/repo"'),
  modules: picks('name'),
  skills: picks('name'),
  exclude: names('name'),
  rename: tableOf('{ old = "new" }', (_, to, path, fail) => {
    if (typeof to !== 'string' || !isSkillName(to))
      fail(
        path,
        `${formatTomlValue(to)} is not a valid name for a skill`,
        'Use 1 to 64 lower-case letters, digits and single hyphens.',
      );
  }),
  tools(value, path, fail) {
    tools(value, path, fail);
    picks('claude-code')(value, path, fail);
  },
  exclude_from: tableOf('{ codex = ["name"] }', (tool, skills, path, fail) => {
    checkTool(tool, path, fail);
    names('name')(skills, path, fail);
  }),
  channel: mustBe((value) => value === 'stable' || value === 'next', '"stable" or "next"', '"stable"'),
  shims: flag,
  link: flag,
  whole: flag,
  allow_run: flag,
};

const checkEntry = keysOf(ENTRY_KEYS, (key) =>
  ['ref', 'version', 'tag', 'branch', 'rev', 'pin'].includes(key)
    ? 'Put it into the address, as in from = "owner/repo#v1.2.0".'
    : undefined,
);

const sources = tableOf('{ name = "owner/repo" }', (name, entry, path, fail) => {
  // In TOML, a key below a header belongs to that header's table.
  if (Object.hasOwn(TOP_KEYS, name) && !isTable(entry) && !isText(entry))
    fail(path, `"${name}" has no effect here`, 'Move it to the top of the file, above [sources].');
  if (!/^[\p{L}\d][\p{L}\d_.-]*$/u.test(name))
    fail(
      path,
      `"${name}" is not a valid name for an entry`,
      'Use letters, digits and hyphens, as in name = "owner/repo".',
    );
  if (isTable(entry)) checkEntry(entry, path, fail);
  else
    mustBe((value) => value === false || isText(value), 'an address, a table or false', '"owner/repo"')(
      entry,
      path,
      fail,
    );
});

const TOP_KEYS: Record<keyof Wishes | 'format', Check> = {
  format: mustBe((value) => value === 1n, 'a version of this format', '1'),
  extends: list('owner/repo'),
  tools,
  gitignore: flag,
  sources,
};

const checkFile = keysOf(TOP_KEYS, (key, value) => {
  if (['policy', 'core', 'modules'].includes(key) && isTable(value)) return `It belongs in ${teamOverride('config')}.`;
  if (Object.hasOwn(ENTRY_KEYS, key)) return 'It belongs in an entry of [sources].';
  return isText(value) || valueAt(value, ['from']) ? 'If it is a source, move it below a line [sources].' : undefined;
});

/** Any mistake is an error: a key that was passed over would leave something out in silence. */
export function parseProjectFile(text: string, file: string): ProjectFile {
  const table = parseToml(text, file);
  const lineOf = lineFinder(text);
  const format = table.get('format');
  if (typeof format === 'bigint' && format > FORMATS.project) {
    const message = `this file has format ${format}, and this bmad reads format ${FORMATS.project}`;
    throw new BmadError({ code: 'newer-format', file, message, hint: 'Use the newer bmad that it was written for.' });
  }
  checkFile(table, [], (path, message, hint) => {
    throw new BmadError({ code: 'bad-project-file', file, line: lineOf(path), message, hint });
  });
  table.delete('format');
  const entries = tableAt(table, ['sources']);
  for (const [name, entry] of entries) if (typeof entry === 'string') entries.set(name, new Map([['from', entry]]));
  return { file, text, lineOf, wishes: toPlain(table) as Wishes };
}

export function readProjectFile(snapshot: Snapshot, file: string, warn: Warn): ProjectFile | undefined {
  const text = snapshot.text(file, warn);
  return text === undefined ? undefined : parseProjectFile(text, file);
}

/**
 * What the team wants. A file that is missing or empty never removes anything, so the lock's copy stands in for it, and
 * for a `[sources]` or a `tools` that it lacks. Without `sources`, the result leaves that to the lock's modules.
 */
export function teamWishes(written: Wishes = {}, lock: Lock | undefined): Wishes {
  if (!Object.keys(written).length) return lock?.wishes ?? {};
  return { tools: lock?.wishes?.tools, sources: lock?.wishes?.sources, ...written };
}
