import { BmadError, ignoreWarnings } from '../files/errors.js';
import { findChangedInLayers } from '../install/inspect/changed-in-layers.js';
import { readPolicy } from '../overrides/config/policy.js';
import type { Place } from '../project/place.js';
import { readAllRecords } from '../project/records.js';
import { byHand, type Symptom } from './symptom.js';

/** `--fix` never upgrades, so these are left to an update. */
export async function checkLocalSources(place: Place): Promise<Symptom[]> {
  try {
    // No source can be opened under a broken policy, and that is no change in the source.
    readPolicy(place.global ? undefined : place.root, ignoreWarnings);
    const { lock } = readAllRecords(place, ignoreWarnings);
    return (lock ? await findChangedInLayers(place, lock) : []).map(({ code, source, example }) =>
      byHand({
        code: 'source-changed',
        message: `the local source ${source} has changed since it was installed: ${example}`,
        hint: `\`bmad diff\` shows how. Run \`bmad update ${code}\`${lock?.modules.find((one) => one.code === code)?.user ? '' : ', and commit the lock'}.`,
      }),
    );
  } catch (error) {
    // Other checks report a lock or a policy that cannot be read.
    if (error instanceof BmadError) return [];
    throw error;
  }
}
