import { mkdirSync } from 'node:fs';
import path from 'node:path';
import { extract } from 'tar/extract';
import { list } from 'tar/list';
import type { ReadEntry } from 'tar/read-entry';
import type { Link } from '../links.js';
import { withoutTwins } from '../twin-names.js';
import { badArchive, checkEntry, type Extracted } from './check-entry.js';

/** Writes the files. `count` is given each file's size. */
export function extractTar(file: string, cwd: string, label: string, count: (size: number) => void): Extracted {
  const links: Link[] = [];
  const names: string[] = [];
  const garbled = new Set<string>();
  const onReadEntry = ({ path: name, type, linkpath, size }: ReadEntry) => {
    const isSymbolic = type === 'SymbolicLink';
    checkEntry(label, name, linkpath ? { target: linkpath, isSymbolic } : undefined);
    if (garbled.has(name)) throw badArchive(label, `two of its names are not UTF-8, and both read as "${name}"`);
    if (type !== 'Directory' && name.includes('\ufffd')) garbled.add(name);
    if (isSymbolic) links.push({ path: name, target: linkpath ?? '' });
    if (type === 'Directory') return;
    count(size);
    names.push(name);
  };
  try {
    // The whole archive is read before anything is written, and the first entry that is unsafe or too much stops it.
    list({ file, sync: true, strict: true, onReadEntry, maxReadSize: 64 * 1024 });
    const { keeps, twins } = withoutTwins(names, cwd);
    const filter = (name: string, entry: object) => keeps(name) && (entry as ReadEntry).type !== 'SymbolicLink';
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
    const kept = links.filter((link) => keeps(link.path));
    for (const link of kept) mkdirSync(path.join(cwd, link.path, '..'), { recursive: true });
    return { links: kept, twins };
  } catch (error) {
    const isTarError = error instanceof Error && ('tarCode' in error || error.name === 'ZlibError');
    throw isTarError && !('syscall' in error) ? badArchive(label, error.message) : error;
  }
}
