import { hasBytes } from '../files/content.js';
import { askGit } from '../files/git/run-git.js';
import type { Receipt } from '../project/lock/lock.js';
import type { Place } from '../project/place.js';
import type { FileState } from './make-plan.js';

/** The files whose CRLF is git's doing: they are committed with LF. */
export function convertedByGit({ root }: Place): Set<string> {
  const rows = (askGit(root, ['ls-files', '-z', '--eol']) ?? '').split('\0');
  return new Set(rows.flatMap((row) => (row.startsWith('i/lf') ? row.slice(row.indexOf('\t') + 1) : [])));
}

/**
 * Hashes read CRLF as LF, so that a checkout with `core.autocrlf` is no edit. That would also hide a source which mends
 * the line ends of a script. This marks the files where the source has changed them, and not the checkout.
 */
export function markNewLineEnds(place: Place, states: FileState[], receipt: Receipt | undefined): void {
  let converted: Set<string> | undefined;
  for (const state of states) {
    const { name, wanted, disk } = state;
    if (wanted?.kind !== 'owned' || !hasBytes(wanted.content)) continue;
    const { hash, rawHash } = wanted.content;
    if (disk?.hash !== hash || disk.isLink || disk.rawHash === rawHash) continue;
    if (receipt?.rawHashes && state.receipt === hash) {
      state.hasNewLineEnds = (receipt.rawHashes[name] ?? hash) !== rawHash;
    } else if (rawHash === hash) {
      converted ??= convertedByGit(place);
      state.hasNewLineEnds = !converted.has(state.path);
    }
  }
}
