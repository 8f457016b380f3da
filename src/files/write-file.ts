import { closeSync, fsyncSync, mkdirSync, openSync, renameSync, rmdirSync, unlinkSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { isMissing, systemCode } from './errors.js';
import { isFolder, realPath, statIfPresent } from './probe.js';

export function sleepSync(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

/** On Windows a virus scanner or an indexer holds new files, a large one for many seconds. */
const PATIENCE_MS = 30_000;

/** How long a failure with this code may take to pass. Elsewhere a refusal is seldom a busy file. */
function patienceFor(code: string | undefined): number {
  if (code === 'EBUSY') return PATIENCE_MS;
  if (process.platform === 'win32') return code === 'EPERM' || code === 'EACCES' ? PATIENCE_MS : 0;
  return code === 'EPERM' ? PATIENCE_MS / 6 : 0;
}

/** Tries a rename or a delete again while another program holds the file, unless it `isHopeless`. */
export function retryWhileBusy(operation: () => void, isHopeless = () => false): void {
  for (let waited = 0, delay = 5; ; waited += delay, delay = Math.min(delay * 2, 250)) {
    try {
      operation();
      return;
    } catch (error) {
      if (waited >= patienceFor(systemCode(error)) || isHopeless()) throw error;
      sleepSync(delay);
    }
  }
}

export function renameWithRetry(from: string, to: string): void {
  // Windows refuses to replace a folder in the same words.
  retryWhileBusy(
    () => renameSync(from, to),
    () => isFolder(to),
  );
}

/** Waits until the file's bytes are on the disk. */
export function flushFile(file: string): void {
  const descriptor = openSync(file, process.platform === 'win32' ? 'r+' : 'r');
  try {
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

/** Replaces one file so that a reader, or a crash, sees the old bytes or the new ones. A link to it stays a link. */
export function writeFileAtomically(file: string, content: string | Buffer): void {
  const target = realPath(file);
  const temporary = path.join(path.dirname(target), `.${path.basename(target)}.${process.pid}.tmp`);
  mkdirSync(path.dirname(target), { recursive: true });
  try {
    writeFileSync(temporary, content, { mode: statIfPresent(target)?.mode });
    flushFile(temporary);
    renameWithRetry(temporary, target);
  } catch (error) {
    removeFile(temporary);
    throw error;
  }
}

/** A file that is missing is no failure. */
export function removeFile(file: string): void {
  try {
    unlinkSync(file);
  } catch (error) {
    if (!isMissing(error)) throw error;
  }
}

/** Removes a folder if it is empty, and says whether it is gone. */
export function removeIfEmpty(folder: string): boolean {
  try {
    rmdirSync(folder);
    return true;
  } catch (error) {
    if (!systemCode(error)) throw error;
    return systemCode(error) === 'ENOENT';
  }
}
