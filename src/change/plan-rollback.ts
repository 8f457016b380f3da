import path from 'node:path';
import { exactText, textContent } from '../files/content.js';
import { BmadError, tolerating } from '../files/errors.js';
import { listFilesBelow, lstatIfPresent } from '../files/probe.js';
import { RECEIPT, STATE } from '../project/layout.js';
import { locate, onDisk, type Place, pathOf } from '../project/place.js';
import { DONE, isDone, listRuns, oldFile, parkedRun, readJournal } from './apply/journal.js';
import { goneButForCase } from './apply/letter-case.js';
import { hashNow } from './apply/step-files.js';
import type { EntryRecord } from './entries/entry.js';
import { takeBackEntries } from './entries/take-back.js';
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

const textIn = (from: string) => (lstatIfPresent(from)?.isFile() ? exactText({ from }) : undefined);

/** The entries that a receipt has on record. */
const ownedIn = (receipt: string): EntryRecord => tolerating(() => JSON.parse(textIn(receipt) ?? '{}').owned) ?? {};

/** In a file that the user has edited since, bmad's own entries can still be taken back. Nothing if they cannot. */
function withoutEntries(
  file: string,
  hash: string,
  now: string | undefined,
  before: string | undefined,
  owned: Record<'now' | 'before', EntryRecord>,
): Change[] | undefined {
  const back =
    now === undefined
      ? undefined
      : takeBackEntries(file, { text: now, record: owned.now }, { text: before, record: owned.before });
  if (!back || back.text === now) return back && [];
  const content = back.text === undefined ? undefined : textContent(back.text);
  return [{ action: content ? 'replace' : 'delete', name: file, path: file, before: hash, content, shared: true }];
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
  const receipt = steps.findIndex((step) => step.path === pathOf(place, RECEIPT));
  const ownedNow = ownedIn(locate(place, RECEIPT));
  const owned = { now: ownedNow, before: receipt === -1 ? ownedNow : ownedIn(oldFile(run, receipt)) };
  for (const [index, { path: file, before, after, saves }] of steps.entries()) {
    const now = gone.has(file) ? undefined : hashNow(place, file);
    if (saves || (now === before && now !== after)) continue;
    // A file that was deleted since holds nothing of the user's, and local state is never theirs.
    if (now !== after && now !== undefined && !file.startsWith(state)) {
      const back = withoutEntries(file, now, textIn(at(file)), before && textIn(oldFile(run, index)), owned);
      if (back) changes.push(...back);
      else changedSince.push(file);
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
