// A link that bmad is to make may be there in another form, which holds nothing of anyone's own.
import path from 'node:path';
import { sha256 } from '../files/content.js';
import { onDisk } from '../project/place.js';
import type { Snapshot } from '../project/snapshot.js';
import type { FileState } from './make-plan.js';

/** Where git cannot make a link, it writes a plain file with the link's target in it. */
export const isFlattened = ({ disk }: FileState, target: string): boolean => disk?.rawHash === sha256(target);

/** Whether what stands in a wanted link's way is the same as the original, as in an archive that followed the link. */
export function isPlainCopy({ place, look }: Snapshot, state: FileState, link: FileState): boolean {
  const original = path.resolve(onDisk(place, link.path), '..', link.wanted?.content?.link as string);
  const twin = path.join(original, state.path.slice(link.path.length + 1));
  // A file of the original is no copy of itself.
  if (onDisk(place, state.path).startsWith(original + path.sep)) return false;
  return state.disk?.rawHash !== undefined && state.disk.hash === look(twin)?.hash;
}
