import { createHash } from 'node:crypto';
import { closeSync, createReadStream, mkdirSync, openSync, readSync } from 'node:fs';
import path from 'node:path';
import { pipeline } from 'node:stream/promises';
import { sourceMeter } from '../../files/limits.js';
import { listFilesBelow, listFolder } from '../../files/probe.js';
import { type CacheEntry, findInCache, storeInCache, withScratchFolder } from '../cache.js';
import type { Fetched, FetchOptions, Gap } from '../fetching.js';
import { dropLfsPointers } from '../lfs-pointers.js';
import { makeLinks } from '../links.js';
import { badArchive } from './check-entry.js';

function firstBytes(file: string): string {
  const [descriptor, bytes] = [openSync(file, 'r'), Buffer.alloc(64)];
  try {
    return bytes.toString('latin1', 0, readSync(descriptor, bytes));
  } finally {
    closeSync(descriptor);
  }
}

/** Unpacks a tarball or a zip, which it tells apart by content. `count` is given each file's size. */
export async function extractArchive(
  file: string,
  folder: string,
  label: string,
  count = sourceMeter(label),
): Promise<Gap[]> {
  const start = firstBytes(file);
  if (/^\s*<(!doctype|html)/i.test(start))
    throw badArchive(label, 'it is a web page, such as one that asks to sign in, and not an archive');
  mkdirSync(folder, { recursive: true });
  const links = /^PK[^\w]{2}/.test(start)
    ? await (await import('./extract-zip.js')).extractZip(file, folder, label, count)
    : (await import('./extract-tar.js')).extractTar(file, folder, label, count);
  const gaps = dropLfsPointers(folder, listFilesBelow(folder));
  makeLinks(folder, links);
  return gaps;
}

/** Archives usually wrap everything in one folder. */
function asFetched({ folder: root, notes: { gaps } }: CacheEntry<{ gaps?: Gap[] }>, integrity: string): Fetched {
  const [only, ...others] = listFolder(root);
  return { folder: only?.isDirectory() && !others.length ? path.join(root, only.name) : root, root, gaps, integrity };
}

export function cachedArchive(integrity: string, label: string, { warn }: FetchOptions): Fetched | undefined {
  const entry = findInCache(integrity, { label, warn });
  return entry && asFetched(entry, integrity);
}

export async function unpackArchive(file: string, label: string, options: FetchOptions): Promise<Fetched> {
  const hash = createHash('sha512');
  await pipeline(createReadStream(file), hash);
  const integrity = `sha512-${hash.digest('base64')}`;
  const unpack = async (scratch: string) => {
    const files = path.join(scratch, 'files');
    const gaps = await extractArchive(file, files, label);
    return asFetched(storeInCache(files, integrity, label, { gaps }), integrity);
  };
  return cachedArchive(integrity, label, options) ?? withScratchFolder(unpack);
}
