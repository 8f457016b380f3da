import type { Listener } from '../../change/listener.js';
import type { OfferedModule } from '../../modules/find-modules.js';
import { loadModule } from '../../modules/load-module.js';
import type { Module } from '../../modules/module.js';
import type { Place } from '../../project/place.js';
import type { Channel, Revision } from '../../project/revision.js';
import { type OpenSource, openSource } from '../../sources/open-source.js';
import { formatSource, type Source } from '../../sources/parse-source.js';

/** Fetches and reads each source once, however many modules it serves and however often a run is planned. */
export class SourcePool {
  private readonly opened = new Map<string, Promise<OpenSource>>();
  private readonly loaded = new Map<OfferedModule, Module>();

  constructor(
    readonly place: Place,
    readonly listener: Listener,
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
    const { warn, ...listener } = this.listener;
    const opening =
      this.opened.get(key) ?? openSource(source, { ...options, ...listener, projectRoot: this.place.root }, warn);
    this.opened.set(key, opening);
    return opening;
  }

  load(found: OfferedModule): Module {
    const module = this.loaded.get(found) ?? loadModule(found, this.listener.warn);
    this.loaded.set(found, module);
    return module;
  }
}
