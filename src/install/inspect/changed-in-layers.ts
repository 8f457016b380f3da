import type { Lock } from '../../project/lock/lock.js';
import { layersOf } from '../../project/lock/user-lock.js';
import type { Place } from '../../project/place.js';
import { type ChangedSource, findChangedSources } from '../gather/find-changed-sources.js';

/** The local sources that have changed. Each layer is read by itself, because both may have a module of one code. */
export async function findChangedInLayers(place: Place, lock: Lock): Promise<ChangedSource[]> {
  return (await Promise.all(layersOf(lock).map((layer) => findChangedSources(place, layer)))).flat();
}
