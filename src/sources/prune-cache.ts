import path from 'node:path';
import { isMissing } from '../files/errors.js';
import { compareText } from '../files/paths.js';
import { listFilesBelow, listFolder, lstatIfPresent } from '../files/probe.js';
import { abandonedScratchFolders, discardEntry, ENTRY_FILE, entriesFolder, readEntryRecord } from './cache.js';

const DAY_MS = 24 * 3600_000;

export interface CachedDownload {
  folder: string;
  /** Unknown for what an earlier release or a killed run left, which nothing uses. */
  source?: string;
  bytes: number;
  lastUsed?: Date;
}

export function bytesBelow(folder: string): number {
  return listFilesBelow(folder).reduce((sum, file) => sum + (lstatIfPresent(path.join(folder, file))?.size ?? 0), 0);
}

/** What the cache holds, the largest first. */
export function listDownloads(): CachedDownload[] {
  const entries = listFolder(entriesFolder()).map(({ name }) => path.join(entriesFolder(), name));
  const downloads = [...entries, ...abandonedScratchFolders()].map((folder): CachedDownload => {
    const source = readEntryRecord(folder)?.source;
    const lastUsed = source === undefined ? undefined : lstatIfPresent(path.join(folder, ENTRY_FILE))?.mtime;
    return { folder, source, bytes: bytesBelow(folder), lastUsed };
  });
  return downloads.sort((a, b) => b.bytes - a.bytes || compareText(a.folder, b.folder));
}

/** The downloads that no run has used for this many days. */
export function unusedFor(days: number, downloads: CachedDownload[]): CachedDownload[] {
  return downloads.filter(({ lastUsed }) => !lastUsed || !days || Date.now() - lastUsed.getTime() >= days * DAY_MS);
}

export function removeDownloads(downloads: CachedDownload[]): void {
  for (const { folder } of downloads) {
    try {
      discardEntry(folder);
    } catch (error) {
      // Another process has removed it.
      if (!isMissing(error)) throw error;
    }
  }
}
