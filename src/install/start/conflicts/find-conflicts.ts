import { ignoreWarnings } from '../../../files/errors.js';
import { hasConflictMarkers } from '../../../files/read-text.js';
import {
  ATTRIBUTES_FILE,
  CUSTOM,
  IGNORE_FILE,
  LOCK,
  moduleView,
  PROJECT_FILE,
  registrationName,
  SHARED_HELP,
  TEAM_ANSWERS,
  TEAM_VIEW,
} from '../../../project/layout.js';
import { isModuleCode } from '../../../project/names.js';
import { locate } from '../../../project/place.js';
import type { Snapshot } from '../../../project/snapshot.js';

const SHARED = [
  LOCK,
  PROJECT_FILE,
  TEAM_ANSWERS,
  TEAM_VIEW,
  SHARED_HELP,
  IGNORE_FILE,
  `${CUSTOM}/.gitignore`,
  ATTRIBUTES_FILE,
];

/** The committed files that an install reads as well as writes, and in which git has left conflict markers. */
export function findConflicts(snapshot: Snapshot): string[] {
  const { place } = snapshot;
  const ofModules = snapshot
    .list(place.records)
    .filter(isModuleCode)
    .flatMap((code) => [registrationName(code), moduleView(code)]);
  return [...SHARED, ...ofModules].filter((name) => {
    const file = locate(place, name);
    return snapshot.bytes(file)?.includes('<') && hasConflictMarkers(snapshot.text(file, ignoreWarnings) ?? '');
  });
}
