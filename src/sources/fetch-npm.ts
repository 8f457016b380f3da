import path from 'node:path';
import { BmadError } from '../files/errors.js';
import { listFolder } from '../files/probe.js';
import { withScratchFolder } from './cache.js';
import { type Fetched, type FetchOptions, UnreachableError } from './fetching.js';
import { formatSource, type NpmSource } from './parse-source.js';
import { runClient } from './run-client.js';
import { cachedTarball, unpackTarball } from './unpack-tarball.js';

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

export async function fetchNpm(source: NpmSource, options: FetchOptions): Promise<Fetched> {
  const { resolved, integrity } = options.locked ?? {};
  const pinned = EXACT_VERSION.test(source.range ?? '') || undefined;
  const cached = integrity && cachedTarball(integrity);
  if (cached) return { folder: cached, resolved, integrity, pinned };

  const label = formatSource(source, options.projectRoot);
  const version = resolved && EXACT_VERSION.test(resolved) ? resolved : (source.range ?? 'latest');
  const spec = source.name.includes('://') ? source.name : `${source.name}@${version}`;
  const freshness = EXACT_VERSION.test(version) ? [] : ['--prefer-online'];
  options.onProgress?.(`Fetching ${label}`);
  return withScratchFolder(async (scratch) => {
    const flags = ['--ignore-scripts', '--json', '--dry-run=false', '--no-workspaces', `--pack-destination=${scratch}`];
    const { ok, stdout, stderr } = await runClient('npm', ['pack', ...flags, ...freshness, '--', spec], options);
    const tarball = listFolder(scratch)[0]?.name;
    if (!ok || !tarball) throw npmFailure(label, stderr);
    const fetched = await unpackTarball(path.join(scratch, tarball), label);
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
