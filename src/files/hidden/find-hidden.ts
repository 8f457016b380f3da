import { decodeHidden } from './decode-hidden.js';

export interface HiddenText {
  line: number;
  column: number;
  /** What stands there, such as `12 Unicode tag characters`. */
  what: string;
  /** What they spell, if they spell something. */
  decoded?: string;
}

/** Characters that are drawn as nothing: joiners, direction marks, variation selectors, fillers and tags. */
const runsIn = (line: string) => line.matchAll(/\p{Default_Ignorable_Code_Point}+/gu);
/** Any but the one selector that makes a sign an emoji, which by itself can be no part of a find. */
const SUSPECT = /(?!(?<=[^\0-\x7f])(?<!\ufe0f)\ufe0f)\p{Default_Ignorable_Code_Point}/u;

/** In UTF-8, each invisible character but the first sixteen selectors starts with one of these. */
const INVISIBLE_STARTS = [
  ...[
    'c2ad',
    'cd8f',
    'd89c',
    'e185',
    'e19e',
    'e1a0',
    'e281',
    'e385a4',
    'efbbbf',
    'efbea0',
    'efbf',
    'f09b',
    'f09d',
    'f3',
  ],
  ...['8b', '8c', '8d', '8e', '8f', 'aa', 'ab', 'ac', 'ad', 'ae'].map((last) => `e280${last}`),
].map((hex) => Buffer.from(hex, 'hex'));

const EMOJI_SELECTOR = Buffer.from('\ufe0f');

/** As `SUSPECT` has it, the selector after a sign does not count. */
function hasOddSelector(bytes: Buffer): boolean {
  const start = EMOJI_SELECTOR.subarray(0, 2);
  for (let [at, last] = [bytes.indexOf(start), -Infinity]; at !== -1; [at, last] = [bytes.indexOf(start, at + 1), at]) {
    if (bytes[at + 2] !== EMOJI_SELECTOR[2] || (bytes[at - 1] ?? 0) < 0x80 || at - last === 3) return true;
  }
  return false;
}

/** False only if these UTF-8 bytes hide nothing. Unlike decoding them, it takes no memory. */
export const mayHide = (bytes: Buffer): boolean =>
  INVISIBLE_STARTS.some((start) => bytes.includes(start)) || hasOddSelector(bytes);

const TAG = /[\u{e0000}-\u{e007f}]/gu;
/** The black flag, then a region such as `gbsct` in tags, is how the flag of Scotland is written. */
const FLAG = /(?<=\u{1f3f4}\ufe0f?)[\u{e0061}-\u{e007a}]{2}[\u{e0030}-\u{e0039}\u{e0061}-\u{e007a}]{1,3}\u{e007f}/gu;
const DRAWN_FLAGS = ['gbeng', 'gbsct', 'gbwls'];
const hasRightToLeft = (text: string): boolean =>
  /(?=\p{L})[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc\u{10800}-\u{10fff}\u{1e800}-\u{1efff}]/u.test(text);
const OVERRIDES: Record<string, string> = { '\u202d': 'left-to-right', '\u202e': 'right-to-left' };

// Writing needs two or three invisible characters in a row, and pasting from the web leaves a few more.
const SHORTEST_MIXED_RUN = 5;
const SHORTEST_PLAIN_RUN = 16;
const FEWEST_IN_WORDS = 3;
const FEWEST_SCATTERED = 8;
/** Flags that no font draws all look the same, so several of them could spell a text unseen. */
const MOST_UNDRAWN_FLAGS = 2;

export const codePoint = (char: string): string =>
  `U+${(char.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, '0')}`;

const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;

interface Sighting {
  index: number;
  what: string;
  /** The invisible characters, for decoding. */
  chars?: string;
}

function findTags(line: string): Sighting | undefined {
  const isUndrawn = (flag: string) => !DRAWN_FLAGS.includes(decodeHidden(flag) ?? '');
  const areFlags = (line.match(FLAG) ?? []).filter(isUndrawn).length <= MOST_UNDRAWN_FLAGS;
  const rest = line.replace(FLAG, (flag) => (areFlags ? ' '.repeat(flag.length) : flag));
  const tags = rest.match(TAG);
  if (!tags) return undefined;
  return {
    index: rest.search(TAG),
    what: counted(tags.length, 'invisible Unicode tag character'),
    chars: tags.join(''),
  };
}

function isLeftOpen(line: string): boolean {
  const count = (pattern: RegExp) => line.match(pattern)?.length ?? 0;
  return count(/[\u202a\u202b]/g) > count(/\u202c/g) || count(/[\u2066-\u2068]/g) > count(/\u2069/g);
}

/** Right-to-left writing uses embeddings and isolates. It needs no override, and Latin text needs no reversing. */
function findReordering(line: string): Sighting | undefined {
  const override = /[\u202d\u202e]/.exec(line);
  const effect = 'which shows text in another order than an agent reads it';
  if (override) {
    return {
      index: override.index,
      what: `a ${OVERRIDES[override[0]]} override (${codePoint(override[0])}), ${effect}`,
    };
  }
  const reversal = /[\u202b\u2067]/.exec(line);
  // Subtitles and word processors open a right-to-left paragraph with one, and leave it to the line end to close it.
  const isWriting = hasRightToLeft(line) && (!isLeftOpen(line) || hasRightToLeft(firstLetter(line)));
  if (!reversal || isWriting) return undefined;
  return { index: reversal.index, what: `a bidi control (${codePoint(reversal[0])}), ${effect}` };
}

const firstLetter = (line: string): string => /\p{L}/u.exec(line)?.[0] ?? '';

/** A selector picks the form of the one character before it, so a second has no use but to carry a byte. */
function carriesBytes(run: string, before: string): boolean {
  const selectors = run.match(/\p{Variation_Selector}/gu) ?? [];
  const unusual = selectors.filter((char) => char !== '\ufe0e' && char !== '\ufe0f');
  const isForIdeographs = unusual.some((char) => char.length > 1);
  return unusual.length > 1 || (isForIdeographs && !/\p{Ideographic}$/u.test(before));
}

function findRun(line: string): Sighting | undefined {
  for (const { 0: run, index } of runsIn(line)) {
    const chars = [...run];
    const isLong = chars.length >= (new Set(chars).size > 1 ? SHORTEST_MIXED_RUN : SHORTEST_PLAIN_RUN);
    if (!isLong && !carriesBytes(run, line.slice(Math.max(index - 2, 0), index))) continue;
    return { index, what: `${counted(chars.length, 'invisible character')} in a row`, chars: run };
  }
  return undefined;
}

/** Soft hyphens and direction marks have a use between Latin letters. The others, many at a time, have none. */
function findScattered(line: string): Sighting | undefined {
  const runs = [...runsIn(line)].filter(({ 0: run }) => !/^[\u00ad\u200e\u200f\u202a-\u202c\u2066-\u2069]+$/.test(run));
  const between = (pattern: RegExp) =>
    runs.filter(({ 0: run, index }) => pattern.test(line.charAt(index - 1) + line.charAt(index + run.length)));
  const inAscii = between(/^[ -~]{2}$/);
  const [first] = inAscii;
  if (!first || (between(/^[a-z]{2}$/i).length < FEWEST_IN_WORDS && inAscii.length < FEWEST_SCATTERED))
    return undefined;
  const chars = inAscii.map(([run]) => run).join('');
  return { index: first.index, what: `${counted([...chars].length, 'invisible character')} among the letters`, chars };
}

/** What a line hides. Emoji, flags and the joiners and marks that many scripts need hide nothing. */
export function findInLine(text: string, line = 1): HiddenText[] {
  if (!SUSPECT.test(text)) return [];
  const untagged = text.replace(TAG, '  ');
  const sightings = [findTags(text), findReordering(text), findRun(untagged) ?? findScattered(untagged)];
  return sightings.flatMap((found) => {
    if (!found) return [];
    return { line, column: found.index + 1, what: found.what, decoded: found.chars && decodeHidden(found.chars) };
  });
}

export function findHiddenText(text: string, firstLine = 1): HiddenText[] {
  return SUSPECT.test(text) ? text.split('\n').flatMap((line, index) => findInLine(line, firstLine + index)) : [];
}

const LONGEST_QUOTE = 300;

export function describeHidden({ what, decoded }: HiddenText): string {
  if (!decoded) return `hidden text: ${what}`;
  const quote = decoded.length > LONGEST_QUOTE ? `${decoded.slice(0, LONGEST_QUOTE)}…` : decoded;
  return `hidden text: ${what}, spelling ${JSON.stringify(quote)}`;
}
