import type { Bounds } from './template/template.js';

/** The segmenter slows down with the length of its input, so it is given a piece at a time. */
const PIECE = 512;

/** Characters as a person counts them: an emoji or an accented letter is one, however it is encoded. */
export function countCharacters(text: string): number {
  if (!/[^\n -~]/.test(text)) return text.length;
  const segmenter = new Intl.Segmenter('en', { granularity: 'grapheme' });
  let count = 0;
  for (let at = 0, size = PIECE; at < text.length; ) {
    const splitsPair = (text.codePointAt(at + size - 1) ?? 0) > 0xffff;
    const starts = Array.from(segmenter.segment(text.slice(at, at + size + Number(splitsPair))), ({ index }) => index);
    if (at + size + Number(splitsPair) >= text.length) return count + starts.length;
    // The last character may go on in the next piece.
    count += starts.length - 1;
    at += starts.at(-1) ?? 0;
    size = starts.length === 1 ? size * 2 : PIECE;
  }
  return count;
}

export function describeBounds({ min, max }: Bounds): string {
  if (max === undefined) return `at least ${min} characters`;
  return min ? `${min} to ${max} characters` : `at most ${max} characters`;
}

/** By how much the text misses its bounds, if it does. */
export function lengthFault(text: string, bounds: Bounds = {}): { message: string; hint: string } | undefined {
  if (bounds.min === undefined && bounds.max === undefined) return undefined;
  const length = countCharacters(text);
  const [over, under] = [length - (bounds.max ?? Infinity), (bounds.min ?? 0) - length];
  if (over <= 0 && under <= 0) return undefined;
  const miss = over > 0 ? `${over} over the maximum of ${bounds.max}` : `${under} under the minimum of ${bounds.min}`;
  return {
    message: `has ${length} character${length === 1 ? '' : 's'}, ${miss}`,
    hint: `${over > 0 ? 'Shorten' : 'Lengthen'} it to ${describeBounds(bounds)}.`,
  };
}
