import { BmadError } from '../../files/errors.js';
import type { Revision } from '../../project/lock/revision.js';
import { cachedArchive, unpackArchive } from '../archives/unpack-archive.js';
import { withScratchFolder } from '../cache.js';
import type { Fetched, FetchOptions } from '../fetching.js';
import type { NpmAddress } from '../kinds/npm.js';
import type { Versions } from '../source.js';
import { pack, TooNewError } from './run-npm.js';

const EXACT_VERSION = /^v?\d+\.\d+\.\d+([-+][\w.+-]+)?$/;

const pinOf = ({ range }: NpmAddress): true | undefined => EXACT_VERSION.test(range ?? '') || undefined;

/** npm alone chooses among versions, for it knows its `min-release-age` and passes over deprecated ones and other engines. */
function packVersion({ name, label }: NpmAddress, range: string | undefined, scratch: string, options: FetchOptions) {
  const freshness = EXACT_VERSION.test(range ?? '') ? [] : ['--prefer-online'];
  return pack(`${name}@${range ?? 'latest'}`, label, scratch, options, freshness);
}

export async function fetchNpm(address: NpmAddress, options: FetchOptions, locked: Revision = {}): Promise<Fetched> {
  const { range, label } = address;
  const { resolved, integrity } = locked;
  const cached = integrity && cachedArchive(integrity, label, options);
  if (cached) return { ...cached, resolved, pinned: pinOf(address) };

  const version = resolved && EXACT_VERSION.test(resolved) ? resolved : range;
  options.onProgress?.(`Fetching ${label}`);
  return withScratchFolder(async (scratch) => {
    const packed = await packVersion(address, version, scratch, options);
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

function unlessTooNew(error: unknown): undefined {
  if (!(error instanceof TooNewError)) throw error;
}

export function findNpmVersions(address: NpmAddress, options: FetchOptions, locked?: Revision): Promise<Versions> {
  options.onProgress?.(`Asking ${address.label}`);
  return withScratchFolder(async (scratch) => {
    const choose = async (range?: string) => (await packVersion(address, range, scratch, options)).version;
    const pinned = pinOf(address);
    const wanted = (pinned && locked?.resolved) || (await choose(address.range));
    // A pin may be younger than npm's settings allow, and then so is all that follows it.
    const latest = address.range ? await choose(`>=${wanted}`).catch(unlessTooNew) : wanted;
    return { wanted: { resolved: wanted, pinned }, latest: { resolved: latest ?? wanted } };
  });
}
