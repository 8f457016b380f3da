import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { relativePath } from '../../files/paths.js';
import { isFile, statIfPresent } from '../../files/probe.js';
import { expandHome } from '../../files/user-folders.js';
import type { Revision } from '../../project/lock/revision.js';
import { ARCHIVE, lastPart, readingUrl, seriesOf, withoutVersion } from '../address.js';
import { type Fetched, type FetchOptions, UnreachableError } from '../fetching.js';
import type { Source, SourceKind } from '../source.js';

const archives = () => import('../archives/unpack-archive.js');

/** A path as the lock holds it: from the project, and never to be taken for `owner/repo`. */
export function localLabel(file: string, projectRoot: string, rules: typeof path.posix = path): string {
  const relative = relativePath(projectRoot, file, rules);
  return /^(\.\.(\/|$)|[a-z]:|\/\/)/i.test(relative) ? relative : `./${relative}`;
}

async function read(file: string, options: FetchOptions): Promise<Fetched> {
  const stats = statIfPresent(file);
  if (stats?.isDirectory()) return { folder: file };
  if (stats) return (await archives()).unpackArchive(file, file, options);
  throw new UnreachableError({
    code: 'source-missing',
    file,
    message: 'there is no such folder or archive',
    hint: 'Check the path. If the source has moved, name its new place with `bmad add`.',
  });
}

/** An archive that has been replaced since is still in the cache, if it was ever unpacked on this machine. */
async function readRevision(file: string, { integrity }: Revision, options: FetchOptions): Promise<Fetched> {
  const cached = integrity ? (await archives()).cachedArchive(integrity, file, options) : undefined;
  const fetched = cached ?? (isFile(file) ? await read(file, options) : undefined);
  if (fetched && fetched.integrity === integrity) return fetched;
  throw new UnreachableError({
    code: 'revision-gone',
    file,
    message: 'this is no longer the archive that the lock records',
    hint: 'Bring back the earlier archive, or run `bmad update` to take this one.',
  });
}

/** A folder or an archive on this machine. `homePath` is the path as typed, if it starts with `~`. */
export function localSource(file: string, homePath?: string): Source {
  const isArchive = ARCHIVE.test(file);
  return {
    label: (projectRoot) => homePath?.replace(/^~$/, '~/') ?? localLabel(file, projectRoot),
    identity: isArchive ? `${seriesOf(file)}.*` : file,
    name: isArchive ? lastPart(withoutVersion(file)) : lastPart(file).replace(/\.git$/, ''),
    localPath: file,
    fetch: (options) => read(file, options),
    fetchRevision: isArchive ? (revision, options) => readRevision(file, revision, options) : undefined,
  };
}

export const localKind: SourceKind = (address, base) => {
  if (address.startsWith('file://')) return localSource(readingUrl(address, () => fileURLToPath(address)));
  const expanded = expandHome(address);
  return localSource(path.resolve(base, expanded), expanded === address ? undefined : address.replaceAll('\\', '/'));
};
