import type { Change, Plan } from '../../change/make-plan.js';
import { hasBytes } from '../../files/content.js';
import type { Module } from '../../modules/module.js';

/** A skill's folder before and after a rename, for one tool. Both end in a slash. */
export interface FolderMove {
  from: string;
  to: string;
}

export function folderMoves(modules: readonly Module[], skillFolders: readonly string[]): FolderMove[] {
  return modules
    .flatMap(({ renamed }) => renamed)
    .flatMap(({ from, to }) => skillFolders.map((folder) => ({ from: `${folder}/${from}/`, to: `${folder}/${to}/` })));
}

/**
 * For each change that takes a hand edit away, the change that writes the file's new version. That is the change
 * itself, or for a renamed skill the one that adds the file under the new name.
 */
export function successorsOfEdits({ changes }: Plan, moves: readonly FolderMove[]): Map<Change, Change> {
  const successors = new Map<Change, Change>();
  const edits = changes.filter(({ base }) => base);
  const added = new Map(
    edits.length ? changes.flatMap((change) => (change.before ? [] : [[change.name, change]])) : [],
  );
  function underNewName({ name }: Change): Change | undefined {
    const move = moves.find(({ from }) => name.startsWith(from));
    const newName = move ? move.to + name.slice(move.from.length) : '';
    const successor = added.get(newName);
    // Two skills may become one, and its file can take only one edit.
    added.delete(newName);
    return successor;
  }
  for (const edit of edits) {
    const successor = edit.content ? edit : underNewName(edit);
    if (successor?.content && hasBytes(successor.content)) successors.set(edit, successor);
  }
  return successors;
}
