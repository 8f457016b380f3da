import path from 'node:path';
import type { Plan } from '../../change/make-plan.js';
import { LITTER } from '../../customize/skill/read-skill-layers.js';
import type { Diagnostic } from '../../files/errors.js';
import { locate } from '../../project/place.js';
import type { Snapshot } from '../../project/snapshot.js';
import type { FolderMove } from '../render/follow-renames.js';

/** Names the files that someone added to a skill that this run renames. They are not bmad's, so it does not move them. */
export function noteLeftBehind(snapshot: Snapshot, { changes }: Plan, moves: readonly FolderMove[]): Diagnostic[] {
  const deleted = new Set(moves.length ? changes.flatMap(({ name, content }) => (content ? [] : name)) : []);
  return moves
    .filter(({ from }) => deleted.has(`${from}SKILL.md`))
    .flatMap(({ from, to }) =>
      snapshot
        .filesBelow(locate(snapshot.place, from))
        .filter((file) => !deleted.has(from + file) && !LITTER.test(file))
        .map((file) => ({
          code: 'file-left-behind',
          file: locate(snapshot.place, from + file),
          message: `${path.basename(from)} is now called ${path.basename(to)}, and this file of yours stays behind`,
          hint: `If the skill needs it, move it to ${to}.`,
        })),
    );
}
