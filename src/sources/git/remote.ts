// The git commands that talk to a server. Each connects and logs in anew, so a task uses as few as it can.
import { hostAndPath } from '../address.js';
import type { FetchOptions } from '../fetching.js';
import { runClient } from '../run-client.js';
import { gitFailure } from './faults.js';
import type { GitAddress } from './read-address.js';
import { ANY_COMMIT, parseRefs, type Refs } from './refs.js';
import { asRemote, remoteRun } from './settings.js';

/**
 * The refs among which an address chooses. Only `--heads` and `--tags` spare the server the sending of the others, such
 * as those of its pull requests, and they leave out HEAD too.
 */
export function listRefs({ url, ref, treePath }: GitAddress, options: FetchOptions): Promise<Refs> {
  const name = ref ?? treePath?.split('/')[0] ?? 'HEAD';
  const elsewhere = /^refs\/(?!heads\/|tags\/)/.test(name) ? [name] : [];
  const isBranchOrTag = name !== 'HEAD' && !elsewhere.length && !ANY_COMMIT.test(name);
  const which = isBranchOrTag
    ? ['--heads', '--tags', '--', url]
    : ['--', url, 'HEAD', 'refs/heads/*', 'refs/tags/*', ...elsewhere];
  options.onProgress?.(`Asking ${hostAndPath(url)}`);
  return options.once(`refs ${which}`, async () => {
    const command = [...asRemote(url), 'ls-remote', ...which];
    const { ok, stdout, stderr } = await runClient('git', command, remoteRun(url, options));
    if (!ok) throw gitFailure(url, stderr);
    return parseRefs(stdout);
  });
}
