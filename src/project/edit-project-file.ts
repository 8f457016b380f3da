import {
  appendTomlBlock,
  formatTomlKey,
  formatTomlValue,
  removeTomlValue,
  setTomlValue,
} from '../files/formats/edit-toml.js';
import { appendTomlItem, removeTomlItem } from '../files/formats/edit-toml-array.js';
import type { TomlSpan } from '../files/formats/locate-toml.js';
import { locateToml, startsWithPath } from '../files/formats/locate-toml.js';
import { parseToml } from '../files/formats/read-toml.js';
import { compareText } from '../files/paths.js';
import type { KeyPath, Table, Value } from '../files/values.js';
import { fromPlain, isTable, sameValue, tableAt } from '../files/values.js';
import { PROJECT_FILE } from './layout.js';
import type { Wishes } from './wishes.js';

const HEADER = '# What this project wants from bmad. After an edit, run `bmad install`.\n';

export const hasComments = (text: string): boolean => /(^|[\s"'\]},])#/.test(text.replace(HEADER, ''));

/** A list that would make a line longer than this gets a line for each item. */
const WIDTH = 60;

const spanAt = (text: string, path: KeyPath): TomlSpan | undefined =>
  locateToml(text).find(
    (span) => span.kind === 'key' && span.path.length === path.length && startsWithPath(span.path, path),
  );

function formatValue(value: Value): string {
  if (isTable(value) && value.size) return `{ ${[...value].map(([key, item]) => formatPair(key, item)).join(', ')} }`;
  const line = formatTomlValue(value);
  return Array.isArray(value) && value.length > 1 && line.length > WIDTH
    ? `[\n${value.map((item) => `  ${formatTomlValue(item)},\n`).join('')}]`
    : line;
}

const formatPair = (key: string, value: Value): string => `${formatTomlKey([key])} = ${formatValue(value)}`;

const splice = (text: string, start: number, end: number, insert: string): string =>
  text.slice(0, start) + insert + text.slice(end);

const membersOf = (text: string, path: KeyPath): TomlSpan[] =>
  locateToml(text).filter(
    (span) => span.kind === 'key' && span.parent.length === path.length && startsWithPath(span.parent, path),
  );

/** Where entries are in the order of their names, a new one takes its place among them, so that two branches seldom meet. */
function insertInOrder(text: string, name: string, value: Value): string | undefined {
  const entries = membersOf(text, ['sources']);
  const names = entries.map(({ path }) => String(path[1]));
  const later = entries[names.findIndex((other) => compareText(other, name) > 0)];
  if (!later || later.inline || names.join() !== names.toSorted(compareText).join()) return undefined;
  const comments = /(?<=\n)(?:[ \t]*#.*\n)*[ \t]*$/.exec(text.slice(0, later.start))?.index ?? later.start;
  return splice(text, comments, comments, `${formatPair(name, value)}\n`);
}

function add(text: string, path: string[], value: Value): string {
  const last = membersOf(text, path.slice(0, -1)).at(-1);
  if (last?.inline) return splice(text, last.end, last.end, `, ${formatPair(path.at(-1) as string, value)}`);
  // The library of edits finds the place, and the value is then laid out as any other of this file.
  return replace(setTomlValue(text, path, false), path, value);
}

function replace(text: string, path: string[], value: Value): string {
  const span = spanAt(text, path);
  return span ? splice(text, span.valueStart, span.end, formatValue(value)) : setTomlValue(text, path, value);
}

function remove(text: string, path: string[]): string {
  const span = spanAt(text, path);
  const members = span?.inline ? membersOf(text, span.parent) : [];
  const at = members.findIndex(({ start }) => start === span?.start);
  const [before, after] = [members[at - 1], members[at + 1]];
  if (span && before) return splice(text, before.end, span.end, '');
  return span && after ? splice(text, span.start, after.start, '') : removeTomlValue(text, path);
}

function editList(text: string, path: string[], present: Value[], wanted: Value[]): string {
  const kept = present.filter((item) => wanted.includes(item));
  // The order of the baselines is that of their layers.
  if (path[0] === 'extends' && kept.some((item, index) => wanted[index] !== item)) return replace(text, path, wanted);
  let result = text;
  for (const [index, item] of [...present.entries()].reverse())
    if (!wanted.includes(item)) result = removeTomlItem(result, [...path, index]);
  return wanted
    .filter((item) => !present.includes(item))
    .reduce<string>((sum, item) => appendTomlItem(sum, path, item), result);
}

function edit(text: string, path: string[], present: Value | undefined, wanted: Value | undefined): string {
  if (sameValue(present, wanted)) return text;
  if (wanted === undefined) return remove(text, path);
  if (present === undefined) return add(text, path, wanted);
  if (Array.isArray(present) && Array.isArray(wanted)) return editList(text, path, present, wanted);
  if (!isTable(present) || !isTable(wanted)) return replace(text, path, wanted);
  const keys = [...new Set([...wanted.keys(), ...present.keys()])];
  return keys.reduce((sum, key) => edit(sum, [...path, key], present.get(key), wanted.get(key)), text);
}

/** An entry that only names its source is written as that address, unless it has a header or keys of its own. */
function asWritten(text: string, name: string, entry: Value, present: Value | undefined): Value {
  const isBare = isTable(entry) && entry.size === 1 && entry.has('from');
  const staysTable = isTable(present) && (sameValue(present, entry) || !spanAt(text, ['sources', name]));
  return isBare && !staysTable ? (entry.get('from') as Value) : entry;
}

/**
 * The text of a project file that says `wishes`. Comments, and all that stays the same, keep their bytes. The entries in
 * `last` go to the end, where they are read after the others.
 */
export function editProjectFile(given: string | undefined, wishes: Wishes, last: readonly string[] = []): string {
  const { sources = {}, ...top } = wishes;
  const wanted = fromPlain(JSON.parse(JSON.stringify(top))) as Table;
  let text = given?.trim() ? given : HEADER;
  const present = parseToml(text, PROJECT_FILE);
  if (!present.size) {
    const keys = [...wanted].map(([key, value]) => formatPair(key, value));
    text = keys.length ? appendTomlBlock(text, keys.join('\n')) : text;
  } else {
    for (const key of ['extends', 'tools', 'gitignore']) text = edit(text, [key], present.get(key), wanted.get(key));
  }
  const entries = tableAt(present, ['sources']);
  for (const name of entries.keys()) if (!Object.hasOwn(sources, name)) text = remove(text, ['sources', name]);
  if (!parseToml(text, PROJECT_FILE).has('sources')) text = appendTomlBlock(text, '[sources]');
  for (const [name, said] of Object.entries(sources)) {
    const entry = asWritten(text, name, fromPlain(JSON.parse(JSON.stringify(said))), entries.get(name));
    const inOrder = entries.has(name) || last.includes(name) ? undefined : insertInOrder(text, name, entry);
    text = inOrder ?? edit(text, ['sources', name], entries.get(name), entry);
  }
  return text;
}
