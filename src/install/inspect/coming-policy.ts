import type { Warn } from '../../files/errors.js';
import { type Policy, readPolicyFiles } from '../../overrides/config/policy.js';
import { overrideFiles } from '../../overrides/layers/layers.js';
import type { PlannedInstall } from '../report/planned-install.js';
import { comingOverrideFiles } from '../start/installed/config-sources.js';

/** The modules' layers count both as they are and as they will be, so an update cannot lift a rule for itself. */
export function comingPolicy({ place, modules }: PlannedInstall, warn: Warn): Policy {
  const layers = [
    ...overrideFiles(place.global ? undefined : place.root, 'config'),
    ...comingOverrideFiles(place, 'config', modules),
  ];
  return readPolicyFiles(
    layers.map(({ file }) => file),
    warn,
  );
}
