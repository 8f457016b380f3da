// In a monorepo, a *package* is a folder inside a project whose `_bmad/` holds overrides and no install of its own.
import path from 'node:path';
import { ancestors, isInside } from '../files/paths.js';
import { isFile, isFolder, statIfPresent } from '../files/probe.js';
import { expandHome, homeFolder } from '../files/user-folders.js';
import { BMAD, LOCK, MANIFESTS, RECEIPT, TEAM_ANSWERS, TEAM_VIEW } from './layout.js';

/** With any of these a folder is a project by itself, whether bmad, bmad-method or `register` set it up. */
const SIGNS_OF_INSTALL = [LOCK, TEAM_ANSWERS, TEAM_VIEW, MANIFESTS, RECEIPT];

const has = (folder: string, name: string) => statIfPresent(path.join(folder, name)) !== undefined;
const isInstalled = (folder: string) => SIGNS_OF_INSTALL.some((name) => has(folder, name));

/** The project that `folder` lies in and that has a lock, unless `folder` is installed itself. Git's top ends the search. */
export function enclosingProject(folder: string): string | undefined {
  for (const candidate of ancestors(folder)) {
    if (isInstalled(candidate)) {
      const encloses = candidate !== folder && candidate !== homeFolder() && isFile(path.join(candidate, LOCK));
      return encloses ? candidate : undefined;
    }
    if (has(candidate, '.git')) return undefined;
  }
  return undefined;
}

/** The packages of the project `root` that `start` is in, outermost first. */
export function packagesAt(root: string, start: string): string[] {
  const folder = path.resolve(expandHome(start));
  if (folder === root || !isInside(root, folder)) return [];
  const between = ancestors(folder).filter((one) => one.length > root.length);
  return between.filter((one) => isFolder(path.join(one, BMAD)) && enclosingProject(one) === root).reverse();
}

/** The packages whose overrides apply: those at the folder given as the project, else those at the working directory. */
export function currentPackages(root: string, given?: string): string[] {
  const named = given === undefined ? [] : packagesAt(root, given);
  return named.length ? named : packagesAt(root, process.cwd());
}
