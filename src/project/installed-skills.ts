import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { entryPath } from '../files/paths.js';
import { isFile, isFolder, listFolder } from '../files/probe.js';
import { homeFolder, userFolder } from '../files/user-folders.js';
import { BMAD, LOCK, RECEIPT, USER_LOCK } from './layout.js';
import { projectName } from './lock/copies.js';
import { indexOfLock, type LockIndex } from './lock/lock-entries.js';
import type { PartKind } from './lock/plugin-record.js';
import { unmoved } from './moved-folders.js';

export interface InstalledSkill {
  name: string;
  /** Absolute. */
  folder: string;
  /** Unknown for a skill that we did not install. */
  module?: string;
}

/** Where skills are looked for even when no lock names the folder. */
const USUAL_FOLDERS = ['.claude/skills', '.agents/skills'];

/** One command asks several times, and parsing a lock costs far more than reading it. */
const parsed = new Map<string, { text: string; index: LockIndex }>();

/** A damaged lock must not stop a skill from starting, so the receipt stands in. `bmad status` reports the damage. */
export function readIndex(records: string, names = [LOCK, RECEIPT]): LockIndex {
  for (const name of names) {
    const file = path.join(records, name.slice(BMAD.length));
    if (!isFile(file)) continue;
    try {
      const text = readFileSync(file, 'utf8');
      if (parsed.get(file)?.text !== text) parsed.set(file, { text, index: indexOfLock(JSON.parse(text.trimStart())) });
      return parsed.get(file)?.index as LockIndex;
    } catch (error) {
      if (!(error instanceof SyntaxError || error instanceof TypeError)) throw error;
    }
  }
  return { skillFolders: [], modules: [], exclude: [] };
}

/** With the skills of the user layer, whose modules have no folder in `_bmad/`. */
export function readWholeIndex(records: string): LockIndex {
  const [team, user] = [readIndex(records), readIndex(records, [USER_LOCK])];
  return {
    ...team,
    skillFolders: [...team.skillFolders, ...user.skillFolders],
    modules: [...user.modules, ...team.modules],
  };
}

/** The codes of a project's modules, dependencies first. */
export function installedModuleCodes(root: string): string[] {
  return [...new Set(readIndex(path.join(root, BMAD)).modules.map(({ code }) => code))];
}

/** The code of the module that a skill came with: in the project, or else in the global install. */
export function moduleOfSkill(root: string | undefined, name: string): string | undefined {
  const codeIn = (records: string) => readWholeIndex(records).modules.find(({ skills }) => skills.includes(name))?.code;
  return (root && codeIn(path.join(root, BMAD))) ?? codeIn(userFolder('data'));
}

/** The skills that a project should have, though a clone may lack their files. */
export function recordedSkills(root: string): string[] {
  return readIndex(path.join(root, BMAD)).modules.flatMap(({ skills }) => skills);
}

/** The skills that were taken out of a project by name, and that no other folder supplies. */
export function removedSkills(root: string): string[] {
  return readIndex(path.join(root, BMAD)).exclude.filter((name) => !findInstalledSkill(root, name));
}

/** Other tools' folders in a project that has no lock, such as `.cursor/skills`. */
function unrecordedFolders(root: string): string[] {
  return listFolder(root)
    .filter((entry) => entry.name.startsWith('.') && entry.isDirectory())
    .map(({ name }) => `${name}/skills`);
}

/** The project's skill folders, then the global ones. A generator, so that an early find reads no more. */
function* skillFolders(root: string | undefined): Generator<{ folder: string; index: LockIndex }> {
  for (const base of root ? [root, undefined] : [undefined]) {
    const index = readWholeIndex(base ? path.join(base, BMAD) : userFolder('data'));
    const others = base && !index.modules.length ? unrecordedFolders(base) : [];
    for (const folder of new Set([...index.skillFolders, ...USUAL_FOLDERS, ...others])) {
      yield { folder: base ? path.join(base, folder) : path.resolve(homeFolder(), unmoved(folder)), index };
    }
  }
}

/** The parts of the project's whole plugins, where their copy has them. A page's `folder` is its file, and a server has none. */
export function installedParts(root: string | undefined): (InstalledSkill & { kind: PartKind })[] {
  return (root ? readIndex(path.join(root, BMAD)).modules : []).flatMap(({ code, plugin, skills }) =>
    Object.entries(plugin?.parts ?? {})
      .filter(([name]) => skills.includes(name))
      .map(([name, { kind, copies }]) => ({
        name,
        kind,
        folder: copies?.[0] ? path.join(root as string, copies[0]) : '',
        module: code,
      })),
  );
}

/** What a project knows `PLUGIN:NAME` by. Any other name stands for itself. */
export const nameInProject = (root: string | undefined, given: string): string =>
  root && given.includes(':') ? projectName(readIndex(path.join(root, BMAD)).modules, given) : given;

/** The names that take an override: the skills, and the pages of whole plugins. */
export const customizableNames = (root: string | undefined): string[] => [
  ...new Set([
    ...listInstalledSkills(root).keys(),
    ...installedParts(root).flatMap(({ name, folder }) => (folder ? name : [])),
  ]),
];

const pluginSkills = (root: string | undefined): InstalledSkill[] =>
  installedParts(root).filter(({ kind, folder }) => kind === 'skill' && isFile(path.join(folder, 'SKILL.md')));

export function findInstalledSkill(root: string | undefined, name: string): InstalledSkill | undefined {
  const inPlugin = pluginSkills(root).find((skill) => skill.name === name);
  if (inPlugin) return inPlugin;
  for (const { folder, index } of skillFolders(root)) {
    if (!isFile(path.join(folder, name, 'SKILL.md'))) continue;
    const module = index.modules.find(({ skills }) => skills.includes(name))?.code;
    return { name, folder: path.join(folder, name), module };
  }
  return undefined;
}

/** Every skill that an agent in this project can use, by name. The project's own hide global ones. */
export function listInstalledSkills(root: string | undefined): Map<string, InstalledSkill> {
  const found = new Map(pluginSkills(root).map((skill) => [skill.name, skill]));
  for (const { folder, index } of skillFolders(root)) {
    const owners = new Map(index.modules.flatMap(({ code, skills }) => skills.map((name) => [name, code])));
    for (const { name } of listFolder(folder)) {
      if (found.has(name) || !isFile(path.join(folder, name, 'SKILL.md'))) continue;
      found.set(name, { name, folder: path.join(folder, name), module: owners.get(name) });
    }
  }
  return found;
}

/**
 * Returns a test for whether a folder is a copy of an installed skill. It goes by name, because each tool has its own
 * copy. A search asks it of every folder, so it looks into a folder only when the lock cannot tell.
 */
export function installedSkillTest(root: string): (name: string, folder: string) => boolean {
  let names: Set<string> | undefined;
  const recorded = new Set<string>();
  function readNames(): Set<string> {
    const all = new Set<string>();
    for (const { folder, index } of skillFolders(root)) {
      const locked = new Set(index.modules.flatMap(({ skills }) => skills));
      for (const name of isFolder(folder) ? readdirSync(folder) : []) {
        all.add(name);
        if (locked.has(name)) recorded.add(entryPath(folder, name));
      }
    }
    return all;
  }
  return (name, folder) => {
    names ??= readNames();
    return recorded.has(folder) || (names.has(name) && isFile(path.join(folder, 'SKILL.md')));
  };
}
