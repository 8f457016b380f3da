import { mergeEntries } from '../../overrides/layers/merge-wishes.js';
import { PROJECT_FILE } from '../../project/layout.js';
import type { Lock, Origin } from '../../project/lock/lock.js';
import { originsOf, UNKNOWN_SOURCE } from '../../project/lock/lock.js';
import type { SourceEntry, Wishes } from '../../project/wishes.js';
import { entryIn, saysTheSame } from '../../project/wishes.js';
import type { Baseline, Pin } from '../start/baselines/baseline.js';
import { hasMoved } from '../start/baselines/baseline.js';
import type { Start } from '../start/find-start.js';
import type { Addition, Claim, Intent, RewrittenEntry } from './intent.js';

/** How the project file's entries stand against the lock that was made from them. */
export interface EntryChanges {
  entries: Intent['entries'];
  /** The entries that are new or have changed. */
  additions: Addition[];
  claimOf(origin: Origin, code: string): Claim;
}

/** An entry that takes all of a source with several modules also takes those that the source gains. */
const takesAllModules = ({ modules, skills }: SourceEntry, name: string, lock: Lock | undefined): boolean =>
  !modules && !skills && originsOf(lock).filter(({ origin }) => origin.entry === name).length > 1;

export function compareEntries(
  start: Start,
  team: Wishes,
  baselines: Baseline[],
  moves: (code: string) => boolean,
): EntryChanges {
  const { records, projectFile, snapshot } = start;
  const { lock } = records;
  const entries = mergeEntries([...baselines.map(({ record }) => record.wishes), team]);
  const before = mergeEntries([...(lock?.baselines ?? []).map(({ wishes }) => wishes), lock?.wishes ?? {}]);
  const origins = originsOf(lock);
  const giverOf = (name: string) =>
    entryIn(team, name).from ? undefined : baselines.findLast(({ record }) => entryIn(record.wishes, name).from);
  // A baseline's lock also has the sources of those that it extends.
  const pinsOf = (name: string) =>
    baselines.map(({ pins = [] }) => pins.filter(({ entry }) => entry === name)).findLast((pins) => pins.length) ?? [];
  const followsBaseline = (name: string) =>
    giverOf(name) !== undefined && (!giverOf(name)?.pins || pinsOf(name).length > 0);
  const haveMoved = baselines.some((baseline) => hasMoved(baseline, lock));

  function isChanged(name: string, entry: SourceEntry): boolean {
    const own = origins.filter(({ origin }) => origin.entry === name);
    if (!own.length || !saysTheSame(before.get(name), entry)) return true;
    if (followsBaseline(name)) return haveMoved || Boolean(entryIn(lock?.wishes, name).from);
    return own.every(({ module }) => moves(module.code)) && takesAllModules(entry, name, lock);
  }
  const changed = new Map([...entries].filter(([name, entry]) => isChanged(name, entry)));

  const ownPins = origins.flatMap(({ name, origin, module }) =>
    moves(module.code) && !origin.pinned ? [] : { ...origin, name, address: before.get(origin.entry ?? '')?.from },
  );
  const additions = [...changed].map(([name, entry]): Addition => {
    const { from: address, modules, skills, channel, rename = {} } = entry;
    const placeOf: RewrittenEntry['placeOf'] = (key) => {
      const giver = entryIn(team, name)[key]
        ? undefined
        : baselines.findLast(({ record }) => entryIn(record.wishes, name)[key]);
      if (giver) return { file: `${giver.record.source}: ${PROJECT_FILE}` };
      const line = projectFile?.lineOf(['sources', name, key]) ?? projectFile?.lineOf(['sources', name]);
      return { file: projectFile?.file, line };
    };
    const follows = followsBaseline(name);
    const isOwn = ({ entry: other }: Pin) => other === name || !entries.has(other ?? '');
    const pins = follows && pinsOf(name).length ? pinsOf(name) : ownPins.filter(isOwn);
    const rewritten = { name, before: before.get(name), pins, followsBaseline: follows, placeOf };
    return {
      address,
      base: snapshot.place.root,
      modules,
      skills,
      channel,
      renames: Object.entries(rename),
      shims: entry.shims ?? (rewritten.before?.shims ? false : undefined),
      whole: entry.whole ?? entry.allow_run ?? false,
      allowRun: entry.allow_run ?? false,
      isStrict: true,
      rewritten,
    };
  });

  function claimOf({ entry, source }: Origin, code: string): Claim {
    if (source === UNKNOWN_SOURCE) return {};
    if (!lock?.wishes && !team.sources) return { isSpare: start.brought.includes(code) };
    if (entry === undefined || !entries.has(entry)) return { isSpare: true };
    return changed.has(entry) ? { entry, isSpare: true } : { entry, followsBaseline: followsBaseline(entry) };
  }
  return { entries, additions, claimOf };
}
