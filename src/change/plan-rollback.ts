import path from 'node:path';
import { BmadError } from '../files/errors.js';
import { listFilesBelow, lstatIfPresent } from '../files/probe.js';
import { STATE } from '../project/layout.js';
import { onDisk, type Place, pathOf } from '../project/place.js';
import { DONE, isDone, listRuns, oldFile, parkedRun, readJournal } from './apply/journal.js';
import { goneButForCase } from './apply/letter-case.js';
import { hashNow } from './apply/step-files.js';
import { type Change, foldersAbove, type Plan } from './make-plan.js';

export interface PlannedRollback {
  plan: Plan;
  /** The command that is undone. */
  command: string;
  /** Paths that have changed since, and stay as they are. */
  changedSince: string[];
}

function nothingToUndo(cause: string): BmadError {
  const hint =
    'Only the last run of this checkout can be undone. For an earlier state, check out its lock and run `bmad install`.';
  return new BmadError({ code: 'nothing-to-undo', message: `there is nothing to undo: ${cause}`, hint });
}

/** The last run backwards. Its backups stay. */
export function planRollback(place: Place): PlannedRollback {
  const run = [parkedRun(place), ...listRuns(place)].findLast(isDone);
  if (!run) throw nothingToUndo('no run is on record here');
  const { command, steps, created } = readJournal(place, path.join(run, DONE));
  if (command === 'rollback') throw nothingToUndo('the last run has been rolled back already');

  const at = (file: string) => onDisk(place, file);
  const state = `${pathOf(place, STATE)}/`;
  const changes: Change[] = [];
  const changedSince: string[] = [];
  const gone = goneButForCase(place, steps);
  for (const [index, { path: file, before, after, saves }] of steps.entries()) {
    const now = gone.has(file) ? undefined : hashNow(place, file);
    if (saves || (now === before && now !== after)) continue;
    // A file that was deleted since holds nothing of the user's, and local state is never theirs.
    if (now !== after && now !== undefined && !file.startsWith(state)) {
      changedSince.push(file);
      continue;
    }
    const old = before && {
      hash: before,
      rawHash: before,
      executable: false,
      from: oldFile(run, index),
      verbatim: true,
    };
    const action = old ? (now ? 'replace' : 'restore') : 'delete';
    changes.push({ action, name: file, path: file, before: now, content: old || undefined });
  }

  const going = new Set(changes.flatMap((change) => (change.content ? [] : change.path)));
  const isBlocked = ({ path: file, action }: Change) =>
    action === 'restore' &&
    (listFilesBelow(at(file)).some((inner) => !going.has(`${file}/${inner}`)) ||
      foldersAbove([file]).some((folder) => !going.has(folder) && lstatIfPresent(at(folder))?.isDirectory() === false));
  const blocked = new Set(changes.filter(isBlocked));
  const possible = changes.filter((change) => !blocked.has(change));
  changedSince.push(...[...blocked].map((change) => change.path));
  return { command, changedSince, plan: { changes: possible, kept: [], conflicts: [], folders: [], prune: created } };
}
