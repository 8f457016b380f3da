import path from 'node:path';
import { BmadError } from '../../files/errors.js';
import type { Gap } from '../fetching.js';
import type { Link } from '../links.js';

/** What was not written: the symbolic links, for the caller to make, and the files that this disk cannot keep apart. */
export interface Extracted {
  links: Link[];
  twins: Gap[];
}

export function badArchive(label: string, cause: string): BmadError {
  const hint = 'Make the archive again with `tar czf`, `zip -r` or `npm pack`, or add the unpacked folder.';
  return new BmadError({ code: 'bad-archive', message: `${label} cannot be unpacked: ${cause}`, hint });
}

function leaves(name: string): boolean {
  const plain = name.replaceAll('\\', '/');
  return path.win32.isAbsolute(plain) || /^[a-z]:|^\.\.(\/|$)/i.test(path.posix.normalize(plain));
}

/** Refuses an entry that leaves the archive's folder. A symbolic link starts at its own folder, and a hard one at the top. */
export function checkEntry(label: string, name: string, link?: { target: string; isSymbolic: boolean }): void {
  if (leaves(name) || name.split(/[\\/]/).includes('..'))
    throw badArchive(label, `the entry "${name}" leaves the archive's folder`);
  if (!link) return;
  const target = link.isSymbolic ? path.posix.join(path.posix.dirname(name), link.target) : link.target;
  if (leaves(target) || path.win32.isAbsolute(link.target))
    throw badArchive(label, `the link "${name}" points outside the archive`);
}
