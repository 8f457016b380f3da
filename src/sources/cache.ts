// Each download is one entry: a folder with its `files/` and an `entry.json` that holds their digest. An entry is
// written elsewhere and renamed into place, is never changed there, and is used only while it matches its digest.

import { createHash } from 'node:crypto';
import { mkdirSync, mkdtempSync, readFileSync, readlinkSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { sha256 } from '../files/content.js';
import { tolerating, type Warn } from '../files/errors.js';
import { FileIndex } from '../files/file-index.js';
import { listFolder, statIfPresent } from '../files/probe.js';
import { moveTree, removeJunk } from '../files/trees.js';
import { userFolder } from '../files/user-folders.js';
import { isRecord } from '../files/values.js';
import { renameWithRetry } from '../files/write-file.js';

const FORMAT = 1;
/** Raise it when a download would hold other files than before. Earlier entries are then not found, and are pruned in time. */
const CONTENT_RULES = 3;
const ABANDONED_AFTER_MS = 24 * 3600_000;
const RENEW_AFTER_MS = 12 * 3600_000;
export const ENTRY_FILE = 'entry.json';

export const entriesFolder = (): string => path.join(userFolder('cache'), 'sources');
export const scratchParent = (): string => path.join(userFolder('cache'), 'scratch');

export interface CacheEntry<Notes> {
  folder: string;
  /** What the kind of source wants to know again about this download. */
  notes: Notes;
}

interface EntryRecord<Notes> {
  format: number;
  /** The address that it was first fetched from. */
  source: string;
  digest: string;
  notes: Notes;
}

/** Covers names, bytes, run bits and links, and the notes too. */
function digestOf(files: string, notes: unknown, index: FileIndex): string {
  const digest = createHash('sha256').update(JSON.stringify(notes));
  const addFolder = (folder: string, prefix: string) => {
    for (const entry of listFolder(folder)) {
      const file = folder + path.sep + entry.name;
      // The Finder leaves this in each folder that it shows, and it is never installed.
      if (entry.name === '.DS_Store') continue;
      digest.update(`\0${prefix}${entry.name}\0`);
      if (entry.isDirectory()) addFolder(file, `${prefix}${entry.name}/`);
      else if (entry.isSymbolicLink()) digest.update(`link ${readlinkSync(file)}`);
      else if (entry.isFile()) {
        const stats = statSync(file);
        digest.update(`${stats.mode & 0o100} ${index.hashes(file, stats).rawHash}`);
      }
    }
  };
  addFolder(files, '');
  return digest.digest('hex');
}

export function readEntryRecord<Notes>(entry: string): EntryRecord<Notes> | undefined {
  const data: unknown = tolerating(() => JSON.parse(readFileSync(path.join(entry, ENTRY_FILE), 'utf8')));
  const isWhole = isRecord(data) && data.format === FORMAT && typeof data.source === 'string' && isRecord(data.notes);
  return isWhole ? (data as unknown as EntryRecord<Notes>) : undefined;
}

function readIntact<Notes>(entry: string, index = new FileIndex()): CacheEntry<Notes> | undefined {
  const record = readEntryRecord<Notes>(entry);
  const folder = path.join(entry, 'files');
  if (!record || tolerating(() => digestOf(folder, record.notes, index)) !== record.digest) return undefined;
  // `bmad cache prune` goes by this time, in days. Renewing it at each use would make no run one that writes nothing.
  const file = path.join(entry, ENTRY_FILE);
  tolerating(() => Date.now() - statSync(file).mtimeMs > RENEW_AFTER_MS && utimesSync(file, new Date(), new Date()));
  return { folder, notes: record.notes };
}

const prefixOf = (key: string): string => `${sha256(`${CONTENT_RULES} ${key}`).slice(0, 24)}-`;

/** An intact entry for this commit or integrity hash. One key has several when different parts of it were fetched. */
export function findInCache<Notes extends object>(
  key: string,
  { label, warn, index }: { label: string; warn: Warn; index?: FileIndex },
  serves: (notes: Notes) => boolean = () => true,
): CacheEntry<Notes> | undefined {
  const prefix = prefixOf(key);
  for (const { name } of listFolder(entriesFolder()).filter((entry) => entry.name.startsWith(prefix))) {
    const entry = path.join(entriesFolder(), name);
    const record = readEntryRecord<Notes>(entry);
    if (record && !serves(record.notes)) continue;
    const intact = readIntact<Notes>(entry, index);
    if (intact) return intact;
    warn({
      code: 'cache-damaged',
      message: `the cached copy of ${label} was changed or damaged, so it is fetched again`,
      hint: 'To change a skill, use `bmad customize`.',
    });
    tolerating(() => discardEntry(entry));
  }
  return undefined;
}

/** An entry leaves its name in one step, so that nobody finds half of it. */
export function discardEntry(entry: string): void {
  mkdirSync(scratchParent(), { recursive: true });
  const bin = mkdtempSync(scratchParent() + path.sep);
  try {
    moveTree(entry, path.join(bin, 'entry'));
  } finally {
    removeJunk(bin);
  }
}

/** What runs that were killed have left behind. */
export function abandonedScratchFolders(): string[] {
  return listFolder(scratchParent())
    .map(({ name }) => path.join(scratchParent(), name))
    .filter((folder) => Date.now() - (statIfPresent(folder)?.mtimeMs ?? Date.now()) > ABANDONED_AFTER_MS);
}

/** Runs `work` with an empty folder beside the cache, and removes it afterwards. */
export async function withScratchFolder<Result>(work: (folder: string) => Promise<Result>): Promise<Result> {
  mkdirSync(scratchParent(), { recursive: true });
  for (const folder of abandonedScratchFolders()) removeJunk(folder);
  const folder = mkdtempSync(scratchParent() + path.sep);
  try {
    return await work(folder);
  } finally {
    removeJunk(folder);
  }
}

/** Moves finished files out of a scratch folder into the cache. If another process got there first, its copy is as good. */
export function storeInCache<Notes extends object>(
  files: string,
  key: string,
  source: string,
  notes: Notes,
): CacheEntry<Notes> {
  const staged = mkdtempSync(`${files}-`);
  const record: EntryRecord<Notes> = { format: FORMAT, source, digest: digestOf(files, notes, new FileIndex()), notes };
  writeFileSync(path.join(staged, ENTRY_FILE), JSON.stringify(record));
  moveTree(files, path.join(staged, 'files'));
  const entry = path.join(entriesFolder(), prefixOf(key) + record.digest.slice(0, 8));
  mkdirSync(entriesFolder(), { recursive: true });
  try {
    renameWithRetry(staged, entry);
  } catch (error) {
    if (!readIntact(entry)) throw error;
  }
  return { folder: path.join(entry, 'files'), notes };
}
