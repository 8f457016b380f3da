import path from 'node:path';
import type { Warn } from '../files/errors.js';
import { trackedFiles } from '../files/git/run-git.js';
import { isInside, relativePath } from '../files/paths.js';
import { lstatIfPresent, realPath } from '../files/probe.js';
import { BACKUPS } from '../project/layout.js';
import { personalHashes } from '../project/lock/override-record.js';
import { leavesProject, mayWrite, onDisk, type Place, pathOf } from '../project/place.js';
import type { Records } from '../project/records.js';
import type { Snapshot } from '../project/snapshot.js';
import { markNewLineEnds } from './line-ends.js';
import { type FileState, makePlan, type Plan, type PlanOptions } from './make-plan.js';
import { keepOwnForm } from './own-form.js';
import { surveyDisk } from './survey-disk.js';
import type { Wanted } from './wanted.js';

function newBackupFolder(place: Place): string {
  const base = `${pathOf(place, BACKUPS)}/${new Date().toISOString().slice(0, 19).replaceAll(':', '-')}`;
  let folder = base;
  for (let n = 2; lstatIfPresent(onDisk(place, folder)); n++) folder = `${base}-${n}`;
  return folder;
}

/** Git is asked only when it matters: a file was edited, and a pull has moved the lock since the last run. */
function markTracked(place: Place, states: FileState[], records: Records): void {
  // These differ from the lock by personal text, and an edit of one started from the receipt.
  const personal = new Map(records.lock ? personalHashes(records.lock, records.receipt) : []);
  const unsure = states.filter(
    ({ name, disk, lock, receipt }) =>
      !personal.has(name) && disk && lock && receipt && new Set([disk.hash, lock, receipt]).size === 3,
  );
  const tracked = new Set(unsure.length ? trackedFiles(place.root) : []);
  for (const state of unsure) state.tracked = tracked.has(state.path);
}

/** A tool that bmad does not install for may read another tool's skills through a link. */
function linkedToolFolders(place: Place): string[] {
  const names = place.skillFolders.flatMap((folder) => [folder, path.posix.dirname(folder)]);
  return [...new Set(names)].flatMap((name) => {
    const target = pathOf(place, name);
    return target === name ? [] : target;
  });
}

/** Of the folders that modules ask for, those that are missing and lie in the project. */
function missingFolders(place: Place, folders: string[], warn: Warn): string[] {
  return folders.flatMap((folder) => {
    const real = realPath(onDisk(place, folder));
    if (lstatIfPresent(real)) return [];
    const file = relativePath(place.root, real);
    if (isInside(place.root, real) && mayWrite(place, file)) return file;
    const message = 'a module asks for this folder, which is not made because it is outside the project';
    warn({ code: 'outside-folder', file: real, message, hint: 'Make it yourself if you want it there.' });
    return [];
  });
}

/** Looks at the disk and plans the way from there to `wanted`. It writes nothing. */
export function planFiles(
  snapshot: Snapshot,
  wanted: Wanted,
  records: Records,
  options: Pick<PlanOptions, 'force' | 'reset' | 'folders'>,
  warn: Warn,
): Plan {
  const { place } = snapshot;
  const { states, linkTargets } = surveyDisk(snapshot, wanted, records, warn);
  markTracked(place, states, records);
  markNewLineEnds(place, states, records.receipt);
  const backupFolder = states.some(({ disk }) => disk) ? newBackupFolder(place) : BACKUPS;
  if (states.some(({ disk, wanted }) => disk && !wanted?.content)) linkTargets.push(...linkedToolFolders(place));
  const planOptions = { ...options, backupFolder, linkTargets };
  const plan = keepOwnForm(snapshot, makePlan(states, planOptions), states, records.receipt, planOptions);
  if (plan.changes.some(({ backup }) => backup) && !mayWrite(place, backupFolder)) {
    throw leavesProject(place, BACKUPS, backupFolder);
  }
  return { ...plan, folders: plan.changes.length ? missingFolders(place, plan.folders, warn) : [] };
}
