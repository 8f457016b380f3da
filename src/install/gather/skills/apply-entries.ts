// An entry of the project file that is new or has changed says all that is left out and renamed in its modules.

import type { Warn } from '../../../files/errors.js';
import { BmadError } from '../../../files/errors.js';
import { suggest } from '../../../files/text/nearest.js';
import type { SourceEntry } from '../../../project/wishes.js';
import { isCalled } from '../../../sources/find-skill.js';
import type { Intent, RewrittenEntry } from '../../intent/intent.js';
import { partsOf } from '../selection.js';
import type { Candidate, Group } from './candidate.js';
import { isInstalled, recordOf } from './candidate.js';

const isRewritten = ({ selected }: Group): boolean => partsOf(selected).some(({ picks }) => picks?.rewritten);

const entriesOf = ({ selected }: Group): string[] => partsOf(selected).flatMap(({ entry }) => entry ?? []);

const calls = (item: string, { offered, group }: Candidate): boolean => isCalled(offered, item, [group.selected.code]);

function rename(candidate: Candidate, pairs: [string, string][]): void {
  const { offered, name } = candidate;
  const to = pairs.findLast(([old]) => calls(old, candidate))?.[1] ?? offered.name;
  // A broken skill cannot tell its own name.
  if (to === name || !offered.skill) return;
  Object.assign(candidate, { formerName: isInstalled(candidate) ? name : '', name: to });
}

function excludedBy(name: string, items: string[], group: Group): string[] {
  const prefix = new RegExp(`^${group.selected.code}[/:]`);
  return items.flatMap((item) => {
    const meant = group.candidates.filter((one) => one.name === item.replace(prefix, '') || calls(item, one));
    // Another entry may pick what this one leaves out, to give it to other tools.
    const own = meant.filter(({ part }) => part.entry === name || !part.only);
    const isUnpicked = !meant.length && (group.leftOut.has(item) || group.previous?.exclude?.includes(item));
    return isUnpicked ? item : own.map((one) => one.name);
  });
}

/** A name that fits nothing is a mistake when it is written. Later the source may have lost it, which stops nothing. */
function checkItems(entry: RewrittenEntry, said: SourceEntry, groups: Group[], warn: Warn): void {
  const candidates = groups.flatMap((group) => group.candidates);
  const listOf = (of: SourceEntry | undefined, key: 'exclude' | 'rename') =>
    key === 'rename' ? Object.keys(of?.rename ?? {}) : (of?.exclude ?? []);
  for (const key of ['rename', 'exclude'] as const) {
    for (const item of listOf(said, key)) {
      const isKnown = (group: Group) =>
        key === 'exclude' && (group.leftOut.has(item) || excludedBy(entry.name, [item], group).length > 0);
      if (
        candidates.some((one) => calls(item, one)) ||
        groups.some(isKnown) ||
        listOf(entry.before, key).includes(item)
      )
        continue;
      const message = `${entry.name} brings no skill called "${item}" to ${key}`;
      const problem = {
        code: 'unknown-skill',
        ...entry.placeOf(key),
        message,
        hint: suggest(
          item,
          candidates.map(({ offered }) => offered.name),
        ),
      };
      if (entry.before && !entry.followsBaseline) throw new BmadError(problem);
      warn(problem);
      if (key === 'exclude') groups[0]?.excluded.add(item);
    }
  }
}

export function applyEntries(all: Group[], entries: Intent['entries'] | undefined, warn: Warn): void {
  for (const group of all.filter(isRewritten)) {
    const said = entriesOf(group).map((name) => ({ name, ...entries?.get(name) }));
    const pairs = said.flatMap((entry) => Object.entries(entry.rename ?? {}));
    for (const candidate of group.candidates) rename(candidate, pairs);
    group.excluded = new Set(said.flatMap(({ name, exclude = [] }) => excludedBy(name, exclude, group)));
    // A pick that is old, or is excluded too, is nothing to insist on.
    for (const candidate of group.candidates)
      if (group.excluded.has(candidate.name) || recordOf(group, candidate.name)) candidate.isAsked = false;
  }
  const rewritten = all.flatMap(({ selected }) => partsOf(selected).flatMap(({ picks }) => picks?.rewritten ?? []));
  for (const entry of new Map(rewritten.map((one) => [one.name, one])).values()) {
    const groups = all.filter((group) => entriesOf(group).includes(entry.name));
    checkItems(entry, entries?.get(entry.name) ?? {}, groups, warn);
  }
}
