import { BmadError } from '../../files/errors.js';
import type { Module } from '../../modules/module.js';
import type { Policy } from '../../overrides/config/policy.js';
import { PROJECT_FILE } from '../../project/layout.js';
import type { Intent } from '../intent/intent.js';

/** No layer and no command can leave out a skill that a policy requires. */
export function checkRequired({ required }: Policy, modules: readonly Module[], intent: Intent): void {
  const installed = new Set(modules.flatMap(({ skills }) => skills.map(({ name }) => name)));
  const missing = intent.isUninstall ? undefined : required.find(({ skill }) => !installed.has(skill));
  if (!missing) return;
  const { skill, ...place } = missing;
  throw new BmadError({
    code: 'skill-required',
    ...place,
    message: `this policy requires the skill ${skill}, which would not be installed`,
    hint: `Nothing was changed. Keep ${skill} under that name in ${PROJECT_FILE}, or ask whoever keeps the policy.`,
  });
}
