import maxSatisfying from 'semver/ranges/max-satisfying.js';
import { BmadError } from '../../files/errors.js';
import type { Revision } from '../../project/lock/revision.js';
import { cachedArchive, unpackArchive } from '../archives/unpack-archive.js';
import { withScratchFolder } from '../cache.js';
import type { Fetched, FetchOptions } from '../fetching.js';
import type { NpmAddress } from '../kinds/npm.js';
import type { Versions } from '../source.js';
import { npmFailure, pack, runNpm } from './run-npm.js';

const EXACT_VERSION = /^v?\d+\.\d+\.\d+([-+][\w.+-]+)?$/;

const pinOf = ({ range }: NpmAddress): true | undefined => EXACT_VERSION.test(range ?? '') || undefined;

export async function fetchNpm(address: NpmAddress, options: FetchOptions, locked: Revision = {}): Promise<Fetched> {
  const { name, range, label } = address;
  const { resolved, integrity } = locked;
  const cached = integrity && cachedArchive(integrity, label, options);
  if (cached) return { ...cached, resolved, pinned: pinOf(address) };

  const version = resolved && EXACT_VERSION.test(resolved) ? resolved : (range ?? 'latest');
  const freshness = EXACT_VERSION.test(version) ? [] : ['--prefer-online'];
  options.onProgress?.(`Fetching ${label}`);
  return withScratchFolder(async (scratch) => {
    const packed = await pack(`${name}@${version}`, label, scratch, options, freshness);
    const fetched = await unpackArchive(packed.file, label, options);
    if (integrity && fetched.integrity !== integrity) {
      throw new BmadError({
        code: 'integrity',
        message: `${label} does not have the content that the lock records for ${version}`,
        hint: `The registry serves other bytes than before. If you trust them, run \`bmad add ${label}\`.`,
      });
    }
    return { ...fetched, pinned: pinOf(address), resolved: packed.version };
  });
}

interface PackageListing {
  versions?: string | string[];
  'dist-tags'?: Record<string, string>;
}

export async function findNpmVersions(address: NpmAddress, options: FetchOptions): Promise<Versions> {
  const { name, range, label } = address;
  options.onProgress?.(`Asking ${label}`);
  const report = await runNpm(['view', '--prefer-online'], [name, 'versions', 'dist-tags'], label, options);
  const [listing]: PackageListing[] = [JSON.parse(report || '{}')].flat();
  const [versions, tags] = [[listing?.versions ?? []].flat(), listing?.['dist-tags'] ?? {}];
  const latest = tags.latest ?? versions.at(-1);
  // npm takes the version tagged `latest` if that fits the range, and else the highest that does.
  const fitting = (among: string[]) => maxSatisfying(among, range ?? '*', { loose: true }) ?? undefined;
  const wanted = tags[range ?? 'latest'] ?? fitting([latest ?? '']) ?? fitting(versions);
  if (!wanted) throw npmFailure(label, 'npm error code ETARGET');
  return { wanted: { resolved: wanted, pinned: pinOf(address) }, latest: { resolved: latest } };
}
