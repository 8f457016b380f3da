// A download asks for the refs, then for a commit's names, then for some of its files. As three git commands, each would
// connect, shake hands and log in anew. Over HTTP, git's own remote helper can carry all three on one connection, with
// the user's credentials, proxy and certificates: see `stateless-connect` in gitremote-helpers(7). Git does not promise
// that command for ever, so whatever fails here without a plain cause is left to the ordinary commands.

import type { Writable } from 'node:stream';
import type { FetchOptions } from '../fetching.js';
import { type Client, startClient } from '../run-client.js';
import { ProtocolError } from './byte-reader.js';
import { gitFailure, isHopeless } from './faults.js';
import { formatRequest, PacketReader } from './packets.js';
import type { Refs } from './refs.js';
import { asRemote, needsOrdinaryCommands, remoteRun } from './settings.js';

export interface PackWish {
  /** Objects, by their full ids. */
  wanted: string[];
  /** Leaves out each file that is not wanted by its own id, if the server can. */
  isLean: boolean;
  /** How many commits of the history. Not for a wish that names files. */
  depth?: number;
}

export class Connection {
  private readonly answers: PacketReader;
  private capabilities: string[] = [];
  private isOver = false;
  /** False if the user's git, their settings or the server calls for the ordinary commands. */
  readonly isOpen: Promise<boolean>;

  private constructor(
    private readonly url: string,
    private readonly helper: Client,
    options: FetchOptions,
  ) {
    this.answers = new PacketReader(helper.stdout[Symbol.asyncIterator]());
    this.isOpen = this.greet(options);
    // The caller may be waiting for something else when it fails.
    this.isOpen.catch(() => {});
  }

  /** Asks the server at once. Gives nothing for an address that is not HTTP. */
  static start(url: string, options: FetchOptions): Connection | undefined {
    const scheme = /^(https?):\/\//.exec(url)?.[1];
    // Given only a name, the helper rewrites it by `insteadOf` and keeps to `protocol.allow`. So it asks nobody whom git would not.
    const helper = scheme && startClient('git', [...asRemote(url), `remote-${scheme}`, url], remoteRun(url, options));
    return helper ? new Connection(url, helper, options) : undefined;
  }

  private async greet(options: FetchOptions): Promise<boolean> {
    const read = async () => {
      // The helper lists what it can do, and then takes the command with an empty line.
      while (await this.answers.line());
      return (await this.answers.line()) === '' ? this.answers.lines() : [];
    };
    // A helper that gave up on the server has said all that `git ls-remote` would. One that lacks the command says "error".
    const isFinal = (stderr: string) => /^fatal: /m.test(stderr);
    const answer = this.ask('capabilities\nstateless-connect git-upload-pack\n', read, isFinal);
    answer.catch(() => {});
    if (!(await needsOrdinaryCommands(this.url, options))) this.capabilities = (await answer) ?? [];
    if (this.valuesOf('ls-refs') && this.valuesOf('fetch')?.includes('shallow')) return true;
    this.close();
    return false;
  }

  private valuesOf(capability: string): string[] | undefined {
    const line = this.capabilities.find((each) => each.split('=')[0] === capability);
    return line?.slice(capability.length + 1).split(' ');
  }

  get canFilter(): boolean {
    return this.valuesOf('fetch')?.includes('filter') ?? false;
  }

  /** Gives nothing, and ends the connection, if the answer fails in a way that another command might not. */
  private async ask<Answer>(
    request: string,
    read: () => Promise<Answer>,
    isFinal = isHopeless,
  ): Promise<Answer | undefined> {
    if (this.isOver) return undefined;
    this.helper.setAsked(true);
    this.helper.stdin.write(request);
    try {
      return await read();
    } catch (error) {
      this.isOver = true;
      this.helper.hangUp();
      const { stderr } = await this.helper.ended;
      if (!(error instanceof ProtocolError)) throw error;
      if (isFinal(stderr)) throw gitFailure(this.url, stderr);
      return undefined;
    } finally {
      this.helper.setAsked(false);
    }
  }

  private request(command: string, args: string[]): string {
    const format = this.valuesOf('object-format')?.[0];
    return formatRequest([`command=${command}`, ...(format ? [`object-format=${format}`] : [])], args);
  }

  /** The refs that start with one of these names. The server sends no others, such as those of its pull requests. */
  async listRefs(prefixes: string[]): Promise<Refs | undefined> {
    const request = this.request('ls-refs', ['peel', ...prefixes.map((prefix) => `ref-prefix ${prefix}`)]);
    const lines = await this.ask(request, () => this.answers.lines());
    if (!lines) return undefined;
    const refs = new Map<string, string>();
    for (const line of lines) {
      const [, id, name = ''] = /^([0-9a-f]{40,64}) (\S+)/.exec(line) ?? [];
      // A server is free to send more than was asked for.
      if (id && prefixes.some((prefix) => name.startsWith(prefix)))
        refs.set(name, / peeled:([0-9a-f]{40,64})/.exec(line)?.[1] ?? id);
    }
    return refs;
  }

  /** Writes a pack to the input of `reader`, which starts while the server works. Says whether all of it came. */
  async fetchPack({ wanted, isLean, depth }: PackWish, reader: () => Client): Promise<boolean> {
    const request = this.request('fetch', [
      'ofs-delta',
      ...(depth ? [`deepen ${depth}`] : []),
      ...(isLean && this.canFilter ? ['filter blob:none'] : []),
      ...wanted.map((id) => `want ${id}`),
      'done',
    ]);
    const receive = async () => {
      const { stdin, ended } = reader();
      try {
        for await (const bytes of this.answers.pack()) await writeTo(stdin, bytes);
      } finally {
        stdin.end();
        await ended;
      }
      return (await ended).ok;
    };
    return (await this.ask(request, receive)) ?? false;
  }

  /** Nothing waits for the helper to end. */
  close(): void {
    if (!this.isOver) this.helper.hangUp();
    this.isOver = true;
  }
}

/** Waits while the reader is behind, so that a large pack is never held in memory. */
async function writeTo(reader: Writable, bytes: Buffer): Promise<void> {
  if (reader.destroyed) throw new ProtocolError('git refused the pack');
  if (reader.write(bytes)) return;
  await new Promise<void>((resolve) => {
    const goOn = () => {
      reader.off('drain', goOn).off('close', goOn);
      resolve();
    };
    reader.on('drain', goOn).on('close', goOn);
  });
}
