import { entryIn } from '../wishes.js';
import type { Lock, LockedModule, Origin } from './lock.js';
import { UNKNOWN_SOURCE } from './lock.js';

/** Where the wish for a module comes from. `baseline` names the one that gives its address. */
export interface SourceLayer {
  layer: 'team' | 'user' | 'baseline' | 'dependency';
  baseline?: string;
}

export function layerOf(
  { wishes, baselines = [] }: Lock,
  { entry, source, user }: Origin & Pick<LockedModule, 'user'>,
): SourceLayer {
  if (user) return { layer: 'user' };
  if (!wishes || source === UNKNOWN_SOURCE) return { layer: 'team' };
  if (entry === undefined) return { layer: 'dependency' };
  const giver = entryIn(wishes, entry).from ? undefined : baselines.findLast((one) => entryIn(one.wishes, entry).from);
  return giver ? { layer: 'baseline', baseline: giver.name } : { layer: 'team' };
}

export const layerText = ({ layer, baseline }: SourceLayer): string => (baseline ? `${layer} ${baseline}` : layer);
