import type { Plan } from '../change/make-plan.js';
import { BmadError } from '../files/errors.js';
import { readContentToml } from '../files/formats/read-content-toml.js';
import type { TomlFile } from '../files/formats/read-toml.js';
import { locate } from '../project/place.js';
import { notInstalled, readRecords } from '../project/records.js';
import { planInstall } from './plan-install.js';
import { inspectInstall } from './report/inspect-install.js';
import type { SourcePool } from './select/source-pool.js';

export interface DefaultsReset {
  /** Saves and restores each tool's edited copy, and changes nothing else. */
  plan: Plan;
  /** The file as it was installed. Nothing if no copy is edited. */
  original?: TomlFile;
}

/** Plans putting back the `customize.toml` of one skill. */
export async function planDefaultsReset(skill: string, pool: SourcePool): Promise<DefaultsReset> {
  const { place, listener } = pool;
  const { lock, receipt } = readRecords(place, listener.warn);
  if (!lock) throw notInstalled(place);
  const copies = lock.skillFolders
    .map((folder) => `${folder}/${skill}/customize.toml`)
    .filter((name) => lock.files[name]);
  if (!copies.length) {
    const message = `bmad did not install a customize.toml for ${skill} in this project, so it has no original to compare with`;
    throw new BmadError({ code: 'no-original', message, hint: 'Write the changes with --set and --add.' });
  }
  const edited = inspectInstall(place, { lock, receipt }, listener.warn).edited.filter((name) => copies.includes(name));
  const plan: Plan = { changes: [], kept: [], conflicts: [], folders: [], prune: [] };
  if (!edited[0]) return { plan };

  const whole = await planInstall({ needsInstall: true, reset: edited }, pool);
  const changes = whole.plan.changes.filter(({ name }) => edited.includes(name));
  const content = changes[0]?.content;
  // Against any other version, the author's changes would be taken for the user's.
  if (!content || content.hash !== (receipt ?? lock).files[edited[0]]) {
    throw new BmadError({
      code: 'no-original',
      file: locate(place, edited[0]),
      message: 'the source has changed or cannot be reached, so the version that was edited is not known',
      hint: 'Run `bmad update`, which saves your version under _bmad/backups/. Then write the changes with --set and --add.',
    });
  }
  return { plan: { ...plan, changes }, original: readContentToml(content) };
}
