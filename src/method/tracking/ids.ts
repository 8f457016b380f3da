// An epic is `2`, `2a`, `R1` or `INFRA`. A story adds one number to it, or two in an epic such as 7.5.
const EPIC = String.raw`(?:[a-z]{0,8}\d+[a-z]?|[a-z]{1,12})`;
const NUMBER = String.raw`\d+[a-z]?(?![a-z\d])`;
const STORY = String.raw`(${EPIC})([.-])(${NUMBER}(?:\2${NUMBER}){0,2})(?!\.\d)`;

const REQUIREMENT = String.raw`(N?FR)(?:[-‑_ ]?|[-‑_]([A-Z]{1,12})[-‑_]?)(\d+(?:\.\d+)*[a-z]?)(?![A-Za-z\d])`;
const DIGITS = String.raw`\d+(?:\.\d+)*`;
const RANGE_END = String.raw`(?: ?(?:[-–—]|\.\.\.?|…|to|through) ?\1[-‑_ ]?(?:\2[-‑_]?)?(${DIGITS})\b|[-–](${DIGITS})\b)?`;
/** The `, 2, 4-6` of `FR1, 2, 4-6`. A number that starts a phrase, as in `FR1, 2 retries`, is none. */
const MORE_NUMBERS = String.raw`((?:(?: ?\((?![^)]*FR)[^)]*\))? ?(?:[,/&]|,? and) ?${DIGITS}[a-z]?(?:[-–]${DIGITS})?(?= ?(?:[,;/&|()]|and |\.?$)))*)`;
const LONGEST_RANGE = 500;

const withoutZeros = (number: string): string => number.replace(/(?<!\d)0+(?=\d)/g, '').toLowerCase();

/** One spelling for the id of a story or an epic: `r01-2A` is `R1.2a`. */
export const normalId = (id: string): string =>
  withoutZeros(id.replaceAll('-', '.')).replace(/^[a-z]+/, (prefix) => prefix.toUpperCase());

/** The story id that `text` starts with, as `1.2`, and what follows it. `Story 1-2` and `story-01.02` are the same. */
export function leadingStoryId(text: string): { id: string; rest: string } | undefined {
  const bare = text.replace(/^story[-_ ]?/i, '');
  const match = new RegExp(`^${STORY}`, 'i').exec(bare);
  return match ? { id: normalId(match[0]), rest: bare.slice(match[0].length) } : undefined;
}

/** The id of a story that has a name and no number, such as `6-session-glance`. */
export function leadingNamedId(text: string): { id: string; rest: string } | undefined {
  const [id] = /^\d+[a-z]?(?:-[a-z][a-z\d]*)+(?=:|\s|$)/.exec(text) ?? [];
  return id ? { id, rest: text.slice(id.length) } : undefined;
}

/** The epic id that `text` starts with, as `2`, `7.5` or `R1`, and what follows it. */
export function leadingEpicId(text: string): { id: string; rest: string } | undefined {
  const [id] = /^(?:[a-zA-Z]{0,8}\d+[a-z]?(?:\.\d+)?|[A-Z]{1,12}(?=:))(?![A-Za-z\d])/.exec(text) ?? [];
  return id ? { id: normalId(id), rest: text.slice(id.length) } : undefined;
}

export function storyIdsIn(text: string): string[] {
  const matches = text.matchAll(/(?<![\w.])(?!N?FR)[A-Z]{0,8}\d+[a-z]?(?:\.\d+[a-z]?){1,2}(?![a-z\d]|\.\d)/gi);
  return [...matches].map(([id]) => normalId(id));
}

/** Empty for a row of a sprint file whose key holds no number. */
export const epicOf = (story: string): string => /^(.*)\.[^.]*$|^(\d+[a-z]?)-/.exec(story)?.slice(1).join('') ?? '';

const requirementId = (kind = '', group: string | undefined, number = ''): string =>
  `${kind}${group ? `-${group}-` : ''}${withoutZeros(number)}`;

/** The requirement id that `text` starts with, as `FR1`, and what follows it. `FR-001` is the same. */
export function leadingRequirementId(text: string): { id: string; rest: string } | undefined {
  const match = new RegExp(`^[~[(]*${REQUIREMENT}[~\\])]*`).exec(text);
  return match ? { id: requirementId(match[1], match[2], match[3]), rest: text.slice(match[0].length) } : undefined;
}

interface Numbered {
  number: string;
  implied?: true;
}

/** `2.4` to `2.6`, or to `6`, runs over the last number. */
function numbersFrom(first: string, end: string | undefined, isEndAnId: boolean): Numbered[] {
  if (end === undefined) return [{ number: first }];
  const stem = first.slice(0, first.lastIndexOf('.') + 1);
  const from = Number(first.slice(stem.length));
  const span = Number(end.startsWith(stem) ? end.slice(stem.length) : end) - from;
  if (!Number.isInteger(span) || span <= 0 || span > LONGEST_RANGE) {
    return [{ number: first }, ...(isEndAnId ? [{ number: end }] : [])];
  }
  return Array.from({ length: span + 1 }, (_, step) => ({
    number: `${stem}${from + step}`,
    ...(step > 0 && step < span && { implied: true as const }),
  }));
}

/**
 * Every requirement that `text` names. A range such as `FR1-FR4` names those between too, as `implied`. Where the text
 * `isList` of ids, `FR1, 2, 3` names three.
 */
export function requirementIdsIn(text: string, isList = false): { id: string; implied?: true }[] {
  const matches = text.matchAll(
    new RegExp(`(?<![A-Za-z\\d])${REQUIREMENT}${RANGE_END}${isList ? MORE_NUMBERS : ''}`, 'gm'),
  );
  return [...matches].flatMap(([, kind, group, first = '', fullEnd, shortEnd, more = '']) => {
    const further = [...more.replace(/\([^)]*\)/g, '').matchAll(/([\d.]*\d[a-z]?)(?:[-–]([\d.]+))?/g)];
    return [
      ...numbersFrom(first, fullEnd ?? shortEnd, Boolean(fullEnd)),
      ...further.flatMap(([, from = '', to]) => numbersFrom(from, to, false)),
    ].map(({ number, ...rest }) => ({ id: requirementId(kind, group, number), ...rest }));
  });
}

/** The distinct ids of a list such as a `Covers:` line. */
export const listedIds = (text: string): string[] => [...new Set(requirementIdsIn(text, true).map(({ id }) => id))];

/** `FR1-FR3, NFR1`, which `listedIds` reads back. */
export function asRanges(ids: readonly string[]): string[] {
  const runs: string[][] = [];
  const successor = (id = '') => id.replace(/\d+$/, (digits) => String(Number(digits) + 1));
  for (const id of ids) {
    const run = runs.at(-1);
    if (run && run.length < LONGEST_RANGE && successor(run.at(-1)) === id) run.push(id);
    else runs.push([id]);
  }
  return runs.flatMap((run) => (run.length > 2 ? `${run[0]}-${run.at(-1)}` : run));
}
