import path from 'node:path';
import { UNMANAGED_FOLDERS } from '../config/project.js';
import { BmadError } from '../files/errors.js';
import { isContainedPath, isInside, relativePath } from '../files/paths.js';
import { realPath } from '../files/probe.js';
import { homeFolder, userFolder } from '../files/user-folders.js';
import { POINTER_FOLDERS } from '../targets/pointer-files.js';
import { TOOLS } from '../targets/tools.js';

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
}

export const LOCK = '_bmad/bmad.lock';
export const STATE = '_bmad/.state';
export const RECEIPT = `${STATE}/receipt.json`;
export const VIEW_RECORD = `${STATE}/views.json`;
export const BACKUPS = '_bmad/backups';
export const MANIFESTS = '_bmad/_config';

export function projectPlace(folder: string): Place {
  const root = realPath(path.resolve(folder));
  return { root, records: path.join(root, '_bmad'), global: false };
}

export function globalPlace(): Place {
  return { root: realPath(homeFolder()), records: userFolder('data'), global: true };
}

/** The absolute form of a name. */
export function locate({ root, records }: Place, name: string): string {
  return /^_bmad(\/|$)/.test(name) ? path.join(records, name.slice('_bmad'.length)) : path.join(root, name);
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
  const target = path.resolve(place.root, file);
  return new BmadError({
    code: 'unsafe-path',
    file: locate(place, name),
    message: `a link leads from here to ${target}, ${isInside(place.root, target) ? "in git's own folder" : 'outside the project'}`,
    hint: 'bmad writes only inside the project. Replace the link with a folder, or use --global for skills in your home folder.',
  });
}

export function skillFoldersOfAllTools({ global }: Place): string[] {
  return [...new Set(TOOLS.flatMap((tool) => (global ? (tool.homeFolder ?? []) : tool.projectFolder)))];
}

/** Returns a test for whether a record may claim a name, so that an edited lock cannot reach the user's own files. */
export function managedNames(place: Place): (name: string) => boolean {
  const folders = [...skillFoldersOfAllTools(place), ...POINTER_FOLDERS].map((folder) => `${folder}/`);
  return (name) => {
    if (!isContainedPath(name)) return false;
    const [top, below = '', third] = name.split('/');
    if (top === '_bmad') return third !== undefined && !UNMANAGED_FOLDERS.includes(below.toLowerCase());
    return /^\.[\w-]+\/skills\/./.test(name) || folders.some((folder) => name.startsWith(folder));
  };
}
