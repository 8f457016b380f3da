import type { Listener } from '../../change/listener.js';
import type { OfferedModule } from '../../modules/find-modules.js';
import { loadModule } from '../../modules/load-module.js';
import type { Module } from '../../modules/module.js';
import type { Place } from '../../project/place.js';
import type { Channel, Revision } from '../../project/revision.js';
import { type FetchOptions, UnreachableError } from '../../sources/fetching.js';
import { type OpenSource, openSource } from '../../sources/open-source.js';
import type { History, Source, Versions } from '../../sources/source.js';

/** Fetches and reads each source once, however many modules it serves and however often a run is planned. */
export class SourcePool {
  private readonly opened = new Map<string, Promise<OpenSource>>();
  private readonly loaded = new Map<OfferedModule, Module>();

  constructor(
    readonly place: Place,
    readonly listener: Listener,
  ) {}

  label(source: Source): string {
    return source.label(this.place.root);
  }

  private fetchOptions(source: Source, channel?: Channel): FetchOptions {
    return { ...this.listener, projectRoot: this.place.root, channel: source.followsChannel ? channel : undefined };
  }

  private openOnce(source: Source, channel: Channel | undefined, revision?: Revision): Promise<OpenSource> {
    const options = this.fetchOptions(source, channel);
    const key = JSON.stringify([this.label(source), options.channel, revision?.resolved, revision?.integrity]);
    const fetch = () => (revision && source.fetchRevision?.(revision, options)) ?? source.fetch(options);
    const opening = this.opened.get(key) ?? fetch().then((fetched) => openSource(source, fetched, options));
    this.opened.set(key, opening);
    return opening;
  }

  /** Opens a source as an install takes it: a remote one at `locked` if that is given, and a local one as it is now. */
  open(source: Source, { channel, locked }: { channel?: Channel; locked?: Revision } = {}): Promise<OpenSource> {
    return this.openOnce(source, channel, source.fetchRevision && !source.localPath ? locked : undefined);
  }

  /**
   * Opens a source as it was at a revision that a lock or a receipt holds, whatever it has now. Gives nothing when that
   * cannot be had: a folder and the bundled library have no history, and a remote may be gone.
   */
  async openRevision(source: Source, revision: Revision, channel?: Channel): Promise<OpenSource | undefined> {
    if (!source.fetchRevision || !(revision.resolved ?? revision.integrity)) return undefined;
    try {
      return await this.openOnce(source, channel, revision);
    } catch (error) {
      if (error instanceof UnreachableError) return undefined;
      throw error;
    }
  }

  /** What an update would take, and the newest there is past a pin. Nothing for a source that has no versions. */
  async findVersions(
    source: Source,
    { channel, locked }: { channel?: Channel; locked?: Revision } = {},
  ): Promise<Versions | undefined> {
    return source.findVersions?.(this.fetchOptions(source, channel), locked);
  }

  /** Lets `read` look at the commits that led to an open source. Nothing for a source that has none to give. */
  async readHistory<Result>(
    { source, revision }: OpenSource,
    read: (history: History) => Result,
  ): Promise<Result | undefined> {
    return revision.resolved ? source.readHistory?.(revision.resolved, this.fetchOptions(source), read) : undefined;
  }

  load(found: OfferedModule): Module {
    const module = this.loaded.get(found) ?? loadModule(found, this.listener.warn);
    this.loaded.set(found, module);
    return module;
  }
}
