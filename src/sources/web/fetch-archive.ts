import path from 'node:path';
import { ignoreWarnings } from '../../files/errors.js';
import { MAX_SOURCE_BYTES } from '../../files/limits.js';
import { SourceFolder } from '../../modules/source-folder.js';
import type { Revision } from '../../project/lock/revision.js';
import { TARBALL, withoutCredentials } from '../address.js';
import { cachedArchive, unpackArchive } from '../archives/unpack-archive.js';
import { withScratchFolder } from '../cache.js';
import { type Fetched, type FetchOptions, UnreachableError } from '../fetching.js';
import { packageVersion } from '../package-version.js';
import { warnOfUnrecorded } from '../query.js';
import { asNotThere, download } from './download.js';

async function save(url: string, scratch: string, options: FetchOptions): Promise<string> {
  const file = path.join(scratch, 'archive');
  try {
    await download({ url, file, maxBytes: MAX_SOURCE_BYTES }, options);
    return file;
  } catch (error) {
    const label = withoutCredentials(url);
    if (!(error instanceof UnreachableError) || error.code === 'source-stalled' || !TARBALL.test(label))
      throw asNotThere(error);
    // A tarball on a private registry needs the token, the proxy or the certificates that only npm's settings hold.
    const { pack } = await import('../npm/run-npm.js');
    // npm would keep a token in the URL, in its log and in its cache.
    const forgetful = url === label ? [] : ['--logs-max=0', `--cache=${path.join(scratch, 'cache')}`];
    const packed = await pack(url, label, scratch, options, ['--allow-remote=all', ...forgetful]).catch((npmError) => {
      throw npmError instanceof UnreachableError ? error : npmError;
    });
    return packed.file;
  }
}

export async function fetchArchive(url: string, options: FetchOptions, locked: Revision = {}): Promise<Fetched> {
  const label = withoutCredentials(url);
  const fetched =
    (locked.integrity && cachedArchive(locked.integrity, label, options)) ||
    (await withScratchFolder(async (scratch) => unpackArchive(await save(url, scratch, options), label, options)));
  if (locked.integrity && fetched.integrity !== locked.integrity) {
    throw new UnreachableError({
      code: 'integrity',
      message: `${label} does not have the content that the lock records`,
      hint: 'The server gives other bytes than before. If you trust them, run `bmad update`.',
    });
  }
  warnOfUnrecorded(url, options.warn);
  return { ...fetched, resolved: packageVersion(SourceFolder.open(fetched.folder), ignoreWarnings) };
}
