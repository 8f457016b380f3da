import { createHash } from 'node:crypto';
import { closeSync, createReadStream, mkdirSync, openSync, readSync } from 'node:fs';
import path from 'node:path';
import { sourceMeter } from '../../files/limits.js';
import { listFilesBelow, listFolder } from '../../files/probe.js';
import { removeFile } from '../../files/write-file.js';
import { type CacheEntry, findInCache, storeInCache, withScratchFolder } from '../cache.js';
import { type Fetched, type FetchOptions, type Gap, NotThereError } from '../fetching.js';
import { dropLfsPointers } from '../lfs-pointers.js';
import { followLinksToGaps } from '../linked-gaps.js';
import { makeLinks } from '../links.js';
import { archiveFormat } from './signature.js';

/** How the files start in which macOS keeps another file's attributes, as `._NAME`. */
const APPLE_DOUBLE = '\0\x05\x16\x07';

function firstBytes(file: string): Buffer {
  const [descriptor, bytes] = [openSync(file, 'r'), Buffer.alloc(512)];
  try {
    return bytes.subarray(0, readSync(descriptor, bytes));
  } finally {
    closeSync(descriptor);
  }
}

function notAnArchive(label: string, start: Buffer): NotThereError {
  const isPage = start.toString().trimStart().startsWith('<');
  return new NotThereError({
    code: 'bad-archive',
    message: `${label} cannot be unpacked: it is ${isPage ? 'a web page, such as one that asks to sign in, and ' : ''}not an archive`,
    hint: isPage ? 'Download the archive in your browser, and add that file.' : 'Give a zip, a tarball or a folder.',
  });
}

/** Unpacks a tarball or a zip, which it tells apart by content. `count` is given each file's size. */
export async function extractArchive(
  file: string,
  folder: string,
  label: string,
  count = sourceMeter(label),
): Promise<Gap[]> {
  const start = firstBytes(file);
  const format = archiveFormat(start);
  if (!format) throw notAnArchive(label, start);
  mkdirSync(folder, { recursive: true });
  const { links, twins } =
    format === 'zip'
      ? await (await import('./extract-zip.js')).extractZip(file, folder, label, count)
      : (await import('./extract-tar.js')).extractTar(file, folder, label, count);
  const files = listFilesBelow(folder);
  for (const name of files.filter((each) => /(^|\/)\._[^/]+$/.test(each))) {
    if (firstBytes(path.join(folder, name)).indexOf(APPLE_DOUBLE) === 0) removeFile(path.join(folder, name));
  }
  const missing = [...dropLfsPointers(folder, files), ...twins];
  const followed = followLinksToGaps(links, missing);
  makeLinks(folder, followed.links);
  return [...missing, ...followed.gaps];
}

/** Archives usually wrap everything in one folder. */
function asFetched({ folder: root, notes: { gaps } }: CacheEntry<{ gaps?: Gap[] }>, integrity: string): Fetched {
  const [only, ...others] = listFolder(root);
  return { folder: only?.isDirectory() && !others.length ? path.join(root, only.name) : root, root, gaps, integrity };
}

export function cachedArchive(integrity: string, label: string, options: FetchOptions): Fetched | undefined {
  const entry = findInCache(integrity, { ...options, label });
  return entry && asFetched(entry, integrity);
}

export async function unpackArchive(file: string, label: string, options: FetchOptions): Promise<Fetched> {
  const [hash, shorter] = [createHash('sha512'), createHash('sha256')];
  for await (const chunk of createReadStream(file)) for (const one of [hash, shorter]) one.update(chunk);
  const integrity = `sha512-${hash.digest('base64')}`;
  const unpack = async (scratch: string) => {
    const files = path.join(scratch, 'files');
    const gaps = await extractArchive(file, files, label);
    return asFetched(storeInCache(files, integrity, label, { gaps }), integrity);
  };
  const fetched = cachedArchive(integrity, label, options) ?? (await withScratchFolder(unpack));
  return { ...fetched, sha256: shorter.digest('hex') };
}
