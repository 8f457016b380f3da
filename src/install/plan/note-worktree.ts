import path from 'node:path';
import type { Diagnostic } from '../../files/errors.js';
import { BmadError, ignoreWarnings } from '../../files/errors.js';
import { personalFolders } from '../../project/find-project.js';
import { CUSTOM, RECEIPT, userOverride } from '../../project/layout.js';
import type { Lock } from '../../project/lock/lock.js';
import { renamesBetween } from '../../project/lock/pair-skills.js';
import { locate } from '../../project/place.js';
import { readReceipt } from '../../project/records.js';
import type { Snapshot } from '../../project/snapshot.js';

/** A later release may have written it, which must not stop a run here. */
function receiptOf(snapshot: Snapshot, project: string): Lock | undefined {
  try {
    return readReceipt(snapshot, path.join(project, RECEIPT), ignoreWarnings);
  } catch (error) {
    if (error instanceof BmadError) return undefined;
    throw error;
  }
}

/** A linked worktree reads the main one's personal overrides by name, and a skill may have another name there. */
export function noteMainWorktreeNames(snapshot: Snapshot, lock: Lock): Diagnostic[] {
  const { place } = snapshot;
  const [, main] = place.global ? [] : personalFolders(place.root, '.');
  if (!main || !snapshot.list(path.join(main, CUSTOM)).some((name) => name.endsWith('.user.toml'))) return [];
  return renamesBetween(receiptOf(snapshot, main), lock).flatMap(({ from, to }) => {
    const file = path.join(main, userOverride(from));
    if (!snapshot.look(file) || snapshot.look(locate(place, userOverride(to)))) return [];
    const message = `this override of the main worktree is for the skill that is called ${to} here, and is not applied to it`;
    const hint = `Copy it to ${userOverride(to)} here, or bring the same rename to both worktrees, and run \`bmad install\`.`;
    return { code: 'override-not-moved', file, message, hint };
  });
}
