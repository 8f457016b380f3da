// Edits that read CRLF as LF, and keep every byte that they do not touch.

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
  let [offset, rawOffset] = [0, 0];
  function advanceTo(target: number): number {
    for (; offset < target; offset++) rawOffset += text.startsWith('\r\n', rawOffset) ? 2 : 1;
    return rawOffset;
  }
  let result = '';
  for (const { from, to, insert } of edits) {
    result += text.slice(rawOffset, advanceTo(from)) + insert.replaceAll('\n', lineEnd);
    advanceTo(to);
  }
  return result + text.slice(rawOffset);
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

const LIST_ITEM = /^\s*([-*+]|\d+[.)])\s/;
const TABLE_ROW = /^\s*\|/;

/** Blocks are set apart by a blank line, unless they are parts of one list or table. */
function gapBetween(above: string, below: string): string {
  const lastLine = above.slice(above.lastIndexOf('\n') + 1);
  return [LIST_ITEM, TABLE_ROW].some((kind) => kind.test(lastLine) && kind.test(below)) ? '\n' : '\n\n';
}

/** A stretch of whole lines of Markdown, such as the body of a section. */
export interface Stretch {
  from: number;
  to: number;
}

/** The stretch without its blank lines at either end, and without its last line end. Nothing if it is all blank. */
function filledPart(text: string, { from, to }: Stretch): Stretch | undefined {
  const inner = text.slice(from, to);
  const first = inner.search(/\S/);
  if (first === -1) return undefined;
  const lastLineEnd = inner.indexOf('\n', inner.trimEnd().length);
  return { from: from + inner.lastIndexOf('\n', first) + 1, to: lastLineEnd === -1 ? to : from + lastLineEnd };
}

function fillEmpty(text: string, { from, to }: Stretch, block: string): TextEdit {
  const above = from === 0 ? '' : text[from - 1] === '\n' ? '\n' : '\n\n';
  const below = to === from && to < text.length ? '\n\n' : '\n';
  return { from, to: from, insert: above + block + below };
}

/** The edit that puts a block of Markdown at the start or the end of a stretch, or in place of all that it holds. */
export function placeBlock(
  text: string,
  stretch: Stretch,
  where: 'prepend' | 'append' | 'with',
  words: string,
): TextEdit {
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
