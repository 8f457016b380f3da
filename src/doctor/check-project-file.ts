import type { Warn } from '../files/errors.js';
import { readProjectFile, teamWishes } from '../install/start/read-project-file.js';
import { PROJECT_FILE } from '../project/layout.js';
import type { Lock } from '../project/lock/lock.js';
import { locate } from '../project/place.js';
import type { Snapshot } from '../project/snapshot.js';
import { firstDifference } from '../project/wishes.js';
import type { Symptom } from './symptom.js';
import { byHand } from './symptom.js';

/** Whether the project file says something that is not installed yet. A mistake in it is thrown. */
export function checkProjectFile(snapshot: Snapshot, lock: Lock | undefined, warn: Warn): Symptom[] {
  const projectFile = readProjectFile(snapshot, locate(snapshot.place, PROJECT_FILE), warn);
  if (!projectFile || !lock) return [];
  const key = firstDifference(lock.wishes ?? {}, teamWishes(projectFile.wishes, lock));
  if (!key) return [];
  const { file, lineOf } = projectFile;
  const [top = '', ...name] = key.split('.');
  const line = lineOf(name.length ? [top, name.join('.')] : [top]);
  const message = `${key} has changed since the last install`;
  return [
    byHand({ code: 'project-file-changed', file, line, message, hint: 'Run `bmad install`, and commit the result.' }),
  ];
}
