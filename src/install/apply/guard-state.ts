import { cpSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { systemCode } from '../../files/errors.js';
import { holdMutex } from '../../files/hold-mutex.js';
import { ancestors } from '../../files/paths.js';
import { isFile, isFolder, listFolder } from '../../files/probe.js';
import { removeIfEmpty, renameWithRetry } from '../../files/write-file.js';
import { leavesProject, locate, mayWrite, type Place, pathOf, RECEIPT, STATE, VIEW_RECORD } from '../place.js';
import type { Channels } from '../request.js';
import { DONE, isDone, listRuns, OPEN, parkedRun, readJournal, runsFolder } from './journal.js';
import { undoRun } from './undo-run.js';

const MUTEX = `${STATE}/mutex`;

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
  rmSync(path.join(run, DONE), { force: true });
  rmSync(run, { recursive: true, force: true });
}

/** Moves a finished run out of the project. It appears in the cache whole, or not at all. */
export function parkRun(place: Place, run: string): void {
  const draft = `${parkedRun(place)}-draft`;
  removeRun(draft);
  mkdirSync(path.dirname(draft), { recursive: true });
  cpSync(run, draft, { recursive: true, verbatimSymlinks: true });
  renameWithRetry(draft, parkedRun(place));
}

function undoUnfinishedRuns(place: Place, { warn }: Channels): boolean {
  const unfinished = listRuns(place).filter((run) => !isDone(run));
  for (const run of unfinished.reverse()) {
    const file = path.join(run, OPEN);
    if (!isFile(file)) {
      removeRun(run);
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
  rmSync(locate(place, `${STATE}/.gitignore`), { force: true });
}

/** Runs `work` while no other bmad changes this place, after undoing any run that was cut off. */
export async function guardState<Result>(
  place: Place,
  channels: Channels,
  work: (recovered: boolean) => Promise<Result>,
): Promise<Result> {
  for (const name of [MUTEX, `${STATE}/runs`, `${STATE}/.gitignore`]) {
    if (!mayWrite(place, pathOf(place, name))) throw leavesProject(place, name, pathOf(place, name));
  }
  const state = locate(place, STATE);
  const ours = new Set([state, place.records, ...ancestors(state).filter((folder) => !isFolder(folder))]);
  const guarded = async () => {
    try {
      const ignore = path.join(state, '.gitignore');
      if (!isFile(ignore)) writeFileSync(ignore, '*\n');
      return await work(undoUnfinishedRuns(place, channels));
    } finally {
      tidy(() => dropUnusedState(place));
    }
  };
  try {
    const onWait = (pid: string) => channels.onProgress?.(`Waiting for another bmad (process ${pid})`);
    return await holdMutex(locate(place, MUTEX), guarded, onWait, channels.signal);
  } finally {
    for (const folder of ours) removeIfEmpty(folder);
  }
}

/** Waits for a run that is under way, and undoes one that was cut off. Otherwise it touches nothing. */
export async function settle(place: Place, channels: Channels): Promise<void> {
  if (isUnsettled(place)) await guardState(place, channels, async () => {});
}

export function isUnsettled(place: Place): boolean {
  return listFolder(locate(place, MUTEX)).length > 0 || !listRuns(place).every(isDone);
}
