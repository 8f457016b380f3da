import { escapeHidden } from '../../files/hidden/escape-hidden.js';
import type { Review, SkillReview } from '../../install/report/review.js';
import { plural } from '../output.js';

type Quote = (text: string) => string;

/** A source chooses these words, so they get one line of limited length, with nothing unseen in it. */
function tamed(text: string, length: number): string {
  const line = [...escapeHidden(text.replace(/\s+/g, ' '))];
  return line.length > length ? `${line.slice(0, length - 1).join('')}…` : line.join('');
}

function causeOf({ bySource, byOverride }: SkillReview): string {
  if (!byOverride) return 'by its source';
  if (bySource === null) return 'by your override, and perhaps by its source';
  return bySource ? 'by its source and your override' : 'by your override';
}

/** Each skill's name with the size of its change, and for one that stays, with what changed it. */
export function withSizes(names: readonly string[], review: Review | undefined, quote: Quote): string[] {
  const details = new Map(review?.details.map((one) => [one.skill, one]));
  const staying = new Set(review && [...review.skills.changed, ...review.parts.changed]);
  return names.map((name) => {
    const detail = details.get(name);
    // A hook or a server has no file of its own, and so no size.
    if (!detail?.files) return quote(name);
    const { lines, files } = detail;
    const size = `${lines ? `+${lines.added} -${lines.removed} in ` : ''}${plural(files, 'file')}`;
    return `${quote(name)} (${size}${staying.has(name) ? `, ${causeOf(detail)}` : ''})`;
  });
}

const DESCRIPTION_LENGTH = 400;

/** Leaves out a long start that both texts share, or the change might not be in the part that is shown. */
function nearDifference({ from, to }: { from: string; to: string }): string[] {
  let same = 0;
  while (same < from.length && from[same] === to[same]) same += 1;
  const start = same > DESCRIPTION_LENGTH / 2 ? from.lastIndexOf(' ', same - 40) + 1 : 0;
  return [from, to].map((text) => (start ? `…${text.slice(start)}` : text));
}

/** A description decides when an agent takes up a skill. */
export function descriptionList({ details }: Review, quote: Quote): [string, string[]] {
  const items = details.flatMap(({ skill, description }) => {
    if (!description) return [];
    const [from, to] = nearDifference(description).map((text) => quote(tamed(text, DESCRIPTION_LENGTH)));
    return `${quote(skill)}\n    was: ${from}\n    now: ${to}`;
  });
  return ['Changed descriptions', items];
}

/** One list for each range of commits, however many modules share it. */
export function commitLists({ history }: Review, quote: Quote): [string, string[]][] {
  return history.map(({ source, subjects, hasMore, compare }) => [
    `Commits of ${quote(source)}`,
    [
      ...(compare ? [compare] : []),
      ...subjects.map((subject) => quote(tamed(subject, 100))),
      ...(hasMore ? ['and earlier ones'] : []),
    ],
  ]);
}
