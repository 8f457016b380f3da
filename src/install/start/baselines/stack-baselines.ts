import { groupBy } from '../../../files/values.js';
import type { LockedBaseline } from '../../../project/lock/lock.js';
import { deriveCode } from '../../../project/names.js';
import type { Wishes } from '../../../project/wishes.js';
import { entryIn, sorted, sourcesIn } from '../../../project/wishes.js';
import { parseSource } from '../../../sources/parse-source.js';
import type { Source } from '../../../sources/source.js';
import { ifReadable } from '../installed/installed-definition.js';
import type { Baseline, Pin } from './baseline.js';

/** A baseline as one address leads to it, before it has a name and a place among the others. */
export interface Unnamed extends Omit<Baseline, 'record'> {
  record: Omit<LockedBaseline, 'name'>;
  source: Source;
  /** The entries whose sources are folders of its own. */
  local: string[];
  /** Whether the project's own `extends` names it. */
  isDirect?: boolean;
}

/**
 * One that is reached twice counts once, at its lowest place. It has the revision that the project itself follows, or
 * else that of the later layer. What was locked with another revision of it says nothing of its sources.
 */
function onceEach(all: Unnamed[]): Unnamed[] {
  const groups = [...groupBy(all, ({ source }) => source.identity).values()];
  const kept = groups.map((twins) => twins.find(({ isDirect }) => isDirect) ?? (twins.at(-1) as Unnamed));
  const isOutvoted = (one: Unnamed) =>
    !kept.some(({ source, record }) => source.identity === one.source.identity && record.digest === one.record.digest);
  return kept.map((baseline) => {
    const outvoted = all.filter(
      (one) => one.record.through === baseline.record.through && one !== baseline && isOutvoted(one),
    );
    const isStale = ({ entry = '' }: Pin) =>
      !entryIn(baseline.record.wishes, entry).from && outvoted.some(({ record }) => entryIn(record.wishes, entry).from);
    return { ...baseline, pins: baseline.pins?.filter((pin) => !isStale(pin)) };
  });
}

/** Many projects keep their own skills in `./skills`. Such entries share a name by chance, so the lower gets its baseline's. */
function withOwnEntries({ record, pins }: Unnamed, name: string, taken: string[]): Pick<Baseline, 'record' | 'pins'> {
  const nameOf = (entry: string) => (taken.includes(entry) ? `${name}-${entry}` : entry);
  const sources = Object.fromEntries(
    Object.entries(record.wishes.sources ?? {}).map(([entry, said]) => [nameOf(entry), said]),
  );
  return {
    record: { name, ...record, wishes: sorted({ ...record.wishes, sources }) },
    pins: pins?.map((pin) => ({ ...pin, entry: pin.entry && nameOf(pin.entry) })),
  };
}

export function stackBaselines(all: Unnamed[], team: Wishes, root: string): Baseline[] {
  const distinct = onceEach(all);
  const ofTeam = sourcesIn(team).flatMap(([entry, { from }]) =>
    ifReadable(() => parseSource(from, root).localPath) ? entry : [],
  );
  const names: string[] = [];
  return distinct.map((baseline, at) => {
    const name = deriveCode(baseline.source.name, (taken) => names.includes(taken));
    names.push(name);
    const later = [...distinct.slice(at + 1).flatMap(({ local }) => local), ...ofTeam];
    const { files, held, local } = baseline;
    return {
      files,
      held,
      ...withOwnEntries(
        baseline,
        name,
        local.filter((entry) => later.includes(entry)),
      ),
    };
  });
}
