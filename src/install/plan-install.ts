import type { Wanted } from '../change/wanted.js';
import { takeSnapshot } from '../project/snapshot.js';
import type { SourcePool } from '../sources/source-pool.js';
import { gather } from './gather/gather.js';
import { makeIntent } from './intent/make-intent.js';
import { makeUserIntent } from './intent/make-user-intent.js';
import { makeOutputs } from './outputs/make-outputs.js';
import { planChanges } from './plan/plan-changes.js';
import type { PlannedInstall } from './report/planned-install.js';
import { reportPlan } from './report/report-plan.js';
import { findStart } from './start/find-start.js';
import type { Request } from './start/request.js';
import { splitRequest } from './start/user/split-request.js';

/**
 * Install, update, add, remove and uninstall all come through here, and differ only in the request. `customize` adds
 * the `overrides` that it writes in the same run, and a snapshot that has them already. Each step takes values and
 * returns one, and none writes anything.
 */
export async function planInstall(
  request: Request,
  pool: SourcePool,
  snapshot = takeSnapshot(pool.place),
  overrides: Wanted = new Map(),
): Promise<PlannedInstall> {
  const { warn } = pool.listener;
  const start = await findStart(request, pool, snapshot);
  const asked = splitRequest(start, request);
  const gathered = await gather(start, makeIntent(start, asked.team), pool);
  const { intent } = gathered;
  const outputs = makeOutputs({ start, intent, gathered, warn });
  const team = { start, intent, gathered, outputs };
  const own = asked.own && makeUserIntent(start, asked.own, { ...intent, ...gathered, ...outputs });
  const steps = own ? await (await import('./user/add-user-layer.js')).addUserLayer(team, own, pool) : team;
  return reportPlan(steps, await planChanges(steps, overrides, pool), warn);
}
