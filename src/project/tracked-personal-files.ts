import type { Diagnostic } from '../files/errors.js';
import { gitRefusal, trackedFiles } from '../files/run-git.js';
import { BMAD, isLocalName } from './layout.js';

/** Names the personal and local files that git tracks, with the command that ends that. */
export function checkTrackedFiles(root: string): Diagnostic | undefined {
  const tracked = trackedFiles(root, [BMAD]);
  const refusal = tracked.length ? undefined : gitRefusal(root);
  if (refusal) {
    const message = `git refuses this repository, so bmad cannot tell which files are tracked: ${refusal}`;
    const hint =
      'Run `git status` in it, and follow what git says. For a folder that another user owns, that is `safe.directory`.';
    return { code: 'git-refuses', file: root, message, hint };
  }
  const files = tracked.filter(isLocalName);
  if (!files.length) return undefined;
  const quoted = files.map((file) => (/^[\w./-]+$/.test(file) ? file : `"${file}"`));
  return {
    code: 'personal-file-tracked',
    message: `git tracks ${files.length === 1 ? 'a file that is' : 'files that are'} personal or local: ${files.join(', ')}`,
    hint: `In the project folder, run: git rm --cached ${quoted.join(' ')}`,
  };
}
