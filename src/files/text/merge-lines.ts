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
  /** `carried` has each line that only `ours` wrote: its index there, and in the result. */
  | { text: string; carried: [ours: number, merged: number][]; overlaps?: undefined }
  /** The first and the last line of each stretch of `ours` that both sides changed, counted from 1. */
  | { text?: undefined; overlaps: [first: number, last: number][] };

const growthOf = (hunks: readonly Hunk[]): number =>
  hunks.reduce((sum, { from, to, lines }) => sum + lines.length - (to - from), 0);

/** Where a hunk's lines stand in the text that all of `hunks` lead to. */
function linesOf(hunk: Hunk, hunks: readonly Hunk[]): [number, number] {
  const first = hunk.from + growthOf(hunks.slice(0, hunks.indexOf(hunk))) + 1;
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

  const lines: string[] = [];
  const carried: [number, number][] = [];
  let next = 0;
  for (const hunk of own) {
    // Each of our hunks is moved by what they changed above it.
    const from = hunk.from + growthOf(theirHunks.filter((other) => other.to <= hunk.from));
    for (; next < from; next++) lines.push(theirLines[next] as string);
    const [first] = linesOf(hunk, ourHunks);
    for (const [index, line] of hunk.lines.entries()) {
      carried.push([first - 1 + index, lines.length]);
      lines.push(line.replace(/\r?\n$/, lineEnd));
    }
    next += hunk.to - hunk.from;
  }
  const text = lines.join('') + theirLines.slice(next).join('');
  const endsOpen = isOpen(ours) === isOpen(base) ? isOpen(theirs) : isOpen(ours);
  return { text: endsOpen ? text.replace(/\r?\n$/, '') : text, carried };
}
