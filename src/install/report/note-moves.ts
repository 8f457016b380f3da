import path from 'node:path';
import type { Plan } from '../../change/make-plan.js';
import type { Wanted } from '../../change/wanted.js';
import { BmadError, type Diagnostic, ignoreWarnings } from '../../files/errors.js';
import { LITTER } from '../../overrides/skill/read-skill-layers.js';
import { personalFolders } from '../../project/find-project.js';
import { CUSTOM, RECEIPT, userOverride } from '../../project/layout.js';
import type { Lock } from '../../project/lock/lock.js';
import { renamesBetween } from '../../project/lock/pair-skills.js';
import { unmoved } from '../../project/moved-folders.js';
import { locate, type Place } from '../../project/place.js';
import { readReceipt } from '../../project/records.js';
import type { Snapshot } from '../../project/snapshot.js';
import type { FolderMove } from '../plan/follow-moves.js';

/** Names the files that someone added to a skill that this run moves. They are not bmad's, so it does not move them. */
export function noteLeftBehind(
  snapshot: Snapshot,
  { changes }: Plan,
  wanted: Wanted,
  moves: readonly FolderMove[],
): Diagnostic[] {
  // Another skill may take the folder, and then its files are replaced and not deleted.
  const changed = new Set(moves.length ? changes.map(({ name }) => name) : []);
  const isOurs = (name: string) => changed.has(name) || wanted.has(name);
  return moves
    .filter(({ from }) => changed.has(`${from}/SKILL.md`))
    .flatMap(({ from, to }) =>
      snapshot
        .filesBelow(locate(snapshot.place, from))
        .filter((file) => !isOurs(`${from}/${file}`) && !LITTER.test(file))
        .map((file) => ({
          code: 'file-left-behind',
          file: locate(snapshot.place, `${from}/${file}`),
          message: `this file of yours stays behind, as the skill is now in ${unmoved(to)}`,
          hint: 'If the skill needs it, move it there.',
        })),
    );
}

export function noteToolMoves(place: Place, moves: readonly FolderMove[]): Diagnostic[] {
  return moves.map(({ from, to }) => ({
    code: 'skills-moved',
    file: locate(place, from),
    message: `the skills have moved from here to ${locate(place, to)}, where their tool now looks`,
    hint: 'A global install has one folder for each tool. `bmad rollback --global` moves them back.',
  }));
}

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
