const STORY = String.raw`(\d+)[.-](\d+[a-z]?)(?![a-z\d]|\.\d)`;
const REQUIREMENT = String.raw`(N?FR)(?:[-‑_ ]?|[-‑_]([A-Z]{1,12})[-‑_]?)(\d+(?:\.\d+)*[a-z]?)(?![A-Za-z\d])`;
const RANGE_END = String.raw`(?: ?(?:[-–—]|\.\.\.?|…|to|through) ?\1[-‑_ ]?(?:\2[-‑_]?)?(\d+)\b|[-–](\d+)\b)?`;
const LONGEST_RANGE = 500;

const withoutZeros = (number: string): string => number.replace(/(?<!\d)0+(?=\d)/g, '').toLowerCase();

/** The story id that `text` starts with, as `1.2`, and what follows it. `Story 1-2` and `story-01.02` are the same. */
export function leadingStoryId(text: string): { id: string; rest: string } | undefined {
  const match = new RegExp(`^(?:story[-_ ]?)?${STORY}`, 'i').exec(text);
  return match ? { id: withoutZeros(`${match[1]}.${match[2]}`), rest: text.slice(match[0].length) } : undefined;
}

export function storyIdsIn(text: string): string[] {
  const matches = text.matchAll(/(?<![\d.])(\d+\.\d+[a-z]?)(?![a-z\d]|\.\d)/gi);
  return [...matches].map(([id]) => withoutZeros(id));
}

export const epicOf = (story: string): string => story.split('.')[0] ?? '';

const requirementId = (kind = '', group: string | undefined, number = ''): string =>
  `${kind}${group ? `-${group}-` : ''}${withoutZeros(number)}`;

/** The requirement id that `text` starts with, as `FR1`, and what follows it. `FR-001` is the same. */
export function leadingRequirementId(text: string): { id: string; rest: string } | undefined {
  const match = new RegExp(`^[~[(]*${REQUIREMENT}[~\\])]*`).exec(text);
  return match ? { id: requirementId(match[1], match[2], match[3]), rest: text.slice(match[0].length) } : undefined;
}

/** Every requirement that `text` names. A range such as `FR1-FR4` names those between too, as `implied`. */
export function requirementIdsIn(text: string): { id: string; implied?: true }[] {
  const matches = text.matchAll(new RegExp(`(?<![A-Za-z\\d])${REQUIREMENT}${RANGE_END}`, 'g'));
  return [...matches].flatMap(([, kind, group, first, fullEnd, shortEnd]) => {
    const id = (number: string | number | undefined) => requirementId(kind, group, String(number));
    const span = Number(fullEnd ?? shortEnd) - Number(first);
    const isRange = Number.isInteger(span) && span > 0 && span <= LONGEST_RANGE;
    const between = Array.from({ length: isRange ? span - 1 : 0 }, (_, index) => id(Number(first) + index + 1));
    const last = isRange || fullEnd ? [{ id: id(fullEnd ?? shortEnd) }] : [];
    return [{ id: id(first) }, ...between.map((one) => ({ id: one, implied: true as const })), ...last];
  });
}
