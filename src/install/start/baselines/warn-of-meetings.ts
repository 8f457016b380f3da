import type { Diagnostic } from '../../../files/errors.js';
import { mergeEntries } from '../../../overrides/layers/merge-wishes.js';
import { PROJECT_FILE } from '../../../project/layout.js';
import type { Lock, LockedBaseline } from '../../../project/lock/lock.js';
import { locate } from '../../../project/place.js';
import type { SourceEntry, Wishes } from '../../../project/wishes.js';
import { sourcesIn } from '../../../project/wishes.js';
import { parseSource } from '../../../sources/parse-source.js';
import type { SourcePool } from '../../../sources/source-pool.js';
import { ifReadable } from '../installed/installed-definition.js';
import type { Baseline } from './baseline.js';
import { hasMoved } from './baseline.js';

type Layer = { title: string; wishes: Wishes };

const layersOf = (baselines: readonly LockedBaseline[], team: Wishes): Layer[] => [
  ...baselines.map(({ name, wishes }) => ({ title: `the baseline ${name}`, wishes })),
  { title: 'this project', wishes: team },
];

/** What follows where two layers name one entry or one source, unless it is only a matter of versions. */
function meetings(layers: Layer[], root: string): Omit<Diagnostic, 'code'>[] {
  const merged = mergeEntries(layers.map(({ wishes }) => wishes));
  const entries = layers.flatMap(({ title, wishes }) =>
    sourcesIn(wishes).flatMap(([name, entry]) =>
      merged.has(name)
        ? { title, name, entry, identity: ifReadable(() => parseSource(entry.from, root).identity) }
        : [],
    ),
  );
  const picksOf = ({ modules, skills }: SourceEntry) => [modules, skills].map(Boolean).join();
  return entries.flatMap((lower, at) =>
    entries.slice(at + 1).flatMap((upper) => {
      const isSameSource = lower.identity === upper.identity;
      if (lower.title === upper.title || (lower.name !== upper.name && !isSameSource)) return [];
      if (lower.name !== upper.name) {
        const message = `${lower.name} of ${lower.title} and ${upper.name} of ${upper.title} are one source, so its skills come by either, whatever the other leaves out`;
        return { message, hint: `To merge them, give them one name. To drop the first, write ${lower.name} = false.` };
      }
      const both = `${lower.title} and ${upper.title} both have an entry ${lower.name}`;
      const hint = `To get all that both of them bring, rename the entry of ${upper.title}.`;
      if (!isSameSource) return { message: `${both}, so the source of the second takes the place of the first`, hint };
      return picksOf(lower.entry) === picksOf(upper.entry)
        ? []
        : { message: `${both}, so only what either lists is taken from it`, hint };
    }),
  );
}

/** Layers merge by the names of their entries, which may meet by chance. That is said once, when a baseline brings it about. */
export function warnOfMeetings(
  baselines: Baseline[],
  team: Wishes,
  lock: Lock | undefined,
  { place, listener }: SourcePool,
): void {
  if (!baselines.some((baseline) => hasMoved(baseline, lock))) return;
  const known = meetings(layersOf(lock?.baselines ?? [], team), place.root).map(({ message }) => message);
  for (const meeting of meetings(
    layersOf(
      baselines.map(({ record }) => record),
      team,
    ),
    place.root,
  )) {
    if (!known.includes(meeting.message))
      listener.warn({ code: 'entries-meet', file: locate(place, PROJECT_FILE), ...meeting });
  }
}
