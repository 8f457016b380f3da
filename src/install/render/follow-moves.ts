import type { Change, Plan } from '../../change/make-plan.js';
import { hasBytes } from '../../files/content.js';
import type { Module } from '../../modules/module.js';
import type { Lock } from '../../project/lock/lock.js';
import type { Place } from '../../project/place.js';
import { wasHomeFolderOf } from '../../targets/home-folders.js';
import type { Tool } from '../../targets/tools.js';
import { skillFolderOf, skillFoldersOf } from '../select/choose-tools.js';

/** A folder before and after a run. Both end in a slash. */
export interface FolderMove {
  from: string;
  to: string;
}

/** The folders of a global install that a tool no longer reads, as when its variable has a new value. */
export function movedToolFolders(place: Place, lock: Lock | undefined, tools: readonly Tool[]): FolderMove[] {
  const present = skillFoldersOf(tools, place);
  const left = place.global ? (lock?.skillFolders.filter((folder) => !present.includes(folder)) ?? []) : [];
  return left.flatMap((from) => {
    const reader = tools.find((tool) => lock?.tools.includes(tool.id) && wasHomeFolderOf(tool, from));
    return reader ? { from: `${from}/`, to: `${skillFolderOf(reader, place)}/` } : [];
  });
}

/** Each skill's folder that has another name after this run: the skill is renamed, or the tool's folder has moved. */
export function movedSkills(
  modules: readonly Module[],
  skillFolders: readonly string[],
  toolMoves: readonly FolderMove[],
): FolderMove[] {
  return modules.flatMap(({ renamed, skills }) => [
    ...skillFolders.flatMap((at) => renamed.map(({ from, to }) => ({ from: `${at}/${from}/`, to: `${at}/${to}/` }))),
    ...toolMoves.flatMap(({ from, to }) =>
      skills.map(({ name }) => ({ from: `${from}${name}/`, to: `${to}${name}/` })),
    ),
  ]);
}

/**
 * For each change that takes a hand edit away, the change that writes the file's new version. That is the change
 * itself, or for a skill that has moved the one that adds the file under the new name.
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
