import { UNMANAGED_FOLDERS } from '../config/project.js';
import type { Diagnostic } from '../files/errors.js';
import { trackedFiles } from '../files/run-git.js';

function belongsOutOfGit(file: string): boolean {
  const view = /^_bmad\/([^/]+)\/config\.yaml$/.exec(file)?.[1];
  if (view) return !UNMANAGED_FOLDERS.includes(view);
  return /^_bmad\/(config\.user\.[^/]+$|custom\/.*\.user\.toml$|(\.state|backups|render)\/(?!\.gitignore$))/.test(file);
}

/** Names the personal and local files that git tracks, with the command that ends that. */
export function checkTrackedFiles(root: string): Diagnostic | undefined {
  const files = trackedFiles(root, ['_bmad']).filter(belongsOutOfGit);
  if (!files.length) return undefined;
  const quoted = files.map((file) => (/^[\w./-]+$/.test(file) ? file : `"${file}"`));
  return {
    code: 'personal-file-tracked',
    message: `git tracks ${files.length === 1 ? 'a file that is' : 'files that are'} personal or local: ${files.join(', ')}`,
    hint: `In the project folder, run: git rm --cached ${quoted.join(' ')}`,
  };
}
