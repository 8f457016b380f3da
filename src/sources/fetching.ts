import { BmadError } from '../files/errors.js';

export type Channel = 'stable' | 'next';

/** What a source came to, exactly enough to fetch the same bytes again. */
export interface Revision {
  /** A commit, or a package's version. */
  resolved?: string;
  /** The tag or branch that led to the commit. */
  ref?: string;
  integrity?: string;
  /** Whether the source names a tag, a commit or an exact version, which an update leaves alone. */
  pinned?: true;
}

export interface Fetched extends Revision {
  folder: string;
}

export interface FetchOptions {
  /** Where `git` and `npm` run, so that the project's own settings apply. */
  projectRoot: string;
  channel?: Channel;
  /** Fetch exactly this, from the cache if it is there. */
  locked?: Revision;
  signal?: AbortSignal;
  /** Called before each slow step. */
  onProgress?(message: string): void;
}

/** The source could not be had. Modules that were installed from it can stay as they are. */
export class UnreachableError extends BmadError {}
