import { BmadError, type Warn } from '../files/errors.js';
import type { FileIndex } from '../files/file-index.js';
import type { Channel, Revision } from '../project/lock/revision.js';
import type { Source } from './source.js';

/** Something that a source names and does not hold: a git submodule, a file in Git LFS, or one with a forbidden name. */
export interface Gap {
  kind: 'submodule' | 'lfs' | 'name';
  /** From the root of the download, with forward slashes. */
  path: string;
  /** Where a submodule lives. */
  url?: string;
  /** The file or folder whose name is the same to this disk. */
  twin?: string;
}

export interface Fetched extends Revision {
  folder: string;
  /** The root of the download, if `folder` is only a part of it. A link may lead anywhere within it. */
  root?: string;
  /** What to call `folder`, if not by the name of the source. */
  name?: string;
  /** For modules that state no version of their own. */
  version?: string;
  gaps?: Gap[];
  /** Of an archive that has just been read, for a marketplace that names it by this hash. */
  sha256?: string;
  /** The skills that a site lists in a way that cannot be read. */
  unreadable?: string[];
  /** What the address turned out to mean, if only the remote could tell. The lock records this one. */
  source?: Source;
}

export interface FetchOptions {
  /** Where `git` and `npm` run, so that the project's own settings apply. */
  projectRoot: string;
  channel?: Channel;
  /** The only skills that will be installed. Of the others a source may leave out all but their descriptions. */
  skills?: readonly string[];
  /** Gives the result of the first `ask` with this key in a run. */
  once<Result>(key: string, ask: () => Promise<Result>): Promise<Result>;
  /** What is known of the files in the cache. */
  index?: FileIndex;
  warn: Warn;
  signal?: AbortSignal;
  /** Called before each slow step, and as it goes on. */
  onProgress?(message: string): void;
}

/** An empty file in the folder of each skill of which files were left out. Such a skill must not be installed. */
export const PARTIAL_MARK = '.bmad-partial';

/** The source could not be had. Modules that were installed from it can stay as they are. */
export class UnreachableError extends BmadError {}

/** A URL gave no index of skills or no archive, so it may be another kind of source. */
export class NotThereError extends UnreachableError {}

/** The same, where the server was not reached or wants a login, so that nothing is known of what it has. */
export class NoAnswerError extends NotThereError {}

/** Among the skills that are wanted, this asks for every file. A whole plugin may use any. No folder has this name. */
export const EVERY_FILE = '/';

/** Whether a download of `held` skills has all that are `wanted`. No list means every skill. */
export function holdsSkills(held: readonly string[] | undefined, wanted: readonly string[] | undefined): boolean {
  if (held?.includes(EVERY_FILE) || wanted?.includes(EVERY_FILE)) return held?.includes(EVERY_FILE) ?? false;
  return !held || (wanted?.every((name) => held.includes(name)) ?? false);
}

export const PROXY_REFUSAL = 'Have the host allowed on the proxy, or name it in NO_PROXY if it can be reached without.';

const STALL_SECONDS = 30;

/** How long a remote may stay silent. A slow download that keeps moving has no limit. */
export function stallSeconds(): number {
  const chosen = Number(process.env.BMAD_STALL_SECONDS);
  return chosen > 0 ? Math.min(chosen, 24 * 3600) : STALL_SECONDS;
}

export function stalled(label: string): UnreachableError {
  return new UnreachableError({
    code: 'source-stalled',
    message: `${label} sent nothing for ${stallSeconds()} s`,
    hint: 'Check your network, VPN and proxy, and run again. To wait longer, set BMAD_STALL_SECONDS.',
  });
}
