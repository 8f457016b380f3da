import { BmadError } from '../../files/errors.js';
import type { Policy } from '../../overrides/config/policy.js';
import { mergeWishes } from '../../overrides/layers/merge-wishes.js';
import { baselineCustom, PROJECT_FILE } from '../../project/layout.js';
import { reaches } from '../../project/lock/placement.js';
import type { Wishes } from '../../project/wishes.js';
import { entryIn } from '../../project/wishes.js';
import type { Intent } from '../intent/intent.js';
import type { PlannedModule } from './assemble-modules.js';
import type { Brought } from './placing/entry-tools.js';
import { allSkills, entryOfSkill, toolTest } from './placing/entry-tools.js';

/** The project files, as they are written, that come no later than the layer of a policy's file. */
function wishesUpTo(file: string | undefined, { baselines, team }: Intent): Wishes[] {
  const stored = file?.replaceAll('\\', '/') ?? '';
  const own = baselines.findIndex(({ record }, index) => stored.includes(`/${baselineCustom(index, record.name)}/`));
  const layers = [...baselines.map(({ record }) => record.wishes), team];
  return own === -1 ? layers : layers.slice(0, own + 1);
}

/** A layer may say which tools a skill is for, and require it. No later layer and no command can narrow that. */
function checkTools({ skill, ...place }: Policy['required'][number], all: Brought[], intent: Intent): void {
  const one = all.find(({ name }) => name === skill) as Brought;
  const lacking = intent.tools.filter(({ id }) => !reaches(id, one.module, skill));
  if (!lacking.length) return;
  const entry = entryOfSkill(one) as string;
  const layers = mergeWishes(wishesUpTo(place.file, intent));
  const wouldGet = toolTest(
    entryIn(layers, entry),
    all.filter((other) => entryOfSkill(other) === entry),
  );
  const denied = lacking.filter(({ id }) => wouldGet(skill, id)).map(({ id }) => id);
  if (!denied.length) return;
  throw new BmadError({
    code: 'skill-required',
    ...place,
    message: `this policy requires the skill ${skill}, which ${denied.join(' and ')} would not get`,
    hint: `Nothing was changed. Let the entry ${entry} give it to every tool, or ask whoever keeps the policy.`,
  });
}

/** No layer and no command can leave out a skill that a policy requires, or keep it from a tool. */
export function checkRequired({ required }: Policy, modules: readonly PlannedModule[], intent: Intent): void {
  const installed = new Set(modules.flatMap(({ skills }) => skills.map(({ name }) => name)));
  const missing = intent.isUninstall ? undefined : required.find(({ skill }) => !installed.has(skill));
  if (!missing) {
    for (const rule of intent.isUninstall ? [] : required) checkTools(rule, allSkills(modules), intent);
    return;
  }
  const { skill, ...place } = missing;
  throw new BmadError({
    code: 'skill-required',
    ...place,
    message: `this policy requires the skill ${skill}, which would not be installed`,
    hint: `Nothing was changed. Keep ${skill} under that name in ${PROJECT_FILE}, or ask whoever keeps the policy.`,
  });
}
