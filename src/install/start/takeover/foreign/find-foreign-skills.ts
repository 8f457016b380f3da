import path from 'node:path';
import { ignoreWarnings } from '../../../../files/errors.js';
import { isInside } from '../../../../files/paths.js';
import { isFile, isFolder, listFolder, lstatIfPresent } from '../../../../files/probe.js';
import { readTextIfPresent } from '../../../../files/read-text.js';
import { locate, type Place } from '../../../../project/place.js';
import type { ForeignSkill } from './foreign-skill.js';
import { SHARED_FOLDER } from './infer-tools.js';
import { readOwnMarks } from './own-marks.js';
import { parseSkillsLock, skillsLockOf } from './skills-lock.js';

export interface Copy {
  /** The name of the folder that holds the skill, or of a link to it. */
  name: string;
  /** The folder in which bmad would serve the tool that reads this copy. */
  skillFolder: string;
}

export interface InstalledForeignSkill extends ForeignSkill {
  copies: Copy[];
}

/** Other installers know folders that bmad does not use, such as `.windsurf/skills`. */
function presentSkillFolders(place: Place): string[] {
  const others = listFolder(place.root).flatMap(({ name }) =>
    /^\.(?!git$)[\w-]+$/.test(name) ? `${name}/skills` : [],
  );
  return [...new Set([...place.skillFolders, ...others])].filter((folder) => isFolder(locate(place, folder))).sort();
}

/** Early releases of `gh skill` kept the namespace that a skill has in its source, as in `author/skill`. */
function entriesOf(place: Place, skillFolder: string): Copy[] {
  const below = (folder: string) =>
    listFolder(locate(place, folder)).flatMap(({ name }) => (name.startsWith('.') ? [] : `${folder}/${name}`));
  const isNamespace = (name: string) => isFolder(locate(place, name)) && !isFile(locate(place, `${name}/SKILL.md`));
  return below(skillFolder)
    .flatMap((name) => (isNamespace(name) ? below(name) : name))
    .map((name) => ({ name, skillFolder }));
}

/** For OpenClaw, `npx skills` uses `skills/`. That is also where a project keeps the skills that it writes itself. */
function inPlainFolder(place: Place, { name, address = '' }: ForeignSkill): Copy[] {
  const copy = locate(place, `skills/${name}`);
  const isSource = isInside(path.resolve(place.root, address), copy);
  return !place.global && !isSource && isFile(path.join(copy, 'SKILL.md'))
    ? [{ name: `skills/${name}`, skillFolder: SHARED_FOLDER }]
    : [];
}

/** The skills that `npx skills`, `gh skill` or version 7 of BMAD-METHOD put here, apart from those in `ours`. */
export function findForeignSkills(place: Place, ours: readonly string[] = []): InstalledForeignSkill[] {
  const folders = presentSkillFolders(place);
  const file = locate(place, skillsLockOf(place));
  const text = readTextIfPresent(file, ignoreWarnings);
  const locked = new Map((text === undefined ? [] : parseSkillsLock(text, file)).map((skill) => [skill.name, skill]));
  const skills = new Map<string, InstalledForeignSkill>();
  for (const copy of folders.flatMap((folder) => entriesOf(place, folder))) {
    const folderName = path.posix.basename(copy.name);
    const entry = locked.get(folderName);
    // The lock of the home folder also has what `gh skill` put into projects, so there a skill's own word counts more.
    const marks =
      (entry && !place.global) || ours.includes(folderName) ? undefined : readOwnMarks(locate(place, copy.name));
    if (!marks || (entry && marks.installer !== 'gh skill')) continue;
    const skill = skills.get(marks.name) ?? { ...marks, lockKey: entry?.lockKey, copies: [] };
    // Two namespaces may each have a skill of this name.
    if (!skill.copies.some(({ skillFolder }) => skillFolder === copy.skillFolder)) skill.copies.push(copy);
    skills.set(marks.name, skill);
    locked.delete(folderName);
  }
  for (const skill of locked.values()) if (!skills.has(skill.name)) skills.set(skill.name, { ...skill, copies: [] });

  return [...skills.values()].flatMap((skill) => {
    const unmarked = folders
      .filter((folder) => !skill.copies.some(({ skillFolder }) => skillFolder === folder))
      .map((skillFolder) => ({ name: `${skillFolder}/${skill.name}`, skillFolder }))
      .filter(({ name }) => lstatIfPresent(locate(place, name)));
    const copies = [...skill.copies, ...unmarked];
    if (ours.includes(skill.name) || (place.global && !copies.length)) return [];
    return { ...skill, copies: copies.length ? copies : inPlainFolder(place, skill) };
  });
}
