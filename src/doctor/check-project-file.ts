import type { Warn } from '../files/errors.js';
import { type ProjectFile, readProjectFile, teamWishes } from '../install/start/read-project-file.js';
import { readUserFile } from '../install/start/user/read-user-file.js';
import { PROJECT_FILE } from '../project/layout.js';
import type { Lock } from '../project/lock/lock.js';
import type { UserLock } from '../project/lock/user-lock.js';
import { locate } from '../project/place.js';
import type { Snapshot } from '../project/snapshot.js';
import { firstDifference, type Wishes } from '../project/wishes.js';
import type { Symptom } from './symptom.js';
import { byHand } from './symptom.js';

function changedKey({ file, lineOf }: ProjectFile, before: Wishes, now: Wishes, hint: string): Symptom[] {
  const key = firstDifference(before, now);
  if (!key) return [];
  const [top = '', ...name] = key.split('.');
  const line = lineOf(name.length ? [top, name.join('.')] : [top]);
  return [
    byHand({ code: 'project-file-changed', file, line, message: `${key} has changed since the last install`, hint }),
  ];
}

/** Whether the project file says something that is not installed yet. A mistake in it is thrown. */
export function checkProjectFile(snapshot: Snapshot, lock: Lock | undefined, warn: Warn): Symptom[] {
  const file = readProjectFile(snapshot, locate(snapshot.place, PROJECT_FILE), warn);
  if (!file || !lock) return [];
  return changedKey(
    file,
    lock.wishes ?? {},
    teamWishes(file.wishes, lock),
    'Run `bmad install`, and commit the result.',
  );
}

/** The same for the user layer. */
export function checkUserFile(snapshot: Snapshot, lock: UserLock | undefined, warn: Warn): Symptom[] {
  const { file, wishes = {} } = readUserFile(snapshot, lock, warn) ?? {};
  return file ? changedKey(file, lock?.written ?? {}, wishes, 'Run `bmad install`.') : [];
}
