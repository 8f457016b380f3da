import type { Listener } from '../change/listener.js';
import { ignoreWarnings } from '../files/errors.js';
import { isInside } from '../files/paths.js';
import type { OfferedModule } from '../modules/find-modules.js';
import { loadOffer } from '../modules/load-module.js';
import type { Module, Skill } from '../modules/module.js';
import type { Channel, Revision } from '../project/lock/revision.js';
import type { Place } from '../project/place.js';
import { indexOf } from '../project/stored-index.js';
import { Fetcher } from './fetcher.js';
import { type Fetched, PARTIAL_MARK, UnreachableError } from './fetching.js';
import { isOutOfReach } from './find-module.js';
import { installedInside } from './installed-inside.js';
import { type OpenSource, openSource } from './open-source.js';
import type { CommitList, CommitRange, History, Source, Versions } from './source.js';
import { SourcePolicy } from './source-policy.js';

/** A source on this disk, of which nothing has been read. */
export type Download = Fetched & { source: Source; label: string };

/** Fetches and reads each source once, however many modules it serves and however often a run is planned. */
export class SourcePool {
  readonly policy: SourcePolicy;
  private readonly fetcher: Fetcher;
  private readonly opened = new Map<Fetched, { asked: Source; open: OpenSource }>();
  private lastOpening: Promise<unknown> = Promise.resolve();

  constructor(
    readonly place: Place,
    readonly listener: Listener,
  ) {
    this.policy = new SourcePolicy(place, listener.warn);
    this.fetcher = new Fetcher(place.root, indexOf(place), listener, (source) => this.policy.check(source));
  }

  /** The same sources, for a trial that is to warn of nothing but their fetching. */
  quiet(): SourcePool {
    return Object.create(this, { listener: { value: { ...this.listener, warn: ignoreWarnings } } });
  }

  label(source: Source): string {
    return source.label(this.place.root);
  }

  private read(source: Source, fetched: Fetched, channel?: Channel): OpenSource {
    const options = { projectRoot: this.place.root, index: indexOf(this.place), channel, warn: this.listener.warn };
    const hidden = () =>
      source.localPath === fetched.folder ? installedInside(this.place, fetched.folder) : undefined;
    const open = this.opened.get(fetched)?.open ?? openSource(source, fetched, { ...options, hidden: hidden() });
    this.opened.set(fetched, { asked: source, open });
    return open;
  }

  /** Sources are fetched side by side, and read in the order of asking, so that their warnings have one order. */
  private openOnce(
    source: Source,
    wanted: Channel | undefined,
    revision?: Revision,
    only?: readonly string[],
  ): Promise<OpenSource> {
    const channel = source.followsChannel ? wanted : undefined;
    const fetching = this.fetcher.fetch(source, channel, revision, only);
    const opening = Promise.allSettled([this.lastOpening, fetching]).then(async () => {
      const fetched = await fetching;
      const open = this.read(source, fetched, channel);
      // What an address picks is no part of its label, so two addresses may share one download.
      const { pickedModule, pickedSkill = fetched.source?.pickedSkill } = source;
      const isSame = pickedModule === open.source.pickedModule && pickedSkill === open.source.pickedSkill;
      return isSame ? open : { ...open, source: { ...open.source, pickedModule, pickedSkill } };
    });
    this.lastOpening = opening;
    return opening;
  }

  /** Says that only these skills of a source will be installed, so that less of it is fetched. With none, any may be. */
  expect(source: Source, skills: readonly string[] | undefined): void {
    this.fetcher.expect(source, skills);
  }

  /**
   * A skill's folder may have another name than the one it was picked by, and then its files were left out. If any of
   * these is such a skill, its source will be fetched whole from now on, and the caller must select again.
   */
  lacksFilesOf(skills: readonly Skill[]): boolean {
    const partial = skills.filter(({ files }) => files.has(PARTIAL_MARK));
    const holders = [...this.opened.values()].filter(({ open }) =>
      partial.some(({ origin }) => isInside(open.folder, origin)),
    );
    return holders.filter(({ asked }) => this.fetcher.takeWhole(asked)).length > 0;
  }

  /** Says that a whole plugin comes from this source, so that no file of it is left out from now on. */
  expectEveryFile(source: Source): void {
    if (source.hasCommits) this.fetcher.takeEveryFile(source);
  }

  /** If any of these was fetched before that was known, the caller must select again. */
  lacksPluginFiles(sources: readonly OpenSource[]): boolean {
    const isHolder = (open: OpenSource) => open.source.hasCommits && sources.some(({ root }) => root === open.root);
    const holders = [...this.opened.values()].filter(({ open }) => isHolder(open));
    return holders.filter(({ asked }) => this.fetcher.takeEveryFile(asked)).length > 0;
  }

  /** Opens a source as an install takes it: a remote one at `locked` if that is given, and a local one as it is now. */
  open(source: Source, { channel, locked }: { channel?: Channel; locked?: Revision } = {}): Promise<OpenSource> {
    return this.openOnce(source, channel, source.fetchRevision && !source.localPath ? locked : undefined);
  }

  /** Fetches a source as `open` does, for files of its own and none of its skills. */
  async download(source: Source, locked?: Revision): Promise<Download> {
    this.expect(source, []);
    const fetching = this.fetcher.fetch(
      source,
      undefined,
      source.fetchRevision && !source.localPath ? locked : undefined,
    );
    this.expect(source, undefined);
    const fetched = await fetching;
    const meant = fetched.source ?? source;
    return { ...fetched, source: meant, label: this.label(meant) };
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

  /** Opens a source for no more than each skill's SKILL.md: at `revision`, or as it is today. Nothing if that cannot be had. */
  async openOutline(
    source: Source,
    { channel, ...revision }: Revision & { channel?: Channel },
  ): Promise<OpenSource | undefined> {
    const isPast = Boolean(revision.resolved ?? revision.integrity);
    if (isPast && !source.fetchRevision) return undefined;
    try {
      return await this.openOnce(source, channel, isPast ? revision : undefined, []);
    } catch (error) {
      if (isOutOfReach(error)) return undefined;
      throw error;
    }
  }

  /** What an update would take, and the newest there is past a pin. Nothing for a source that has no versions. */
  async findVersions(
    source: Source,
    { channel, locked }: { channel?: Channel; locked?: Revision } = {},
  ): Promise<Versions | undefined> {
    return this.fetcher.ask(source, { channel }, async (options) => source.findVersions?.(options, locked));
  }

  /** Lets `read` look at the commits that led to an open source. Nothing for a source that has none to give. */
  async readHistory<Result>(
    { source, revision }: OpenSource,
    read: (history: History) => Result,
  ): Promise<Result | undefined> {
    const tip = revision.resolved;
    return tip ? this.fetcher.ask(source, {}, async (options) => source.readHistory?.(tip, options, read)) : undefined;
  }

  /** The open source that a file was read from. */
  holderOf(file: string): OpenSource | undefined {
    const holders = [...this.opened.values()].map(({ open }) => open).filter(({ folder }) => isInside(folder, file));
    return holders.sort((a, b) => b.folder.length - a.folder.length)[0];
  }

  listCommits(source: Source, range: CommitRange): Promise<CommitList> {
    return this.fetcher.ask(source, {}, async (options) => source.listCommits?.(range, options) ?? {});
  }

  /** The module with those of its skills that can be read. */
  load(found: OfferedModule): Module {
    return loadOffer(found).module;
  }
}
