import path from 'node:path';
import type { Gap } from './fetching.js';
import type { Link } from './links.js';

const isWithin = (folder: string, file: string): boolean => `${file}/`.startsWith(`${folder}/`);
const MAX_HOPS = 40;

/** Where a link leads in the end, through other links on the way. `targets` has each link's own target, by its path. */
function follow(link: string, targets: ReadonlyMap<string, string>): string {
  let file = link;
  for (let hops = 0; hops < MAX_HOPS; hops++) {
    const parts = file.split('/');
    const through = parts.map((_, at) => parts.slice(0, at + 1).join('/')).find((start) => targets.has(start));
    if (through === undefined) break;
    file = path.posix
      .join(through, '..', targets.get(through) as string, file.slice(through.length))
      .replace(/\/$/, '');
  }
  return file;
}

/**
 * A link to what a download lacks would point to nothing, and break its skill. So it is left out and becomes a gap
 * itself. Returns the links to make, and the gaps that links lead to, at the links' own paths.
 */
export function followLinksToGaps(links: Link[], missing: readonly Gap[]): { links: Link[]; gaps: Gap[] } {
  if (!missing.length) return { links, gaps: [] };
  const targets = new Map(links.map((link) => [link.path, link.target]));
  const gaps: Gap[] = [];
  const kept = links.filter((link) => {
    const target = follow(link.path, targets);
    const holder = missing.find((gap) => isWithin(gap.path, target));
    if (holder) gaps.push({ ...holder, path: link.path });
    for (const gap of holder ? [] : missing.filter((one) => isWithin(target, one.path)))
      gaps.push({ ...gap, path: link.path + gap.path.slice(target.length) });
    return !holder;
  });
  return { links: kept, gaps };
}
