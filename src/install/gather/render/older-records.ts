import { contentOf } from '../../../files/content.js';
import { withOldAnchors } from '../../../overrides/skill/account.js';
import { itemsOf } from '../../../overrides/skill/read-skill-layers.js';
import { copiesOf, fileIn } from '../../../project/lock/copies.js';
import type { Lock, LockedModule } from '../../../project/lock/lock.js';
import { locate } from '../../../project/place.js';
import type { Snapshot } from '../../../project/snapshot.js';
import { isLocked, type RenderContext } from './render-module.js';

/** Releases before 0.3 put no outcomes on record, so the installed copies have to tell which anchors were whole words. */
export function withOlderOutcomes(
  module: LockedModule,
  lock: Lock,
  snapshot: Snapshot,
  context: RenderContext,
): LockedModule {
  if (!module.overrides) return module;
  const records = Object.entries(module.overrides).map(([skill, record]) => {
    const layers = record.outcomes ? undefined : context.layersOf(skill);
    const installedText = (path: string) => {
      const copies = copiesOf(lock, skill).map((copy) => snapshot.bytes(locate(snapshot.place, fileIn(copy, path))));
      const bytes = copies.find(Boolean);
      return bytes && contentOf(bytes).text;
    };
    return [skill, layers ? withOldAnchors(record, itemsOf(layers, isLocked(snapshot.place)), installedText) : record];
  });
  return { ...module, overrides: Object.fromEntries(records) };
}
