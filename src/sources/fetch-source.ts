import path from 'node:path';
import { packageFolder } from '../files/package-info.js';
import { statIfPresent } from '../files/probe.js';
import { type Fetched, type FetchOptions, UnreachableError } from './fetching.js';
import type { Source } from './parse-source.js';

/** Gives a source as a folder on this machine. Nothing in it is run. */
export async function fetchSource(source: Source, options: FetchOptions): Promise<Fetched> {
  if (source.kind === 'bundled') return { folder: path.join(packageFolder(), 'skills') };
  if (source.kind === 'git') return (await import('./fetch-git.js')).fetchGit(source, options);
  if (source.kind === 'npm') return (await import('./fetch-npm.js')).fetchNpm(source, options);
  const stats = statIfPresent(source.path);
  if (stats?.isDirectory()) return { folder: source.path };
  if (stats) return (await import('./unpack-tarball.js')).unpackTarball(source.path);
  throw new UnreachableError({
    code: 'source-missing',
    file: source.path,
    message: 'there is no such folder or tarball',
    hint: 'Check the path. If the source has moved, name its new place with `bmad add`.',
  });
}
