import { ignoreWarnings } from '../../../../files/errors.js';
import { isFolder, listFolder, lstatIfPresent } from '../../../../files/probe.js';
import { readTextIfPresent } from '../../../../files/read-text.js';
import { locate, type Place } from '../../../../project/place.js';
import type { ForeignSkill } from './foreign-skill.js';
import { readOwnMarks } from './own-marks.js';
import { parseSkillsLock, SKILLS_LOCK } from './skills-lock.js';

export interface InstalledForeignSkill extends ForeignSkill {
  /** The skill folders that hold it, or a link to it. */
  skillFolders: string[];
}

/** Other installers know folders that bmad does not use, such as `.windsurf/skills`. */
function presentSkillFolders(place: Place): string[] {
  const others = listFolder(place.root).flatMap(({ name }) =>
    /^\.(?!git$)[\w-]+$/.test(name) ? `${name}/skills` : [],
  );
  return [...new Set([...place.skillFolders, ...others])].filter((folder) => isFolder(locate(place, folder))).sort();
}

/** The skills that `npx skills`, `gh skill` or version 7 of BMAD-METHOD put here, apart from those in `ours`. */
export function findForeignSkills(place: Place, ours: readonly string[] = []): InstalledForeignSkill[] {
  const folders = presentSkillFolders(place);
  const file = locate(place, SKILLS_LOCK);
  const text = readTextIfPresent(file, ignoreWarnings);
  const skills = new Map((text === undefined ? [] : parseSkillsLock(text, file)).map((skill) => [skill.name, skill]));
  for (const folder of folders) {
    for (const { name } of listFolder(locate(place, folder))) {
      const marks =
        skills.has(name) || ours.includes(name) ? undefined : readOwnMarks(locate(place, `${folder}/${name}`));
      if (marks) skills.set(name, { ...marks, name });
    }
  }
  return [...skills.values()]
    .filter(({ name }) => !ours.includes(name))
    .map((skill) => ({
      ...skill,
      skillFolders: folders.filter((folder) => lstatIfPresent(locate(place, `${folder}/${skill.name}`))),
    }));
}
