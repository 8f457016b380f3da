import { formatTomlKey, formatTomlValue, removeTomlValue, setTomlValue } from '../../files/formats/edit-toml.js';
import { locateToml, startsWithPath, type TomlSpan } from '../../files/formats/locate-toml.js';
import { parseToml } from '../../files/formats/read-toml.js';
import { fromPlain, isTable, type KeyPath, toPlain } from '../../files/values.js';
import { lineEndOf, type ValueFormat } from './entry.js';

/** From the header of a table to the end of its last line, if it is written in one piece. */
function rangeOf(text: string, at: KeyPath): [number, number] | undefined {
  const spans = locateToml(text);
  const own = spans.filter(({ path }) => startsWithPath(path, at));
  const [first, last] = [own[0], own.findLast(({ inline }) => !inline) as TomlSpan];
  if (first?.kind !== 'header' || spans.indexOf(own.at(-1) as TomlSpan) - spans.indexOf(first) >= own.length)
    return undefined;
  const rest = /^.*(\r?\n)?/.exec(text.slice(last.end))?.[0] ?? '';
  return [first.start, last.end + rest.length];
}

/** A table gets a header of its own at the end of the file, where the file's other tables allow that. */
function set(text: string, at: KeyPath, plain: unknown): string {
  const value = fromPlain(plain);
  const range = rangeOf(text, at);
  const isTaken = locateToml(text).some(
    ({ kind, path }) => kind === 'key' && (startsWithPath(at, path) || startsWithPath(path, at)),
  );
  if (!isTable(value) || (isTaken && !range)) return setTomlValue(text, at, value);
  const lineEnd = lineEndOf(text);
  const pairs = [...value].map(([key, item]) => `${formatTomlKey([key])} = ${formatTomlValue(item)}`);
  const table = [`[${formatTomlKey(at)}]`, ...pairs, ''].join(lineEnd);
  if (range) return text.slice(0, range[0]) + table + text.slice(range[1]);
  return text ? text + lineEnd + table : table;
}

function remove(text: string, at: KeyPath): string {
  const range = rangeOf(text, at);
  if (!range) return removeTomlValue(text, at);
  const [before, after] = [text.slice(0, range[0]), text.slice(range[1])];
  if (!before) return after.replace(/^\r?\n/, '');
  // The line end that came with the table goes too, unless it now separates two lines of the user's.
  const shorter = before.replace(/\r?\n$/, '');
  return (shorter.endsWith('\n') || /^(\r?\n|$)/.test(after) ? shorter : before) + after;
}

export const TOML_VALUES: ValueFormat = {
  empty: '',
  parse: (text, file) => toPlain(parseToml(text, file)),
  set,
  remove,
};
