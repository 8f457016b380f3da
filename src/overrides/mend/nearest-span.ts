import { diffLines } from '../../files/text/merge-lines.js';
import type { Span } from '../../files/text/scan-markdown.js';
import { nearestLine } from '../skill/nearest-text.js';

/** A word, or one mark. Scripts that are written without spaces have a word for each character. */
const WORD = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}]|[\p{L}\p{M}\p{N}_]+|\S/gu;

/** Authors add words more often than they swap them, and swap them more often than they cut them. */
const COST = { added: 0.4, alike: 0.3, swapped: 0.9, cut: 1 };
/** For each word that is looked for. Above this, too little of it is left to call it the same text. */
const MOST_COST = 0.55;
const MOST_WORDS = 1500;

const isWord = (text: string): boolean => /[\p{L}\p{N}]/u.test(text);

function swapCost(one: string, other: string): number {
  if (one === other) return 0;
  const [a, b] = [one.toLowerCase(), other.toLowerCase()];
  const hasLikeLength = Math.min(a.length, b.length) > 0.7 * Math.max(a.length, b.length);
  if (hasLikeLength && (a.includes(b) || b.includes(a))) return COST.alike;
  return isWord(a) === isWord(b) ? COST.swapped : COST.cut + COST.added;
}

/** The stretch of `text` that `wanted` has most likely become, in whole words. */
export function nearestSpan(text: string, wanted: string): Span | undefined {
  const near = nearestLine(text, wanted);
  const own = wanted.match(WORD) ?? [];
  if (!near || !own.length || own.length > MOST_WORDS) return undefined;
  const [lines, reach] = [text.split('\n'), wanted.trim().split('\n').length];
  const first = Math.max(0, near.line - 1 - reach);
  const offset = lines.slice(0, first).reduce((sum, line) => sum + line.length + 1, 0);
  const words = [
    ...lines
      .slice(first, near.line + reach)
      .join('\n')
      .matchAll(WORD),
  ].slice(0, 4 * MOST_WORDS);

  // Sellers' algorithm: for each end among `words`, the cheapest way to get there and where that starts.
  let row = Array.from({ length: words.length + 1 }, (_, start) => ({ cost: 0, start }));
  type Cell = (typeof row)[number];
  const step = ({ cost, start }: Cell, more: number): Cell => ({ cost: cost + more, start });
  const cheaper = (a: Cell, b: Cell) => (b.cost < a.cost - 1e-9 ? b : a);
  for (const word of own) {
    const next = [step(row[0] as Cell, COST.cut)];
    for (const [at, [other]] of words.entries()) {
      const swapped = step(row[at] as Cell, swapCost(word, other));
      next.push([swapped, step(row[at + 1] as Cell, COST.cut), step(next[at] as Cell, COST.added)].reduce(cheaper));
    }
    row = next;
  }
  const best = row.reduce(cheaper);
  const [head, tail] = [words[best.start], words[row.indexOf(best) - 1]];
  if (!head || !tail || best.cost > MOST_COST * own.filter(isWord).length) return undefined;
  return { from: offset + head.index, to: offset + tail.index + tail[0].length };
}

/** What `before` → `mine` does, done to `now`. Where both changed the same phrase, it is `mine` as it stands. */
export function carryOver(before: string, mine: string, now: string): string {
  if (mine.includes(before)) return mine.replace(before, () => now);
  const split = (text: string): string[] => text.match(new RegExp(`\\s+|${WORD.source}`, 'gu')) ?? [];
  const words = split(before);
  const [ours, theirs] = [diffLines(words, split(mine)), diffLines(words, split(now))];
  // A space alone does not part two phrases.
  if (ours.some((one) => theirs.some((other) => one.from <= other.to + 1 && other.from <= one.to + 1))) return mine;
  for (const { from, to, lines } of [...ours, ...theirs].sort((a, b) => b.from - a.from))
    words.splice(from, to - from, ...lines);
  return words.join('');
}
