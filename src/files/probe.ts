import { type Dirent, lstatSync, readdirSync, readlinkSync, realpathSync, type Stats, statSync } from 'node:fs';
import path from 'node:path';
import { isMissing } from './errors.js';
import { compareText } from './paths.js';

function unlessMissing<Result>(look: () => Result): Result | undefined {
  try {
    return look();
  } catch (error) {
    if (isMissing(error)) return undefined;
    throw error;
  }
}

export function statIfPresent(file: string): Stats | undefined {
  return unlessMissing(() => statSync(file, { throwIfNoEntry: false }));
}

export function lstatIfPresent(file: string): Stats | undefined {
  return unlessMissing(() => lstatSync(file, { throwIfNoEntry: false }));
}

export const isFile = (file: string): boolean => statIfPresent(file)?.isFile() ?? false;
export const isFolder = (file: string): boolean => statIfPresent(file)?.isDirectory() ?? false;

/** A folder's entries by name. A missing folder has none. */
export function listFolder(folder: string): Dirent[] {
  const entries = unlessMissing(() => readdirSync(folder, { withFileTypes: true })) ?? [];
  return entries.sort((a, b) => compareText(a.name, b.name));
}

/** Everything below `folder` that is not a folder, relative to it and with forward slashes. Links are not followed. */
export function listFilesBelow(folder: string): string[] {
  return listFolder(folder).flatMap((entry) =>
    entry.isDirectory()
      ? listFilesBelow(path.join(folder, entry.name)).map((file) => `${entry.name}/${file}`)
      : entry.name,
  );
}

/** Where `file` really is or would be: links are followed even when their target does not exist yet. */
export function realPath(file: string): string {
  // Asking first is cheaper than the error for a missing file.
  const stats = lstatIfPresent(file);
  const existing = stats && unlessMissing(() => realpathSync.native(file));
  if (existing) return existing;
  if (path.dirname(file) === file) return file;
  const parent = realPath(path.dirname(file));
  return stats?.isSymbolicLink()
    ? realPath(path.resolve(parent, readlinkSync(file)))
    : path.join(parent, path.basename(file));
}
