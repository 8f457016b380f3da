import { createHash } from 'node:crypto';
import { createReadStream, mkdirSync } from 'node:fs';
import path from 'node:path';
import { pipeline } from 'node:stream/promises';
import { extract, list, type ReadEntry } from 'tar';
import { BmadError } from '../../files/errors.js';
import { sourceMeter } from '../../files/limits.js';
import { listFolder } from '../../files/probe.js';
import { findInCache, storeInCache, withScratchFolder } from '../cache.js';
import type { Fetched, FetchOptions } from '../fetching.js';

function leaves(name: string): boolean {
  const plain = name.replaceAll('\\', '/');
  return path.win32.isAbsolute(plain) || /^[a-z]:|^\.\.(\/|$)/i.test(path.posix.normalize(plain));
}

function entryProblem({ path: name, type, linkpath = '' }: ReadEntry): string | undefined {
  if (leaves(name) || name.split(/[\\/]/).includes('..')) return `the entry "${name}" leaves the archive's folder`;
  const target = type === 'SymbolicLink' ? path.posix.join(path.posix.dirname(name), linkpath) : linkpath;
  if (linkpath && (leaves(target) || path.win32.isAbsolute(linkpath)))
    return `the link "${name}" points outside the archive`;
  return undefined;
}

function badArchive(label: string, cause: string): BmadError {
  const hint = 'Make the archive again with `npm pack` or `tar czf`, or add the unpacked folder.';
  return new BmadError({ code: 'bad-archive', message: `${label} cannot be unpacked: ${cause}`, hint });
}

/** Reads the whole archive before anything is written, and stops at the first entry that is unsafe or too much. */
function checkArchive(file: string, label: string): void {
  const count = sourceMeter(label);
  const onReadEntry = (entry: ReadEntry) => {
    const problem = entryProblem(entry);
    if (problem) throw badArchive(label, problem);
    if (entry.type !== 'Directory') count(entry.size);
  };
  list({ file, sync: true, strict: true, onReadEntry, maxReadSize: 64 * 1024 });
}

/** Archives usually wrap everything in one folder. */
function unwrapped(folder: string): string {
  const [only, ...others] = listFolder(folder);
  return only?.isDirectory() && !others.length ? path.join(folder, only.name) : folder;
}

export function cachedArchive(integrity: string, label: string, { warn }: FetchOptions): Fetched | undefined {
  const entry = findInCache(integrity, { label, warn });
  return entry && { folder: unwrapped(entry.folder), integrity };
}

export async function unpackArchive(file: string, label: string, options: FetchOptions): Promise<Fetched> {
  const hash = createHash('sha512');
  await pipeline(createReadStream(file), hash);
  const integrity = `sha512-${hash.digest('base64')}`;
  return (
    cachedArchive(integrity, label, options) ??
    withScratchFolder(async (scratch) => {
      const cwd = path.join(scratch, 'files');
      mkdirSync(cwd);
      try {
        checkArchive(file, label);
        extract({ file, cwd, sync: true, strict: true, preserveOwner: false, noMtime: true, maxReadSize: 1024 * 1024 });
      } catch (error) {
        const isTarError = error instanceof Error && ('tarCode' in error || error.name === 'ZlibError');
        throw isTarError && !('syscall' in error) ? badArchive(label, error.message) : error;
      }
      return { folder: unwrapped(storeInCache(cwd, integrity, label, {}).folder), integrity };
    })
  );
}
