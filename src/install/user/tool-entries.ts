import { gitRefusal, trackedFiles } from '../../files/git/run-git.js';
import { isBelow } from '../../project/layout.js';
import { mayWrite, type Place, pathOf } from '../../project/place.js';

/** The entries of the tools' folders: a skill's folder, or a single file such as a pointer. All is by name. */
export interface ToolEntries {
  /** False in a repository that git refuses to read. */
  isKnown: boolean;
  /** The entry that a file is, or is in. */
  entryOf(file: string): string;
  /** Where an entry or a file is, once links to its tool's folder are followed. One tool's folder may be a link to another's. */
  pathOf(name: string): string;
  /** Whether git tracks this file, or any in this entry. */
  isTracked(name: string): boolean;
  /** The names of the folders that git tracks in these folders. */
  trackedIn(folders: readonly string[]): string[];
}

/** Asks git once. */
export function readToolEntries(place: Place, skillFolders: readonly string[]): ToolEntries {
  const folders = [...new Set([...skillFolders, ...place.pointerFolders])].sort((a, b) => b.length - a.length);
  const paths = folders.map((folder) => pathOf(place, folder)).filter((folder) => mayWrite(place, folder));
  const entryBelow = (among: string[]) => (file: string) => {
    const folder = among.find((one) => isBelow(one, file));
    return folder === undefined ? file : `${folder}/${file.slice(folder.length + 1).split('/', 1)[0]}`;
  };
  const files = trackedFiles(
    place.root,
    paths.map((folder) => `:(literal)${folder}`),
  );
  const tracked = new Set(files.map(entryBelow(paths)));
  const known = new Map<string, string>();
  const entryOf = entryBelow(folders);
  const all = new Set([...files, ...tracked]);
  function pathOfName(name: string): string {
    const slash = entryOf(name).lastIndexOf('/');
    const folder = name.slice(0, slash);
    if (!known.has(folder)) known.set(folder, pathOf(place, folder));
    return known.get(folder) + name.slice(slash);
  }
  return {
    isKnown: files.length > 0 || !gitRefusal(place.root),
    entryOf,
    pathOf: pathOfName,
    isTracked: (name) => all.has(pathOfName(name)),
    trackedIn: (among) =>
      among
        .map((folder) => pathOf(place, folder))
        .flatMap((folder) =>
          [...tracked].flatMap((entry) => (isBelow(folder, entry) ? entry.slice(folder.length + 1) : [])),
        ),
  };
}
