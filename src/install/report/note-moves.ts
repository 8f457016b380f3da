import type { Plan } from '../../change/make-plan.js';
import { LITTER } from '../../customize/skill/read-skill-layers.js';
import type { Diagnostic } from '../../files/errors.js';
import { unmoved } from '../../project/moved-folders.js';
import { locate, type Place } from '../../project/place.js';
import type { Snapshot } from '../../project/snapshot.js';
import type { FolderMove } from '../render/follow-moves.js';

/** Names the files that someone added to a skill that this run moves. They are not bmad's, so it does not move them. */
export function noteLeftBehind(snapshot: Snapshot, { changes }: Plan, moves: readonly FolderMove[]): Diagnostic[] {
  const deleted = new Set(moves.length ? changes.flatMap(({ name, content }) => (content ? [] : name)) : []);
  return moves
    .filter(({ from }) => deleted.has(`${from}/SKILL.md`))
    .flatMap(({ from, to }) =>
      snapshot
        .filesBelow(locate(snapshot.place, from))
        .filter((file) => !deleted.has(`${from}/${file}`) && !LITTER.test(file))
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
