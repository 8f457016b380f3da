// Edits that read CRLF as LF, and keep every byte that they do not touch.

import type { Span } from '../../files/text/scan-markdown.js';

export const asLf = (text: string): string => text.replaceAll('\r\n', '\n');

/** A stretch of the text with LF line ends, and what takes its place. */
export interface TextEdit {
  from: number;
  to: number;
  insert: string;
}

/** Applies edits, which are in order and do not overlap. New text gets the line end of the file's first line. */
export function applyEdits(text: string, edits: readonly TextEdit[]): string {
  const lineEnd = /\r?\n/.exec(text)?.[0] ?? '\n';
  let [pairs, nextPair] = [0, text.indexOf('\r\n')];
  function rawOffsetOf(offset: number): number {
    for (; nextPair !== -1 && nextPair - pairs < offset; pairs++) nextPair = text.indexOf('\r\n', nextPair + 2);
    return offset + pairs;
  }
  let [result, done] = ['', 0];
  for (const { from, to, insert } of edits) {
    result += text.slice(done, rawOffsetOf(from)) + insert.replaceAll('\n', lineEnd);
    done = rawOffsetOf(to);
  }
  return result + text.slice(done);
}

/** How many characters two texts share at their start and at their end, in whole words. */
export function sharedEnds(a: string, b: string): { start: number; end: number } {
  const words = (text: string) => text.match(/[\p{L}\p{N}\p{M}]+|./gsu) ?? [];
  const [ours, theirs] = [words(a), words(b)];
  const most = Math.min(ours.length, theirs.length);
  let [first, last] = [0, 0];
  while (first < most && ours[first] === theirs[first]) first++;
  while (first + last < most && ours.at(-1 - last) === theirs.at(-1 - last)) last++;
  return { start: ours.slice(0, first).join('').length, end: ours.slice(ours.length - last).join('').length };
}

/** The edit that puts `now` in place of the `old` at `from`, without the words that they share at either end. */
export function narrowEdit(from: number, old: string, now: string): TextEdit {
  const { start, end } = sharedEnds(old, now);
  return { from: from + start, to: from + old.length - end, insert: now.slice(start, now.length - end) };
}

// Scripts that have no spaces between their words are left out.
const LETTER = '(?![\\p{sc=Han}\\p{sc=Hiragana}\\p{sc=Katakana}\\p{sc=Thai}])[\\p{L}\\p{N}\\p{M}]';
const WORD = new RegExp(`(?:${LETTER})+(?:[-_:./](?:${LETTER})+)*`, 'gu');
const LONGEST_WORD = 80;

/** The word that an offset cuts in two. `test:unit` and `re-run` are one word each. */
export function wordCutAt(text: string, offset: number): string | undefined {
  const from = Math.max(0, offset - LONGEST_WORD);
  const words = [...text.slice(from, offset + LONGEST_WORD).matchAll(WORD)];
  return words.find(({ 0: word, index }) => from + index < offset && offset < from + index + word.length)?.[0];
}

/** Each offset at which `part` starts. With `overlapping`, "aa" stands twice in "aaa". */
export function offsetsOf(text: string, part: string, overlapping = false): number[] {
  const offsets: number[] = [];
  const step = overlapping ? 1 : part.length;
  for (let at = text.indexOf(part); at !== -1; at = text.indexOf(part, at + step)) offsets.push(at);
  return offsets;
}

/** Without the blank lines around it. */
export const trimBlankLines = (text: string): string => text.replace(/^\s*\n/, '').replace(/\n\s*$/, '');

export const LIST_ITEM = /^\s*([-*+]|\d+[.)])\s/;
const TABLE_ROW = /^\s*\|/;

/** Blocks are set apart by a blank line, unless they are parts of one list or table. */
function gapBetween(above: string, below: string): string {
  const lastLine = above.slice(above.lastIndexOf('\n') + 1);
  return [LIST_ITEM, TABLE_ROW].some((kind) => kind.test(lastLine) && kind.test(below)) ? '\n' : '\n\n';
}

/** The stretch without its blank lines at either end, and without its last line end. Nothing if it is all blank. */
function filledPart(text: string, { from, to }: Span): Span | undefined {
  const inner = text.slice(from, to);
  const first = inner.search(/\S/);
  if (first === -1) return undefined;
  const lastLineEnd = inner.indexOf('\n', inner.trimEnd().length);
  return { from: from + inner.lastIndexOf('\n', first) + 1, to: lastLineEnd === -1 ? to : from + lastLineEnd };
}

function fillEmpty(text: string, { from, to }: Span, block: string): TextEdit {
  const above = from === 0 ? '' : text[from - 1] === '\n' ? '\n' : '\n\n';
  const below = to === from && to < text.length ? '\n\n' : '\n';
  return { from, to: from, insert: above + block + below };
}

/** The edit that puts a block of Markdown at the start or the end of a stretch, or in place of all that it holds. */
export function placeBlock(text: string, stretch: Span, where: 'prepend' | 'append' | 'with', words: string): TextEdit {
  const block = trimBlankLines(words);
  const filled = filledPart(text, stretch);
  if (!block.trim()) {
    const goes = filled && where === 'with';
    return { from: stretch.from, to: goes ? Math.min(filled.to + 1, stretch.to) : stretch.from, insert: '' };
  }
  if (!filled) return fillEmpty(text, stretch, block);
  const present = text.slice(filled.from, filled.to);
  if (where === 'with') return { ...filled, insert: block };
  if (where === 'prepend') return { from: filled.from, to: filled.from, insert: block + gapBetween(block, present) };
  return { from: filled.to, to: filled.to, insert: gapBetween(present, block) + block };
}
