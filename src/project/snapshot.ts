import path from 'node:path';
import { hashBytes, hashFile } from '../files/content.js';
import type { Diagnostic, Warn } from '../files/errors.js';
import type { FileIndex } from '../files/file-index.js';
import { hashLink } from '../files/links.js';
import { entryPath } from '../files/paths.js';
import { isFolder, listFolder, lstatIfPresent, realPath, statIfPresent } from '../files/probe.js';
import { decodeText, readBytes } from '../files/read-text.js';
import { personalFile } from './find-project.js';
import { STATE } from './layout.js';
import { locate, type Place } from './place.js';
import { indexOf } from './stored-index.js';

/** What stands at a path, if that is neither nothing nor a folder. */
export interface DiskFile {
  hash: string;
  /** Only a regular file has one. */
  rawHash?: string;
  /** Unknown where the system has no run bits. */
  executable?: boolean;
  isLink?: boolean;
  /** Its encoding had to be guessed, so writing its text back may garble it. */
  isGuessed?: boolean;
}

/**
 * The project as one plan sees it. Each file is read once, when it is first asked for, and its hash is taken from those
 * very bytes. So a change carries the hash of the text that it was made from. All paths are absolute.
 */
export interface Snapshot {
  readonly place: Place;
  /** Follows links. */
  bytes(file: string): Buffer | undefined;
  /** The bytes, decoded as `decodeText` does. */
  text(file: string, warn: Warn): string | undefined;
  /** Does not follow a link at `file`. */
  look(file: string): DiskFile | undefined;
  isExecutable(file: string): boolean;
  /** The names in a folder. */
  list(folder: string): string[];
  /** The paths of all that lies below a folder, relative to it. */
  filesBelow(folder: string): string[];
  /** Where a git-ignored file of `_bmad/` is read from, which in a linked worktree may be the main one. */
  personalFile(name: string): string;
  /** Whether any file that was read, or any folder that was listed, is different now. */
  hasMoved(): boolean;
}

const isExecutable = (mode: number) => (process.platform === 'win32' ? undefined : (mode & 0o100) !== 0);

/** What is at `file` at this moment. With no `index` it is read, whatever its size and times say. */
export function lookAt(file: string, index?: FileIndex): DiskFile | undefined {
  const stats = lstatIfPresent(file);
  if (!stats || stats.isDirectory()) return undefined;
  if (stats.isSymbolicLink()) return { hash: hashLink(file), isLink: true };
  const executable = isExecutable(stats.mode);
  if (!stats.isFile()) return { hash: 'special', executable };
  const { hash, rawHash } = index?.hashes(file, stats) ?? hashFile(file);
  return { hash, rawHash, executable };
}

function once<Value>(known: Map<string, Value>, key: string, find: (key: string) => Value): Value {
  if (!known.has(key)) known.set(key, find(key));
  return known.get(key) as Value;
}

export function takeSnapshot(place: Place): Snapshot {
  const contents = new Map<string, Buffer | undefined>();
  const looks = new Map<string, DiskFile | undefined>();
  const listings = new Map<string, { name: string; isFolder: boolean }[]>();

  function read(file: string): Buffer | undefined {
    const stats = statIfPresent(file);
    const found = stats && readBytes(file);
    once(looks, realPath(file), () => found && { ...hashBytes(found), executable: isExecutable(stats.mode) });
    return found;
  }
  const bytes = (file: string) => once(contents, file, read);
  const index = indexOf(place);
  const look = (file: string) => once(looks, file, () => lookAt(file, index));

  function text(file: string, warn: Warn): string | undefined {
    const found = bytes(file);
    const noteGuess = (warning: Diagnostic) => {
      const disk = looks.get(realPath(file));
      if (disk) disk.isGuessed = true;
      warn(warning);
    };
    return found && decodeText(found, file, noteGuess);
  }

  // Taking the mutex makes the state folder, and on a first install the folders above it. That is no news.
  const state = locate(place, STATE);
  const isForMutex = (folder: string): boolean =>
    folder === state ||
    (state.startsWith(folder + path.sep) &&
      isFolder(folder) &&
      listFolder(folder).every(({ name }) => isForMutex(entryPath(folder, name))));
  const entriesOf = (folder: string) =>
    listFolder(folder)
      .filter(({ name }) => !isForMutex(entryPath(folder, name)))
      .map((entry) => ({ name: entry.name, isFolder: entry.isDirectory() }));

  const filesBelow = (folder: string): string[] =>
    once(listings, folder, entriesOf).flatMap((entry) =>
      entry.isFolder ? filesBelow(path.join(folder, entry.name)).map((file) => `${entry.name}/${file}`) : entry.name,
    );

  function hasChanged([file, before]: [string, Buffer | undefined]): boolean {
    const now = statIfPresent(file) && readBytes(file);
    return now && before ? !now.equals(before) : now !== before;
  }

  return {
    place,
    bytes,
    text,
    look,
    isExecutable: (file) => look(file)?.executable ?? false,
    list: (folder) => once(listings, folder, entriesOf).map(({ name }) => name),
    filesBelow,
    personalFile: (name) => (place.global ? locate(place, name) : personalFile(place.root, name)),
    hasMoved: () =>
      [...contents].some(hasChanged) ||
      [...listings].some(([folder, before]) => JSON.stringify(entriesOf(folder)) !== JSON.stringify(before)),
  };
}
