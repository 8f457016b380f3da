import { ignoreWarnings } from '../../../files/errors.js';
import { askGit, trackedFiles } from '../../../files/git/run-git.js';
import { hasConflictMarkers } from '../../../files/read-text.js';
import { isBelow, MANIFESTS } from '../../../project/layout.js';
import { STALE_HASH } from '../../../project/lock/lock.js';
import { locate } from '../../../project/place.js';
import type { Records } from '../../../project/records.js';
import type { Snapshot } from '../../../project/snapshot.js';

/** A stale manifest that is as a merge left it is nobody's edit. With its hash on record, it is replaced with no backup. */
export function withMergedManifests(snapshot: Snapshot, records: Records): Records {
  const { place } = snapshot;
  const { lock } = records;
  const stale = Object.entries(lock?.files ?? {}).flatMap(([name, hash]) => {
    const disk = isBelow(MANIFESTS, name) ? snapshot.look(locate(place, name)) : undefined;
    return disk && disk.hash !== hash ? name : [];
  });
  if (!lock || !stale.length) return records;
  const tracked = trackedFiles(place.root, stale);
  const modified = askGit(place.root, ['ls-files', '-z', '--modified', '--', ...stale])?.split('\0') ?? [];
  const hashes = tracked.flatMap((name) => {
    const file = locate(place, name);
    const isFromGit = !modified.includes(name) || hasConflictMarkers(snapshot.text(file, ignoreWarnings) ?? '');
    return isFromGit ? [[name, snapshot.look(file)?.hash ?? STALE_HASH]] : [];
  });
  return { ...records, lock: { ...lock, files: { ...lock.files, ...Object.fromEntries(hashes) } } };
}
