import { BmadError } from '../../files/errors.js';
import { refuseConflictMarkers } from '../../files/read-text.js';
import { parseRecord } from '../formats.js';
import { LOCK } from '../layout.js';
import type { Wishes } from '../wishes.js';
import { type StoredLock, unfoldLock } from './lock-entries.js';
import { damagedField, LOCK_SCHEMA, STORED_SCHEMA, VERSION_SCHEMA } from './lock-schema.js';
import type { OverrideRecord, PersonalRecord } from './override-record.js';
import type { WithPlacements } from './placement.js';
import type { PluginRecord } from './plugin-record.js';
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
  /** What its source called it before, as a user has confirmed. Teammates' own overrides and edits follow by this. */
  formerly?: string;
  /** Why something that the source offers under this name is not installed. */
  skipped?: 'broken' | 'clash' | 'copy';
}

/** Where a module or an extension comes from. */
export interface Origin extends Revision {
  source: string;
  /** The entry of the project file that wants it. In a lock with `wishes`, one that has none came as a dependency. */
  entry?: string;
  channel?: Channel;
  /** For skills that declare no module: the code that was made from the name of their source or plugin. */
  derived?: string;
  /** The skills that were picked. Without it, all. */
  only?: string[];
  listing?: Listing;
  /** For a plugin: whether it has all its parts, and whether those that start by themselves too. */
  whole?: boolean;
  allowRun?: boolean;
}

export interface LockedModule extends Origin, WithPlacements {
  code: string;
  name: string;
  version?: string;
  extensions?: (Origin & { name: string })[];
  dependencies?: string[];
  skills: string[];
  /** Its skills that were removed. Another module may install one of the same name. */
  exclude?: string[];
  /** Set for a whole plugin. Its `skills` and `exclude` then name its other parts too. */
  plugin?: PluginRecord;
  /** What its plugin holds and is not installed, by the flag that would bring it or the fault that keeps it out. */
  leftOut?: Record<string, string[]>;
  bySkill?: Record<string, SkillRecord>;
  /** By skill, the `[skill]` overrides that its files were made with. */
  overrides?: Record<string, OverrideRecord>;
  variables: string[];
  /** A short hash of each `[agents.<skill>]` table as written. */
  agents: Record<string, string>;
  helpRows: Record<string, string>;
  /** Never stored. Marks a module of the user layer beside the team's, and whether it follows the team's revision. */
  user?: 'own' | 'follows';
}

/** For each view or section, a short hash of each value as last written. */
export type ViewHashes = Record<string, Record<string, string>>;

/** A project that this one extends. */
export interface LockedBaseline extends Revision {
  name: string;
  source: string;
  /** The address in the project's own `extends` through which it came. */
  through: string;
  /** Its project file, with each address as this project would write it. */
  wishes: Wishes;
  /** A short hash of its overrides, and of the revisions that its lock gives its sources. */
  digest: string;
}

export interface Lock {
  /** The format that it was read in, or is to be written in. */
  format: number;
  /** The version of bmad that wrote it. */
  bmad: string;
  /** The project file that this lock was made from, by which an edit of that file is noticed. Since format 3. */
  wishes?: Wishes;
  /** Lowest first. */
  baselines?: LockedBaseline[];
  tools: string[];
  /** For each tool that another installer served from a folder which bmad would not choose, that folder. */
  keptFolders?: Record<string, string>;
  skillFolders: string[];
  /** Skills that were removed, and stay so. */
  exclude: string[];
  /** `core` first, and each module after those that it depends on. */
  modules: LockedModule[];
  teamView: ViewHashes;
  /** The entries that bmad owns in the tools' settings, each with a hash of its value. */
  owned?: Record<string, string>;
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

/** Reads a lock of any format, or a receipt. */
export function parseLock(
  text: string,
  file: string,
  isManaged: (name: string, lock: Lock) => boolean,
  kind: 'lock' | 'receipt' | 'userLock' = 'lock',
): Receipt {
  refuseConflictMarkers(
    text,
    file,
    kind === 'lock' ? 'Run `bmad install`, which keeps the changes of both sides.' : '',
  );
  const hint = `Restore it with \`git checkout -- ${LOCK}\`, or delete it and run \`bmad install\`.`;
  const refuse = (field: string | undefined) => {
    if (field) throw new BmadError({ code: 'bad-lock', file, message: `"${field}" is missing or damaged`, hint });
  };
  const data = parseRecord(kind, text, file, hint) as Lock | StoredLock;
  refuse(damagedField(VERSION_SCHEMA, data));
  if (data.format !== 1) refuse(damagedField(STORED_SCHEMA, data));
  const lock = unfoldLock(data);
  refuse(damagedField(LOCK_SCHEMA, lock));
  const placed = lock.modules.flatMap(({ placements = {} }) =>
    Object.values(placements).flatMap(({ folders }) => folders),
  );
  const stray = [
    ...Object.keys(lock.files),
    ...[...new Set([...lock.skillFolders, ...placed])].map((folder) => `${folder}/…`),
  ].find((name) => !isManaged(name, lock));
  if (stray === undefined) return lock;
  throw new BmadError({ code: 'bad-lock', file, message: `it claims "${stray}", where bmad never installs`, hint });
}

/** The base and each extension of every module, with the name by which `--modules` knows it. */
export function originsOf(
  lock: Pick<Lock, 'modules'> | undefined,
): { name: string; origin: Origin; module: LockedModule }[] {
  return (lock?.modules ?? []).flatMap((module) => [
    { name: module.code, origin: module, module },
    ...(module.extensions ?? []).map((origin) => ({ name: origin.name, origin, module })),
  ]);
}
