import { BmadError } from '../../files/errors.js';
import { refuseConflictMarkers } from '../../files/read-text.js';
import { isRecord } from '../../files/values.js';
import { parseRecord } from '../formats.js';
import { LOCK } from '../layout.js';
import { isModuleCode, isSkillName } from '../names.js';
import { type StoredLock, unfoldLock } from './lock-entries.js';
import type { OverrideRecord, PersonalRecord } from './override-record.js';
import type { Channel, Revision } from './revision.js';

/** For a file that is ours while nobody knows what it first held. It counts as edited, so it is saved before it goes. */
export const UNKNOWN_HASH = 'unknown';

/** For a manifest that does not list what the lock holds. No file matches it. */
export const STALE_HASH = 'stale';

/** For a module that was taken over with no word of where it came from. */
export const UNKNOWN_SOURCE = 'unknown';

/** The entry of a marketplace that led to a source. */
export interface Listing {
  /** The source that an update asks where the plugin is now. Missing once a version was chosen by hand. */
  marketplace?: string;
  plugin: string;
  /** The paths of skills that the entry lists. */
  skills?: string[];
}

/** What is known of one skill, beside whether it is installed. */
export interface SkillRecord {
  /** Its folder in the source, which tells it from another skill of the same name. */
  path?: string;
  /** Its name in the source, if it is installed under another. */
  renamedFrom?: string;
  /** Why something that the source offers under this name is not installed. */
  skipped?: 'broken' | 'clash' | 'copy';
}

/** Where a module or an extension comes from. */
export interface Origin extends Revision {
  source: string;
  channel?: Channel;
  /** For skills that declare no module: the code that was made from the name of their source or plugin. */
  derived?: string;
  /** The skills that were picked. Without it, all. */
  only?: string[];
  listing?: Listing;
}

export interface LockedModule extends Origin {
  code: string;
  name: string;
  version?: string;
  extensions?: (Origin & { name: string })[];
  dependencies?: string[];
  skills: string[];
  /** Its skills that were removed. Another module may install one of the same name. */
  exclude?: string[];
  bySkill?: Record<string, SkillRecord>;
  /** By skill, the `[skill]` overrides that its files were made with. */
  overrides?: Record<string, OverrideRecord>;
  variables: string[];
  /** A short hash of each `[agents.<skill>]` table as written. */
  agents: Record<string, string>;
  helpRows: Record<string, string>;
}

/** For each view or section, a short hash of each value as last written. */
export type Baselines = Record<string, Record<string, string>>;

export interface Lock {
  /** The format that it was read in, or is to be written in. */
  format: number;
  /** The version of bmad that wrote it. */
  bmad: string;
  tools: string[];
  /** For each tool that another installer served from a folder which bmad would not choose, that folder. */
  keptFolders?: Record<string, string>;
  skillFolders: string[];
  /** Skills that were removed, and stay so. */
  exclude: string[];
  /** `core` first, and each module after those that it depends on. */
  modules: LockedModule[];
  teamView: Baselines;
  /** Each file's name with the hash of what its source and the team's overrides make of it. Format 2 does not store those of the manifests. */
  files: Record<string, string>;
}

/** The lock as of this checkout's last run. Run bits are here and not in the lock because Windows has none. */
export interface Receipt extends Lock {
  executable?: string[];
  /** For each file that its source has with CRLF, the hash of those very bytes. */
  rawHashes?: Record<string, string>;
  /** By skill. For the files that these name, `files` has the hash of the personal version. */
  personal?: Record<string, PersonalRecord>;
}

type Check = (value: unknown) => boolean;
const isText = (value: unknown): value is string => typeof value === 'string';
const optional = (check: Check) => (value: unknown) => value === undefined || check(value);
const listOf = (check: Check) => (value: unknown) => Array.isArray(value) && value.every(check);
const mapOf = (check: Check) => (value: unknown) => isRecord(value) && Object.values(value).every(check);
const badField = (shape: Record<string, Check>, value: unknown): string | undefined =>
  Object.entries(shape).find(([key, check]) => !isRecord(value) || !check(value[key]))?.[0];
const shaped = (shape: Record<string, Check>) => (value: unknown) => !badField(shape, value);

const ORIGIN = {
  source: isText,
  ...Object.fromEntries(['channel', 'derived', 'resolved', 'ref', 'integrity'].map((key) => [key, optional(isText)])),
  only: optional(listOf(isText)),
  listing: optional(shaped({ marketplace: optional(isText), plugin: isText, skills: optional(listOf(isText)) })),
};

const OVERRIDE = { digest: isText, stranded: optional(listOf(isText)), replaced: optional(mapOf(isText)) };

const MODULE = {
  ...ORIGIN,
  code: (code: unknown) => isText(code) && isModuleCode(code),
  name: isText,
  version: optional(isText),
  extensions: optional(listOf(shaped({ ...ORIGIN, name: isText }))),
  dependencies: optional(listOf(isText)),
  skills: listOf((name) => isText(name) && isSkillName(name)),
  exclude: optional(listOf(isText)),
  bySkill: optional(
    mapOf(shaped({ path: optional(isText), renamedFrom: optional(isText), skipped: optional(isText) })),
  ),
  overrides: optional(mapOf(shaped(OVERRIDE))),
  variables: listOf(isText),
  agents: mapOf(isText),
  helpRows: mapOf(isText),
};

export const isModuleRecord = shaped(MODULE);

const SHAPE = {
  format: (format: unknown) => format === 1 || format === 2,
  bmad: (version: unknown) => isText(version) && /^\d+\.\d+\.\d+/.test(version),
  tools: listOf(isText),
  keptFolders: optional(mapOf((folder) => isText(folder) && /^\.(?!git\/)[\w-]+\/skills$/.test(folder))),
  skillFolders: listOf(isText),
  exclude: listOf(isText),
  modules: listOf(isModuleRecord),
  teamView: mapOf(mapOf(isText)),
  files: mapOf(isText),
  executable: optional(listOf(isText)),
  rawHashes: optional(mapOf(isText)),
  personal: optional(mapOf(shaped({ ...OVERRIDE, files: mapOf(isText) }))),
};

const hashes = optional(mapOf(isText));
const isEntry = shaped({
  module: isText,
  in: optional(listOf(isText)),
  skill: optional((name) => isText(name) && isSkillName(name)),
  dependencies: optional(listOf(isText)),
  ...Object.fromEntries(['agents', 'helpRows', 'files', 'otherFiles'].map((key) => [key, hashes])),
});

/** As much of format 2 as must be sound before it can be unfolded. */
const STORED_SHAPE = {
  skillFolders: SHAPE.skillFolders,
  exclude: SHAPE.exclude,
  files: SHAPE.files,
  entries: listOf((entry) => typeof entry === 'number' || isEntry(entry)),
};

/** Reads a lock of any format, or a receipt. */
export function parseLock(
  text: string,
  file: string,
  isManaged: (name: string) => boolean,
  kind: 'lock' | 'receipt' = 'lock',
): Receipt {
  refuseConflictMarkers(
    text,
    file,
    kind === 'lock' ? 'Run `bmad install`, which keeps the changes of both sides.' : '',
  );
  const hint = `Restore it with \`git checkout -- ${LOCK}\`, or delete it and run \`bmad install\`.`;
  const check = (shape: Record<string, Check>, value: unknown) => {
    const field = badField(shape, value);
    if (field) throw new BmadError({ code: 'bad-lock', file, message: `"${field}" is missing or damaged`, hint });
  };
  const data = parseRecord(kind, text, file, hint) as Lock | StoredLock;
  check({ format: SHAPE.format }, data);
  if (data.format !== 1) check(STORED_SHAPE, data);
  const lock = unfoldLock(data);
  check(SHAPE, lock);
  const stray = [...Object.keys(lock.files), ...lock.skillFolders.map((folder) => `${folder}/…`)].find(
    (name) => !isManaged(name),
  );
  if (stray === undefined) return lock;
  throw new BmadError({ code: 'bad-lock', file, message: `it claims "${stray}", where bmad never installs`, hint });
}
