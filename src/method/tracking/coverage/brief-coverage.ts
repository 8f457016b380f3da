import { shortenLists } from '../../../files/text/shorten-lists.js';
import { asRanges } from '../ids.js';
import type { Coverage, CoveredRequirement, Mention } from './check-coverage.js';

const unlessEmpty = <Item>(list: Item[]): Item[] | undefined => (list.length ? list : undefined);

/** One line for each id, at the first place where it stands. */
function firstMentions(mentions: (Mention & { id: string })[]): string[] {
  const lines = new Map<string, string>();
  for (const { id, file, line } of mentions) if (!lines.has(id)) lines.set(id, `${id} ${file}:${line}`);
  return [...lines.values()];
}

/** The verdict, what was checked and what is wrong, without the text of each requirement. */
export function briefCoverage(coverage: Coverage, wanted: readonly string[] = []) {
  const { status, checked, requirements, uncovered, unknown, duplicates, stale, untraced } = coverage;
  const ranges = (test: (one: CoveredRequirement) => boolean) =>
    asRanges(requirements.filter(test).map(({ id }) => id));
  const active = requirements.filter(({ state }) => state === 'active').length;
  const lists = {
    ids: ranges(({ state }) => state === 'active'),
    deferred: unlessEmpty(ranges(({ state }) => state === 'deferred')),
    withdrawn: unlessEmpty(ranges(({ state }) => state === 'withdrawn')),
    uncovered: unlessEmpty(asRanges(uncovered)),
    by_epic_only: unlessEmpty(ranges(({ state, stories, epics }) => state === 'active' && !stories.length && !!epics)),
    unknown: unlessEmpty(firstMentions(unknown)),
    duplicates: unlessEmpty(firstMentions(duplicates)),
    stale: unlessEmpty(asRanges(stale)),
    untraced: unlessEmpty([...untraced]),
    requirements: unlessEmpty(requirements.filter(({ id }) => wanted.includes(id))),
  };
  const files = structuredClone(checked);
  const brief = {
    status,
    checked: files,
    active,
    covered: files.epics ? active - uncovered.length : undefined,
    ...lists,
  };
  const cut = shortenLists(
    brief,
    [...Object.values(lists), files.also].map((list) => list ?? []),
  );
  return { ...brief, cut: cut || undefined };
}
