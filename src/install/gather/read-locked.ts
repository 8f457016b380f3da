import type { Lock, LockedModule } from '../../project/lock/lock.js';
import type { SourcePool } from '../../sources/source-pool.js';
import { NO_SKILL_CHOICES } from '../intent/intent.js';
import type { Assembly } from './assemble-modules.js';
import { assembleModules } from './assemble-modules.js';
import { readSelected } from './read-selected.js';
import { fromLock } from './selection.js';

/** One module as the lock has it, read from its sources as far as they keep old revisions. */
export async function readLocked(recorded: LockedModule, lock: Lock | undefined, pool: SourcePool): Promise<Assembly> {
  const selected = fromLock(recorded, pool.place.root);
  await readSelected(selected, {}, pool);
  const assembly = assembleModules([selected], { lock }, { skills: NO_SKILL_CHOICES, options: {} }, pool);
  return pool.lacksFilesOf(assembly.modules.flatMap(({ skills }) => skills))
    ? readLocked(recorded, lock, pool)
    : { ...assembly, modules: assembly.modules.map((module) => ({ ...module, placements: recorded.placements })) };
}
