import type { Diagnostic } from '../files/errors.js';
import { trackedFiles } from '../files/git/run-git.js';
import { BMAD, isBelow } from './layout.js';
import type { Lock } from './lock/lock.js';
import { type Place, pathOf } from './place.js';
import { skillLinks } from './skill-links.js';
import { untrackCommand } from './tracked-personal-files.js';

/**
 * What `gitignore = true` keeps out of git in one folder, relative to it: each skill or pointer of a tool's folder. In
 * `_bmad/` it is each entry of a module's folder, because that may also hold a view or a file of the project's own.
 */
export function installedEntries(folder: string, names: readonly string[]): string[] {
  const depth = folder === BMAD ? 2 : 1;
  const inner = names.flatMap((name) => (isBelow(folder, name) ? name.slice(folder.length + 1) : []));
  return [...new Set(inner.map((name) => name.split('/', depth).join('/')))].sort();
}

/** To ignore a file does nothing while git tracks it. */
export function checkTrackedInstall(place: Place, lock: Lock): Diagnostic | undefined {
  const names = [...Object.keys(lock.files), ...skillLinks(place, lock.modules).map(({ name }) => name)];
  const entries = [...new Set([BMAD, ...lock.skillFolders, ...place.pointerFolders])].flatMap((folder) =>
    installedEntries(folder, names).map((entry) => `${pathOf(place, folder)}/${entry}`),
  );
  const files = trackedFiles(place.root);
  const tracked = [...new Set(entries)].filter((entry) => files.some((file) => isBelow(entry, file)));
  if (!tracked.length) return undefined;
  return {
    code: 'installed-file-tracked',
    message: 'gitignore = true, but git still tracks installed files',
    hint: `This keeps them on your disk. In the project folder, run: ${untrackCommand(tracked, '-r -q ')}`,
  };
}
