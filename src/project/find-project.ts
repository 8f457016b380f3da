import { readFileSync } from 'node:fs';
import path from 'node:path';
import { BmadError } from '../files/errors.js';
import { ancestors } from '../files/paths.js';
import { isFile, isFolder, statIfPresent } from '../files/probe.js';
import { expandHome } from '../files/user-folders.js';
import { BMAD, SCRIPTS } from './layout.js';
import { enclosingProject } from './packages.js';

/** A package stands for the project around it. */
const projectAt = (folder: string): string => (isFolder(path.join(folder, BMAD)) && enclosingProject(folder)) || folder;

export function nearestProject(folder: string): string | undefined {
  const nearest = ancestors(path.resolve(folder)).find((candidate) => isFolder(path.join(candidate, BMAD)));
  return nearest && (enclosingProject(nearest) ?? nearest);
}

function scriptProject(): string | undefined {
  const scripts = path.dirname(process.argv[1] ?? '');
  const root = path.resolve(scripts, '..', '..');
  return path.join(root, SCRIPTS) === path.resolve(scripts) ? root : undefined;
}

/** The folder given; else the nearest with `_bmad/` at or above the working directory; else the running script's. */
export function findProject(given?: string): string | undefined {
  if (given === undefined) return nearestProject(process.cwd()) ?? scriptProject();
  const root = path.resolve(expandHome(given));
  if (isFolder(root)) return projectAt(root);
  throw new BmadError({
    code: 'no-such-folder',
    file: root,
    message: 'the project folder does not exist',
    hint: 'Check the path given as --project-root or --directory.',
  });
}

/**
 * As `findProject`, for a command that writes. A git repository inside a project, such as a submodule or a clone in a
 * scratch folder, is not part of it, so the search ends at the top of the nearest repository.
 */
export function findProjectToChange(given?: string): string | undefined {
  if (given !== undefined) return findProject(given);
  const isTop = (folder: string) => isFolder(path.join(folder, BMAD)) || statIfPresent(path.join(folder, '.git'));
  const top = ancestors(process.cwd()).find(isTop);
  return top && isFolder(path.join(top, BMAD)) ? projectAt(top) : scriptProject();
}

export function requireProject(given?: string, find = findProject): string {
  const root = find(given);
  if (root && isFolder(path.join(root, BMAD))) return root;
  const scope = findProject(given) ? ' in this git repository' : '';
  throw new BmadError({
    code: 'no-project',
    message: `there is no ${BMAD} folder ${root ? `in ${root}` : `at or above ${process.cwd()}${scope}`}`,
    hint: 'Run `bmad install` in the project, or name it with --project-root.',
  });
}

/** The same project in the main worktree, when `root` is in a linked one. */
function mainWorktreeProject(root: string): string | undefined {
  const top = ancestors(root).find((folder) => statIfPresent(path.join(folder, '.git')));
  if (!top || !isFile(path.join(top, '.git'))) return undefined;
  const gitFolder = path.resolve(top, readFileSync(path.join(top, '.git'), 'utf8').replace('gitdir:', '').trim());
  const pointer = path.join(gitFolder, 'commondir');
  if (!isFile(pointer)) return undefined;
  const common = path.resolve(gitFolder, readFileSync(pointer, 'utf8').trim());
  return path.basename(common) === '.git' ? path.join(common, '..', path.relative(top, root)) : undefined;
}

/** A git-ignored file of `_bmad/`. A linked worktree that lacks it uses the main worktree's. */
export function personalFile(root: string, name: string): string {
  const own = path.join(root, name);
  const main = isFile(own) ? undefined : mainWorktreeProject(root);
  const shared = main && path.join(main, name);
  return shared && isFile(shared) ? shared : own;
}

/** Each place from which a personal file in the folder `name` may come. */
export function personalFolders(root: string, name: string): string[] {
  return [root, mainWorktreeProject(root)].flatMap((project) => (project ? path.join(project, name) : []));
}
