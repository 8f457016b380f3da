import path from 'node:path';
import { BmadError } from '../../files/errors.js';
import { hostAndPath, WEB_URL, withoutCredentials } from '../address.js';
import type { FetchOptions } from '../fetching.js';
import { type ClientResult, type ClientRun, runClient, startClient } from '../run-client.js';
import type { CommitRange } from '../source.js';
import { BlobReader } from './blob-reader.js';
import type { TreeEntry } from './commit-tree.js';
import { gitFailure } from './faults.js';
import { FULL_COMMIT } from './refs.js';
import { askRemote } from './remote.js';
import { projectSettings } from './settings.js';

const SETTINGS = [
  'core.longpaths=true',
  'core.fsmonitor=false',
  // The repository does not outlive the run, so nothing of it has to reach the disk.
  'core.fsync=none',
  'gc.auto=0',
  'maintenance.auto=false',
  // Git reports progress only while it keeps a pack, and without progress a slow download looks like a stall.
  'fetch.unpackLimit=1',
];

const RECENT_COMMITS = 200;
/** Windows limits the length of a command. */
const MOST_PATHS = 200;

/** Told of a commit that is here, a server would leave out its files. A git before 2.29 refuses every fetch with this. */
const CLAIM_NOTHING = ['-c', 'fetch.negotiationAlgorithm=noop'];

/** A request that relies on a filter failed. An older git or server does that in many ways, none of which says so. */
export class FilterFailed extends Error {}

/** A bare repository that lives for one download. */
export class ScratchRepository {
  /** The ids of the files that are here. */
  private present?: Set<string>;
  private reader?: BlobReader;

  private constructor(
    private readonly folder: string,
    private readonly url: string,
    private readonly options: FetchOptions,
  ) {}

  static async during<Result>(
    folder: string,
    { url, isSha256 }: { url: string; isSha256: boolean },
    options: FetchOptions,
    task: (repository: ScratchRepository) => Promise<Result>,
  ): Promise<Result> {
    const repository = new ScratchRepository(folder, url, options);
    try {
      await repository.make(isSha256);
      return await task(repository);
    } finally {
      await repository.reader?.close();
    }
  }

  private async make(isSha256: boolean): Promise<void> {
    const { folder } = this;
    const env = { GIT_DEFAULT_HASH: isSha256 ? 'sha256' : 'sha1' };
    this.outputOf(
      await runClient('git', ['init', '--quiet', '--bare', '--template=', folder], { ...this.localRun, env }),
    );
    const failure = (cause: string) => this.failure(cause);
    this.reader = new BlobReader(startClient('git', [...this.flags(), 'cat-file', '--batch'], this.localRun), failure);
  }

  /** Of what has been fetched. */
  get blobs(): BlobReader {
    return this.reader as BlobReader;
  }

  private flags(): string[] {
    const all = [...SETTINGS, `core.hooksPath=${path.join(this.folder, 'no-hooks')}`];
    return [`--git-dir=${this.folder}`, ...all.flatMap((setting) => ['-c', setting])];
  }

  private failure(said: string): BmadError {
    const cause = said.trim().replace(/^(fatal|error): |\n.*/gs, '');
    return new BmadError({
      code: 'bad-repository',
      message: `git could not unpack ${withoutCredentials(this.url)}: ${cause}`,
      hint: 'Mend the cause if it is on this machine. If it is in the repository, name a folder without it: URL#REF:FOLDER.',
    });
  }

  private outputOf({ ok, stdout, stderr }: ClientResult): string {
    if (!ok) throw this.failure(stderr);
    return stdout;
  }

  /** For a command that must not turn to the remote for an object that it lacks. */
  private get localRun(): ClientRun {
    return { cwd: path.dirname(this.folder), env: { GIT_ALLOW_PROTOCOL: 'none' }, signal: this.options.signal };
  }

  private run(args: string[]): Promise<ClientResult> {
    return runClient('git', [...this.flags(), ...args], this.localRun);
  }

  /** Shows that a download begins, and returns what reads its progress from git's messages. */
  private showProgress(): (text: string) => void {
    const { url, options } = this;
    const doing = `Fetching ${hostAndPath(url)}`;
    options.onProgress?.(doing);
    return (text) => {
      const received = [...text.matchAll(/Receiving objects: +(\d+%)[^,\r\n]*(, [\d.]+ \w+)?/g)].at(-1);
      if (received) options.onProgress?.(`${doing}: ${received[1]}${received[2] ?? ''}`);
    };
  }

  /** Returns git's complaint if the server will not serve this request, but might serve another. */
  private async fetch(flags: string[], wanted: string[], files?: string[]): Promise<string | undefined> {
    const { url, options } = this;
    const onStderr = this.showProgress();
    const env = await projectSettings(this.folder, url, options);
    // With a name for the remote, git writes no URL with credentials into the repository's settings.
    const command = [
      ...this.flags(),
      ...(files ? CLAIM_NOTHING : []),
      'fetch',
      '--progress',
      '--no-tags',
      '--no-recurse-submodules',
      '--update-shallow',
    ];
    const { ok, stderr } = await askRemote(url, [...command, ...flags, 'bmad', ...wanted], options, {
      env,
      input: files && `${files.join('\n')}\n`,
      onStderr,
    });
    return ok ? undefined : stderr;
  }

  private async findCommit(name: string): Promise<string | undefined> {
    const { ok, stdout } = await this.run(['rev-parse', '--verify', '--quiet', `${name}^{commit}`]);
    return ok ? stdout.trim() : undefined;
  }

  /** Fetches a commit or `HEAD`, with its files unless `isLean`, and returns its full id. Nothing if there is none. */
  async fetchCommit(wanted: string, { isLean = false, depth = 1 }): Promise<string | undefined> {
    const filter = isLean ? ['--filter=blob:none'] : [];
    const fetchAlone = async () => {
      const complaint = await this.fetch([...filter, `--depth=${depth}`], [wanted]);
      // With a filter, git would ask a server that only hands out files for each missing object, without end.
      if (isLean && complaint?.includes('dumb http')) throw new FilterFailed(complaint);
      return complaint === undefined;
    };
    if (wanted === 'HEAD') return (await fetchAlone()) ? this.findCommit('FETCH_HEAD') : undefined;
    // Not every server gives out a single commit, and none gives one for an abbreviation.
    if (!FULL_COMMIT.test(wanted) || !(await fetchAlone())) {
      // An abbreviation has not been through `fetchAlone`, so the kind of server is not known yet.
      if (isLean && WEB_URL.test(this.url) && !FULL_COMMIT.test(wanted)) throw new FilterFailed();
      const complaint = await this.fetch(filter, ['+refs/heads/*:refs/heads/*', '+refs/tags/*:refs/tags/*']);
      if (complaint !== undefined) throw isLean ? new FilterFailed(complaint) : gitFailure(this.url, complaint);
    }
    return this.findCommit(wanted);
  }

  /** Fetches the recent commits of a range, without their files. Nothing if the server will not give them. */
  async fetchSubjects({ from, to, folders, limit }: CommitRange): Promise<string[] | undefined> {
    if (![from, to].every((commit) => FULL_COMMIT.test(commit))) return undefined;
    if ((await this.fetch(['--filter=blob:none', `--depth=${RECENT_COMMITS}`], [to, from])) !== undefined)
      return undefined;
    // Where the history is cut off, a commit has no parent and seems to add every file.
    const which = ['--min-parents=1', '--max-parents=1', `--max-count=${limit}`, `${from}..${to}`];
    const paths = folders.includes('.') || folders.length > MOST_PATHS ? [] : folders;
    const { ok, stdout } = await this.run([
      '--literal-pathspecs',
      'rev-list',
      '--format=>%s',
      ...which,
      '--',
      ...paths,
    ]);
    return ok ? stdout.split('\n').flatMap((line) => (line.startsWith('>') ? line.slice(1) : [])) : undefined;
  }

  async listTree(commit: string): Promise<string> {
    return this.outputOf(await this.run(['ls-tree', '-r', '-z', commit]));
  }

  private async listPresent(): Promise<Set<string>> {
    const command = ['cat-file', '--batch-all-objects', '--unordered', '--batch-check=%(objectname)'];
    return new Set(this.outputOf(await this.run(command)).split('\n'));
  }

  /** Fetches, in one request, those of these files that are not here yet. */
  async fetchFiles(entries: TreeEntry[]): Promise<void> {
    this.present ??= await this.listPresent();
    const missing = [...new Set(entries.map(({ id }) => id))].filter((id) => !this.present?.has(id));
    if (!missing.length) return;
    const complaint = await this.fetch(['--filter=blob:none', '--no-write-fetch-head', '--stdin'], [], missing);
    if (complaint !== undefined) throw new FilterFailed(complaint);
    for (const id of missing) this.present.add(id);
  }
}
