import path from 'node:path';
import { ignoreWarnings } from '../../files/errors.js';
import { ancestors } from '../../files/paths.js';
import { isFile, isFolder } from '../../files/probe.js';
import { readText } from '../../files/read-text.js';

function textIn(folder: string, name: string): string {
  const file = path.join(folder, name);
  return isFile(file) ? readText(file, ignoreWarnings) : '';
}

const isWorkspaceRoot = (folder: string): boolean =>
  isFile(path.join(folder, 'pnpm-workspace.yaml')) || /"workspaces"\s*:\s*[[{]/.test(textIn(folder, 'package.json'));

/**
 * Where npm must run to read the `.npmrc` that knows this package, or else a private name would be asked of the public
 * registry. That is the root of an npm, yarn or pnpm workspace, unless the package within names a registry itself.
 */
export function npmFolder(projectRoot: string, spec: string): string | undefined {
  const folders = ancestors(projectRoot).filter(isFolder);
  const own = folders.find((folder) => isFile(path.join(folder, 'package.json')));
  const workspace = folders.find((folder) => isWorkspaceRoot(folder) && isFile(path.join(folder, '.npmrc')));
  if (!own || !workspace) return folders[0];
  const scope = /^@[^/]+/.exec(spec)?.[0];
  const setsKey = (folder: string, key: string) =>
    textIn(folder, '.npmrc')
      .split('\n')
      .some((line) => line.split('=')[0]?.trim() === key);
  const keys = [...(scope ? [`${scope}:registry`] : []), 'registry'];
  return keys.flatMap((key) => [own, workspace].filter((folder) => setsKey(folder, key)))[0] ?? workspace;
}
