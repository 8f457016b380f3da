import { readlinkSync } from 'node:fs';
import path from 'node:path';
import { hashFile, sha256 } from '../files/content.js';
import type { Warn } from '../files/errors.js';
import { relativePath } from '../files/paths.js';
import { listFilesBelow, lstatIfPresent, realPath, statIfPresent } from '../files/probe.js';
import { leavesProject, locate, mayWrite, type Place } from '../project/place.js';
import type { Records } from '../project/records.js';
import type { FileState } from './make-plan.js';
import type { Wanted } from './wanted.js';

/** What is at `file`, unless that is nothing or a folder. A link is not followed: it is the user's edit. */
export function lookAt(file: string): FileState['disk'] {
  const stats = lstatIfPresent(file);
  if (!stats || stats.isDirectory()) return undefined;
  if (stats.isSymbolicLink()) return { hash: `link:${sha256(readlinkSync(file))}` };
  const executable = process.platform === 'win32' ? undefined : (stats.mode & 0o100) !== 0;
  return { hash: stats.isFile() ? hashFile(file).hash : 'special', executable };
}

interface RealFolder {
  /** Ends in a slash, unless it is the root. */
  path: string;
  exists: boolean;
  /** The file that stands where this folder, or one above it, should be. */
  blocker?: string;
}

/** Returns a function that follows the links in a folder's name. Each folder is looked at once. */
function folderResolver(place: Place): (name: string) => RealFolder {
  const known = new Map<string, RealFolder>([['.', { path: '', exists: true }]]);
  function find(name: string): RealFolder {
    const parent = resolve(path.posix.dirname(name));
    if (!parent.exists) return { ...parent, path: `${parent.path}${path.posix.basename(name)}/` };
    const real = realPath(locate(place, name));
    const stats = statIfPresent(real);
    const file = relativePath(place.root, real);
    const exists = stats?.isDirectory() ?? false;
    return { path: file && `${file}/`, exists, blocker: stats && !exists ? file : undefined };
  }
  function resolve(name: string): RealFolder {
    const folder = known.get(name) ?? find(name);
    known.set(name, folder);
    return folder;
  }
  return resolve;
}

/** Where case does not count, a file that the source renamed by case alone shows up under both names. */
function forgetCaseTwins(place: Place, slots: FileState[]): void {
  const going = new Map(slots.flatMap((slot) => (slot.disk && !slot.wanted ? [[slot.path.toLowerCase(), slot]] : [])));
  const inode = ({ path: file }: FileState) => lstatIfPresent(path.resolve(place.root, file))?.ino;
  for (const slot of going.size ? slots : []) {
    const twin = slot.wanted && slot.disk && going.get(slot.path.toLowerCase());
    if (twin && inode(twin) === inode(slot)) slot.disk = undefined;
  }
}

/** Joins wanted and recorded files with the disk. Names that lead to one file, through a link, share a slot. */
export function surveyDisk(place: Place, wanted: Wanted, { lock, receipt }: Records, warn: Warn): FileState[] {
  const resolveFolder = folderResolver(place);
  const slots = new Map<string, FileState>();
  const slotAt = (file: string, name: string, exists = true): FileState => {
    const slot = slots.get(file) ?? {
      name,
      path: file,
      disk: exists ? lookAt(path.resolve(place.root, file)) : undefined,
    };
    slots.set(file, slot);
    return slot;
  };

  const executable = new Set(receipt?.executable);
  const blockers = new Set<string>();
  const names = new Set([...wanted.keys(), ...Object.keys(lock?.files ?? {}), ...Object.keys(receipt?.files ?? {})]);
  for (const name of names) {
    const entry = wanted.get(name);
    const folder = resolveFolder(path.posix.dirname(name));
    const follows = entry?.kind === 'merged' && folder.exists;
    const file = follows
      ? relativePath(place.root, realPath(locate(place, name)))
      : folder.path + path.posix.basename(name);
    if (!mayWrite(place, file)) {
      if (entry) throw leavesProject(place, name, file);
      const above = name.split('/').slice(0, 2).join('/');
      const message = 'a link leads from here out of the project, so the files behind it are left alone';
      warn({
        code: 'unsafe-path',
        file: locate(place, above),
        message,
        hint: 'Delete them by hand if they should go.',
      });
      continue;
    }
    const slot = slotAt(file, name, folder.exists);
    slot.wanted ??= entry;
    slot.lock ??= lock?.files[name];
    slot.receipt ??= receipt?.files[name];
    slot.wasExecutable ||= executable.has(name);
    if (!entry?.content || slot.disk) continue;
    if (folder.blocker) blockers.add(folder.blocker);
    const below = folder.exists ? listFilesBelow(path.resolve(place.root, file)) : [];
    for (const inner of below) blockers.add(`${file}/${inner}`);
  }
  for (const file of blockers) slotAt(file, file).inTheWay = true;

  const all = [...slots.values()];
  forgetCaseTwins(place, all);
  return all;
}
