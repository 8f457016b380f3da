import { mkdirSync } from 'node:fs';
import path from 'node:path';
import { extract } from 'tar/extract';
import { list } from 'tar/list';
import type { ReadEntry } from 'tar/read-entry';
import type { Link } from '../links.js';
import { badArchive, checkEntry } from './check-entry.js';

/** Writes the files, and returns the symbolic links for the caller to make. `count` is given each file's size. */
export function extractTar(file: string, cwd: string, label: string, count: (size: number) => void): Link[] {
  const links: Link[] = [];
  const garbled = new Set<string>();
  const onReadEntry = ({ path: name, type, linkpath, size }: ReadEntry) => {
    const isSymbolic = type === 'SymbolicLink';
    checkEntry(label, name, linkpath ? { target: linkpath, isSymbolic } : undefined);
    if (garbled.has(name)) throw badArchive(label, `two of its names are not UTF-8, and both read as "${name}"`);
    if (type !== 'Directory' && name.includes('\ufffd')) garbled.add(name);
    if (isSymbolic) links.push({ path: name, target: linkpath ?? '' });
    if (type !== 'Directory') count(size);
  };
  try {
    // The whole archive is read before anything is written, and the first entry that is unsafe or too much stops it.
    list({ file, sync: true, strict: true, onReadEntry, maxReadSize: 64 * 1024 });
    const filter = (_: string, entry: object) => (entry as ReadEntry).type !== 'SymbolicLink';
    extract({
      file,
      cwd,
      filter,
      sync: true,
      strict: true,
      preserveOwner: false,
      noMtime: true,
      maxReadSize: 1024 * 1024,
    });
  } catch (error) {
    const isTarError = error instanceof Error && ('tarCode' in error || error.name === 'ZlibError');
    throw isTarError && !('syscall' in error) ? badArchive(label, error.message) : error;
  }
  for (const link of links) mkdirSync(path.join(cwd, link.path, '..'), { recursive: true });
  return links;
}
