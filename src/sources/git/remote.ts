import { hostAndPath } from '../address.js';
import type { FetchOptions } from '../fetching.js';
import { runClient } from '../run-client.js';
import { Connection } from './connection.js';
import { gitFailure } from './faults.js';
import { parseRefs, type Refs } from './refs.js';
import { asRemote, remoteRun } from './settings.js';

/** A repository on a server, for as long as one task needs it. Nobody is asked until something has to be. */
export class Remote {
  private connection?: Connection;

  private constructor(
    readonly url: string,
    readonly options: FetchOptions,
  ) {}

  static async during<Result>(
    url: string,
    options: FetchOptions,
    task: (remote: Remote) => Promise<Result>,
  ): Promise<Result> {
    const remote = new Remote(url, options);
    try {
      return await task(remote);
    } finally {
      remote.connection?.close();
    }
  }

  /** Gives nothing if each request has to be a git command of its own. `meanwhile` runs while the server is reached. */
  async connect(meanwhile?: () => Promise<void>): Promise<Connection | undefined> {
    this.connection ??= Connection.start(this.url, this.options);
    await meanwhile?.();
    return (await this.connection?.isOpen) ? this.connection : undefined;
  }

  /** The branches, the tags and HEAD, and `ref` too if it is a full name such as `refs/pull/7/head`. */
  listRefs(ref?: string): Promise<Refs> {
    const { url, options } = this;
    const isElsewhere = /^refs\/(?!heads\/|tags\/)/.test(ref ?? '');
    const prefixes = ['HEAD', 'refs/heads/', 'refs/tags/', ...(isElsewhere ? [ref as string] : [])];
    options.onProgress?.(`Asking ${hostAndPath(url)}`);
    return options.once(`refs ${url} ${prefixes}`, async () => {
      const refs = await (await this.connect())?.listRefs(prefixes);
      if (refs) return refs;
      const patterns = prefixes.map((prefix) => prefix.replace(/\/$/, '/*'));
      const command = [...asRemote(url), 'ls-remote', '--', url, ...patterns];
      const { ok, stdout, stderr } = await runClient('git', command, remoteRun(url, options));
      if (!ok) throw gitFailure(url, stderr);
      return parseRefs(stdout);
    });
  }
}
