import path from 'node:path';
import { type Diagnostic, ignoreWarnings } from '../files/errors.js';
import { gitRefusal, trackedFiles } from '../files/git/run-git.js';
import { readTextIfPresent } from '../files/read-text.js';
import { commitsViews } from './committed-views.js';
import { BMAD, CUSTOM, IGNORE_FILE, isBelow, isLocalName, moduleView, RECEIPT } from './layout.js';
import { KEEP_OUT } from './lock/user-lock.js';
import { locate, type Place, pathOf } from './place.js';
import { readReceipt, readUserLock } from './records.js';
import { takeSnapshot } from './snapshot.js';

/** The installed files that hold personal text, by their paths. */
export function personalCopiesIn(place: Place): string[] {
  const [snapshot, file] = [takeSnapshot(place), locate(place, RECEIPT)];
  const receipt = snapshot.bytes(file)?.includes('"personal"')
    ? readReceipt(snapshot, file, ignoreWarnings)
    : undefined;
  return Object.values(receipt?.personal ?? {}).flatMap(({ files }) =>
    Object.keys(files).map((name) => pathOf(place, name)),
  );
}

/** The user layer's files that lie in no folder of its own, such as pointers, by their paths. */
export function looseUserFilesIn(place: Place): string[] {
  const names = Object.keys(readUserLock(takeSnapshot(place), ignoreWarnings)?.files ?? {});
  const folders = names.filter((name) => name.endsWith(`/${KEEP_OUT.name}`)).map(path.posix.dirname);
  const loose = names.filter((name) => !folders.some((folder) => isBelow(folder, name)));
  return loose.map((name) => `${pathOf(place, path.posix.dirname(name))}/${path.posix.basename(name)}`);
}

export function untrackCommand(files: readonly string[], flags = ''): string {
  return `git rm ${flags}--cached ${files.map((file) => (/^[\w./-]+$/.test(file) ? file : `"${file}"`)).join(' ')}`;
}

/** Names the personal and local files that git tracks, with the command that ends that. */
export function checkTrackedFiles(place: Place, commitViews?: boolean): Diagnostic | undefined {
  const { root } = place;
  const copies = personalCopiesIn(place);
  const ofPackages = ['.user.toml', '.user/**'].map((ending) => `:(glob)*/**/${CUSTOM}/*${ending}`);
  const tracked = trackedFiles(root, [BMAD, ...ofPackages, ...copies.map((file) => `:(literal)${file}`)]);
  const refusal = tracked.length ? undefined : gitRefusal(root);
  if (refusal) {
    const message = `git refuses this repository, so bmad cannot tell which files are tracked: ${refusal}`;
    const hint =
      'Run `git status` in it, and follow what git says. For a folder that another user owns, that is `safe.directory`.';
    return { code: 'git-refuses', file: root, message, hint };
  }
  const keepsViews = commitViews ?? commitsViews(readTextIfPresent(path.join(root, IGNORE_FILE), ignoreWarnings));
  const isView = (name: string) => name === moduleView(name.split('/')[1] ?? '');
  const files = tracked.filter((name) => !isBelow(BMAD, name) || (isLocalName(name) && !(keepsViews && isView(name))));
  if (!files.length) return undefined;
  return {
    code: 'personal-file-tracked',
    message: `git tracks ${files.length === 1 ? 'a file that is' : 'files that are'} personal or local: ${files.join(', ')}`,
    hint: `In the project folder, run: ${untrackCommand(files)}`,
  };
}
