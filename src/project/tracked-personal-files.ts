import type { Diagnostic } from '../files/errors.js';
import { trackedFiles } from '../files/run-git.js';
import { BMAD, isLocalName } from './layout.js';

/** Names the personal and local files that git tracks, with the command that ends that. */
export function checkTrackedFiles(root: string): Diagnostic | undefined {
  const files = trackedFiles(root, [BMAD]).filter(isLocalName);
  if (!files.length) return undefined;
  const quoted = files.map((file) => (/^[\w./-]+$/.test(file) ? file : `"${file}"`));
  return {
    code: 'personal-file-tracked',
    message: `git tracks ${files.length === 1 ? 'a file that is' : 'files that are'} personal or local: ${files.join(', ')}`,
    hint: `In the project folder, run: git rm --cached ${quoted.join(' ')}`,
  };
}
