import { closeSync, fsyncSync, mkdirSync, openSync, renameSync, rmdirSync, unlinkSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { isMissing, systemCode } from './errors.js';
import { realPath, statIfPresent } from './probe.js';

export function sleepSync(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

/** On Windows a virus scanner or an indexer briefly holds new files, and a rename or a delete then fails. */
export function retryWhileBusy(operation: () => void): void {
  for (let delay = 5; ; delay *= 2) {
    try {
      operation();
      return;
    } catch (error) {
      const code = systemCode(error);
      const passing = code === 'EPERM' || code === 'EBUSY' || (code === 'EACCES' && process.platform === 'win32');
      if (!passing || delay > 1000) throw error;
      sleepSync(delay);
    }
  }
}

export function renameWithRetry(from: string, to: string): void {
  retryWhileBusy(() => renameSync(from, to));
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
