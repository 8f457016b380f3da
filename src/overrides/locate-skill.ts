import path from 'node:path';
import { BmadError } from '../files/errors.js';
import { isInside } from '../files/paths.js';
import { isFile, isFolder, realPath } from '../files/probe.js';
import { suggest } from '../files/text/nearest.js';
import { expandHome, homeFolder } from '../files/user-folders.js';
import { findProject, nearestProject } from '../project/find-project.js';
import {
  customizableNames,
  findInstalledSkill,
  type InstalledSkill,
  installedParts,
  listInstalledSkills,
  nameInProject,
} from '../project/installed-skills.js';
import { currentPackages } from '../project/packages.js';

export interface SkillLocation {
  /** It names the override files. Outside a whole plugin, it is the folder's name. */
  name: string;
  folder: string;
  /** The project whose overrides apply, if there is one. */
  projectRoot?: string;
  /** The packages of that project whose overrides apply as well, outermost first. */
  packages?: string[];
  /** Set where it stands for all skills that these patterns name. Then `name` is what was typed. */
  patterns?: string[];
}

/** A subagent, a command or a rule takes an override as a skill does. A hook or a server has no text for one. */
function findPart(project: string | undefined, name: string): InstalledSkill | undefined {
  const part = installedParts(project).find((one) => one.name === name);
  if (!part || part.folder) return part?.kind === 'skill' ? undefined : part;
  const hint = `\`bmad list\` shows what it starts, and \`bmad remove ${name}\` takes it out.`;
  throw new BmadError({ code: 'no-such-skill', message: `the ${part.kind} ${name} has no text to customize`, hint });
}

function skillFolder(skill: string, project: string | undefined): string {
  const given = path.resolve(expandHome(skill));
  const isName = !/[\\/]|^\.+$/.test(skill);
  if (isFile(given) && /^(skill\.md|customize\.toml)$/i.test(path.basename(given))) return path.dirname(given);
  if (isFile(path.join(given, 'customize.toml')) || (!isName && isFolder(given))) return given;
  const installed = isName ? (findPart(project, skill) ?? findInstalledSkill(project, skill)) : undefined;
  if (installed) return installed.folder;
  if (isFolder(given)) return given;
  throw new BmadError({
    code: 'no-such-skill',
    message: isName ? `no installed skill is called "${skill}"` : `there is no skill folder at ${given}`,
    hint: suggest(
      path.basename(skill),
      customizableNames(project),
      "Give the skill's folder, or a name from `bmad list`.",
    ),
  });
}

/** A skill inside an unrelated project follows that project. One in the home folder or above follows the caller's. */
function projectOf(folder: string, current: string | undefined): string | undefined {
  if (current && isInside(current, folder) && nearestProject(folder) === current) return current;
  const own = nearestProject(folder);
  if (!own || !current) return own ?? current;
  return isInside(realPath(own), realPath(current)) || realPath(own) === realPath(homeFolder()) ? current : own;
}

/** `skill` is a folder, its SKILL.md, or the name of an installed skill or part, which may be `PLUGIN:NAME`. */
export function locateSkill(skill: string, projectRoot?: string): SkillLocation {
  const current = findProject(projectRoot);
  const given = nameInProject(current, skill);
  const folder = skillFolder(given, current);
  const root = projectRoot ? current : projectOf(folder, current);
  const packages = root ? currentPackages(root, projectRoot) : [];
  const name = installedParts(root).find((part) => part.folder === folder)?.name ?? path.basename(folder);
  return { name, folder, projectRoot: root, ...(packages.length > 0 && { packages }) };
}

/** The global install has no project, so no layer but the home folder's. */
export function locateGlobally(name: string): SkillLocation {
  const folder = findInstalledSkill(undefined, name)?.folder;
  if (folder) return { name, folder };
  const hint = suggest(name, listInstalledSkills(undefined).keys(), 'Give a name from `bmad list --global`.');
  throw new BmadError({ code: 'no-such-skill', message: `no skill in your home folder is called "${name}"`, hint });
}
