import type { Warn } from '../../files/errors.js';
import { type Policy, readPolicy } from '../../overrides/config/policy.js';
import type { PlannedInstall } from '../report/planned-install.js';

/** The layers count both as they are and as they will be, so an update cannot lift a rule for itself. */
export function comingPolicy(
  { place, policy }: PlannedInstall,
  warn: Warn,
): Pick<Policy, 'refuseHiddenText' | 'refuseRun'> {
  const present = readPolicy(place.global ? undefined : place.root, warn);
  return {
    refuseHiddenText: present.refuseHiddenText ?? policy.refuseHiddenText,
    refuseRun: present.refuseRun ?? policy.refuseRun,
  };
}
