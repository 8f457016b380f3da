import path from 'node:path';
import { type Hashes, hashFile } from '../../../files/content.js';
import { isFile } from '../../../files/probe.js';
import { locate, type Place } from '../../../project/place.js';
import { readManifest } from '../installed/read-installed-module.js';

/** What bmad-method's files-manifest.csv tells. Its paths mostly do not exist, so files are known by base name. */
export interface OldHashes {
  /** The file's hashes, if it is as it was installed. */
  ifUntouched(name: string): Hashes | undefined;
  /** Whether it may have been installed at all. */
  mayList(name: string): boolean;
}

export function readOldHashes(place: Place): OldHashes {
  const rows = readManifest(place, 'files-manifest').map((row) => [path.posix.basename(row.path ?? ''), row.hash]);
  const names = new Set(rows.map(([name]) => name));
  const pairs = new Set(rows.map((row) => row.join(' ')));
  return {
    ifUntouched(name) {
      const hashes = isFile(locate(place, name)) ? hashFile(locate(place, name)) : undefined;
      const isListed = (hash: string) => pairs.has(`${path.posix.basename(name)} ${hash}`);
      return hashes && (isListed(hashes.rawHash) || isListed(hashes.hash)) ? hashes : undefined;
    },
    mayList: (name) => !names.size || names.has(path.posix.basename(name)),
  };
}
