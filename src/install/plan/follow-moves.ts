import type { Plan } from '../../change/make-plan.js';
import type { EditToCarry } from '../../change/merge-edits.js';
import { hasBytes } from '../../files/content.js';
import { currentNames } from '../../modules/current-names.js';
import type { Module } from '../../modules/module.js';
import { isBelow } from '../../project/layout.js';
import { type Copy, copiesOf } from '../../project/lock/copies.js';
import type { Lock } from '../../project/lock/lock.js';
import { pairSkills } from '../../project/lock/pair-skills.js';
import { locate, type Place } from '../../project/place.js';
import type { Records } from '../../project/records.js';
import type { Snapshot } from '../../project/snapshot.js';
import { wasHomeFolderOf } from '../../targets/home-folders.js';
import { skillFolderOf, skillFoldersOf } from '../../targets/skill-folders.js';
import type { Tool } from '../../targets/tools.js';

/** A folder's name before and after a run. */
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
    return reader ? { from, to: skillFolderOf(reader, place) as string } : [];
  });
}

/** What a file is called once the folder that it is in has moved. Nothing if it is in none of them. */
function afterMove(name: string, moves: readonly FolderMove[]): string | undefined {
  const move = moves.find(({ from }) => isBelow(from, name));
  return move && move.to + name.slice(move.from.length);
}

/** Someone may have moved or copied a tool's folder themselves. Its files are then ours at the new place too, edits and all. */
export function withMovedFiles(snapshot: Snapshot, records: Records, toolMoves: readonly FolderMove[]): Records {
  const { lock } = records;
  if (!lock || !toolMoves.length) return records;
  const hashAt = (name: string) => snapshot.look(locate(snapshot.place, name))?.hash;
  const arrived = Object.entries(lock.files).flatMap(([name, hash]) => {
    const newName = afterMove(name, toolMoves);
    const found = newName && hashAt(newName);
    return found && (hashAt(name) ?? found) === found ? [[newName, hash]] : [];
  });
  return { ...records, lock: { ...lock, files: { ...Object.fromEntries(arrived), ...lock.files } } };
}

/**
 * A part moves when its plugin becomes whole or plain again, or when the plugin's copy moves. Each copy that goes is
 * followed by a new one: in the same folder if there is one, and otherwise the first.
 */
function movedParts(before: Lock, after: Lock, names: readonly FolderMove[]): FolderMove[] {
  const parts = names.flatMap(({ from, to }) => {
    const [old, now] = [copiesOf(before, from), copiesOf(after, to)];
    const lacking = (copies: Copy[], others: Copy[]) =>
      copies.filter(({ name }) => !others.some((one) => one.name === name));
    return lacking(old, now).flatMap(({ name, folder }) => {
      const successor = lacking(now, old).find((one) => one.folder === folder) ?? lacking(now, old)[0];
      return successor ? { from: name, to: successor.name } : [];
    });
  });
  const roots = before.modules.flatMap(({ code, plugin }) => {
    const to = after.modules.find((module) => module.code === code)?.plugin?.root;
    return plugin && to && to !== plugin.root ? { from: plugin.root, to } : [];
  });
  return [...parts, ...roots];
}

/**
 * Each skill's folder that has another name in `after`: the user, a teammate or the module's author has renamed the
 * skill, or the tool's folder has moved.
 */
export function movedSkills(
  before: Lock | undefined,
  after: Lock,
  modules: readonly Module[],
  toolMoves: readonly FolderMove[],
): FolderMove[] {
  if (!before) return [];
  const byAuthor = currentNames(modules);
  const had = new Set(before.modules.flatMap(({ skills }) => skills));
  const names = before.modules.flatMap((old) => {
    const present = after.modules.find(({ code }) => code === old.code);
    return pairSkills(old, present).flatMap(({ sourceName, from, to: paired }) => {
      // A shim may stand under the old name from now on. Once it has been there beside the skill, it is itself.
      const successor = byAuthor.get(sourceName);
      const to = successor && !had.has(successor) ? successor : paired;
      return to ? { from, to } : [];
    });
  });
  const inPlugins = new Set(
    [...before.modules, ...after.modules].flatMap(({ plugin, skills }) => (plugin ? skills : [])),
  );
  const isPlain = ({ from, to }: FolderMove) => !inPlugins.has(from) && !inPlugins.has(to);
  const plain = before.skillFolders.flatMap((folder) => {
    const newFolder = toolMoves.find(({ from }) => from === folder)?.to ?? folder;
    const moved = names.filter(isPlain).filter(({ from, to }) => from !== to || folder !== newFolder);
    return after.skillFolders.includes(newFolder)
      ? moved.map(({ from, to }) => ({ from: `${folder}/${from}`, to: `${newFolder}/${to}` }))
      : [];
  });
  const renamed = new Map(names.map(({ from, to }) => [from, to]));
  const ofPlugins = [...had].map((from) => ({ from, to: renamed.get(from) ?? from })).filter((pair) => !isPlain(pair));
  return [...plain, ...movedParts(before, after, ofPlugins)];
}

/**
 * For each change that takes a hand edit away, the change that writes the file's new version. That is the change
 * itself, or for a skill that has moved the one that writes the file under its new name.
 */
export function pairEdits({ changes }: Plan, before: Lock | undefined, moves: readonly FolderMove[]): EditToCarry[] {
  const edits = changes.flatMap((edited) => {
    const { name, base } = edited;
    if (base === undefined) return [];
    // Where git has brought the rename already, an edit under the old name is one of the skill that is there now.
    if (base !== before?.files[name]) return { edited, base, newName: name };
    const newName = afterMove(name, moves);
    // An edit of a skill that is gone has no place in one that moves into its folder.
    return !newName && moves.some(({ to }) => isBelow(to, name)) ? [] : { edited, base, newName: newName ?? name };
  });
  const byName = new Map(edits.length ? changes.map((change) => [change.name, change]) : []);
  // A file can take only one edit, and its own comes first.
  const hasMoved = ({ edited, newName }: (typeof edits)[number]) => Number(edited.name !== newName);
  return edits
    .sort((a, b) => hasMoved(a) - hasMoved(b))
    .flatMap(({ edited, base, newName }) => {
      const successor = byName.get(newName);
      byName.delete(newName);
      const content = successor?.content;
      return content && hasBytes(content) ? { edited, base, successor, content } : [];
    });
}
