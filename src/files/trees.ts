// Whole folders are copied, moved and removed here. The library is loaded only by a run that does one of these.
import { rmdirSync } from 'node:fs';
import path from 'node:path';
import { systemCode } from './errors.js';
import { listFolder, lstatIfPresent } from './probe.js';
import { removeFile, retryWhileBusy } from './write-file.js';

const library = () => require('fs-extra') as typeof import('fs-extra');

/** Copies a file or a folder with its permissions. A link is copied as a link, with the same target. */
export const copyTree = (from: string, to: string): void => library().copySync(from, to);

/** Nothing may be at `to`. Within one file system the tree appears there in one step. */
export const moveTree = (from: string, to: string): void => retryWhileBusy(() => library().moveSync(from, to));

/**
 * What is missing is no failure, and links are not followed. The library calls Node's `rmSync`, which on Windows, from
 * Node 23 to 24.13.0, crashes or does nothing when the path that it is given is not ASCII. It never gets such a path.
 */
export function removeTree(file: string): void {
  if (!lstatIfPresent(file)?.isDirectory()) removeFile(file);
  else if (/^[ -~]*$/.test(path.resolve(file))) library().removeSync(file);
  else {
    for (const { name } of listFolder(file)) removeTree(path.join(file, name));
    rmdirSync(file);
  }
}

/**
 * Removes a folder that has done its work. Windows will not delete a file that a virus scanner has open, and that must
 * not fail the command: what stays is junk, which a later run or the system clears away.
 */
export function removeJunk(folder: string): void {
  try {
    removeTree(folder);
  } catch (error) {
    if (!systemCode(error)) throw error;
  }
}
