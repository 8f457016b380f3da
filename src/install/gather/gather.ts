import type { Diagnostic } from '../../files/errors.js';
import { BmadError } from '../../files/errors.js';
import type { Files } from '../../modules/module.js';
import type { Policy } from '../../overrides/config/policy.js';
import { policyIn } from '../../overrides/config/policy.js';
import { layersIn } from '../../overrides/layers/snapshot-layers.js';
import type { Lock, LockedModule } from '../../project/lock/lock.js';
import type { Place } from '../../project/place.js';
import type { Snapshot } from '../../project/snapshot.js';
import type { SourcePool } from '../../sources/source-pool.js';
import type { Intent } from '../intent/intent.js';
import { hasMoved } from '../start/baselines/baseline.js';
import type { Start } from '../start/find-start.js';
import { configSources } from '../start/installed/config-sources.js';
import type { Assembly, PlannedModule } from './assemble-modules.js';
import { assembleModules } from './assemble-modules.js';
import {
  adoptPolicies,
  baselineFiles,
  checkSuppliers,
  noteMovedBaselines,
  staysWithAll,
  strandedByBaselines,
  withBaselines,
} from './baselines.js';
import { checkRequired } from './check-required.js';
import { isCore } from './core-rules.js';
import type { SettledEntries } from './entries/settle-entries.js';
import { settleEntries } from './entries/settle-entries.js';
import { findChangedSources } from './find-changed-sources.js';
import { findGoneSkills, warningsOfGone } from './following/gone-skills.js';
import type { GatheredLinks } from './placing/link-skills.js';
import { gatherLinks } from './placing/link-skills.js';
import { isLinked, placeSkills } from './placing/place-skills.js';
import { readLicences } from './read-licences.js';
import { refuseOverlap } from './refuse-overlap.js';
import type { RenderedInstall } from './render/render-install.js';
import { renderInstall } from './render/render-install.js';
import { runtimeFiles } from './runtime-files.js';
import { selectModules } from './select-modules.js';
import type { SelectedModule } from './selection.js';
import { fromLock } from './selection.js';
import { warnOfGaps } from './warn-of-gaps.js';

/** All that was read for an intent. */
export interface Gathered extends RenderedInstall, SettledEntries, GatheredLinks {
  /** The intent that could be met: the given one, or its fallback. */
  intent: Intent;
  /** The project with the baselines' files as they will be. */
  snapshot: Snapshot;
  /** By name. */
  baselineFiles: Files;
  policy: Policy;
  /** The changed entries that could not be followed. The lock keeps what it knew of them. */
  unsettled: ReadonlySet<string>;
  /** The same modules before any override. */
  source: Assembly;
  /** What `_bmad/scripts/` gets from this package. */
  runtime: Files;
  /** By module. One that is held has no entry. */
  licences: Map<string, Files>;
  /** The files that will hold overrides of the configuration, and the definitions of the modules that are installed. */
  configSources: ReturnType<typeof configSources>;
  /** What keeps modules at their revision, beyond the reason that each gives. */
  errors: Diagnostic[];
}

/** A module in which a rule of the team's found no place. */
interface Setback {
  recorded: LockedModule;
  errors: Diagnostic[];
  /** Set once that has happened at its locked revision too, so that it stays as it is installed. */
  held?: Diagnostic;
}

/** To be left out of an update is no failure. */
const NOT_NAMED = 'not-named';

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

/** A team's rule never drops out in silence. Its module goes back to the locked revision, and then to what is installed. */
function stepBack(
  earlier: Setback | undefined,
  errors: Diagnostic[],
  recorded: LockedModule | undefined,
  { options }: Intent,
): Setback {
  const cause = errors[0] as Diagnostic;
  if (!recorded || options.frozen || earlier?.held)
    throw new BmadError({ ...cause, hint: `Nothing was changed. ${cause.hint ?? ''}`.trim() });
  return earlier ? { ...earlier, held: cause } : { recorded, errors };
}

function withReason(module: PlannedModule, setbacks: ReadonlyMap<string, Setback>): PlannedModule {
  const held = setbacks.get(module.definition.code)?.errors[0] ?? module.held;
  return { ...module, held: held?.code === NOT_NAMED ? undefined : held };
}

/** A baseline's pins and its overrides go together, so it stays whole unless the module can go back by itself. */
function blamesBaseline(
  code: string,
  selected: SelectedModule[],
  setbacks: ReadonlyMap<string, Setback>,
  lock: Lock | undefined,
): boolean {
  const isLocked = lock?.modules.some((module) => module.code === code);
  return !isLocked || setbacks.has(code) || selected.some((one) => one.code === code && one.base.followsBaseline);
}

/**
 * Fetches and reads all that an intent needs, and applies the overrides. This is the planner's only loop: it starts
 * over when too little of a source was fetched, and when a module or the baselines have to go back a step.
 */
export async function gather(start: Start, given: Intent, pool: SourcePool): Promise<Gathered> {
  const { place, listener } = pool;
  const { records } = start;
  const { lock } = records;
  const moved = given.baselines.filter((baseline) => hasMoved(baseline, lock));
  const setbacks = new Map<string, Setback>();
  let intent = given;
  let refused: Diagnostic[] = [];
  for (;;) {
    if (!intent.beside) adoptPolicies(intent, start.snapshot, pool);
    const setBack = [...setbacks.values()].map(({ recorded, held }) => ({
      ...fromLock(recorded, place.root),
      stays: true,
      held,
    }));
    const selection = await selectModules(intent, lock, setBack, pool);
    const selected = await holdUnnamed(selection.selected, intent, lock, place);
    if (pool.lacksPluginFiles(selected.flatMap(({ base }) => (base.whole && base.offer?.from) || []))) continue;
    const assembly = assembleModules(selected, records, intent, pool);
    const skills = assembly.modules.flatMap((module) => module.skills);
    if (pool.lacksFilesOf(skills)) continue;

    const isSetBack = (name: string) => selected.some(({ code, base }) => base.entry === name && setbacks.has(code));
    const unsettled = new Set(intent.additions.flatMap(({ rewritten }) => rewritten?.name ?? []).filter(isSetBack));
    const described = settleEntries({ ...selection, selected }, assembly.modules, unsettled, intent, pool);
    const settled = placeSkills(described, intent, lock, place, listener.warn);
    refuseOverlap(place, selected, intent.skillFolders, (part) => isLinked(settled, part));
    const source = { ...assembly, modules: settled.modules };
    const fromBaselines = baselineFiles(intent, selected, source);
    const snapshot = intent.beside ? start.snapshot : withBaselines(start.snapshot, fromBaselines);
    const gone = await findGoneSkills(selected, source, lock, pool);
    const rendered = renderInstall({ ...intent, snapshot, records, gone }, source, listener.warn);
    const failed = rendered instanceof Map ? [...rendered] : [];
    if (intent.fallback && moved.length) {
      const causes = failed.flatMap(([code, errors]) => (blamesBaseline(code, selected, setbacks, lock) ? errors : []));
      refused = [...causes, ...strandedByBaselines(snapshot, lock, source, intent)].map((cause) =>
        staysWithAll(cause, moved),
      );
      if (refused.length) {
        intent = intent.fallback;
        setbacks.clear();
        continue;
      }
    }
    for (const [code, errors] of failed) {
      const recorded = lock?.modules.find((module) => module.code === code);
      setbacks.set(code, stepBack(setbacks.get(code), errors, recorded, intent));
    }
    if (rendered instanceof Map) continue;

    for (const warning of gone.flatMap(warningsOfGone)) listener.warn(warning);
    warnOfGaps(selected, skills, lock, listener.warn);
    const sources = configSources(place, rendered.modules, { list: snapshot.list });
    const policy = policyIn(layersIn(snapshot, sources.layers, listener.warn), listener.warn);
    if (!intent.beside) checkRequired(policy, rendered.modules, intent);
    checkSuppliers(policy, selected, source, intent);
    const modules = rendered.modules.map((module) => withReason(module, setbacks));
    const unreached = intent.baselines.flatMap((baseline) =>
      baseline.held ? staysWithAll(baseline.held, [baseline]) : [],
    );
    return {
      ...settled,
      ...rendered,
      ...gatherLinks(modules, place),
      ...{ modules, intent, snapshot, policy, unsettled, source },
      baselineFiles: fromBaselines,
      runtime: selected.some(({ code }) => isCore(code)) && !place.global ? runtimeFiles() : new Map(),
      licences: readLicences(selected, source, place),
      configSources: sources,
      errors: [...unreached, ...refused, ...[...setbacks.values()].flatMap(({ errors }) => errors.slice(1))],
      notes: [...(intent.beside ? [] : noteMovedBaselines(intent, lock)), ...selection.notes, ...rendered.notes],
    };
  }
}
