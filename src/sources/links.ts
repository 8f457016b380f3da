import { symlinkSync } from 'node:fs';
import path from 'node:path';
import { systemCode } from '../files/errors.js';
import { sourceMeter } from '../files/limits.js';
import { isInside } from '../files/paths.js';
import { listFilesBelow, lstatIfPresent, realPath } from '../files/probe.js';
import { copyTree } from '../files/trees.js';
import { removeFile } from '../files/write-file.js';

export interface Link {
  /** From the root of the download, with forward slashes. */
  path: string;
  target: string;
}

type MakeLink = (target: string, file: string, type?: 'file' | 'dir' | 'junction') => void;

/** Copies what each link leads to. A link to a folder that holds other links waits until those are copied. */
function copyInPlaceOfLinks(root: string, links: Link[], makeLink: MakeLink): void {
  const count = sourceMeter(root);
  const waiting = new Map(
    links.map((link) => [path.join(root, link.path), path.resolve(root, link.path, '..', link.target)]),
  );
  for (let before = -1; before !== waiting.size; ) {
    before = waiting.size;
    for (const [file, target] of waiting) {
      const stats = isInside(root, target) ? lstatIfPresent(target) : undefined;
      if (!stats || [...waiting.keys()].some((other) => isInside(target, other))) continue;
      for (const below of stats.isDirectory() ? listFilesBelow(target) : [''])
        count(lstatIfPresent(path.join(target, below))?.size ?? 0);
      copyTree(target, file);
      waiting.delete(file);
    }
  }
  // These dangle, loop or leave the download. A junction needs no privilege, and is refused like any broken link.
  for (const file of waiting.keys()) makeLink(path.join(root, '..', 'nothing'), file, 'junction');
}

/**
 * Makes the links of a download, once all its files are written, so that no file is written through one. Where a user
 * may not make links, as on Windows by default, each becomes a copy. Either way the same bytes are installed.
 */
export function makeLinks(folder: string, links: Link[], makeLink: MakeLink = symlinkSync): void {
  const root = realPath(folder);
  const refused: Link[] = [];
  for (const link of links) {
    const file = path.join(root, link.path);
    // Where names ignore case, an earlier link may have taken the place of this one's folder.
    if (realPath(path.dirname(file)) !== path.dirname(file) || lstatIfPresent(file)?.isDirectory()) continue;
    removeFile(file);
    try {
      makeLink(link.target, file);
    } catch (error) {
      if (!systemCode(error)) throw error;
      refused.push(link);
    }
  }
  if (refused.length) copyInPlaceOfLinks(root, refused, makeLink);
}
