/** The two sides of a merge, as git names them. In a rebase, `ours` is the branch that is rebased onto. */
export type Side = 'ours' | 'theirs';

/** How a request decides what the two sides of a merge disagree on. */
export interface MergeChoices {
  prefer?: Side;
  /** A side for each disagreement, by its subject. */
  choices?: ReadonlyMap<string, Side>;
}
