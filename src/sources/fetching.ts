import { BmadError, type Warn } from '../files/errors.js';
import type { Channel, Revision } from '../project/revision.js';

export interface Fetched extends Revision {
  folder: string;
  /** For modules that state no version of their own. */
  version?: string;
}

export interface FetchOptions {
  /** Where `git` and `npm` run, so that the project's own settings apply. */
  projectRoot: string;
  channel?: Channel;
  warn: Warn;
  signal?: AbortSignal;
  /** Called before each slow step. */
  onProgress?(message: string): void;
}

/** The source could not be had. Modules that were installed from it can stay as they are. */
export class UnreachableError extends BmadError {}
