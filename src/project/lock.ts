import { BmadError } from '../files/errors.js';
import { parseJson } from '../files/formats/read-json.js';
import { refuseConflictMarkers } from '../files/read-text.js';
import { isRecord } from '../files/values.js';
import { LOCK } from './layout.js';
import { isModuleCode, isSkillName } from './names.js';
import type { Channel, Revision } from './revision.js';

export const FORMAT = 1;

/** For a file that is ours while nobody knows what it first held. It counts as edited, so it is saved before it goes. */
export const UNKNOWN_HASH = 'unknown';

/** For a module that was taken over with no word of where it came from. */
export const UNKNOWN_SOURCE = 'unknown';

/** Where a module or an extension comes from. */
export interface Origin extends Revision {
  source: string;
  channel?: Channel;
  /** For skills that declare no module: the code that was made from the name of their source or plugin. */
  derived?: string;
  /** The skills that were picked. Without it, all. */
  only?: string[];
}

export interface LockedModule extends Origin {
  code: string;
  name: string;
  version?: string;
  extensions?: (Origin & { name: string })[];
  dependencies?: string[];
  skills: string[];
  variables: string[];
  /** A short hash of each `[agents.<skill>]` table as written. */
  agents: Record<string, string>;
  helpRows: Record<string, string>;
}

/** For each view or section, a short hash of each value as last written. */
export type Baselines = Record<string, Record<string, string>>;

export interface Lock {
  format: number;
  /** The version of bmad that wrote it. */
  bmad: string;
  tools: string[];
  skillFolders: string[];
  /** Skills that were removed, and stay so. */
  exclude: string[];
  /** `core` first, and each module after those that it depends on. */
  modules: LockedModule[];
  teamView: Baselines;
  /** Each file's name with the hash of what its source holds. */
  files: Record<string, string>;
}

/** The lock as of this checkout's last run. Run bits are here and not in the lock because Windows has none. */
export interface Receipt extends Lock {
  executable?: string[];
}

export function formatRecord(record: object): string {
  return `${JSON.stringify(record, null, 2)}\n`;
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
};

const MODULE = {
  ...ORIGIN,
  code: (code: unknown) => isText(code) && isModuleCode(code),
  name: isText,
  version: optional(isText),
  extensions: optional(listOf(shaped({ ...ORIGIN, name: isText }))),
  dependencies: optional(listOf(isText)),
  skills: listOf((name) => isText(name) && isSkillName(name)),
  variables: listOf(isText),
  agents: mapOf(isText),
  helpRows: mapOf(isText),
};

export const isModuleRecord = shaped(MODULE);

const SHAPE = {
  format: (format: unknown) => format === FORMAT,
  bmad: (version: unknown) => isText(version) && /^\d+\.\d+\.\d+/.test(version),
  tools: listOf(isText),
  skillFolders: listOf(isText),
  exclude: listOf(isText),
  modules: listOf(isModuleRecord),
  teamView: mapOf(mapOf(isText)),
  files: mapOf(isText),
  executable: optional(listOf(isText)),
};

/** Parses one of our JSON records, and refuses one that a later release wrote in a later format. */
export function parseRecord(text: string, file: string, hint: string): unknown {
  const data = parseJson(text, file, hint);
  if (!isRecord(data) || typeof data.format !== 'number' || data.format <= FORMAT) return data;
  throw new BmadError({
    code: 'newer-format',
    file,
    message: `this file has format ${data.format}, and this bmad reads format ${FORMAT}`,
    hint: `Use ${isText(data.bmad) ? `bmad ${data.bmad} or later` : 'the newer bmad that wrote it'}.`,
  });
}

export function parseLock(text: string, file: string, isManaged: (name: string) => boolean): Receipt {
  const takeOneSide = `Take one side with \`git checkout --theirs ${LOCK}\` (or --ours), run \`bmad update\`, and add again what only the other side had.`;
  refuseConflictMarkers(text, file, takeOneSide);
  const hint = `Restore it with \`git checkout -- ${LOCK}\`, or delete it and run \`bmad install\`.`;
  const data = parseRecord(text, file, hint);
  const field = badField(SHAPE, data);
  if (field) throw new BmadError({ code: 'bad-lock', file, message: `"${field}" is missing or damaged`, hint });
  const lock = data as Receipt;
  const stray = [...Object.keys(lock.files), ...lock.skillFolders.map((folder) => `${folder}/…`)].find(
    (name) => !isManaged(name),
  );
  if (stray === undefined) return lock;
  throw new BmadError({ code: 'bad-lock', file, message: `it claims "${stray}", where bmad never installs`, hint });
}
