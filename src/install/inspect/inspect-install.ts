import { planFiles } from '../../change/plan-files.js';
import type { Wanted } from '../../change/wanted.js';
import type { Warn } from '../../files/errors.js';
import { MANIFESTS } from '../../project/layout.js';
import { type Lock, UNKNOWN_HASH } from '../../project/lock/lock.js';
import { personalHashes } from '../../project/lock/override-record.js';
import type { Place } from '../../project/place.js';
import type { Records } from '../../project/records.js';
import { takeSnapshot } from '../../project/snapshot.js';
import { linkedHashes } from './linked-hashes.js';

/** File names by how they stand against the lock. */
export interface Drift {
  missing: string[];
  edited: string[];
  /** Unedited, but a pull has changed or dropped them in the lock. */
  outdated: string[];
}

/** Plans the way from the disk to the lock. It needs no source, so it is quick and works offline. */
export function inspectInstall(place: Place, records: Records & { lock: Lock }, warn: Warn): Drift {
  const snapshot = takeSnapshot(place);
  const wanted: Wanted = new Map();
  const executable = new Set(records.receipt?.executable);
  for (const [name, hash] of [
    ...Object.entries(records.lock.files),
    ...personalHashes(records.lock, records.receipt),
    ...linkedHashes(snapshot, records),
  ]) {
    const content = { hash, rawHash: hash, executable: executable.has(name) };
    wanted.set(name, { kind: name.startsWith(`${MANIFESTS}/`) ? 'derived' : 'owned', content });
  }
  const { changes, kept } = planFiles(snapshot, wanted, records, {}, warn);
  const names = (files: { name: string }[]) => files.map(({ name }) => name).sort();
  const isKnown = ({ name }: { name: string }) => records.lock.files[name] !== UNKNOWN_HASH;
  return {
    missing: names(changes.filter(({ before }) => !before)),
    edited: names([...kept, ...changes.filter(({ backup }) => backup)].filter(isKnown)),
    outdated: names(changes.filter(({ before, backup }) => before && !backup)),
  };
}
