import { carryOut } from './change/apply/carry-out.js';
import type { Diagnostic } from './files/errors.js';
import { toPlain } from './files/values.js';
import { checkHiddenText } from './install/inspect/check-hidden-text.js';
import { checkRequiredAnswers } from './install/outputs/bmad/check-answers.js';
import { planInstall } from './install/plan-install.js';
import type { PlannedInstall } from './install/report/planned-install.js';
import type { RunSummary } from './install/report/run-summary.js';
import { summarizeRun } from './install/report/summarize-run.js';
import type { Request } from './install/start/request.js';
import { checkOverrides } from './overrides/check/check-overrides.js';
import { checkWithFacts } from './overrides/check/check-with-facts.js';
import { locateSkill } from './overrides/locate-skill.js';
import { resolveSkill } from './overrides/resolve-skill.js';
import { SourcePool } from './sources/source-pool.js';
import { globalPlace, projectPlace } from './targets/places.js';

export interface ResolveOptions {
  /** A skill's folder, its SKILL.md, or an installed skill's name. */
  skill: string;
  projectRoot?: string;
}

export interface Resolved {
  values: Record<string, unknown>;
  /** The files that were merged, lowest first. */
  layers: { layer: string; file: string }[];
  warnings: Diagnostic[];
}

export interface InstallOptions extends Request {
  /** The default is the working directory. */
  projectRoot?: string;
  global?: boolean;
  signal?: AbortSignal;
}

export interface Outcome extends RunSummary {
  /** Files that are in the way. `apply` refuses while there are any, unless `force` is set. */
  conflicts: string[];
  notes: Diagnostic[];
  warnings: Diagnostic[];
  /** Why each module whose source cannot be had stays as it is. */
  errors: Diagnostic[];
}

/** A skill's defaults merged with its overrides. */
export async function resolve({ skill, projectRoot }: ResolveOptions): Promise<Resolved> {
  const warnings: Diagnostic[] = [];
  const warn = (warning: Diagnostic) => warnings.push(warning);
  const resolution = resolveSkill(locateSkill(skill, projectRoot), warn);
  await checkWithFacts(resolution, warn);
  const layers = resolution.layers.map(({ layer, file }) => ({ layer, file }));
  return { values: toPlain(resolution.values) as Resolved['values'], layers, warnings };
}

async function run(options: InstallOptions, work: (pool: SourcePool) => Promise<PlannedInstall>): Promise<Outcome> {
  const warnings = new Map<string, Diagnostic>();
  const warn = (warning: Diagnostic) => warnings.set(JSON.stringify(warning), warning);
  const place = options.global ? globalPlace() : projectPlace(options.projectRoot ?? '.');
  const planned = await work(new SourcePool(place, { warn, signal: options.signal }));
  const errors = [...planned.modules.flatMap(({ held }) => held ?? []), ...planned.errors];
  return {
    ...summarizeRun(planned),
    conflicts: planned.plan.conflicts,
    notes: planned.notes,
    warnings: [...warnings.values()],
    errors,
  };
}

/** What `apply` would do with these options. It writes nothing in the project. */
export function plan(options: InstallOptions = {}): Promise<Outcome> {
  return run(options, async (pool) => {
    const planned = await planInstall(options, pool);
    checkHiddenText(planned, pool.listener.warn);
    return planned;
  });
}

/** Installs, updates, removes or uninstalls, with the command line's guarantees. It asks nothing and runs no script. */
export async function apply(options: InstallOptions = {}): Promise<Outcome> {
  const outcome = await run(options, (pool) =>
    carryOut(pool.place, (snapshot) => planInstall(options, pool, snapshot), {
      ...pool.listener,
      command: options.uninstall ? 'uninstall' : options.refresh ? 'update' : 'install',
      review(planned) {
        checkRequiredAnswers(planned, pool.listener.warn);
        checkHiddenText(planned, pool.listener.warn);
      },
    }),
  );
  if (!options.global && !options.uninstall)
    outcome.warnings.push(...(await checkOverrides(projectPlace(options.projectRoot ?? '.').root)));
  return outcome;
}
