import { isTable, type KeyPath, type Value, valueAt } from '../values.js';
import { appendTomlBlock, formatTomlKey, formatTomlValue, removeTomlValue, setTomlValue } from './edit-toml.js';
import { locateToml, startsWithPath, type TomlSpan } from './locate-toml.js';
import { parseToml } from './read-toml.js';

const isAt = (span: TomlSpan, path: KeyPath): boolean =>
  span.path.length === path.length && startsWithPath(span.path, path);

/** Text of several lines keeps its lines, unless it holds something that an editor might trim or TOML cannot quote. */
function formatReadably(value: Value): string {
  const keepsLines =
    typeof value === 'string' &&
    value.includes('\n') &&
    !/'''|'$|[^\S\n]$|[^\P{Cc}\n\t]|[\p{Cf}\u2028\u2029]/mu.test(value);
  return keepsLines ? `'''\n${value}'''` : formatTomlValue(value);
}

/** Where the comma after an item stands, if it has one. Comments may come between. */
function commaAfter(text: string, item: TomlSpan): number | undefined {
  const gap = /(?:\s|#.*)*/y;
  gap.lastIndex = item.end;
  gap.exec(text);
  return text[gap.lastIndex] === ',' ? gap.lastIndex : undefined;
}

function appendInBrackets(text: string, array: TomlSpan, last: TomlSpan | undefined, item: string): string {
  const close = array.end - 1;
  const closingLine = text.lastIndexOf('\n', close) + 1;
  const comma = last && commaAfter(text, last) === undefined ? ',' : '';
  const upTo = (end: number) =>
    last ? text.slice(0, last.end) + comma + text.slice(last.end, end) : text.slice(0, end);
  if (text.slice(closingLine, close).trim())
    return `${upTo(close).trimEnd()}${last ? ' ' : ''}${item}${text.slice(close)}`;
  const indent = (last && /^[ \t]*/.exec(text.slice(text.lastIndexOf('\n', last.start) + 1))?.[0]) || '  ';
  return `${upTo(closingLine)}${indent}${item},\n${text.slice(closingLine)}`;
}

/** Adds an item to the array at `path` in valid TOML text, in the style of the items that are there. */
export function appendTomlItem(text: string, path: string[], item: Value): string {
  const spans = locateToml(text);
  const table = parseToml(text, '');
  const present = valueAt(table, path);
  const items = Array.isArray(present) ? present : [];
  const array = spans.find((span) => span.kind === 'key' && isAt(span, path));
  if (array && Array.isArray(present)) {
    const last = spans.find((span) => isAt(span, [...path, items.length - 1]));
    return appendInBrackets(text, array, last, formatReadably(item));
  }
  const isInsideValue = spans.some((span) => span.kind !== 'header' && startsWithPath(path, span.path));
  const isInsideArray = path.some((_, n) => Array.isArray(valueAt(table, path.slice(0, n))));
  if (isTable(item) && !isInsideValue && !isInsideArray && !isTable(present)) {
    const pairs = [...item].map(([key, value]) => `${formatTomlKey([key])} = ${formatReadably(value)}`);
    return appendTomlBlock(text, [`[[${formatTomlKey(path)}]]`, ...pairs].join('\n'));
  }
  // A new array is opened over two lines, so that each item gets its own.
  if (items.length || isInsideValue) return setTomlValue(text, path, [...items, item]);
  const opened = setTomlValue(text, path, []);
  const end = (locateToml(opened).find((span) => isAt(span, path)) as TomlSpan).end - 1;
  return appendTomlItem(`${opened.slice(0, end)}\n${opened.slice(end)}`, path, item);
}

/** As `removeTomlValue`, but an item in brackets goes without the rest of its array being written anew. */
export function removeTomlItem(text: string, path: KeyPath): string {
  const item = locateToml(text).find((span) => span.kind === 'item' && isAt(span, path));
  if (!item) return removeTomlValue(text, path);
  const comma = commaAfter(text, item);
  const before = text.slice(0, item.start);
  const rest = comma === undefined ? text.slice(item.end) : text.slice(item.end, comma) + text.slice(comma + 1);
  const after = rest.replace(/^[ \t]+/, '');
  const line = before.lastIndexOf('\n') + 1;
  if (!before.slice(line).trim())
    return after.startsWith('\n') ? before.slice(0, line) + after.slice(1) : before + after;
  return (after.startsWith(']') ? before.replace(/,[ \t]*$/, '') : before) + after;
}
