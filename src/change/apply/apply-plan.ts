import { chmodSync, lstatSync, mkdirSync, unlinkSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { type Content, textContent, writeContent } from '../../files/content.js';
import { BmadError, diagnose, isMissing } from '../../files/errors.js';
import { isFolder, lstatIfPresent } from '../../files/probe.js';
import { removeTree } from '../../files/trees.js';
import { flushFile, renameWithRetry, retryWhileBusy } from '../../files/write-file.js';
import { FORMATS } from '../../project/formats.js';
import { BACKUPS } from '../../project/layout.js';
import { onDisk, type Place, pathOf } from '../../project/place.js';
import { lookAt } from '../../project/snapshot.js';
import { foldersAbove, type Plan } from '../make-plan.js';
import { DONE, type Journal, listRuns, newFile, OPEN, oldFile, runsFolder, type Step } from './journal.js';
import { followCase } from './letter-case.js';
import { copyAsItIs, linkOrCopy, putInPlace } from './move-files.js';
import { pruneFolders } from './step-files.js';
import { undoRun } from './undo-run.js';

export interface ApplyOptions {
  command: string;
  signal?: AbortSignal;
}

interface StagedStep extends Step {
  /** Makes the new file. */
  write?(file: string): void;
}

function flushUnlessLink(file: string): void {
  if (!lstatSync(file).isSymbolicLink()) flushFile(file);
}

/** Backups come first and deletions next, so that a name is free before anything needs it. */
function toSteps(place: Place, { changes }: Plan): StagedStep[] {
  const at = (file: string) => onDisk(place, file);
  const backups = changes.flatMap(({ path: saves, before, backup }): StagedStep[] => {
    const write = (file: string) => {
      copyAsItIs(at(saves), file);
      flushUnlessLink(file);
    };
    return backup ? [{ path: backup, after: before, saves, write }] : [];
  });
  // Backups outlive `_bmad/.gitignore` when a first install is rolled back.
  const ignore = backups.length ? `${pathOf(place, BACKUPS)}/.gitignore` : undefined;
  if (ignore && !lstatIfPresent(at(ignore))) {
    const content = textContent('*\n');
    backups.unshift({
      path: ignore,
      after: content.hash,
      saves: BACKUPS,
      write: (file) => writeContent(content, file),
    });
  }
  const steps = changes.map(({ path: target, before, content, shared }): StagedStep => {
    const write = (file: string) => {
      const { from, verbatim } = content as Content;
      if (verbatim && from) return linkOrCopy(from, file);
      writeContent(content as Content, file);
      if (!shared || !before) return;
      flushFile(file);
      chmodSync(file, lstatSync(at(target)).mode);
    };
    return { path: target, before, after: content?.hash, write: content && write };
  });
  return [...backups, ...steps.filter(({ after }) => !after), ...steps.filter(({ after }) => after)];
}

/** Lets a pending Ctrl-C in. A signal is read in the loop's poll phase, which one turn may not pass through. */
async function checkpoint(signal: AbortSignal | undefined): Promise<void> {
  if (!signal) return;
  await new Promise(setImmediate);
  await new Promise(setImmediate);
  signal.throwIfAborted();
}

/** Does all that needs disk space while the project is still untouched. */
async function stage(place: Place, run: string, steps: StagedStep[], signal?: AbortSignal): Promise<void> {
  mkdirSync(run, { recursive: true });
  for (const [index, step] of steps.entries()) {
    if (index % 500 === 499) await checkpoint(signal);
    const target = onDisk(place, step.path);
    try {
      step.write?.(newFile(run, index));
      if (step.before) linkOrCopy(target, oldFile(run, index));
    } catch (error) {
      const present = onDisk(place, step.saves ?? step.path);
      if (isMissing(error) && (step.before ?? step.saves) && !lstatIfPresent(present)) throw new FileMoved(present);
      // A failed write names no file, or a staging file that means nothing to the user.
      const failed = error as NodeJS.ErrnoException & { dest?: string };
      if (failed.syscall && (!failed.path || failed.dest || failed.path.startsWith(run))) failed.dest = target;
      throw error;
    }
  }
}

function writeJournal(run: string, journal: Journal): void {
  const draft = path.join(run, 'draft');
  writeFileSync(draft, JSON.stringify(journal));
  if (journal.steps.some(({ before }) => before)) flushFile(draft);
  renameWithRetry(draft, path.join(run, OPEN));
}

/** Someone wrote a file after the plan was made from it. The run is taken back, and can be planned again. */
export class FileMoved extends BmadError {
  constructor(file: string) {
    const message = 'this file keeps changing while bmad is at work';
    super({
      code: 'changed-meanwhile',
      file,
      message,
      hint: 'Nothing was changed. Close what writes it, and run again.',
    });
  }
}

function swap(place: Place, run: string, plan: Plan, { steps, created }: Journal, touched: Step[]): void {
  const at = (file: string) => onDisk(place, file);
  const missing = new Set(created);
  const justMade = new Set<string>();
  for (const [index, step] of steps.entries()) {
    const [file, folder] = [at(step.path), path.posix.dirname(step.path)];
    // Staging a large update takes seconds, in which someone may have saved the file.
    if (!justMade.has(folder) && lookAt(file)?.hash !== step.before) throw new FileMoved(file);
    touched.push(step);
    if (step.after) {
      if (missing.delete(folder) && mkdirSync(at(folder), { recursive: true }) !== undefined) justMade.add(folder);
      putInPlace(newFile(run, index), file);
    } else {
      retryWhileBusy(() => unlinkSync(file));
    }
  }
  pruneFolders(place, plan.prune);
  followCase(place, steps);
  for (const folder of plan.folders) mkdirSync(at(folder), { recursive: true });
}

/** The folders that the steps need and that are not there, counting those behind a link that a step deletes. */
function foldersToMake(place: Place, steps: Step[], { folders }: Plan): string[] {
  const needed = [...steps.filter(({ after }) => after).map((step) => step.path), ...folders.map((f) => `${f}/.`)];
  const deleted = new Set(steps.flatMap(({ path: file, after }) => (after ? [] : file)));
  const missing = new Set<string>();
  for (const folder of foldersAbove(needed).reverse()) {
    const isAbsent = missing.has(path.posix.dirname(folder)) || deleted.has(folder) || !isFolder(onDisk(place, folder));
    if (isAbsent) missing.add(folder);
  }
  return [...missing].reverse();
}

function notUndone(error: unknown, cause: unknown): BmadError {
  const hint = 'The run could not be taken back either. Mend the cause; the next bmad command then takes it back.';
  return new BmadError({ ...diagnose(error), hint }, { cause });
}

/**
 * The only code that writes managed files. The project ends wholly new, or wholly old if anything fails. The caller
 * holds the mutex. Returns the folder of the committed run.
 */
export async function applyPlan(place: Place, plan: Plan, { command, signal }: ApplyOptions): Promise<string> {
  const steps = toSteps(place, plan);
  const created = foldersToMake(place, steps, plan);
  const journal: Journal = { format: FORMATS.journal, command, steps, created };
  const run = path.join(runsFolder(place), String(Number(path.basename(listRuns(place).at(-1) ?? '0')) + 1));

  let begun = false;
  // Only these are taken back. A later file may be one that another program holds, so that it cannot even be read.
  const touched: Step[] = [];
  try {
    await stage(place, run, steps, signal);
    await checkpoint(signal);
    writeJournal(run, journal);
    begun = true;
    swap(place, run, plan, journal, touched);
    await checkpoint(signal);
    renameWithRetry(path.join(run, OPEN), path.join(run, DONE));
    return run;
  } catch (error) {
    try {
      if (begun) undoRun(place, run, { ...journal, steps: touched });
      else removeTree(run);
    } catch (cause) {
      if (begun) throw notUndone(error, cause);
    }
    throw error;
  }
}
