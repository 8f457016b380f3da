// A run bit and line ends are edits that no hash shows. This keeps them where a plan would undo them.
import { readFileSync } from 'node:fs';
import { type Content, exactText, hasBytes, textContent } from '../files/content.js';
import { askGit } from '../files/git/run-git.js';
import { LOCK } from '../project/layout.js';
import type { Receipt } from '../project/lock/lock.js';
import { locate, onDisk } from '../project/place.js';
import type { Snapshot } from '../project/snapshot.js';
import { convertedByGit } from './line-ends.js';
import { type Change, type FileState, isReset, type Plan, type PlanOptions } from './make-plan.js';

/** How a file differs from what bmad wrote, though its hash is the same. */
interface OwnForm {
  runs?: boolean;
  lineEnd?: '\n' | '\r\n' | 'mixed';
}

function lineEndOf(file: string): OwnForm['lineEnd'] {
  const text = readFileSync(file, 'latin1');
  if (!text.includes('\r\n')) return '\n';
  return /(?<!\r)\n/.test(text) ? 'mixed' : '\r\n';
}

function formReader({ place, look }: Snapshot, receipt: Receipt | undefined) {
  let checkedOut: Set<string> | undefined;
  function isFromCheckout(file: string): boolean {
    if (!checkedOut) {
      checkedOut = convertedByGit(place);
      for (const modified of askGit(place.root, ['ls-files', '-z', '-m'])?.split('\0') ?? [])
        checkedOut.delete(modified);
    }
    return checkedOut.has(file);
  }
  // Some file systems show a run bit on every file.
  const hasRunBits = () => !look(locate(place, LOCK))?.executable;

  function ownLineEnd({ name, path, disk, receipt: written, wanted }: FileState): OwnForm['lineEnd'] {
    const [coming, isLf] = [wanted?.content, disk?.rawHash === disk?.hash];
    if (!receipt?.rawHashes || written !== disk?.hash) {
      // Nothing here says what was written. But a script with CRLF cannot start, so one that has LF is meant so.
      return isLf && coming && coming.rawHash !== coming.hash && exactText(coming)?.startsWith('#!') ? '\n' : undefined;
    }
    if (disk?.rawHash === (receipt.rawHashes[name] ?? written)) return undefined;
    return !isLf && isFromCheckout(path) ? undefined : lineEndOf(onDisk(place, path));
  }

  return (state: FileState): OwnForm => {
    const { disk, wanted, wasExecutable } = state;
    // Without a receipt, the run bit of a file that goes may as well be its source's.
    const isAdded = disk?.executable && !wasExecutable && (wanted ? !wanted.content?.executable : !!state.receipt);
    return { runs: isAdded && hasRunBits(), lineEnd: ownLineEnd(state) };
  };
}

/** Nothing if the content cannot take this form. */
function inForm(content: Content, { runs, lineEnd }: OwnForm): Content | undefined {
  const executable = content.executable || runs === true;
  if (!lineEnd) return { ...content, executable };
  const text = lineEnd === 'mixed' ? undefined : exactText(content);
  return text === undefined ? undefined : textContent(text.replace(/\r?\n/g, lineEnd), executable);
}

/** The new version of a file takes the form that a person gave the old one. Where it cannot, the old one is saved. */
export function keepOwnForm(
  snapshot: Snapshot,
  plan: Plan,
  states: readonly FileState[],
  receipt: Receipt | undefined,
  options: PlanOptions,
): Plan {
  if (!plan.changes.some(({ before }) => before)) return plan;
  const byPath = new Map(states.map((state) => [state.path, state]));
  const formOf = formReader(snapshot, receipt);
  function keep(change: Change): Change {
    const { name, content, before, backup } = change;
    const state = byPath.get(change.path);
    const isOwned = state?.disk?.rawHash && (state.wanted?.kind ?? 'owned') === 'owned';
    if (!state || !isOwned || !before || backup || (content && !hasBytes(content))) return change;
    const form = formOf(state);
    if (!form.runs && !form.lineEnd) return change;
    const kept = content && !isReset(state, options) ? inForm(content, form) : undefined;
    if (!kept) return { ...change, backup: `${options.backupFolder}/${name}` };
    const differs = kept.rawHash !== content?.rawHash || kept.executable !== content.executable;
    // Without a receipt the form may be an earlier source's. It is kept all the same, and is not called an edit.
    return differs ? { ...change, content: kept, mergedInto: state.receipt ? content : undefined } : change;
  }
  return { ...plan, changes: plan.changes.map(keep) };
}
