import path from 'node:path';
import { BmadError, type Diagnostic, type Warn } from '../files/errors.js';
import { isFolder } from '../files/probe.js';
import { isRecord } from '../files/values.js';
import { parseRecord } from './formats.js';
import { LOCK, RECEIPT, USER_LOCK, VIEW_RECORD } from './layout.js';
import { type Lock, type LockedModule, parseLock, type Receipt, type ViewHashes } from './lock/lock.js';
import { withManifestHashes } from './lock/manifest-hashes.js';
import { type UserLock, withUserLock } from './lock/user-lock.js';
import { locate, managedNames, type Place } from './place.js';
import { type Snapshot, takeSnapshot } from './snapshot.js';

/** What is on record as ours. */
export interface Records {
  /** If the file is gone, the receipt stands in for it. */
  lock?: Lock;
  receipt?: Receipt;
  /** While a conflict in the lock is mended: each module as either side had it. */
  merged?: LockedModule[];
  /** The user layer, of which the others hold nothing. */
  user?: UserLock;
}

/** Local state can be made again, so damage to it is only a warning. */
function readLocal<Data>(
  snapshot: Snapshot,
  file: string,
  warn: Warn,
  parse: (text: string) => Data,
): Data | undefined {
  try {
    const text = snapshot.text(file, warn);
    return text === undefined ? undefined : parse(text);
  } catch (error) {
    if (!(error instanceof BmadError) || error.code === 'newer-format') throw error;
    warn({ ...error.diagnostic, hint: 'It is ignored, and `bmad update` writes it again.' });
    return undefined;
  }
}

const parsed = new WeakMap<Buffer, Receipt>();

/** A command asks for the records several times, and a large lock takes long to parse. */
function parseOnce(snapshot: Snapshot, text: string, file: string, kind: 'lock' | 'receipt' | 'userLock'): Receipt {
  const bytes = snapshot.bytes(file) as Buffer;
  const lock = parsed.get(bytes) ?? parseLock(text, file, managedNames(snapshot.place), kind);
  parsed.set(bytes, lock);
  return lock;
}

export function readReceipt(snapshot: Snapshot, file: string, warn: Warn): Receipt | undefined {
  return readLocal(snapshot, file, warn, (text) => parseOnce(snapshot, text, file, 'receipt'));
}

export function readUserLock(snapshot: Snapshot, warn: Warn): UserLock | undefined {
  const file = locate(snapshot.place, USER_LOCK);
  return readLocal(snapshot, file, warn, (text) => ({
    written: {},
    without: {},
    ...parseOnce(snapshot, text, file, 'userLock'),
  }));
}

/** The records with the user layer on top of each: all that this checkout has. */
export function withUserLayer({ user, ...records }: Records): Records {
  if (!user) return records;
  return {
    ...records,
    lock: withUserLock(records.lock, user),
    receipt: withUserLock(records.receipt ?? records.lock, user),
  };
}

/** For a command that shows what is installed, whoever wants it. */
export const readAllRecords = (place: Place, warn: Warn): Records => withUserLayer(readRecords(place, warn));

/** For a command that plans nothing. */
export const readRecords = (place: Place, warn: Warn): Records => recordsIn(takeSnapshot(place), warn);

export function recordsIn(snapshot: Snapshot, warn: Warn): Records {
  const { place } = snapshot;
  const lockFile = locate(place, LOCK);
  const text = snapshot.text(lockFile, warn);
  const lock = text === undefined ? undefined : parseOnce(snapshot, text, lockFile, 'lock');
  const receipt = readReceipt(snapshot, locate(place, RECEIPT), warn);
  const user = readUserLock(snapshot, warn);
  if (!lock || isSkillsAlone(lock)) return { lock: lock ?? receipt, receipt, user };
  return { lock: withManifestHashes(place, lock, receipt), receipt, user };
}

/** The git-ignored views as this checkout last wrote them, and the defaults that it wrote into the personal answers. */
export function readViewRecord(snapshot: Snapshot, warn: Warn): ViewHashes {
  const file = locate(snapshot.place, VIEW_RECORD);
  const data = readLocal(snapshot, file, warn, (text) => parseRecord('views', text, file, ''));
  return isRecord(data) && isRecord(data.views) ? (data.views as ViewHashes) : {};
}

/** Each module as the lock has it and as the receipt has it. What either names may have to be cleared away. */
export function recordedModules({ lock, receipt, merged = [] }: Records): LockedModule[] {
  return [...(lock?.modules ?? []), ...(receipt?.modules ?? []), ...merged];
}

/** Whether an install is skills alone: it lacks core, and so the runtime, the configuration and the manifests. */
export function isSkillsAlone(lock: Pick<Lock, 'modules'> | undefined): boolean {
  return lock !== undefined && !lock.modules.some(({ code }) => code === 'core');
}

/** Version 4 of bmad-method has another layout and other agents, so there is nothing to take over. */
export function versionFourNote({ root }: Place): Diagnostic | undefined {
  const file = path.join(root, '.bmad-core');
  const message = 'this is from bmad-method 4, and is left alone';
  return isFolder(file)
    ? { code: 'version-4', file, message, hint: 'Delete it when you no longer need it.' }
    : undefined;
}

export function notInstalled(place: Place): BmadError {
  return new BmadError({
    code: 'not-installed',
    message: place.global ? 'nothing is installed globally' : `nothing is installed in ${place.root}`,
    hint: place.global ? 'Run `bmad install --global`.' : 'Run `bmad install`, or name the project with --directory.',
  });
}
