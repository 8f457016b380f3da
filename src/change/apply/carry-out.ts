import path from 'node:path';
import { BmadError } from '../../files/errors.js';
import { isFile, isFolder } from '../../files/probe.js';
import { LOCK, RECEIPT, STATE } from '../../project/layout.js';
import { locate, type Place } from '../../project/place.js';
import type { Listener } from '../listener.js';
import type { Plan } from '../make-plan.js';
import { lookAt } from '../survey-disk.js';
import { applyPlan } from './apply-plan.js';
import { awaitOtherRuns, guardState, parkRun, removeRun, tidy } from './guard-state.js';
import { listRuns, parkedRun } from './journal.js';

export interface CarryOutOptions<Planned> extends Listener {
  /** Named by `rollback`, and in the message after a crash. */
  command: string;
  /** Sees the plan before anything is written, and may throw to stop. */
  review?(planned: Planned): void | Promise<void>;
  /** For upkeep that nobody asked for: `rollback` passes over it. */
  unrecorded?: boolean;
}

export function refuseConflicts(place: Place, { conflicts }: Plan): void {
  const [first, ...others] = conflicts;
  if (first === undefined) return;
  const more = others.length > 10 ? `\n  and ${others.length - 10} more` : '';
  const list = others.slice(0, 10).map((name) => `\n  ${name}`);
  throw new BmadError({
    code: 'in-the-way',
    file: locate(place, first),
    message: `this file is in the way, and bmad did not write it${others.length ? `. So are:${list.join('')}${more}` : ''}`,
    hint: 'Nothing was changed. Move it, leave our skill out with --exclude <skill>, or use --force to back it up and replace it.',
  });
}

const stampOf = (place: Place): string => [LOCK, RECEIPT].map((name) => lookAt(locate(place, name))?.hash).join();

function diskHasMoved(place: Place, { changes }: Plan): boolean {
  const now = (file: string) => lookAt(path.resolve(place.root, file))?.hash;
  return changes.some((change) => now(change.path) !== change.before || (change.backup && now(change.backup)));
}

/** Only the last run can be rolled back. */
function keepOnly(place: Place, run: string, command: string): void {
  for (const other of [...listRuns(place), parkedRun(place)]) if (other !== run) removeRun(other);
  if (command === 'uninstall' && !isFile(locate(place, RECEIPT))) parkRun(place, run);
}

/**
 * Plans, then applies. The first plan is made without the mutex, so that a run with nothing to do touches nothing and
 * a question never holds up another process. If the project has changed by the time we hold it, we plan again.
 */
export async function carryOut<Planned extends { plan: Plan }>(
  place: Place,
  prepare: () => Planned | Promise<Planned>,
  options: CarryOutOptions<Planned>,
): Promise<Planned> {
  await awaitOtherRuns(place, options);
  const stamp = stampOf(place);
  const first = await prepare();
  // What looks like a conflict may be another bmad halfway through its run.
  if (!isFolder(locate(place, STATE))) refuseConflicts(place, first.plan);
  if (!first.plan.conflicts.length) {
    await options.review?.(first);
    if (!first.plan.changes.length) return first;
  }

  return guardState(place, options, async (recovered) => {
    const isStale = recovered || stampOf(place) !== stamp || diskHasMoved(place, first.plan);
    const planned = isStale ? await prepare() : first;
    refuseConflicts(place, planned.plan);
    if (first.plan.conflicts.length) await options.review?.(planned);
    if (!planned.plan.changes.length) return planned;
    const run = await applyPlan(place, planned.plan, options);
    tidy(() => (options.unrecorded ? removeRun(run) : keepOnly(place, run, options.command)));
    return planned;
  });
}
