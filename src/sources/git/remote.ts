// The git commands that talk to a server. Each connects and logs in anew, so a task uses as few as it can.
import { hostAndPath, WEB_URL, withoutCredentials } from '../address.js';
import { type FetchOptions, stalled, stallSeconds } from '../fetching.js';
import { PassingFault, withRetries } from '../retry.js';
import { type ClientResult, type ClientRun, runClient } from '../run-client.js';
import { faultIn, gitFailure, noLoginGiven, refusedHeader } from './faults.js';
import { lastAnswer, traceVariables } from './http-trace.js';
import type { GitAddress } from './read-address.js';
import { ANY_COMMIT, parseRefs, type Refs } from './refs.js';
import { asRemote, gitFolder, hasLoginHeader } from './settings.js';

/**
 * Runs a git command that talks to `url`, in the project, and again if its fault may pass. It returns a failure only
 * if the cause is not known, so that another kind of request might be served.
 */
export function askRemote(
  url: string,
  args: string[],
  options: FetchOptions,
  run: Pick<ClientRun, 'env' | 'onStderr'> & { input?: string } = {},
): Promise<ClientResult> {
  const { projectRoot, signal } = options;
  const error = (stderr: string) =>
    lastAnswer(stderr).status === '401' ? noLoginGiven(url) : stalled(withoutCredentials(url));
  return withRetries(hostAndPath(url), options, async () => {
    const result = await runClient('git', [...asRemote(url), ...args], {
      ...run,
      cwd: gitFolder(projectRoot),
      env: { ...traceVariables(), ...run.env },
      signal,
      silence: { seconds: stallSeconds(), error },
    });
    const fault = result.ok ? undefined : faultIn(result.stderr);
    if (!fault) return result;
    const failure = gitFailure(url, result.stderr);
    if (fault.mayPass) throw new PassingFault(failure, lastAnswer(result.stderr).retryAfter);
    const mayBeHeader = fault.mayBeNoRepository && WEB_URL.test(url) && (await hasLoginHeader(url, options));
    throw mayBeHeader ? refusedHeader(failure) : failure;
  });
}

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
    const { ok, stdout, stderr } = await askRemote(url, ['ls-remote', ...which], options);
    if (!ok) throw gitFailure(url, stderr);
    return parseRefs(stdout);
  });
}
