import { lstatIfPresent } from '../../files/probe.js';
import { removeIfEmpty } from '../../files/write-file.js';
import { onDisk, type Place } from '../../project/place.js';
import { lookAt } from '../../project/snapshot.js';
import { foldersAbove } from '../make-plan.js';

/*
 * A step's path has no link in it once the run is done. A link that is there all the same is one that the run replaces,
 * or one that someone made since. What it leads to is not the step's file, however alike the two are.
 */

export function isBehindLink(place: Place, file: string): boolean {
  // From the top down, so that a link in a loop is met before anything is looked up through it.
  const folders = foldersAbove([file]).reverse();
  return folders.some((folder) => lstatIfPresent(onDisk(place, folder))?.isSymbolicLink());
}

/** The hash of the step's file as it is at this moment. */
export function hashNow(place: Place, file: string): string | undefined {
  return isBehindLink(place, file) ? undefined : lookAt(onDisk(place, file))?.hash;
}

export function pruneFolders(place: Place, folders: readonly string[]): void {
  // Windows would remove a link that now stands where the folder was.
  for (const folder of folders) if (!isBehindLink(place, `${folder}/.`)) removeIfEmpty(onDisk(place, folder));
}
