import type { Listener } from '../change/listener.js';
import type { FileIndex } from '../files/file-index.js';
import type { Channel, Revision } from '../project/lock/revision.js';
import { EVERY_FILE, type Fetched, type FetchOptions, holdsSkills } from './fetching.js';
import { sideBySide } from './side-by-side.js';
import type { Source } from './source.js';

/** An ssh server starts to drop connections when more than ten are logging in. */
const REMOTES_AT_ONCE = 10;

/** Fetches each source of a run once, and several side by side, each with a line of progress. */
export class Fetcher {
  private readonly results = new Map<string, Promise<unknown>>();
  /** By identity, the only skills that are wanted of a source. */
  private readonly picks = new Map<string, readonly string[]>();
  private readonly wantedWhole = new Set<string>();
  private readonly wantedEveryFile = new Set<string>();
  private readonly fetches: { key: string; skills?: readonly string[]; result: Promise<Fetched> }[] = [];
  private readonly progress = new Map<object, string>();
  private readonly inTurn = sideBySide(REMOTES_AT_ONCE);

  constructor(
    private readonly projectRoot: string,
    private readonly index: FileIndex,
    private readonly listener: Listener,
    /** Throws for a source that may not be read, from a remote or from the cache. */
    private readonly admit: (source: Source) => void,
  ) {}

  private readonly once = <Result>(key: string, ask: () => Promise<Result>): Promise<Result> => {
    if (!this.results.has(key)) this.results.set(key, ask());
    return this.results.get(key) as Promise<Result>;
  };

  private showProgress(task: object, message?: string): void {
    if (message === this.progress.get(task)) return;
    if (message) this.progress.set(task, message);
    else this.progress.delete(task);
    if (this.progress.size) this.listener.onProgress?.([...this.progress.values()].join('\n'));
  }

  /** Runs a task that may talk to a source's remote, once it is that source's turn. */
  async ask<Result>(
    source: Source,
    given: Pick<FetchOptions, 'channel' | 'skills'>,
    task: (options: FetchOptions) => Promise<Result>,
  ): Promise<Result> {
    const {
      projectRoot,
      index,
      once,
      listener: { warn, signal },
    } = this;
    this.admit(source);
    const onProgress = (message: string) => this.showProgress(task, message);
    const run = () =>
      task({ ...given, projectRoot, index, once, warn, signal, onProgress }).finally(() => this.showProgress(task));
    return source.location ? this.inTurn(run) : run();
  }

  /** Says that only these skills of a source will be installed, or with none, that any may be. */
  expect(source: Source, skills: readonly string[] | undefined): void {
    if (skills && source.location) this.picks.set(source.identity, skills);
    else this.picks.delete(source.identity);
  }

  /** From now on this source leaves out no file of any skill, whatever is expected. Says whether that is news. */
  takeWhole({ identity }: Source): boolean {
    const isNews = !this.wantedWhole.has(identity);
    this.wantedWhole.add(identity);
    return isNews;
  }

  /** The same for the files that are in no skill. */
  takeEveryFile({ identity, location }: Source): boolean {
    const isNews = location !== undefined && !this.wantedEveryFile.has(identity);
    if (isNews) this.wantedEveryFile.add(identity);
    return isNews;
  }

  /** A source at `revision`, or as it is today. With `only`, those skills are wanted whatever is expected. */
  async fetch(
    source: Source,
    channel: Channel | undefined,
    revision?: Revision,
    only?: readonly string[],
  ): Promise<Fetched> {
    this.admit(source);
    const picks = this.wantedWhole.has(source.identity) ? undefined : this.picks.get(source.identity);
    const skills = only ?? (this.wantedEveryFile.has(source.identity) ? [EVERY_FILE] : picks);
    const key = JSON.stringify([source.label(this.projectRoot), channel, revision?.resolved, revision?.integrity]);
    const earlier = this.fetches.find((fetch) => fetch.key === key && holdsSkills(fetch.skills, skills));
    if (earlier) return earlier.result;
    const task = (options: FetchOptions) =>
      (revision && source.fetchRevision?.(revision, options)) ?? source.fetch(options);
    const result = this.ask(source, { channel, skills }, task);
    this.fetches.push({ key, skills, result });
    return result;
  }
}
