import type { Side } from '../merge-choices.js';

export type { Side };

/** One thing as each branch has it, and as they had it when they parted, if that is known. */
export interface Sides<Item> {
  base?: Item;
  ours: Item;
  theirs: Item;
}

export interface MarkedText extends Sides<string> {
  /** Each conflict replaced by our lines and then theirs. */
  both: string;
  /** What git calls the two sides, such as HEAD and a branch. */
  labels: Record<Side, string>;
}

export function mapSides<From, To>({ base, ours, theirs }: Sides<From>, convert: (item: From) => To): Sides<To> {
  return { base: base === undefined ? undefined : convert(base), ours: convert(ours), theirs: convert(theirs) };
}

const CONFLICT =
  /^(<{7,})(?: (.*))?\n([\s\S]*?)(?:^\|{7,}(?: .*)?\n([\s\S]*?))?^={7,} *\n([\s\S]*?)^>{7,}(?: (.*))?(?:\n|$)/gm;

/** Takes a text with LF line ends apart at git's markers. Only the styles diff3 and zdiff3 show the base. */
export function splitAtMarkers(text: string): MarkedText {
  const conflicts = [...text.matchAll(CONFLICT)];
  const keep = (...groups: number[]) =>
    text.replace(CONFLICT, (...match) => groups.map((group) => match[group]).join(''));
  return {
    base: conflicts.every((match) => match[4] !== undefined) ? keep(4) : undefined,
    ours: keep(3),
    theirs: keep(5),
    both: keep(3, 5),
    labels: { ours: conflicts[0]?.[2] ?? 'ours', theirs: conflicts[0]?.[6] ?? 'theirs' },
  };
}

/** Whether nobody has worked on a conflict since git made it from these versions: no line is new, and none is gone. */
export function isAsGitLeftIt({ both }: MarkedText, { base = '', ours, theirs }: Sides<string>): boolean {
  const linesOf = (text: string) => new Set(text.split('\n'));
  const [present, old, our, their] = [linesOf(both), linesOf(base), linesOf(ours), linesOf(theirs)];
  const mustStay = (line: string) => !old.has(line) || (our.has(line) && their.has(line));
  return (
    [...present].every((line) => our.has(line) || their.has(line)) &&
    [...our, ...their].every((line) => present.has(line) || !mustStay(line))
  );
}
