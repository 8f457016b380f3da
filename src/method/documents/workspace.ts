import path from 'node:path';
import { BmadError, type Warn } from '../../files/errors.js';
import { isInside, relativePath } from '../../files/paths.js';
import { expandTokens } from '../../files/text/expand-tokens.js';
import { expandHome } from '../../files/user-folders.js';
import { allConfig, configLookup, type Lookup } from '../../overrides/config/config-tokens.js';
import { readConfig } from '../../overrides/config/read-config.js';
import { findProject, nearestProject } from '../../project/find-project.js';

/** Where documents are written. It needs no install: without `_bmad/`, the working directory is the project. */
export interface Workspace {
  root: string;
  /** Where a relative path starts, if not in the working directory. */
  cwd?: string;
  lookup: Lookup;
  warn: Warn;
}

/** `near` is a file whose project applies when the working directory is in none. */
export function openWorkspace(projectRoot: string | undefined, warn: Warn, near?: string): Workspace {
  const root = findProject(projectRoot) ?? (near ? nearestProject(path.dirname(near)) : undefined) ?? process.cwd();
  return { root, lookup: configLookup(root, allConfig(readConfig(root, warn).values)), warn };
}

export function expandPath(given: string, { lookup }: Workspace): string {
  const expanded = expandTokens(expandHome(given), lookup);
  const [token] = /(?<!\{)\{[\w.-]+\}/.exec(expanded.replace(lookup('project-root') ?? '', '')) ?? [];
  if (!token) return expanded;
  throw new BmadError({
    code: 'unknown-token',
    message: `${token} in the path ${given} has no value`,
    hint: '`bmad config` shows the keys of this project. Use one of those, or write the folder out.',
  });
}

/** A path from the command line. One that starts with a token starts at the project, wherever the command runs. */
export function resolveArgument(given: string, workspace: Workspace): string {
  return path.resolve(given.startsWith('{') ? workspace.root : (workspace.cwd ?? '.'), expandPath(given, workspace));
}

/** How a draft spells a path: from the project where it can, so that the draft works in another clone. */
export function storedPath(file: string, { root }: Workspace): string {
  return isInside(root, file) ? relativePath(root, file) : file;
}
