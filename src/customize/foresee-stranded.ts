import { BmadError, type Diagnostic } from '../files/errors.js';
import type { SourceState } from '../install/inspect/list-outdated.js';
import { planInstall } from '../install/plan-install.js';
import type { Lock } from '../project/lock/lock.js';
import type { SourcePool } from '../sources/source-pool.js';

export interface Foreseen {
  /** The modules that an update would hold for an override. */
  held: string[];
  stranded: Diagnostic[];
}

const isLoss = ({ code }: Diagnostic): boolean => code === 'override-stranded' || code === 'override-covered';

/** Plans the update of the outdated modules that have overrides. With none of those and no newer baseline, nothing is fetched. */
export async function foreseeStranded(lock: Lock, states: SourceState[], pool: SourcePool): Promise<Foreseen> {
  const outdated = states.flatMap(({ status, modules }) => (status === 'outdated' ? modules : []));
  const customized = lock.modules.flatMap(({ code, overrides, extensions = [] }) =>
    overrides && [code, ...extensions.map(({ name }) => name)].some((name) => outdated.includes(name)) ? code : [],
  );
  // A baseline can move any module, and bring overrides of its own.
  const movesBaseline = states.some(({ status, modules }) => status === 'outdated' && !modules.length);
  if (!customized.length && !movesBaseline) return { held: [], stranded: [] };
  const update = movesBaseline ? [] : customized;
  try {
    const { modules, errors } = await planInstall({ refresh: true, update, needsInstall: true }, pool);
    const held = modules.filter((module) => module.held && isLoss(module.held));
    const stranded = [...held.flatMap((module) => module.held ?? []), ...errors.filter(isLoss)];
    return { held: held.map(({ definition }) => definition.code), stranded };
  } catch (error) {
    // Why an update would fail altogether is for that update to say.
    if (!(error instanceof BmadError) || error.code === 'cancelled') throw error;
    return { held: [], stranded: isLoss(error.diagnostic) ? [error.diagnostic] : [] };
  }
}
