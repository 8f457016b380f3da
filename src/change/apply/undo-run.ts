import { mkdirSync, unlinkSync } from 'node:fs';
import path from 'node:path';
import { lstatIfPresent } from '../../files/probe.js';
import { removeJunk } from '../../files/trees.js';
import { removeFile, retryWhileBusy } from '../../files/write-file.js';
import { onDisk, type Place } from '../../project/place.js';
import { lookAt } from '../../project/snapshot.js';
import { type Journal, OPEN, oldFile } from './journal.js';
import { restoreCase } from './letter-case.js';
import { crossingName, putInPlace } from './move-files.js';
import { hashNow, isBehindLink, pruneFolders } from './step-files.js';

/**
 * Takes back a run that did not commit. It can itself be cut off at any point and run again. A file that holds neither
 * the old bytes nor the new ones was edited since, and stays, as does the backup of it.
 */
export function undoRun(place: Place, run: string, { steps, created }: Journal): void {
  const at = (file: string) => onDisk(place, file);
  const befores = new Map(steps.map((step) => [step.path, step.before]));
  const isBack = (file: string) => hashNow(place, file) === befores.get(file);
  const remove = (file: string) => retryWhileBusy(() => unlinkSync(file));

  restoreCase(place, steps);
  for (const [index, step] of [...steps.entries()].reverse()) {
    const target = at(step.path);
    if (isBehindLink(place, step.path)) continue;
    if (lstatIfPresent(crossingName(target))) remove(crossingName(target));
    if (lookAt(target)?.hash !== step.after) continue;
    if (step.before === undefined) {
      if (!step.saves || !befores.has(step.saves) || isBack(step.saves)) remove(target);
    } else if (lstatIfPresent(oldFile(run, index))) {
      mkdirSync(path.dirname(target), { recursive: true });
      putInPlace(oldFile(run, index), target);
    }
  }
  pruneFolders(place, created);
  // The journal goes first: without it, what is left of the folder is only junk.
  removeFile(path.join(run, OPEN));
  removeJunk(run);
}
