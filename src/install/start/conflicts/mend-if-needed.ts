import type { Snapshot } from '../../../project/snapshot.js';
import type { SourcePool } from '../../../sources/source-pool.js';
import type { Request } from '../request.js';
import { findConflicts } from './find-conflicts.js';
import type { Mending } from './mend-conflicts.js';

/** Few runs meet a conflict, so the code for it is loaded only then. `--frozen` changes no committed file, and so fails on one. */
export async function mendIfNeeded(
  snapshot: Snapshot,
  request: Request,
  pool: SourcePool,
): Promise<Mending | undefined> {
  const names = request.frozen ? [] : findConflicts(snapshot);
  return names.length ? (await import('./mend-conflicts.js')).mendConflicts(snapshot, names, request, pool) : undefined;
}
