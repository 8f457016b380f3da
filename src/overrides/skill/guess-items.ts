// The ways in which one changed stretch of a file could be written as an override, most readable first.

import { isDeepStrictEqual } from 'node:util';
import { headerOf } from '../../files/formats/parse-front-matter.js';
import { bodyStart } from '../../files/formats/read-front-matter.js';
import { headingsNamed, type Outline, positionAt, sectionOf } from '../../files/text/outline.js';
import { fromPlain, isRecord, isTable, type Table, tableAt, type Value } from '../../files/values.js';
import { itemKey } from '../layers/merge.js';
import { LIST_ITEM, sharedEnds, trimBlankLines } from './edit-text.js';
import { isEntryOf, type OverrideItem } from './skill-override.js';
import { SKILL_FILE } from './skill-table.js';

/** The whole lines `old` become `now`, between `above` and `below`. All have LF line ends. */
export interface LineEdit {
  path: string;
  above: string;
  old: string;
  now: string;
  below: string;
  /** The text before any edit, and where `old` starts in it. */
  original: { text: string; outline: Outline; from: number };
}

const TEXT_FIELDS = ['with', 'prepend', 'append'];

const listAt = (table: Table, key: string): Value[] => [table.get(key) ?? []].flat();
const withItem = (table: Table, key: string, item: Value): Table =>
  new Map(table).set(key, [...listAt(table, key), item]);
const isFor = (item: Value, path: string): boolean => isTable(item) && (item.get('file') ?? SKILL_FILE) === path;

function withList(table: Table, key: string, items: Value[]): Table {
  const next = new Map(table).set(key, items);
  if (!items.length) next.delete(key);
  return next;
}

function withoutKey(table: Table, [key = '', ...rest]: string[]): Table {
  const next = new Map(table).set(key, rest.length ? withoutKey(tableAt(table, [key]), rest) : new Map());
  if (!tableAt(next, [key]).size) next.delete(key);
  return next;
}

/** The `[skill]` table without the entries that these items were made from. */
export function withoutItems(table: Table, items: readonly OverrideItem[]): Table {
  return items.reduce((rest, item) => {
    if (item.kind === 'front_matter') return withoutKey(rest, [item.kind, ...item.keys]);
    const entries = listAt(rest, item.kind);
    const index = entries.findLastIndex((entry) => isEntryOf(item, entry));
    return index === -1 ? rest : withList(rest, item.kind, entries.toSpliced(index, 1));
  }, table);
}

/** An id from the first words of a text. One that a lower layer has would replace that layer's item. */
export function newId(tables: Table[], key: string, text: string): string {
  const taken = new Set(tables.flatMap((table) => listAt(table, key).map((item) => itemKey(item, 'id'))));
  const words = text.toLowerCase().match(/[\p{L}\p{N}]{2,20}/gu) ?? ['edit'];
  const stem = words.slice(0, 3).join('-');
  let id = stem;
  for (let n = 2; taken.has(id); n++) id = `${stem}-${n}`;
  return id;
}

/** A key that is gone from the text goes from the table, so that the source's shows again or none does. */
function withChangedKeys(table: Table, before: Record<string, unknown>, after: Record<string, unknown>): Table {
  const next = new Map(table);
  for (const key of Object.keys({ ...before, ...after })) {
    const [old, value] = [before[key], after[key]];
    if (isDeepStrictEqual(old, value)) continue;
    if (value === undefined) next.delete(key);
    else if (isRecord(old) && isRecord(value)) next.set(key, withChangedKeys(tableAt(next, [key]), old, value));
    else next.set(key, fromPlain(value));
  }
  return next;
}

function* frontMatterGuess(table: Table, { path, above, old, now, below, original }: LineEdit): Generator<Table> {
  if (path !== SKILL_FILE || original.from >= bodyStart(original.text)) return;
  const [before, after] = [headerOf(above + old + below), headerOf(above + now + below)];
  if (!before || !after || isDeepStrictEqual(before, after)) return;
  const keys = withChangedKeys(tableAt(table, ['front_matter']), before, after);
  yield keys.size ? new Map(table).set('front_matter', keys) : withoutKey(table, ['front_matter']);
}

/** An edit of text that this very table wrote is made in the table. One of a lower layer's item takes that item's id. */
function* writtenTextGuesses(table: Table, lower: Table[], { path, old, now }: LineEdit): Generator<Table> {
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
        for (const field of isTable(item) && isFor(item, path) ? TEXT_FIELDS : []) {
          const inner = edited((item as Table).get(field));
          if (inner === undefined) continue;
          yield withList(table, key, items.toSpliced(index, 1));
          yield withList(table, key, items.with(index, new Map(item as Table).set(field, inner)));
        }
      }
    }
    for (const key of ['replace', 'section']) {
      const isFree = (id: unknown) => id !== undefined && !listAt(table, key).some((own) => itemKey(own, 'id') === id);
      for (const item of lower.flatMap((other) => listAt(other, key)).reverse()) {
        for (const field of isFor(item, path) && isFree(itemKey(item, 'id')) ? TEXT_FIELDS : []) {
          const inner = edited((item as Table).get(field));
          if (inner !== undefined) yield withItem(table, key, new Map(item as Table).set(field, inner));
        }
      }
    }
  }
}

const fileKey = (path: string): [string, Value][] => (path === SKILL_FILE ? [] : [['file', path]]);

/** New lines at either end of a section are tied to its heading: the innermost one above them. */
function* sectionGuess(table: Table, lower: Table[], { path, now, original }: LineEdit): Generator<Table> {
  const { text, outline, from } = original;
  const heading = positionAt(outline, from - 1).headings.at(-1);
  const name =
    heading &&
    [heading.text, `${'#'.repeat(heading.level)} ${heading.text}`].find(
      (one) => headingsNamed(outline, one).length === 1,
    );
  if (!heading || !name) return;
  const { body } = sectionOf(text, outline, heading);
  // The section of a title is the whole file, and would take in each section that is added later.
  const isAtEnd = heading.level > 1 && !text.slice(from, body.to).trim();
  const where = isAtEnd ? 'append' : text.slice(body.from, from).trim() ? undefined : 'prepend';
  if (!where) return;
  const id = newId([...lower, table], 'section', heading.text);
  yield withItem(
    table,
    'section',
    new Map([['id', id], ...fileKey(path), ['heading', name], [where, trimBlankLines(now)]]),
  );
}

function* edgeGuesses(table: Table, { path, now, below }: LineEdit): Generator<Table> {
  const block = trimBlankLines(now);
  if (path !== SKILL_FILE) return;
  if (!below.trim()) yield withItem(table, 'append', block);
  yield withItem(table, 'prepend', block);
  yield withList(table, 'prepend', [block, ...listAt(table, 'prepend')]);
  if (below.trim()) yield withItem(table, 'append', block);
}

/**
 * Whether new lines belong to the skill as a whole. A whole-skill `append` lands below whatever section comes last in a
 * later version, so it is only for lines that bring their own heading, or are a paragraph under none but the title.
 */
function isForWholeSkill({ above, now, below, original }: LineEdit): boolean {
  if (!above.slice(bodyStart(above)).trim()) return true;
  if (below.trim()) return false;
  const level = positionAt(original.outline, original.from - 1).headings.at(-1)?.level ?? 1;
  const own = /^\s*(#{1,6})\s/.exec(now)?.[1]?.length;
  return own ? own <= 2 : level === 1 && !LIST_ITEM.test(now);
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

const standsOnce = (text: string, part: string): boolean => part !== '' && !text.includes(part, text.indexOf(part) + 1);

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
      if (!standsOnce(text, find)) continue;
      // The line ends go only if both texts have them all, or the new text would be glued to what comes below it later.
      const bare = find.replace(/\n+$/, '');
      const ends = find.slice(bare.length);
      if (ends && replacement.endsWith(ends) && standsOnce(text, bare))
        [find, replacement] = [bare, replacement.slice(0, -ends.length)];
      const id = newId([...lower, table], 'replace', insert.trim() || find);
      yield withItem(table, 'replace', new Map([['id', id], ...fileKey(path), ['find', find], ['with', replacement]]));
      break;
    }
  }
}

/** An addition as a change of the line above it, which an item may have written. */
function withLineAbove(edit: LineEdit): LineEdit {
  const start = edit.above.trimEnd().lastIndexOf('\n') + 1;
  const old = edit.above.slice(start);
  return { ...edit, above: edit.above.slice(0, start), old, now: old + edit.now };
}

/** `table` is the `[skill]` table that takes the edit, and `lower` are those of the layers below it. */
export function* guessItems(table: Table, lower: Table[], edit: LineEdit): Generator<Table> {
  yield* frontMatterGuess(table, edit);
  yield* writtenTextGuesses(table, lower, edit);
  const isAddition = !edit.old && edit.now.trim() !== '';
  const edgesFirst = isAddition && edit.path === SKILL_FILE && isForWholeSkill(edit);
  if (edgesFirst) yield* edgeGuesses(table, edit);
  if (isAddition) yield* sectionGuess(table, lower, edit);
  yield* replaceGuesses(table, lower, edit);
  if (isAddition && !edgesFirst) yield* edgeGuesses(table, edit);
  if (isAddition) yield* writtenTextGuesses(table, lower, withLineAbove(edit));
}
