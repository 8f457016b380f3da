import type { Diagnostic } from '../../files/errors.js';
import type { Files } from '../../modules/module.js';
import type { Lock } from '../../project/lock/lock.js';
import type { Place } from '../../project/place.js';
import type { Snapshot } from '../../project/snapshot.js';
import type { SourcePool } from '../../sources/source-pool.js';
import type { Intent } from '../intent/intent.js';
import type { Start } from '../start/find-start.js';
import type { Assembly } from './assemble-modules.js';
import { assembleModules } from './assemble-modules.js';
import type { Attempt } from './attempt.js';
import { adoptPolicies, baselineFiles, withBaselines } from './baselines.js';
import { settleEntries } from './entries/settle-entries.js';
import { findChangedSources } from './find-changed-sources.js';
import { findGoneSkills } from './following/gone-skills.js';
import { isLinked, placeSkills } from './placing/place-skills.js';
import { refuseOverlap } from './refuse-overlap.js';
import { selectModules } from './select-modules.js';
import type { SelectedModule } from './selection.js';
import { fromLock } from './selection.js';

/** To be left out of an update is no failure. */
export const NOT_NAMED = 'not-named';

/** A local source has no locked revision to stay at, so if it has changed, its module is held as it is installed. */
async function holdUnnamed(selected: SelectedModule[], { standing }: Intent, lock: Lock | undefined, place: Place) {
  if (!lock || !standing.some(({ stays }) => stays)) return selected;
  const changed = (await findChangedSources(place, lock)).map(({ code }) => code);
  return selected.map((module): SelectedModule => {
    const { code, stays, recorded, held } = module;
    if (held || !stays || !recorded || !changed.includes(code)) return module;
    return { ...module, held: { code: NOT_NAMED, message: `${code} is not among the modules to update` } };
  });
}

/** What the sources give for one attempt, before any override. */
export interface Reading {
  selected: SelectedModule[];
  source: Assembly;
  settled: ReturnType<typeof placeSkills>;
  /** The changed entries that could not be followed. The lock keeps what it knew of them. */
  unsettled: ReadonlySet<string>;
  /** By name. */
  baselineFiles: Files;
  /** The project with the baselines' files as they will be. */
  snapshot: Snapshot;
  gone: Awaited<ReturnType<typeof findGoneSkills>>;
  notes: Diagnostic[];
}

/** Gives nothing if too little of a source was fetched. The pool then knows to fetch more. */
export async function readSources(
  { records, ...start }: Start,
  { intent, setbacks }: Attempt,
  pool: SourcePool,
): Promise<Reading | undefined> {
  const { place, listener } = pool;
  const { lock } = records;
  if (!intent.beside) adoptPolicies(intent, start.snapshot, pool);
  const setBack = [...setbacks.values()].map(({ recorded, held }) => ({
    ...fromLock(recorded, place.root),
    stays: true,
    held,
  }));
  const selection = await selectModules(intent, lock, setBack, pool);
  const selected = await holdUnnamed(selection.selected, intent, lock, place);
  if (pool.lacksPluginFiles(selected.flatMap(({ base }) => (base.whole && base.offer?.from) || []))) return undefined;
  const assembly = assembleModules(selected, records, intent, pool);
  if (pool.lacksFilesOf(assembly.modules.flatMap(({ skills }) => skills))) return undefined;

  const isSetBack = (name: string) => selected.some(({ code, base }) => base.entry === name && setbacks.has(code));
  const unsettled = new Set(intent.additions.flatMap(({ rewritten }) => rewritten?.name ?? []).filter(isSetBack));
  const described = settleEntries({ ...selection, selected }, assembly.modules, unsettled, intent, pool);
  const settled = placeSkills(described, intent, lock, place, listener.warn);
  refuseOverlap(place, selected, intent.skillFolders, (part) => isLinked(settled, part));
  const source = { ...assembly, modules: settled.modules };
  const files = baselineFiles(intent, selected, source);
  return {
    ...{ selected, source, settled, unsettled },
    baselineFiles: files,
    snapshot: intent.beside ? start.snapshot : withBaselines(start.snapshot, files),
    gone: await findGoneSkills(selected, source, lock, pool),
    notes: selection.notes,
  };
}
