import path from 'node:path';
import { textContent } from '../../../files/content.js';
import { ignoreWarnings } from '../../../files/errors.js';
import { askGit } from '../../../files/git/run-git.js';
import { realPath } from '../../../files/probe.js';
import { decodeText } from '../../../files/read-text.js';
import { isAsGitLeftIt, type MarkedText, type Sides, splitAtMarkers } from './conflict-markers.js';

export interface Conflict extends MarkedText {
  file: string;
  /** Whether git has all that the file holds, so that it needs no backup. */
  isInGit: boolean;
}

/** Where git may have the three versions: its index; a merge, rebase or cherry-pick under way; a committed merge. */
function* candidates(folder: string, name: string): Generator<Partial<Sides<string>>> {
  const ask = (...args: string[]) => askGit(folder, args)?.trim();
  yield { base: ':1', ours: ':2', theirs: ':3' };
  yield { base: ask('merge-base', 'HEAD', 'MERGE_HEAD'), ours: 'HEAD', theirs: 'MERGE_HEAD' };
  for (const picked of ['REBASE_HEAD', 'CHERRY_PICK_HEAD']) yield { base: `${picked}^`, ours: 'HEAD', theirs: picked };
  const merge = ask('log', '-1', '--format=%H', '--', name);
  if (merge) yield { base: ask('merge-base', `${merge}^1`, `${merge}^2`), ours: `${merge}^1`, theirs: `${merge}^2` };
}

function versionsInGit(file: string): Sides<string> | undefined {
  const [folder, name] = [path.dirname(file), path.basename(file)];
  const show = (revision: string | undefined) => {
    const text = revision && askGit(folder, ['cat-file', 'blob', `${revision}:./${name}`]);
    return text === undefined ? undefined : decodeText(Buffer.from(text), file, ignoreWarnings);
  };
  for (const revisions of candidates(folder, name)) {
    const theirs = show(revisions.theirs);
    const ours = theirs === undefined ? undefined : show(revisions.ours);
    if (ours !== undefined && theirs !== undefined) return { base: show(revisions.base), ours, theirs };
  }
  return undefined;
}

/**
 * The sides of a file with conflict markers. Git's own copies are whole files, where the markers may cut through an
 * entry, so those come first. But once someone has settled a part by hand, the file says what they want.
 */
export function readConflict(file: string, text: string): Conflict {
  const marked = splitAtMarkers(text);
  const inGit = versionsInGit(realPath(file));
  if (inGit && isAsGitLeftIt(marked, inGit)) return { ...marked, ...inGit, file, isInGit: true };
  return { ...marked, base: inGit?.base ?? marked.base, file, isInGit: false };
}

/** Whether a file holds nothing but what git made from the two versions with these hashes, with markers or without. */
export function isMergeOf(file: string, text: string, hashes: Sides<string>): boolean {
  const inGit = versionsInGit(file);
  if (!inGit || textContent(inGit.ours).hash !== hashes.ours || textContent(inGit.theirs).hash !== hashes.theirs)
    return false;
  return isAsGitLeftIt(splitAtMarkers(text), inGit);
}
