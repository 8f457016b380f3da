import path from 'node:path';
import { isFolder, listFolder, lstatIfPresent } from '../../files/probe.js';
import { renameWithRetry } from '../../files/write-file.js';
import { onDisk, type Place } from '../../project/place.js';
import { foldedName } from '../folded-name.js';
import { foldersAbove } from '../make-plan.js';
import type { Step } from './journal.js';
import { isBehindLink } from './step-files.js';

/*
 * When a source renames `Docs/a.md` to `docs/a.md`, a run deletes the one and adds the other. On Windows and macOS the
 * two names lead to one file, and the two folders are one folder. On macOS, so are two Unicode forms of a name.
 */

const deletedBy = (steps: readonly Step[]): string[] => steps.flatMap((step) => (step.after ? [] : step.path));
const addedBy = (steps: readonly Step[]): string[] => steps.flatMap((step) => (step.before ? [] : step.path));

/** Those of `names` that differ from one of `others` only in case. */
function withTwinIn(place: Place, names: string[], others: string[]): string[] {
  const byFoldedName = new Map(others.map((other) => [foldedName(other), other]));
  return names.filter((name) => (byFoldedName.get(foldedName(name)) ?? name) !== name && !isBehindLink(place, name));
}

/** The folders above `to` that are spelt otherwise above `from`, from the top down. */
function respeltFolders(place: Place, from: string[], to: string[]): string[] {
  const names = from.length ? withTwinIn(place, foldersAbove(to).reverse(), foldersAbove(from)) : [];
  return names.map((name) => onDisk(place, name));
}

/** Whether the disk finds this file, but lists it in another case. */
function isSpeltOtherwise(file: string): boolean {
  if (!lstatIfPresent(file)) return false;
  return !listFolder(path.dirname(file)).some(({ name }) => name === path.basename(file));
}

const halfway = (folder: string): string => `${folder}.bmad-case`;

/** It takes two renames, because some file systems pass over one that changes nothing but case. */
function respell(folder: string): void {
  if (!isSpeltOtherwise(folder)) return;
  renameWithRetry(folder, halfway(folder));
  renameWithRetry(halfway(folder), folder);
}

/** Gives each folder the spelling that the added files have for it. Whatever else is in the folder goes along. */
export function followCase(place: Place, steps: readonly Step[]): void {
  respeltFolders(place, deletedBy(steps), addedBy(steps)).forEach(respell);
}

/** Takes `followCase` back, even if it was cut off between its two renames. */
export function restoreCase(place: Place, steps: readonly Step[]): void {
  for (const folder of respeltFolders(place, addedBy(steps), deletedBy(steps))) {
    if (isFolder(halfway(folder)) && !lstatIfPresent(folder)) renameWithRetry(halfway(folder), folder);
    respell(folder);
  }
}

/** The files that a run deleted, and that only seem to be there because it added them in another case. */
export function goneButForCase(place: Place, steps: readonly Step[]): Set<string> {
  const seemsThere = (name: string) =>
    [name, ...foldersAbove([name])].some((part) => isSpeltOtherwise(onDisk(place, part)));
  return new Set(withTwinIn(place, deletedBy(steps), addedBy(steps)).filter(seemsThere));
}
