import path from 'node:path';
import { BmadError } from '../files/errors.js';
import { isContainedPath, isInside, relativePath, storedPath } from '../files/paths.js';
import { realPath } from '../files/probe.js';
import { userFolder } from '../files/user-folders.js';
import { chosenFolders } from './chosen-folders.js';
import { BMAD, isBelow, PROJECT_FILE, UNMANAGED_FOLDERS } from './layout.js';
import { unmoved, variableOf } from './moved-folders.js';

/**
 * Where an install lives. A file has a *name*, which is the same on every machine and is what the lock holds, and a
 * *path*, which is where it is on this disk once links are followed. Both are relative to `root`.
 */
export interface Place {
  /** The project, or the home folder. Absolute, with links followed. */
  root: string;
  /** Where names that start with `_bmad/` are. */
  records: string;
  global: boolean;
  /** By tool id, the name of the folder where it reads skills. Some tools read none from the home folder. */
  toolFolders: ReadonlyMap<string, string>;
  /** The names of the folders where any tool reads skills, and where any reads pointers to them. */
  skillFolders: readonly string[];
  pointerFolders: readonly string[];
}

/** The absolute form of a name. */
export function locate({ root, records, global }: Place, name: string): string {
  if (global && variableOf(name)) return unmoved(name);
  // It lies beside the home overrides, so that one folder of dotfiles restores a global install.
  if (global && name === PROJECT_FILE) return path.join(userFolder('config'), path.posix.basename(name));
  return isBelow(BMAD, name) ? storedPath(records, name.slice(BMAD.length + 1)) : storedPath(root, name);
}

/** The absolute form of a path. On Windows, a global install's may be on another drive, and so be absolute already. */
export function onDisk({ root }: Place, file: string): string {
  return path.isAbsolute(file) || file.endsWith('/') ? path.resolve(root, file) : storedPath(root, file);
}

/** The path of a name. */
export function pathOf(place: Place, name: string): string {
  return relativePath(place.root, realPath(locate(place, name)));
}

/** Links in a home folder are its owner's. Links in a project may have come with a clone. */
export function mayWrite({ global }: Place, file: string): boolean {
  return global || (isContainedPath(file) && !/(^|\/)\.git(\/|$)/i.test(file));
}

export function leavesProject(place: Place, name: string, file: string): BmadError {
  const target = onDisk(place, file);
  return new BmadError({
    code: 'unsafe-path',
    file: locate(place, name),
    message: `a link leads from here to ${target}, ${isInside(place.root, target) ? "in git's own folder" : 'outside the project'}`,
    hint: 'bmad writes only inside the project. Replace the link with a folder, or use --global for skills in your home folder.',
  });
}

/**
 * Returns a test for whether a record may claim a name, so that an edited lock cannot reach the user's own files. What
 * it claims for those of its `tools` that are paths is checked again before a file is changed.
 */
export function managedNames(place: Place): (name: string, record?: { tools: string[] }) => boolean {
  const folders = [...place.skillFolders, ...place.pointerFolders].map((folder) => `${folder}/`);
  return (name, record) => {
    if (!isContainedPath(name)) return false;
    const [top, below = '', third] = name.split('/');
    if (top === BMAD) return third !== undefined && !UNMANAGED_FOLDERS.includes(below.toLowerCase());
    if (place.global && variableOf(name)) return name.includes('/skills/');
    if (/^\.[\w-]+\/skills\/./.test(name) || folders.some((folder) => name.startsWith(folder))) return true;
    return !place.global && chosenFolders(record?.tools).some((folder) => name.startsWith(`${folder}/`));
  };
}
