import { type Edit, type PlannedOverride, planOverride } from '../../customize/plan-override.js';
import type { PlannedInstall } from '../../install/report/planned-install.js';
import type { Request } from '../../install/start/request.js';
import { takeSnapshot } from '../../project/snapshot.js';
import { displayPath, print } from '../output.js';
import { runChange } from '../run-change.js';
import type { OverrideTarget, SaveOptions } from './finish-draft.js';

/** What `--update` asks of the planner. */
export const updateRequest = (skill: string, { pin }: SaveOptions): Request => ({
  refresh: true,
  update: [skill],
  pins: pin,
});

/** `customize --update`: an update of the skill's module that writes the override too, and is reported as any update. */
export async function updateWithEdit(
  { place, location, layer }: OverrideTarget,
  edit: Edit,
  options: SaveOptions,
): Promise<void> {
  const { dryRun, json } = options;
  let planned: PlannedOverride | undefined;
  await runChange({
    command: 'update',
    place,
    flags: { dryRun, json },
    request: updateRequest(location.name, options),
    async plan(request, pool, snapshot = takeSnapshot(place)) {
      planned = await planOverride(snapshot, location, layer, edit, pool.listener, { pool, request });
      planned.review.warnings.forEach(pool.listener.warn);
      return planned.install as PlannedInstall;
    },
  });
  const isHeld = planned?.install?.modules.some(
    ({ held, skills }) => held && skills.some(({ name }) => name === location.name),
  );
  for (const file of json ? [] : (planned?.writes.files.keys() ?? [])) {
    const rest = isHeld && !dryRun ? '. It applies once its module is updated.' : '';
    print(`\n${dryRun ? 'Would write' : 'Wrote'} ${displayPath(file)}${rest}`);
  }
}
