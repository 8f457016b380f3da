import { overriddenNames } from '../install/gather/render/find-customized.js';
import { checkApplied } from '../overrides/check/check-applied.js';
import { moduleFolders } from '../overrides/layers/layers.js';
import { listInstalledSkills } from '../project/installed-skills.js';
import { SHARED_OVERRIDES } from '../project/layout.js';
import { type Records, withUserLayer } from '../project/records.js';
import type { Snapshot } from '../project/snapshot.js';
import { byHand, type Symptom } from './symptom.js';

/** Each skill that has an override now, or was installed with one. */
export function checkCustomized(snapshot: Snapshot, records: Records): Symptom[] {
  const { lock, receipt } = withUserLayer(records);
  const modules = lock?.modules ?? [];
  const written = overriddenNames(snapshot, [], moduleFolders(snapshot.place.root));
  const recorded = [...modules.map(({ overrides }) => overrides), receipt?.personal].flatMap((map) =>
    Object.keys(map ?? {}),
  );
  const installed = new Set([
    ...listInstalledSkills(snapshot.place.root).keys(),
    ...modules.flatMap(({ skills }) => skills),
  ]);
  const named = written.has(SHARED_OVERRIDES) ? installed : new Set([...written, ...recorded]);
  const names = [...named].filter((name) => installed.has(name));
  return checkApplied(snapshot, records, names).map(byHand);
}
