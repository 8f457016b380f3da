import type { Plan } from '../../change/make-plan.js';
import type { Wanted } from '../../change/wanted.js';
import type { Diagnostic } from '../../files/errors.js';
import { LITTER } from '../../overrides/skill/read-skill-layers.js';
import { unmoved } from '../../project/moved-folders.js';
import { locate, type Place } from '../../project/place.js';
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
