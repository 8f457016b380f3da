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
