import path from 'node:path';
import type { Warn } from '../../../files/errors.js';
import { BmadError } from '../../../files/errors.js';
import { statIfPresent } from '../../../files/probe.js';
import { PROJECT_FILE, USER_FILE } from '../../../project/layout.js';
import type { UserLock } from '../../../project/lock/user-lock.js';
import { locate } from '../../../project/place.js';
import type { Snapshot } from '../../../project/snapshot.js';
import type { Wishes } from '../../../project/wishes.js';
import { sourcesIn } from '../../../project/wishes.js';
import { parseSource } from '../../../sources/parse-source.js';
import type { ProjectFile } from '../read-project-file.js';
import { readProjectFile } from '../read-project-file.js';

/** The user layer, as a run finds it. */
export interface UserFile {
  file?: ProjectFile;
  /** What that file says, or the copy in the user's lock in its place. */
  wishes: Wishes;
  /** Whether this is a linked worktree that reads the main one's file. */
  isBorrowed: boolean;
}

const NOT_PERSONAL = {
  extends: "a baseline cannot be personal, because its overrides and its policy change the team's files",
  gitignore: 'gitignore cannot be personal, because it decides what the team commits',
};

export function notPersonal(key: keyof typeof NOT_PERSONAL, file?: ProjectFile): BmadError {
  const hint = file ? `Move it to ${PROJECT_FILE}.` : 'Add it without --user, or add single sources of it with --user.';
  return new BmadError({
    code: 'not-personal',
    file: file?.file,
    line: file?.lineOf([key]),
    message: NOT_PERSONAL[key],
    hint,
  });
}

/** A folder that git does not bring to a linked worktree is taken from where the main one finds it. */
function withFoldersOf(main: string, root: string, wishes: Wishes): Wishes {
  const moved = sourcesIn(wishes).flatMap(([name, entry]) => {
    const here = parseSource(entry.from, root).localPath;
    return here && !statIfPresent(here) ? [[name, { ...entry, from: parseSource(entry.from, main).label(root) }]] : [];
  });
  return { ...wishes, sources: { ...wishes.sources, ...Object.fromEntries(moved) } };
}

/** Nothing if the project has no user layer. A file that is missing or empty removes nothing, as with the team's. */
export function readUserFile(snapshot: Snapshot, lock: UserLock | undefined, warn: Warn): UserFile | undefined {
  const { place } = snapshot;
  const file = place.global ? undefined : readProjectFile(snapshot, snapshot.personalFile(USER_FILE), warn);
  if (!file && !lock) return undefined;
  const written = file?.wishes ?? {};
  for (const key of ['extends', 'gitignore'] as const) if (key in written) throw notPersonal(key, file);
  const wishes = Object.keys(written).length ? { sources: lock?.written.sources, ...written } : (lock?.written ?? {});
  if (!file || file.file === locate(place, USER_FILE)) return { file, wishes, isBorrowed: false };
  return { file, wishes: withFoldersOf(path.resolve(file.file, '..', '..'), place.root, wishes), isBorrowed: true };
}
