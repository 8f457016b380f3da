// An update that also writes the overrides with which its stranded items were mended.
import type { Content } from '../files/content.js';
import { ignoreWarnings } from '../files/errors.js';
import type { PlannedInstall } from '../install/report/planned-install.js';
import type { Request } from '../install/start/request.js';
import { type OverrideDraft, openDraft } from '../overrides/edit/override-draft.js';
import { setTyped } from '../overrides/edit/typed-edits.js';
import { locateGlobally, locateSkill } from '../overrides/locate-skill.js';
import { typedText } from '../overrides/mend/mend-command.js';
import type { Mend } from '../overrides/mend/suggest-mend.js';
import type { Snapshot } from '../project/snapshot.js';
import type { SourcePool } from '../sources/source-pool.js';
import { assumeWritten, filesOfEdit, type OverrideEdit, planWrites } from './plan-override.js';

/** One decision on a stranded item. It is applied anew to the files as they are when the run is planned. */
export interface Mending {
  skill: string;
  edit(draft: OverrideDraft, snapshot: Snapshot): OverrideEdit;
}

export const withMend = (draft: OverrideDraft, key: string, mend: Mend): OverrideDraft =>
  Object.entries(mend).reduce((sum, [name, text]) => setTyped(sum, `${key}.${name}`, typedText(text)), draft);

/** The layer whose items hold a module back. */
export function openLockedDraft(snapshot: Snapshot, skill: string): OverrideDraft {
  const { global, root } = snapshot.place;
  const location = global ? locateGlobally(skill) : locateSkill(skill, root);
  return openDraft(snapshot, location, global ? 'home' : 'team', ignoreWarnings);
}

export function mendedFiles(snapshot: Snapshot, mendings: readonly Mending[]): Map<string, Content> {
  const files = new Map<string, Content>();
  for (const { skill, edit } of mendings) {
    const assumed = assumeWritten(snapshot, files);
    const before = openLockedDraft(assumed, skill);
    for (const [file, content] of filesOfEdit(assumed, { before, ...edit(before, assumed) })) files.set(file, content);
  }
  return files;
}

export async function planMended(
  request: Request,
  pool: SourcePool,
  snapshot: Snapshot,
  mendings: readonly Mending[],
): Promise<PlannedInstall> {
  const skills = mendings.map(({ skill }) => skill);
  const writes = { skills, files: mendedFiles(snapshot, mendings), isRendered: true, reset: [] };
  return (await planWrites(snapshot, writes, pool.listener, pool, request)).install as PlannedInstall;
}
