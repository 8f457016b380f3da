// The ways in which one changed stretch of a file could be written as an override, most readable first.

import { isDeepStrictEqual } from 'node:util';
import { headerOf } from '../../files/formats/parse-front-matter.js';
import { outlineOf, sectionOf } from '../../files/text/outline.js';
import { fromPlain, isRecord, isTable, type Table, tableAt, type Value } from '../../files/values.js';
import { itemKey } from '../layers/merge.js';
import { offsetsOf, trimBlankLines } from './edit-text.js';
import { SKILL_FILE } from './skill-table.js';

/** The whole lines `old` become `now`, between `above` and `below`. All have LF line ends. */
export interface LineEdit {
  path: string;
  above: string;
  old: string;
  now: string;
  below: string;
}

const listAt = (table: Table, key: string): Value[] => [table.get(key) ?? []].flat();
const withItem = (table: Table, key: string, item: Value): Table =>
  new Map(table).set(key, [...listAt(table, key), item]);
const isFor = (item: Value, path: string): boolean => isTable(item) && (item.get('file') ?? SKILL_FILE) === path;

function withList(table: Table, key: string, items: Value[]): Table {
  const next = new Map(table).set(key, items);
  if (!items.length) next.delete(key);
  return next;
}

/** The `[skill]` table without all that it does to one file. */
export function withoutItemsFor(table: Table, path: string): Table {
  const rest = ['replace', 'section'].reduce(
    (result, key) =>
      withList(
        result,
        key,
        listAt(result, key).filter((item) => !isFor(item, path)),
      ),
    table,
  );
  for (const key of path === SKILL_FILE ? ['prepend', 'append', 'front_matter'] : []) rest.delete(key);
  return rest;
}

/** An id from the first words of a text. One that a lower layer has would replace that layer's item. */
function newId(tables: Table[], key: string, text: string): string {
  const taken = new Set(tables.flatMap((table) => listAt(table, key).map((item) => itemKey(item, 'id'))));
  const words = text.toLowerCase().match(/[\p{L}\p{N}]{2,20}/gu) ?? ['edit'];
  const stem = words.slice(0, 3).join('-');
  let id = stem;
  for (let n = 2; taken.has(id); n++) id = `${stem}-${n}`;
  return id;
}

function withChangedKeys(table: Table, before: Record<string, unknown>, after: Record<string, unknown>): Table {
  const next = new Map(table);
  for (const [key, value] of Object.entries(after)) {
    const old = before[key];
    if (isDeepStrictEqual(old, value)) continue;
    next.set(
      key,
      isRecord(old) && isRecord(value) ? withChangedKeys(tableAt(next, [key]), old, value) : fromPlain(value),
    );
  }
  return next;
}

function* frontMatterGuess(table: Table, { path, above, old, now, below }: LineEdit): Generator<Table> {
  const [before, after] = path === SKILL_FILE ? [headerOf(above + old + below), headerOf(above + now + below)] : [];
  if (!before || !after || isDeepStrictEqual(before, after)) return;
  yield new Map(table).set('front_matter', withChangedKeys(tableAt(table, ['front_matter']), before, after));
}

/** An edit of text that this very table wrote is made in the table. */
function* ownTextGuesses(table: Table, { path, old, now }: LineEdit): Generator<Table> {
  const [from, to] = [trimBlankLines(old), trimBlankLines(now)];
  const { start, end } = sharedEnds(from, to);
  const pairs = [
    [from, to],
    [from.slice(start, from.length - end), to.slice(start, to.length - end)],
  ] as const;
  for (const [find, insert] of pairs.filter(([part]) => part)) {
    const edited = (text: Value | undefined) =>
      typeof text === 'string' && text.includes(find) ? text.replace(find, () => insert) : undefined;
    for (const key of ['prepend', 'append', 'replace', 'section']) {
      const items = listAt(table, key);
      for (const [index, item] of items.entries()) {
        const text = path === SKILL_FILE ? edited(item) : undefined;
        if (text !== undefined) yield withList(table, key, items.toSpliced(index, 1, ...(text.trim() ? [text] : [])));
        for (const field of isTable(item) && isFor(item, path) ? ['with', 'prepend', 'append'] : []) {
          const inner = edited((item as Table).get(field));
          if (inner === undefined) continue;
          yield withList(table, key, items.toSpliced(index, 1));
          yield withList(table, key, items.with(index, new Map(item as Table).set(field, inner)));
        }
      }
    }
  }
}

const fileKey = (path: string): [string, Value][] => (path === SKILL_FILE ? [] : [['file', path]]);

function* insertionGuesses(table: Table, lower: Table[], { path, above, old, now, below }: LineEdit): Generator<Table> {
  const block = trimBlankLines(now);
  if (old || !block.trim()) return;
  if (path === SKILL_FILE) {
    yield withItem(table, 'append', block);
    yield withItem(table, 'prepend', block);
    yield withList(table, 'prepend', [block, ...listAt(table, 'prepend')]);
  }
  const text = above + below;
  const isBlank = (from: number, to: number) => !text.slice(Math.min(from, to), Math.max(from, to)).trim();
  const outline = outlineOf(/\.md$/i.test(path) ? text : '');
  for (const { text: heading, body } of outline.headings.map((one) => sectionOf(text, outline, one)).reverse()) {
    const where = isBlank(above.length, body.to) ? 'append' : isBlank(body.from, above.length) ? 'prepend' : undefined;
    if (!where) continue;
    const id = newId([...lower, table], 'section', heading);
    yield withItem(table, 'section', new Map([['id', id], ...fileKey(path), ['heading', heading], [where, block]]));
  }
}

/** How many characters two texts share at their start and at their end, in whole words. */
function sharedEnds(a: string, b: string): { start: number; end: number } {
  const words = (text: string) => text.match(/[\p{L}\p{N}\p{M}]+|./gsu) ?? [];
  const [ours, theirs] = [words(a), words(b)];
  let [start, end] = [0, 0];
  while (ours.length && ours[0] === theirs[0]) {
    theirs.shift();
    start += (ours.shift() as string).length;
  }
  while (ours.length && ours.at(-1) === theirs.at(-1)) {
    theirs.pop();
    end += (ours.pop() as string).length;
  }
  return { start, end };
}

/** A `find` shorter than this says too little to its reader, and soon stands twice in a new version. */
const READABLE_LENGTH = 16;

/** Stretches around a change, from the narrowest outwards: by words within its lines, then by lines. */
function* contexts(text: string, from: number, to: number, sides: ('left' | 'right')[]): Generator<[number, number]> {
  let [left, right] = [from, to];
  const stepLeft = (unit: RegExp) =>
    sides.includes('left') ? (unit.exec(text.slice(Math.max(0, left - 2000), left))?.[0].length ?? 0) : 0;
  const stepRight = (unit: RegExp) => (sides.includes('right') ? (unit.exec(text.slice(right))?.[0].length ?? 0) : 0);
  for (let round = 0; round < 80; round++) {
    const inLine = [stepLeft(/(?<!\S)\S+[^\S\n]*$/), stepRight(/^[^\S\n]*\S+/)] as const;
    const isReadable = text.slice(left, right).trim().length >= (inLine.some(Boolean) ? READABLE_LENGTH : 1);
    const lacksBullet = stepLeft(/(?<![^\n])[^\S\n]*([-*+]|\d+\.) $/) > 0;
    if (isReadable && !lacksBullet) yield [left, right];
    const [more, further] = inLine.some(Boolean) ? inLine : [stepLeft(/(?<!\S)\S*\s+$/), stepRight(/^\s+\S*/)];
    if (!more && !further) {
      if (!isReadable) yield [left, right];
      return;
    }
    [left, right] = [left - more, right + further];
  }
}

function* replaceGuesses(table: Table, lower: Table[], { path, above, old, now, below }: LineEdit): Generator<Table> {
  const text = above + old + below;
  const { start, end } = sharedEnds(old, now);
  const [from, to] = [above.length + start, above.length + old.length - end];
  const insert = now.slice(start, now.length - end);
  // New lines hang on the end of the line above. The text on one side may be another item's, and then cannot be found.
  const orders: ('left' | 'right')[][] = old ? [['left', 'right'], ['left'], ['right']] : [['left'], ['right']];
  for (const sides of orders) {
    for (const [left, right] of contexts(text, from, to, sides)) {
      let [find, replacement] = [text.slice(left, right), text.slice(left, from) + insert + text.slice(to, right)];
      if (offsetsOf(text, find || text, true).length > 1 || !find) continue;
      const bare = find.slice(0, -1);
      if (find.endsWith('\n') && replacement.endsWith('\n') && bare && offsetsOf(text, bare, true).length === 1) {
        [find, replacement] = [bare, replacement.slice(0, -1)];
      }
      const id = newId([...lower, table], 'replace', insert.trim() || find);
      yield withItem(table, 'replace', new Map([['id', id], ...fileKey(path), ['find', find], ['with', replacement]]));
      break;
    }
  }
}

/** `table` is the `[skill]` table that takes the edit, and `lower` are those of the layers below it. */
export function* guessItems(table: Table, lower: Table[], edit: LineEdit): Generator<Table> {
  yield* frontMatterGuess(table, edit);
  yield* ownTextGuesses(table, edit);
  yield* insertionGuesses(table, lower, edit);
  yield* replaceGuesses(table, lower, edit);
}
