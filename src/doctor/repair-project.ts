import { carryOut } from '../change/apply/carry-out.js';
import { awaitOtherRuns } from '../change/apply/guard-state.js';
import type { Listener } from '../change/listener.js';
import type { Plan } from '../change/make-plan.js';
import { BmadError, ignoreWarnings } from '../files/errors.js';
import { checkHiddenText } from '../install/inspect/check-hidden-text.js';
import { departure } from '../install/outputs/frozen.js';
import { planInstall } from '../install/plan-install.js';
import { planAnswers } from '../method/register/plan-answers.js';
import type { Place } from '../project/place.js';
import type { Snapshot } from '../project/snapshot.js';
import { SourcePool } from '../sources/source-pool.js';
import { examineProject } from './examine-project.js';
import type { Symptom } from './symptom.js';

const NEED_SOURCES = ['file-missing', 'file-outdated', 'manifest-stale', 'lock-missing'];

/** Plans the install that the lock describes. A repair must never turn into an upgrade. */
async function planRestore(pool: SourcePool, snapshot: Snapshot): Promise<{ plan: Plan }> {
  const planned = await planInstall({ needsInstall: true }, pool, snapshot);
  // The examination that follows names what was restored with hidden text, so only a refusal matters here.
  checkHiddenText(planned, ignoreWarnings);
  const { before, lock } = planned.team ?? planned;
  const cause = before.lock && departure(before.lock, lock);
  if (!cause) return planned;
  const hint = 'Run `bmad update`, which restores them and brings the lock up to date.';
  throw new BmadError({
    code: 'lock-behind',
    message: `the files cannot be restored as the lock has them: ${cause}`,
    hint,
  });
}

/** Mends what can be mended without losing anything, in one run that `rollback` can undo. */
export async function repairProject(place: Place, findings: Symptom[], listener: Listener): Promise<void> {
  await awaitOtherRuns(place, listener);
  const wasUnfinished = findings.some(({ code }) => code === 'run-unfinished');
  const open = (wasUnfinished ? await examineProject(place) : findings).filter(({ fixable }) => fixable);
  const attempt = (prepare: (snapshot: Snapshot) => { plan: Plan } | Promise<{ plan: Plan }>) =>
    carryOut(place, prepare, { ...listener, command: 'doctor --fix' }).then(
      () => true,
      (error: unknown) => {
        if (!(error instanceof BmadError)) throw error;
        listener.warn(error.diagnostic);
        return false;
      },
    );

  const pool = new SourcePool(place, listener);
  if (
    open.some(({ code }) => NEED_SOURCES.includes(code)) &&
    (await attempt((snapshot) => planRestore(pool, snapshot)))
  )
    return;
  if (!place.global && open.some(({ code }) => !NEED_SOURCES.includes(code)))
    await attempt((snapshot) => planAnswers(snapshot, [], [], listener.warn));
}
