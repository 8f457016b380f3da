import type { Revision } from '../../project/lock/revision.js';

/** The commit of `HEAD` and of each full ref name. */
export type Refs = ReadonlyMap<string, string>;

export type Commit = Revision & { resolved: string };

export const FULL_COMMIT = /^([0-9a-f]{40}|[0-9a-f]{64})$/;
export const ANY_COMMIT = /^[0-9a-f]{7,64}$/;

/** Reads what `git ls-remote` prints. The commit behind an annotated tag follows the tag, and replaces it. */
export function parseRefs(listing: string): Refs {
  const lines = listing.matchAll(/^([0-9a-f]+)\t(.+?)(?:\^\{\})?$/gm);
  return new Map([...lines].map(([, commit = '', name = '']) => [name, commit]));
}

export const shortNames = (refs: Refs): string[] =>
  [...refs.keys()].map((name) => name.replace(/^refs\/(heads|tags)\//, ''));
