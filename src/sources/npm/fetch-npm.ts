import path from 'node:path';
import maxSatisfying from 'semver/ranges/max-satisfying.js';
import { BmadError } from '../../files/errors.js';
import { listFolder } from '../../files/probe.js';
import type { Revision } from '../../project/revision.js';
import { cachedArchive, unpackArchive } from '../archives/unpack-tarball.js';
import { withScratchFolder } from '../cache.js';
import { type Fetched, type FetchOptions, UnreachableError } from '../fetching.js';
import type { NpmAddress } from '../kinds/npm.js';
import { runClient } from '../run-client.js';
import type { Versions } from '../source.js';

const EXACT_VERSION = /^v?\d+\.\d+\.\d+([-+][\w.+-]+)?$/;

const NO_ACCESS = ['access was refused', 'Log in with `npm login`, or check the token in your .npmrc.'] as const;
const FAULTS: Record<string, readonly [cause: string, hint: string]> = {
  E404: ['there is no such package, or you have no access to it', 'Check the name, and `npm login` if it is private.'],
  ETARGET: ['there is no such version', '`npm view <name> versions` lists them.'],
  E401: NO_ACCESS,
  E403: NO_ACCESS,
  ENEEDAUTH: NO_ACCESS,
};

function npmFailure(label: string, stderr: string): UnreachableError {
  const code = /^npm (?:error|ERR!) code (\w+)/m.exec(stderr)?.[1] ?? '';
  const other = code || stderr.trim().split('\n')[0] || 'npm failed';
  const [cause, hint] = FAULTS[code] ?? [other, 'Check your network and the registry in your npm settings.'];
  return new UnreachableError({ code: 'source-unreachable', message: `npm could not fetch ${label}: ${cause}`, hint });
}

export async function fetchNpm(source: NpmAddress, options: FetchOptions, locked: Revision = {}): Promise<Fetched> {
  const { resolved, integrity } = locked;
  const { label } = source;
  const pinned = EXACT_VERSION.test(source.range ?? '') || undefined;
  const cached = integrity && cachedArchive(integrity, label, options);
  if (cached) return { ...cached, resolved, pinned };

  const version = resolved && EXACT_VERSION.test(resolved) ? resolved : (source.range ?? 'latest');
  const spec = source.name.includes('://') ? source.name : `${source.name}@${version}`;
  const freshness = EXACT_VERSION.test(version) ? [] : ['--prefer-online'];
  options.onProgress?.(`Fetching ${label}`);
  return withScratchFolder(async (scratch) => {
    const flags = ['--ignore-scripts', '--json', '--dry-run=false', '--no-workspaces', `--pack-destination=${scratch}`];
    const { ok, stdout, stderr } = await runClient('npm', ['pack', ...flags, ...freshness, '--', spec], options);
    const tarball = listFolder(scratch)[0]?.name;
    if (!ok || !tarball) throw npmFailure(label, stderr);
    const fetched = await unpackArchive(path.join(scratch, tarball), label, options);
    if (integrity && fetched.integrity !== integrity) {
      throw new BmadError({
        code: 'integrity',
        message: `${label} does not have the content that the lock records for ${version}`,
        hint: `The registry serves other bytes than before. If you trust them, run \`bmad add ${label}\`.`,
      });
    }
    return { ...fetched, pinned, resolved: /"version": *"([^"]+)"/.exec(stdout)?.[1] };
  });
}

export async function findNpmVersions({ name, range, label }: NpmAddress, options: FetchOptions): Promise<Versions> {
  options.onProgress?.(`Asking ${label}`);
  const args = ['view', '--json', '--prefer-online', '--no-workspaces', '--', name, 'versions', 'dist-tags'];
  const { ok, stdout, stderr } = await runClient('npm', args, options);
  if (!ok) throw npmFailure(label, stderr);
  const [listing] = [JSON.parse(stdout || '{}')].flat() as [
    { versions?: string[]; 'dist-tags'?: Record<string, string> },
  ];
  const [versions, tags] = [[listing.versions ?? []].flat(), listing['dist-tags'] ?? {}];
  const latest = tags.latest ?? versions.at(-1);
  // npm takes the version tagged `latest` if that fits the range, and else the highest that does.
  const fitting = (among: string[]) => maxSatisfying(among, range ?? '*', { loose: true }) ?? undefined;
  const wanted = tags[range ?? 'latest'] ?? fitting([latest ?? '']) ?? fitting(versions);
  if (!wanted) throw npmFailure(label, 'npm error code ETARGET');
  return {
    wanted: { resolved: wanted, pinned: EXACT_VERSION.test(range ?? '') || undefined },
    latest: { resolved: latest },
  };
}
