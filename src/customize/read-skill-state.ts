import type { Listener } from '../change/listener.js';
import { BmadError, ignoreWarnings } from '../files/errors.js';
import { isInstalledCopy } from '../install/gather/render/render-module.js';
import { planInstall } from '../install/plan-install.js';
import type { PlannedInstall } from '../install/report/planned-install.js';
import type { Skill } from '../modules/module.js';
import { recordsIn } from '../project/records.js';
import type { Snapshot } from '../project/snapshot.js';
import { SourcePool } from '../sources/source-pool.js';

/** An installed skill as its source has it, and what `bmad install` would do now. */
export interface SkillState {
  source: Skill;
  planned: PlannedInstall;
}

/** Whether that holds for any of these skills. */
export function isInstalledByBmad(snapshot: Snapshot, ...names: string[]): boolean {
  const { lock } = recordsIn(snapshot, ignoreWarnings);
  return Boolean(
    lock?.skillFolders.length && lock.modules.some(({ skills }) => skills.some((name) => names.includes(name))),
  );
}

/** The skill's text comes from its source, so it must be one that bmad installed here, and the source within reach. */
export async function readSkillState(snapshot: Snapshot, skill: string, listener: Listener): Promise<SkillState> {
  const { place } = snapshot;
  if (!isInstalledByBmad(snapshot, skill)) {
    throw new BmadError({
      code: 'no-original',
      message: `bmad did not install the files of ${skill} ${place.global ? 'globally' : 'in this project'}, so it has no original to start from`,
      hint: `Install it with \`bmad add\`${place.global ? '' : ', or add --global if it is in your home folder'}.`,
    });
  }
  // With `force` a stranded override holds nothing back. This plan is only looked at.
  const pool = new SourcePool(place, { ...listener, warn: ignoreWarnings });
  const planned = await planInstall({ needsInstall: true, force: true }, pool, snapshot);
  const module = planned.sourceModules.find(({ skills }) => skills.some(({ name }) => name === skill));
  const source = module?.skills.find(({ name }) => name === skill);
  if (module && source && !isInstalledCopy(module, skill)) return { source, planned };
  throw new BmadError({
    code: 'no-original',
    message: `the original of ${skill} cannot be had: ${module?.held?.message ?? 'its source no longer has it whole'}`,
    hint: module?.held?.hint ?? 'Run `bmad update` to see where that leaves it.',
  });
}
