import { BmadError, diagnose, systemCode } from '../../files/errors.js';
import { isFile, isFolder } from '../../files/probe.js';
import { RECEIPT, STATE } from '../../project/layout.js';
import { locate, type Place } from '../../project/place.js';
import { lookAt, type Snapshot, takeSnapshot } from '../../project/snapshot.js';
import { indexOf } from '../../project/stored-index.js';
import type { Listener } from '../listener.js';
import type { Change, Plan } from '../make-plan.js';
import { applyPlan, FileMoved } from './apply-plan.js';
import { guardPersonalFiles } from './guard-personal-files.js';
import { awaitOtherRuns, guardState, hasUnfinishedRun, parkRun, removeRun, tidy } from './guard-state.js';
import { listRuns, parkedRun } from './journal.js';
import { refreshIndex } from './refresh-index.js';

export interface CarryOutOptions<Planned> extends Listener {
  /** Named by `rollback`, and in the message after a crash. */
  command: string;
  /** Sees each plan that would do something new, before anything is written. It may throw to stop. */
  review?(planned: Planned): void | Promise<void>;
  /** For upkeep that nobody asked for: `rollback` passes over it. */
  unrecorded?: boolean;
}

export function refuseConflicts(place: Place, { conflicts }: Plan): void {
  const [first, ...others] = conflicts;
  if (first === undefined) return;
  const more = others.length > 10 ? `\n  and ${others.length - 10} more` : '';
  const list = others.slice(0, 10).map((name) => `\n  ${name}`);
  const isLink = lookAt(locate(place, first))?.isLink;
  throw new BmadError({
    code: 'in-the-way',
    file: locate(place, first),
    message: `this ${isLink ? 'link' : 'file'} is in the way, and bmad did not ${isLink ? 'make' : 'write'} it${others.length ? `. So are:${list.join('')}${more}` : ''}`,
    hint: 'Nothing was changed. Move it, leave our skill out with --exclude <skill>, or use --force to back it up and replace it.'.concat(
      isLink ? ' What a link leads to is never changed.' : '',
    ),
  });
}

/** Only the last run can be rolled back. After `uninstall` it is kept outside the project, which can fail. */
function keepOnly(place: Place, run: string, { command, warn }: CarryOutOptions<never>): void {
  for (const other of [...listRuns(place), parkedRun(place)])
    if (other !== run) tidy(() => isFolder(other) && removeRun(other));
  if (command !== 'uninstall' || isFile(locate(place, RECEIPT))) return;
  try {
    parkRun(place, run);
  } catch (error) {
    if (!systemCode(error)) throw error;
    const { file, message } = diagnose(error);
    const hint = 'To get the install back, restore its lock from git and run `bmad install`.';
    warn({ code: 'no-rollback', file, message: `${message}, so this run cannot be rolled back`, hint });
  }
}

/** Nothing if planning failed while another run was changing the files under it. Under the mutex it may well succeed. */
async function firstPlan<Planned>(
  snapshot: Snapshot,
  prepare: (snapshot: Snapshot) => Planned | Promise<Planned>,
  { signal }: Listener,
): Promise<Planned | undefined> {
  try {
    return await prepare(snapshot);
  } catch (error) {
    if (!signal?.aborted && (hasUnfinishedRun(snapshot.place) || snapshot.hasMoved())) return undefined;
    throw error;
  }
}

/** Whether `plan` does nothing that `approved` did not show. */
function staysWithin(plan: Plan, approved: Plan): boolean {
  const effect = ({ path, action, content, backup }: Change) => `${action} ${content?.hash} ${!backup} ${path}`;
  const shown = new Set(approved.changes.map(effect));
  return plan.changes.every((change) => shown.has(effect(change)));
}

/** How often a run is planned again because a file was saved under it. */
const ATTEMPTS = 3;

/**
 * Plans, then applies. The first plan is made without the mutex, so that a run with nothing to do touches nothing and
 * a question never holds up another process. If the project has changed by the time we hold it, we plan again,
 * and what is new in that plan is reviewed too.
 */
export async function carryOut<Planned extends { plan: Plan }>(
  place: Place,
  prepare: (snapshot: Snapshot) => Planned | Promise<Planned>,
  options: CarryOutOptions<Planned>,
): Promise<Planned> {
  function guarded(planned: Planned): Planned {
    tidy(() => guardPersonalFiles(place));
    return planned;
  }
  await awaitOtherRuns(place, options);
  const snapshot = takeSnapshot(place);
  const first = await firstPlan(snapshot, prepare, options);
  // What looks like a conflict may be another bmad halfway through its run.
  if (first && !isFolder(locate(place, STATE))) refuseConflicts(place, first.plan);
  const reviewed = first?.plan.conflicts.length ? undefined : first;
  if (reviewed) {
    await options.review?.(reviewed);
    if (!reviewed.plan.changes.length) return guarded(reviewed);
  }

  async function apply(planned: Planned, approved: Planned | undefined, attempt: number): Promise<Planned> {
    refuseConflicts(place, planned.plan);
    if (planned !== approved && !(approved && staysWithin(planned.plan, approved.plan)))
      await options.review?.(planned);
    if (!planned.plan.changes.length) return planned;
    try {
      const run = await applyPlan(place, planned.plan, options);
      tidy(() => refreshIndex(place, planned.plan, run, options.command));
      tidy(() => (options.unrecorded ? removeRun(run) : keepOnly(place, run, options)));
      return planned;
    } catch (error) {
      if (!(error instanceof FileMoved) || attempt === ATTEMPTS) throw error;
      indexOf(place).forget(error.diagnostic.file as string);
      return apply(await prepare(takeSnapshot(place)), planned, attempt + 1);
    }
  }

  const applied = await guardState(place, options, async (recovered) => {
    const diskHasMoved = recovered || snapshot.hasMoved();
    return apply(reviewed && !diskHasMoved ? reviewed : await prepare(takeSnapshot(place)), reviewed, 1);
  });
  return guarded(applied);
}
