import type { Revision } from '../project/lock/revision.js';
import type { Fetched, FetchOptions } from './fetching.js';

/** What a source has now, as `bmad outdated` shows it beside the lock's revision. */
export interface Versions {
  /** What an update would install. For a pinned source, the pin. */
  wanted: Revision;
  /** The newest there is, past any pin or range. */
  latest: Revision;
}

/** The past of a git source, for finding the commit that another installer took a skill from. */
export interface History {
  /** Every folder that ever held a SKILL.md. The root is the empty text. */
  skillFolders(): string[];
  /** The newest commit, and then those that changed these folders, each with the tree that each folder had. */
  changesOf(folders: readonly string[]): { commit: string; trees: Map<string, string> }[];
  readTree(tree: string): Map<string, Buffer>;
}

/** The commits that `to` has and `from` lacks, as far as they change one of these folders of the source. */
export interface CommitRange {
  from: string;
  to: string;
  folders: readonly string[];
  limit: number;
}

/** The newest commit comes first. `page` shows the whole range in a browser. */
export interface CommitList {
  subjects?: string[];
  page?: string;
}

/**
 * An address that skills come from. Each kind is one file in `kinds/`, named in the list of `parse-source.ts`.
 * Other code asks a source what it can do, and never which kind it is.
 */
export interface Source {
  /** The form for the lock and for messages: no credentials, and a local path relative to `projectRoot`. */
  label(projectRoot: string): string;
  /** The same for every version of a source, however its address is spelt. */
  readonly identity: string;
  /** A short name, from which bare skills get their module's code. */
  readonly name: string;
  /** The user, group or npm scope that publishes it, if the address tells. */
  readonly owner?: string;
  /** For a source elsewhere, `host/path` or `npm:name`: no scheme, user, ref or folder. A policy is held against this. */
  readonly location?: string;
  /** The absolute path of a folder or an archive on this machine, which is read again at every run. */
  readonly localPath?: string;
  /** Whether it is bmad's own library, of which an install takes only the default modules. */
  readonly isBundled?: boolean;
  /** The module that the address itself picks, as `bundled:bmm` does. */
  readonly pickedModule?: string;
  /** The skill that the address itself picks, as `owner/repo@skill` does. */
  readonly pickedSkill?: string;
  /** The ref, version or range that the address names. */
  readonly version?: string;
  /** The folder of a repository that the address names, or the file. */
  readonly folder?: string;
  /** Whether its revisions are commits. */
  readonly hasCommits?: boolean;
  /** Whether it names no ref, so that `--channel` chooses one. */
  readonly followsChannel?: boolean;

  /** Gives what the address names today, as a folder on this machine. Nothing in it is run. */
  fetch(options: FetchOptions): Promise<Fetched>;
  /** Gives a revision that a lock holds, from the cache if it is there. Absent if the source has no history. */
  fetchRevision?(revision: Revision, options: FetchOptions): Promise<Fetched>;
  /** Asks what there is, and installs nothing. Absent if the source has no versions to ask for. */
  findVersions?(options: FetchOptions, locked?: Revision): Promise<Versions>;
  /** Lets `read` look at the commits up to `tip`. Gives nothing if they cannot be had. */
  readHistory?<Result>(
    tip: string,
    options: FetchOptions,
    read: (history: History) => Result,
  ): Promise<Result | undefined>;
  listCommits?(range: CommitRange, options: FetchOptions): Promise<CommitList>;
  /** The same source at another ref, version or range, or at none. Absent if it has none to choose from. */
  atVersion?(version: string | undefined): Source;
  /** Another folder of the same repository, given by a path from this source's. Nothing if the path leaves it. */
  atFolder?(relative: string): Source | undefined;
}

/** Reads an address of its own kind, and returns nothing for any other. A relative path starts at `base`. */
export type SourceKind = (address: string, base: string) => Source | undefined;
