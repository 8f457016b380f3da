import { baseIn } from '../../../sources/find-module.js';
import type { OpenSource } from '../../../sources/open-source.js';
import { parseSource } from '../../../sources/parse-source.js';
import { allInOrder } from '../../../sources/side-by-side.js';
import type { Source } from '../../../sources/source.js';
import type { SourcePool } from '../../../sources/source-pool.js';
import { warnIfUnshared } from '../../../sources/warn-if-unshared.js';
import type { Addition, Intent, RewrittenEntry } from '../../intent/intent.js';
import type { Pin } from '../../start/baselines/baseline.js';
import { addPicks } from '../adding/add-source.js';
import type { Selection } from '../selection.js';
import { atEntry } from './at-entry.js';

/** The pins that are of the address which an entry has now. */
function pinsFor({ address, channel, rewritten }: Addition, source: Source, pool: SourcePool): Pin[] {
  const fits = (pin: Pin) => pin.address === address || (pin.listing?.marketplace ?? pin.source) === pool.label(source);
  const isOnChannel = (pin: Pin) => !source.followsChannel || pin.listing || pin.channel === channel;
  return rewritten?.pins.filter((pin) => fits(pin) && isOnChannel(pin)) ?? [];
}

async function openEntry(addition: Addition, pool: SourcePool): Promise<{ from: OpenSource; picks: Addition }> {
  const entry = addition.rewritten as RewrittenEntry;
  try {
    const source = parseSource(addition.address, addition.base);
    const pins = pinsFor(addition, source, pool);
    const from = await pool.open(source, { channel: addition.channel, locked: pins.find(({ listing }) => !listing) });
    return { from, picks: { ...addition, rewritten: { ...entry, pins } } };
  } catch (error) {
    throw atEntry(error, entry, 'from');
  }
}

/** Of two entries that declare one module, the base is a distribution's, else the one that names it, else the first. */
function rank({ from, picks }: { from: OpenSource; picks: Addition }): number {
  if (from.isDistribution) return 0;
  return picks.modules || baseIn(from, picks.rewritten?.name ?? '') ? 1 : 2;
}

/** `update NAME` can leave the modules of one source at different revisions, and each keeps its own. */
function keepOwnRevisions(selection: Selection): void {
  for (const { code, base } of selection.values()) {
    const pin = base.picks?.rewritten?.pins.find(({ name }) => name === code);
    if (!pin?.resolved || base.asked || pin.resolved === base.offer?.from.revision.resolved) continue;
    const { resolved, ref, integrity } = pin;
    Object.assign(base, { locked: { resolved, ref, integrity, pinned: pin.pinned }, offer: undefined });
  }
}

/** Puts into the selection what each new or changed entry of the project file says. */
export async function addEntries(selection: Selection, intent: Intent, pool: SourcePool): Promise<void> {
  const additions = intent.additions.filter(({ rewritten }) => rewritten);
  const opened = await allInOrder(additions.map((addition) => openEntry(addition, pool)));
  for (const { from, picks } of opened.sort((a, b) => rank(a) - rank(b))) {
    if (!pool.place.global && !intent.beside && !picks.rewritten?.followsBaseline)
      warnIfUnshared(from, pool.place.root, pool.listener.warn);
    try {
      await addPicks(selection, from, picks, pool);
    } catch (error) {
      throw atEntry(error, picks.rewritten, 'modules');
    }
  }
  keepOwnRevisions(selection);
}
