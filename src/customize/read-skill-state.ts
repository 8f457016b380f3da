import { BmadError, ignoreWarnings } from '../files/errors.js';
import { unlessEmpty } from '../files/values.js';
import { type Gathered, gather } from '../install/gather/gather.js';
import { isInstalledCopy } from '../install/gather/render/render-module.js';
import { makeIntent } from '../install/intent/make-intent.js';
import { planInstall } from '../install/plan-install.js';
import type { PlannedInstall } from '../install/report/planned-install.js';
import { findStart } from '../install/start/find-start.js';
import type { Request } from '../install/start/request.js';
import type { Skill } from '../modules/module.js';
import type { Lock } from '../project/lock/lock.js';
import { foldersOf } from '../project/lock/placement.js';
import { type Records, recordsIn, withUserLayer } from '../project/records.js';
import type { Snapshot } from '../project/snapshot.js';
import type { SourcePool } from '../sources/source-pool.js';

/** An installed skill as its source has it. */
export interface SkillState {
  source: Skill;
  /** Those that it goes into. With none, those of the project. */
  skillFolders: readonly string[];
  records: Records & { lock: Lock };
  /** What `bmad install` would do now. */
  plan(): Promise<PlannedInstall>;
}

/** Whether that holds for any of these skills. */
export function isInstalledByBmad(snapshot: Snapshot, ...names: string[]): boolean {
  const { lock } = withUserLayer(recordsIn(snapshot, ignoreWarnings));
  return Boolean(
    lock?.skillFolders.length && lock.modules.some(({ skills }) => skills.some((name) => names.includes(name))),
  );
}

const ofGathered = ({ source, intent }: Gathered) => ({ modules: source.modules, skillFolders: intent.skillFolders });
/** The user layer is gathered only once the team's outputs are known. */
const ofPlan = ({ sourceModules, lock }: PlannedInstall) => ({
  modules: sourceModules,
  skillFolders: lock.skillFolders,
});

/**
 * The skill's text comes from its source, so it must be one that bmad installed here, and the source within reach.
 * With `update`, it is the version that this request would install.
 */
export async function readSkillState(
  snapshot: Snapshot,
  skill: string,
  sources: SourcePool,
  update: Request = {},
): Promise<SkillState> {
  const { place } = snapshot;
  if (!isInstalledByBmad(snapshot, skill)) {
    throw new BmadError({
      code: 'no-original',
      message: `bmad did not install the files of ${skill} ${place.global ? 'globally' : 'in this project'}, so it has no original to start from`,
      hint: `Install it with \`bmad add\`${place.global ? '' : ', or add --global if it is in your home folder'}.`,
    });
  }
  // With `force` a stranded override holds nothing back. The planner's first steps are enough to get the skill.
  const [request, pool] = [{ ...update, needsInstall: true, force: true }, sources.quiet()];
  const start = await findStart(request, pool, snapshot);
  const plan = () => planInstall(request, pool, snapshot);
  const { modules, skillFolders } = start.user
    ? ofPlan(await plan())
    : ofGathered(await gather(start, makeIntent(start, request), pool));
  const module = modules.find(({ skills }) => skills.some(({ name }) => name === skill));
  const source = module?.skills.find(({ name }) => name === skill);
  if (module && source && !isInstalledCopy(module, skill)) {
    const own = unlessEmpty(foldersOf(skillFolders, module, skill));
    return {
      source,
      skillFolders: own ?? skillFolders,
      records: withUserLayer(start.records) as SkillState['records'],
      plan,
    };
  }
  throw new BmadError({
    code: 'no-original',
    message: `the original of ${skill} cannot be had: ${module?.held?.message ?? 'its source no longer has it whole'}`,
    hint: module?.held?.hint ?? 'Run `bmad update` to see where that leaves it.',
  });
}
