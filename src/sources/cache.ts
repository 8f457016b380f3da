import path from 'node:path';
import fs from 'fs-extra';
import { sha256 } from '../files/content.js';
import { isFolder, listFolder, statIfPresent } from '../files/probe.js';
import { userFolder } from '../files/user-folders.js';
import { renameWithRetry } from '../files/write-file.js';

const ABANDONED_AFTER_MS = 24 * 3600_000;

/** Where the content with this commit or integrity hash is kept. A folder that exists there is whole. */
export function cacheFolder(key: string): string {
  return path.join(userFolder('cache'), 'sources', sha256(key).slice(0, 32));
}

/** Runs `work` with an empty folder beside the cache, and removes it afterwards. */
export async function withScratchFolder<Result>(work: (folder: string) => Promise<Result>): Promise<Result> {
  const parent = path.join(userFolder('cache'), 'scratch');
  fs.ensureDirSync(parent);
  for (const { name } of listFolder(parent)) {
    const age = Date.now() - (statIfPresent(path.join(parent, name))?.mtimeMs ?? Date.now());
    if (age > ABANDONED_AFTER_MS) fs.removeSync(path.join(parent, name));
  }
  const folder = fs.mkdtempSync(parent + path.sep);
  try {
    return await work(folder);
  } finally {
    fs.removeSync(folder);
  }
}

/** Moves finished content into the cache. If another process got there first, its copy is as good. */
export function storeInCache(folder: string, key: string): string {
  const target = cacheFolder(key);
  fs.ensureDirSync(path.dirname(target));
  try {
    renameWithRetry(folder, target);
  } catch (error) {
    if (!isFolder(target)) throw error;
  }
  return target;
}
