import { stringify } from 'smol-toml';
import { isTable, type KeyPath, sameValue, type Table, type Value, valueAt } from '../values.js';
import { findSpan, locateToml, startsWithPath, type TomlSpan } from './locate-toml.js';
import { parseToml } from './read-toml.js';

function formatScalar(value: string | boolean | bigint | number): string {
  return stringify({ v: value }, { numbersAsFloat: true }).slice('v = '.length).trimEnd();
}

export function formatTomlKey(path: KeyPath): string {
  return path.map((key) => (/^[\w-]+$/.test(String(key)) ? key : formatScalar(String(key)))).join('.');
}

/** A value on one line, as it stands after `=`. */
export function formatTomlValue(value: Value): string {
  if (Array.isArray(value)) return `[${value.map(formatTomlValue).join(', ')}]`;
  if (!isTable(value)) return formatScalar(value);
  const pairs = [...value].map(([key, item]) => `${formatTomlKey([key])} = ${formatTomlValue(item)}`);
  return pairs.length ? `{ ${pairs.join(', ')} }` : '{}';
}

/** A whole document, with a header for each table down to `[a.b]`. Deeper ones stand on one line. */
export function formatToml(table: Table, path: string[] = []): string {
  const entries = [...table];
  const sections = path.length < 2 ? entries.filter((entry): entry is [string, Table] => isTable(entry[1])) : [];
  const pairs = entries.flatMap(([key, value]) =>
    path.length < 2 && isTable(value) ? [] : `${formatTomlKey([key])} = ${formatTomlValue(value)}\n`,
  );
  const header = path.length && (pairs.length || !sections.length) ? `[${formatTomlKey(path)}]\n` : '';
  const blocks = [header + pairs.join(''), ...sections.map(([key, inner]) => formatToml(inner, [...path, key]))];
  return blocks.filter(Boolean).join('\n');
}

function lineEnd(text: string, offset: number): number {
  const end = text.indexOf('\n', offset);
  return end === -1 ? text.length : end;
}

const splice = (text: string, start: number, end: number, insert: string): string =>
  text.slice(0, start) + insert + text.slice(end);

/** The written value that `path` is, or lies inside. */
const holderOf = (spans: TomlSpan[], path: KeyPath): TomlSpan | undefined =>
  spans.findLast((span) => span.kind !== 'header' && startsWithPath(path, span.path));

function withValue(root: Value | undefined, [key, ...rest]: KeyPath, value: Value | undefined): Value | undefined {
  if (key === undefined) return value;
  const child = withValue(valueAt(root, [key]), rest, value);
  if (typeof key === 'number') {
    return (Array.isArray(root) ? root : []).toSpliced(key, 1, ...(child === undefined ? [] : [child]));
  }
  const table: Table = new Map(isTable(root) ? root : []);
  if (child === undefined) table.delete(key);
  else table.set(key, child);
  return table;
}

function rewriteHolder(text: string, holder: TomlSpan, path: KeyPath, value: Value | undefined): string {
  const present = valueAt(parseToml(text, ''), holder.path);
  const next = withValue(present, path.slice(holder.path.length), value) ?? new Map();
  return splice(text, holder.valueStart, holder.end, formatTomlValue(next));
}

/** Adds lines at the end of a TOML text, after one blank line. */
export function appendTomlBlock(text: string, block: string): string {
  return `${text.trim() ? `${text.trimEnd()}\n\n` : ''}${block}\n`;
}

/** Sets one value in valid TOML text. Every comment and every other line stays as it is. */
export function setTomlValue(text: string, path: KeyPath, value: Value): string {
  const spans = locateToml(text);
  const holder = holderOf(spans, path);
  if (holder) return rewriteHolder(text, holder, path, value);
  if (spans.some((span) => startsWithPath(span.path, path))) {
    return setTomlValue(removeTomlValue(text, path), path, value);
  }
  // An array of tables cannot stay where the path needs a table.
  const clash = path.findIndex(
    (key, n) =>
      typeof key === 'string' &&
      spans.some((span) => typeof span.path[n] === 'number' && startsWithPath(span.path, path.slice(0, n))),
  );
  if (clash !== -1) return setTomlValue(removeTomlValue(text, path.slice(0, clash)), path, value);

  const table = path.slice(0, -1);
  const pair = (from: number) => `${formatTomlKey(path.slice(from))} = ${formatTomlValue(value)}`;
  const home = (span: TomlSpan) => (span.kind === 'header' ? span.path : span.parent);
  const sibling = spans.findLast(
    (span) => !span.inline && startsWithPath(span.path, table) && home(span).length <= table.length,
  );
  if (sibling) {
    const end = lineEnd(text, sibling.end);
    return splice(text, end, end, `\n${pair(home(sibling).length)}`);
  }
  if (table.length) return appendTomlBlock(text, `[${formatTomlKey(table)}]\n${pair(table.length)}`);
  const first = spans[0];
  return first ? splice(text, first.start, first.start, `${pair(0)}\n\n`) : appendTomlBlock(text, pair(0));
}

/** Removes a key, an array item or a whole table from valid TOML text. Comments on lines of their own stay. */
export function removeTomlValue(text: string, path: KeyPath): string {
  const spans = locateToml(text);
  const outer = holderOf(spans, path.slice(0, -1));
  if (outer)
    return valueAt(parseToml(text, ''), path) === undefined ? text : rewriteHolder(text, outer, path, undefined);
  let result = text;
  for (const span of spans.reverse()) {
    if (span.inline || !startsWithPath(span.path, path)) continue;
    let start = result.lastIndexOf('\n', span.start) + 1;
    const end = lineEnd(result, span.end) + 1;
    if (span.kind === 'header' && result[start - 2] === '\n' && (result[end] ?? '\n') === '\n') start--;
    result = splice(result, start, end, '');
  }
  return result;
}

/** Edits `text` until it holds `wanted`, touching only the keys that differ. */
export function reconcileToml(text: string, present: Table, wanted: Table, path: KeyPath = []): string {
  let result = text;
  for (const key of present.keys()) {
    if (!wanted.has(key)) result = removeTomlValue(result, [...path, key]);
  }
  for (const [key, value] of wanted) {
    const old = present.get(key);
    if (sameValue(old, value)) continue;
    result =
      isTable(value) && (isTable(old) || (old === undefined && value.size))
        ? reconcileToml(result, old ?? new Map(), value, [...path, key])
        : setTomlValue(result, [...path, key], value);
  }
  // A table with no header of its own goes with its last key.
  const vanished = present.size && !findSpan(locateToml(result), path) && path.length;
  return vanished ? setTomlValue(result, path, wanted) : result;
}
