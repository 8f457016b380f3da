import { diffArrays } from 'diff';

/** Lines `from` up to `to` of one text, counted from 0, and the lines that stand in their place in another. */
export interface Hunk {
  from: number;
  to: number;
  lines: string[];
}

/** Each line with its end. */
export const splitLines = (text: string): string[] => text.match(/[^\n]*\n|[^\n]+/g) ?? [];

/** Past this many changed lines a diff takes seconds, and the whole stretch counts as one change. */
const MAX_EDITS = 4000;

const withoutCr = (line: string): string => (line.endsWith('\r\n') ? `${line.slice(0, -2)}\n` : line);

/** What turns `before` into `after`. CRLF is read as LF. */
export function diffLines(before: readonly string[], after: readonly string[]): Hunk[] {
  const parts = diffArrays(before.map(withoutCr), after.map(withoutCr), { maxEditLength: MAX_EDITS });
  if (!parts) return [{ from: 0, to: before.length, lines: [...after] }];
  const hunks: Hunk[] = [];
  let [old, now] = [0, 0];
  for (const { added, removed, count } of parts) {
    const start = old;
    const lines = added ? after.slice(now, now + count) : [];
    if (!added) old += count;
    if (!removed) now += count;
    if (!added && !removed) continue;
    const last = hunks.at(-1);
    if (last?.to === start) Object.assign(last, { to: old, lines: [...last.lines, ...lines] });
    else hunks.push({ from: start, to: old, lines });
  }
  return hunks;
}

const isSame = (a: Hunk, b: Hunk): boolean =>
  a.from === b.from && a.to === b.to && a.lines.map(withoutCr).join('') === b.lines.map(withoutCr).join('');

/** Two insertions at one place overlap too, because nothing says which comes first. */
const overlaps = (a: Hunk, b: Hunk): boolean =>
  (a.from < b.to && b.from < a.to) || (a.from === b.from && a.to === b.to);

export type Merged =
  | { text: string; overlaps?: undefined }
  /** The first and the last line of each stretch of `ours` that both sides changed, counted from 1. */
  | { text?: undefined; overlaps: [first: number, last: number][] };

/** Where a hunk's lines stand in the text that all of `hunks` lead to. */
function linesOf(hunk: Hunk, hunks: readonly Hunk[]): [number, number] {
  const shift = hunks
    .slice(0, hunks.indexOf(hunk))
    .reduce((sum, { from, to, lines }) => sum + lines.length - (to - from), 0);
  const first = hunk.from + shift + 1;
  return [first, first + Math.max(0, hunk.lines.length - 1)];
}

/**
 * Merges two texts that both started from `base`, and gives the result the line ends of `theirs`. The diffs come from
 * the `diff` package. They are joined here because git and the diff3 libraries refuse changes of neighbouring lines, and
 * in a skill each line of a list is a rule of its own.
 */
export function mergeLines(base: string, ours: string, theirs: string): Merged {
  // A last line without an end must not be glued to what the other side adds below it.
  const isOpen = (text: string) => text !== '' && !text.endsWith('\n');
  const lineEnd = /\r?\n/.exec(theirs)?.[0] ?? '\n';
  const [baseLines, ourLines, theirLines] = [base, ours, theirs].map((text) =>
    splitLines(isOpen(text) ? text + lineEnd : text),
  ) as [string[], string[], string[]];
  const [ourHunks, theirHunks] = [diffLines(baseLines, ourLines), diffLines(baseLines, theirLines)];
  const own = ourHunks.filter((hunk) => !theirHunks.some((other) => isSame(hunk, other)));
  const clashing = own.filter((hunk) => theirHunks.some((other) => overlaps(hunk, other)));
  if (clashing.length) return { overlaps: clashing.map((hunk) => linesOf(hunk, ourHunks)) };

  // Our hunks go into their text from the bottom up, each moved by what they changed above it.
  const lines = [...theirLines];
  for (const { from, to, lines: inserted } of own.toReversed()) {
    const above = theirHunks.filter((other) => other.to <= from);
    const shift = above.reduce((sum, other) => sum + other.lines.length - (other.to - other.from), 0);
    const converted = inserted.map((line) => line.replace(/\r?\n$/, lineEnd));
    lines.splice(from + shift, to - from, converted.join(''));
  }
  const text = lines.join('');
  const endsOpen = isOpen(ours) === isOpen(base) ? isOpen(theirs) : isOpen(ours);
  return { text: endsOpen ? text.replace(/\r?\n$/, '') : text };
}
