import path from 'node:path';
import { systemCode } from '../files/errors.js';
import { relativePath } from '../files/paths.js';
import { lstatIfPresent, realPath, statIfPresent } from '../files/probe.js';
import { BMAD, isBelow } from '../project/layout.js';
import { variableOf } from '../project/moved-folders.js';
import { locate, onDisk, type Place } from '../project/place.js';

/** Where a folder's name leads on this disk. Each path ends in a slash, unless it is the root. */
export interface ResolvedFolder {
  path: string;
  exists: boolean;
  /** The file that stands where this folder, or one above it, should be. */
  blocker?: string;
  /** The link that stands there and is not followed, and where it leads, unless that is round in a loop. */
  link?: { name: string; path: string; target?: string };
}

export interface FolderResolver {
  resolve(name: string): ResolvedFolder;
  /** The paths of the folders that bmad writes to through a link. */
  linkTargets: Set<string>;
}

/**
 * People link a tool's whole skill folder, or `_bmad`, to keep it elsewhere, and what bmad writes there is bmad's. A
 * link further down leads to something that someone else keeps, such as the source of a skill.
 */
function isFollowed({ skillFolders, pointerFolders, global }: Place, name: string): boolean {
  if (global && variableOf(name) && !name.includes('/skills/')) return true;
  if (name === BMAD || /^\.[\w-]+(\/skills)?$/.test(name)) return true;
  return [...skillFolders, ...pointerFolders].some((folder) => isBelow(name, folder));
}

const asFolder = (file: string): string => file && `${file}/`;

/** Each folder is looked at once. */
export function folderResolver(place: Place): FolderResolver {
  const known = new Map<string, ResolvedFolder>([['.', { path: '', exists: true }]]);
  const linkTargets = new Set<string>();

  function follow(name: string): ResolvedFolder {
    const real = realPath(locate(place, name));
    const file = relativePath(place.root, real);
    if (lstatIfPresent(locate(place, name))?.isSymbolicLink()) linkTargets.add(file);
    const stats = statIfPresent(real);
    const exists = stats?.isDirectory() ?? false;
    return { path: asFolder(file), exists, blocker: stats && !exists ? file : undefined };
  }

  function find(name: string): ResolvedFolder {
    const parent = resolve(path.posix.dirname(name));
    const own = path.posix.basename(name);
    const file = parent.path + own;
    if (parent.link) {
      return {
        path: asFolder(file),
        exists: false,
        link: { ...parent.link, target: parent.link.target && `${parent.link.target}${own}/` },
      };
    }
    if (!parent.exists) return { ...parent, path: asFolder(file) };
    if (isFollowed(place, name)) return follow(name);
    const stats = lstatIfPresent(onDisk(place, file));
    if (stats?.isSymbolicLink()) {
      const target = targetOf(file);
      if (target && isBelow(BMAD, name)) linkTargets.add(target);
      return { path: asFolder(file), exists: false, link: { name, path: file, target: target && asFolder(target) } };
    }
    const exists = stats?.isDirectory() ?? false;
    return { path: asFolder(file), exists, blocker: stats && !exists ? file : undefined };
  }

  function targetOf(link: string): string | undefined {
    try {
      return relativePath(place.root, realPath(onDisk(place, link)));
    } catch (error) {
      if (systemCode(error) === 'ELOOP') return undefined;
      throw error;
    }
  }

  function resolve(name: string): ResolvedFolder {
    const folder = known.get(name) ?? find(name);
    known.set(name, folder);
    return folder;
  }
  return { resolve, linkTargets };
}
