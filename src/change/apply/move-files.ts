import { copyFileSync, linkSync, lstatSync, readlinkSync, symlinkSync } from 'node:fs';
import path from 'node:path';
import { systemCode } from '../../files/errors.js';
import { isFile, listFolder } from '../../files/probe.js';
import { removeFile, removeIfEmpty, renameWithRetry } from '../../files/write-file.js';

const leadsToFile = (link: string): boolean => process.platform === 'win32' && isFile(link);

/** Copies a file with its permissions. A link is copied as a link: for Windows, one to a folder unless it leads to a file. */
export function copyAsItIs(from: string, to: string): void {
  if (lstatSync(from).isSymbolicLink()) symlinkSync(readlinkSync(from), to, leadsToFile(from) ? 'file' : 'dir');
  else copyFileSync(from, to);
}

/** Gives a file a second name, which costs no space. Where the file system cannot, it is copied. */
export function linkOrCopy(from: string, to: string): void {
  try {
    if (lstatSync(from).isSymbolicLink()) copyAsItIs(from, to);
    else linkSync(from, to);
  } catch (error) {
    if (!systemCode(error)) throw error;
    copyAsItIs(from, to);
  }
}

function removeEmptyTree(folder: string): void {
  for (const entry of listFolder(folder)) if (entry.isDirectory()) removeEmptyTree(path.join(folder, entry.name));
  removeIfEmpty(folder);
}

/** Where a file waits when it has to cross to another file system. */
export const crossingName = (target: string): string => `${target}.bmad-tmp`;

/** Puts a finished file in place, so that `target` holds the old bytes or the new ones at every moment. */
export function putInPlace(from: string, target: string): void {
  try {
    renameWithRetry(from, target);
  } catch (error) {
    if (systemCode(error) === 'EXDEV') {
      removeFile(crossingName(target));
      copyAsItIs(from, crossingName(target));
      putInPlace(crossingName(target), target);
    } else if (lstatSync(target, { throwIfNoEntry: false })?.isDirectory()) {
      removeEmptyTree(target);
      renameWithRetry(from, target);
    } else {
      throw error;
    }
  }
}
