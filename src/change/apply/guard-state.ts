import { mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { systemCode } from '../../files/errors.js';
import { holdMutex } from '../../files/hold-mutex.js';
import { ancestors } from '../../files/paths.js';
import { isFile, isFolder, listFolder } from '../../files/probe.js';
import { copyTree, removeJunk, removeTree } from '../../files/trees.js';
import { removeFile, removeIfEmpty, renameWithRetry } from '../../files/write-file.js';
import { FILE_INDEX, MUTEX, RECEIPT, RUNS, STATE, VIEW_RECORD } from '../../project/layout.js';
import { leavesProject, locate, mayWrite, type Place, pathOf } from '../../project/place.js';
import type { Listener } from '../listener.js';
import { DONE, isDone, listRuns, OPEN, parkedRun, readJournal, runsFolder } from './journal.js';
import { undoRun } from './undo-run.js';

/** Clearing up comes after the outcome is decided, and must not change it. What stays is cleared by the next run. */
export function tidy(work: () => void): void {
  try {
    work();
  } catch (error) {
    if (!systemCode(error)) throw error;
  }
}

export function removeRun(run: string): void {
  // First the record, so that a run with half of its files is never offered for rollback.
  removeFile(path.join(run, DONE));
  removeTree(run);
}

/** Moves a finished run out of the project. It appears in the cache whole, or not at all. */
export function parkRun(place: Place, run: string): void {
  const draft = `${parkedRun(place)}-draft`;
  removeRun(draft);
  mkdirSync(path.dirname(draft), { recursive: true });
  copyTree(run, draft);
  renameWithRetry(draft, parkedRun(place));
}

function undoUnfinishedRuns(place: Place, { warn }: Listener): boolean {
  const unfinished = listRuns(place).filter((run) => !isDone(run));
  for (const run of unfinished.reverse()) {
    const file = path.join(run, OPEN);
    if (!isFile(file)) {
      removeJunk(run);
      continue;
    }
    const journal = readJournal(place, file);
    undoRun(place, run, journal);
    const message = `\`bmad ${journal.command}\` was cut off earlier, and has now been taken back`;
    warn({ code: 'recovered', message, hint: 'Nothing was lost.' });
  }
  return unfinished.length > 0;
}

/** `.state/` exists only for as long as something is installed, or a run has to be undone. */
function dropUnusedState(place: Place): void {
  const inUse = [RECEIPT, VIEW_RECORD].some((name) => isFile(locate(place, name)));
  if (inUse || !listRuns(place).every(isDone)) return;
  listRuns(place).forEach(removeRun);
  removeIfEmpty(runsFolder(place));
  removeFile(locate(place, FILE_INDEX));
  removeFile(locate(place, `${STATE}/.gitignore`));
}

/** Runs `work` while no other bmad changes this place, after undoing any run that was cut off. */
export async function guardState<Result>(
  place: Place,
  listener: Listener,
  work: (recovered: boolean) => Promise<Result>,
): Promise<Result> {
  for (const name of [MUTEX, RUNS, `${STATE}/.gitignore`]) {
    if (!mayWrite(place, pathOf(place, name))) throw leavesProject(place, name, pathOf(place, name));
  }
  const state = locate(place, STATE);
  const ours = new Set([state, place.records, ...ancestors(state).filter((folder) => !isFolder(folder))]);
  const guarded = async () => {
    try {
      const ignore = path.join(state, '.gitignore');
      if (!isFile(ignore)) writeFileSync(ignore, '*\n');
      return await work(undoUnfinishedRuns(place, listener));
    } finally {
      tidy(() => dropUnusedState(place));
    }
  };
  try {
    const onWait = (pid: string) => listener.onProgress?.(`Waiting for another bmad (process ${pid})`);
    return await holdMutex(locate(place, MUTEX), guarded, onWait, listener.signal);
  } finally {
    for (const folder of ours) removeIfEmpty(folder);
  }
}

/** Waits for a run that is under way, and undoes one that was cut off. Otherwise it touches nothing. */
export async function awaitOtherRuns(place: Place, listener: Listener): Promise<void> {
  if (hasUnfinishedRun(place)) await guardState(place, listener, async () => {});
}

export function hasUnfinishedRun(place: Place): boolean {
  return listFolder(locate(place, MUTEX)).length > 0 || !listRuns(place).every(isDone);
}
