import path from 'node:path';
import type { Warn } from '../files/errors.js';
import { askGit } from '../files/git/run-git.js';
import { ancestors, isInside } from '../files/paths.js';
import { realPath, statIfPresent } from '../files/probe.js';
import type { OpenSource } from './open-source.js';

/** A lock that names a folder which only one person has fails for everyone else. */
export function warnIfUnshared({ source, label }: OpenSource, root: string, warn: Warn): void {
  if (!source.localPath) return;
  const repository = ancestors(root).find((folder) => statIfPresent(path.join(folder, '.git')));
  const real = realPath(source.localPath);
  const isOutside = !isInside(repository ?? root, real);
  if (!isOutside && !(repository && askGit(repository, ['check-ignore', '--', real]))) return;
  warn({
    code: 'source-not-shared',
    message: `${label} is ${isOutside ? 'outside the project' : 'ignored by git'}, so teammates may not have it`,
    hint: 'For a team, keep the source in the repository, or give a git or npm source.',
  });
}
