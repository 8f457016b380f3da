import type { Diagnostic } from '../../files/errors.js';
import type { Files } from '../../modules/module.js';
import type { Policy } from '../../overrides/config/policy.js';
import { policyIn } from '../../overrides/config/policy.js';
import { layersIn } from '../../overrides/layers/snapshot-layers.js';
import type { Lock } from '../../project/lock/lock.js';
import type { SourcePool } from '../../sources/source-pool.js';
import type { Intent } from '../intent/intent.js';
import type { Start } from '../start/find-start.js';
import { configSources } from '../start/installed/config-sources.js';
import type { Assembly, PlannedModule } from './assemble-modules.js';
import type { Attempt, Setback } from './attempt.js';
import { nextAttempt } from './attempt.js';
import { checkSuppliers, noteMovedBaselines, staysWithAll } from './baselines.js';
import { checkRequired } from './check-required.js';
import { isCore } from './core-rules.js';
import type { SettledEntries } from './entries/settle-entries.js';
import { warningsOfGone } from './following/gone-skills.js';
import type { GatheredLinks } from './placing/link-skills.js';
import { gatherLinks } from './placing/link-skills.js';
import { readLicences } from './read-licences.js';
import type { Reading } from './read-sources.js';
import { NOT_NAMED, readSources } from './read-sources.js';
import type { RenderedInstall } from './render/render-install.js';
import { renderInstall } from './render/render-install.js';
import { runtimeFiles } from './runtime-files.js';
import { warnOfGaps } from './warn-of-gaps.js';

/** All that was read for an intent. */
export interface Gathered
  extends Pick<Reading, 'snapshot' | 'baselineFiles' | 'unsettled'>,
    RenderedInstall,
    SettledEntries,
    GatheredLinks {
  /** The intent that could be met: the given one, or its fallback. */
  intent: Intent;
  policy: Policy;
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

function withReason(module: PlannedModule, setbacks: ReadonlyMap<string, Setback>): PlannedModule {
  const held = setbacks.get(module.definition.code)?.errors[0] ?? module.held;
  return { ...module, held: held?.code === NOT_NAMED ? undefined : held };
}

/** Checks what an attempt has come to against the policies, and reads what only that result needs. */
function complete(
  { intent, setbacks, refused }: Attempt,
  reading: Reading,
  rendered: RenderedInstall,
  lock: Lock | undefined,
  pool: SourcePool,
): Gathered {
  const {
    place,
    listener: { warn },
  } = pool;
  const { selected, source, snapshot, settled, unsettled, baselineFiles } = reading;
  for (const warning of reading.gone.flatMap(warningsOfGone)) warn(warning);
  warnOfGaps(
    selected,
    source.modules.flatMap(({ skills }) => skills),
    lock,
    warn,
  );
  const sources = configSources(place, rendered.modules, { list: snapshot.list });
  const policy = policyIn(layersIn(snapshot, sources.layers, warn), warn);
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
    ...{ modules, intent, snapshot, policy, unsettled, source, baselineFiles },
    runtime: selected.some(({ code }) => isCore(code)) && !place.global ? runtimeFiles() : new Map(),
    licences: readLicences(selected, source, place),
    configSources: sources,
    errors: [...unreached, ...refused, ...[...setbacks.values()].flatMap(({ errors }) => errors.slice(1))],
    notes: [...(intent.beside ? [] : noteMovedBaselines(intent, lock)), ...reading.notes, ...rendered.notes],
  };
}

/**
 * Fetches and reads all that an intent needs, and applies the overrides. This is the planner's only loop: it starts
 * over when too little of a source was fetched, and when a module or the baselines have to go back a step.
 */
export async function gather(start: Start, intent: Intent, pool: SourcePool): Promise<Gathered> {
  const { records } = start;
  for (let attempt: Attempt = { intent, setbacks: new Map(), refused: [] }; ; ) {
    const reading = await readSources(start, attempt, pool);
    if (!reading) continue;
    const { snapshot, source, gone } = reading;
    const rendered = renderInstall({ ...attempt.intent, snapshot, records, gone }, source, pool.listener.warn);
    const next = nextAttempt(attempt, rendered instanceof Map ? rendered : new Map(), reading, records.lock);
    if (!next) return complete(attempt, reading, rendered as RenderedInstall, records.lock, pool);
    attempt = next;
  }
}
