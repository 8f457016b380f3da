import path from 'node:path';
import type { Gap } from './fetching.js';
import type { Link } from './links.js';

const isWithin = (folder: string, file: string): boolean => `${file}/`.startsWith(`${folder}/`);
const targetOf = (link: Link): string => path.posix.join(link.path, '..', link.target).replace(/\/$/, '');

/**
 * A link to what a download lacks would point to nothing, and break its skill. So it is left out and becomes a gap
 * itself. Returns the links to make, and the gaps that links lead to, at the links' own paths.
 */
export function followLinksToGaps(links: readonly Link[], missing: readonly Gap[]): { links: Link[]; gaps: Gap[] } {
  const kept = new Map(links.map((link) => [link, targetOf(link)]));
  const gaps: Gap[] = [];
  // A gap that is found may be the target of another link, so the list grows as it is walked.
  const all = [...missing];
  for (const gap of all) {
    for (const [link, target] of kept) {
      if (isWithin(gap.path, target)) {
        kept.delete(link);
        all.push({ ...gap, path: link.path });
      } else if (isWithin(target, gap.path)) {
        gaps.push({ ...gap, path: link.path + gap.path.slice(target.length) });
      }
    }
  }
  return { links: [...kept.keys()], gaps: [...all.slice(missing.length), ...gaps] };
}
