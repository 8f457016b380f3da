import type { FoundModule } from '../../modules/find-modules.js';
import { loadModule } from '../../modules/load-module.js';
import type { Module } from '../../modules/module.js';
import type { Channel, Revision } from '../../sources/fetching.js';
import { type OpenSource, openSource } from '../../sources/open-source.js';
import { formatSource, type Source } from '../../sources/parse-source.js';
import type { Place } from '../place.js';
import type { Channels } from '../request.js';

/** Fetches and reads each source once, however many modules it serves and however often a run is planned. */
export class SourcePool {
  private readonly opened = new Map<string, Promise<OpenSource>>();
  private readonly loaded = new Map<FoundModule, Module>();

  constructor(
    readonly place: Place,
    readonly channels: Channels,
  ) {}

  label(source: Source): string {
    return formatSource(source, this.place.root);
  }

  open(source: Source, { channel, locked }: { channel?: Channel; locked?: Revision } = {}): Promise<OpenSource> {
    const isRemote = source.kind === 'git' || source.kind === 'npm';
    const options = { channel: source.kind === 'git' ? channel : undefined, locked: isRemote ? locked : undefined };
    const key = JSON.stringify([
      this.label(source),
      options.channel,
      options.locked?.resolved,
      options.locked?.integrity,
    ]);
    const { warn, ...channels } = this.channels;
    const opening =
      this.opened.get(key) ?? openSource(source, { ...options, ...channels, projectRoot: this.place.root }, warn);
    this.opened.set(key, opening);
    return opening;
  }

  load(found: FoundModule): Module {
    const module = this.loaded.get(found) ?? loadModule(found, this.channels.warn);
    this.loaded.set(found, module);
    return module;
  }
}
