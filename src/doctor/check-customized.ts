import { overriddenNames } from '../install/gather/render/find-customized.js';
import { checkApplied } from '../overrides/check/check-applied.js';
import { moduleOverrideFolders } from '../overrides/override-folders.js';
import { listInstalledSkills } from '../project/installed-skills.js';
import type { Records } from '../project/records.js';
import type { Snapshot } from '../project/snapshot.js';
import { byHand, type Symptom } from './symptom.js';

/** Each skill that has an override now, or was installed with one. */
export function checkCustomized(snapshot: Snapshot, records: Records): Symptom[] {
  const modules = records.lock?.modules ?? [];
  const written = overriddenNames(snapshot, [], moduleOverrideFolders(snapshot.place.root));
  const recorded = [...modules.map(({ overrides }) => overrides), records.receipt?.personal].flatMap((map) =>
    Object.keys(map ?? {}),
  );
  const installed = new Set([
    ...listInstalledSkills(snapshot.place.root).keys(),
    ...modules.flatMap(({ skills }) => skills),
  ]);
  const names = [...new Set([...written, ...recorded])].filter((name) => installed.has(name));
  return names.flatMap((name) => checkApplied(snapshot, records, name)).map(byHand);
}
