import { type HelpEntry, parseHelpEntries } from '../catalog/read-help-rows.js';
import { BmadError, type Diagnostic, type Warn } from '../files/errors.js';
import { readText } from '../files/read-text.js';
import { readMember } from './bmod/read-member.js';
import { attempt, type OfferedSkill, offerSkill } from './collections/offered-skill.js';
import { aliasOf } from './current-names.js';
import type { OfferedModule } from './find-modules.js';
import type { Files, Module, Skill } from './module.js';
import { holdsOlderFiles } from './older/find-older-files.js';
import { wrapOlderModule } from './older/wrap-older-module.js';
import { readRenames } from './read-bmod.js';
import { readSkill } from './read-skill.js';
import type { SourceFolder } from './source-folder.js';
import { isHiddenFolder, isSideFolder, isSkillFolder, skillFolders } from './survey-source.js';

const INSTALLER_FOLDER = '_module-installer';

/** The module's own module-help.csv, else the one that its setup skill carries. */
export function helpFileOf({ home, skills }: OfferedModule): string | undefined {
  const setupAssets = skills.filter(({ name }) => name.endsWith('-setup')).map((skill) => skill.folder('assets'));
  return [home, ...setupAssets].map((folder) => folder?.file('module-help.csv')).find(Boolean);
}

function readEntries(found: OfferedModule, warn: Warn): HelpEntry[] {
  const file = helpFileOf(found);
  return file ? parseHelpEntries(readText(file, warn), file, warn) : [];
}

function moduleFiles({ form, home, nested }: OfferedModule, warn: Warn): Files {
  if (!home || !['folder', 'bmod', 'older'].includes(form) || isSkillFolder(home)) return new Map();
  const enters = (folder: SourceFolder) => {
    if (isHiddenFolder(folder) || nested.includes(folder) || folder.name === INSTALLER_FOLDER) return false;
    if (!isSideFolder(folder) || !skillFolders(folder).length) return !isSkillFolder(folder);
    const hint = 'If they are meant to be installed, move them to a folder of another name.';
    warn({ code: 'side-folder', file: folder.path, message: 'the skills in this folder are taken for samples', hint });
    return false;
  };
  const files = home.collect(enters, '', (link) => warn({ ...link, message: `${link.message}, so it is skipped` }));
  const shipped = files.get('config.yaml');
  if (shipped) {
    const message = 'this file is not installed: bmad generates a config.yaml in its place';
    warn({
      code: 'reserved-file',
      file: shipped.from,
      message,
      hint: 'Declare its values as variables in module.yaml.',
    });
  }
  return new Map([...files].filter(([name]) => name !== 'config.yaml' && !name.startsWith('.')));
}

/** A distribution's `src/scripts/`, without its tests. */
function distributionScripts({ definition, home }: OfferedModule): Files {
  let folder: SourceFolder | undefined = definition.code === 'core' ? home : undefined;
  while (folder && folder.name !== 'src' && !folder.folder('src/scripts')) folder = folder.parent;
  const scripts = folder?.folder(folder.name === 'src' ? 'scripts' : 'src/scripts');
  const files = [...(scripts?.collect((below) => !isSideFolder(below)) ?? [])];
  return new Map(files.filter(([name]) => !/(^|\/)test_|\.test\.\w+$/.test(name)));
}

export function duplicateSkill(name: string, first: string, second: string, hint: string): BmadError {
  return new BmadError({
    code: 'duplicate-skill',
    message: `two skills are called "${name}": ${first} and ${second}`,
    hint,
  });
}

/** Reads and hashes everything that a module would install, around skills that are read already. */
function moduleAround(found: OfferedModule, own: Skill[], warn: Warn): Module {
  const { definition, home } = found;
  const skills = new Map(own.map((skill) => [skill.name, skill]));
  const entries = readEntries(found, warn);
  const older =
    home && (found.form === 'folder' || found.form === 'older') && (!found.skills.length || holdsOlderFiles(home))
      ? wrapOlderModule({ code: definition.code, home, entries, skills: new Set(skills.keys()) }, warn)
      : undefined;
  for (const skill of older?.skills ?? []) skills.set(skill.name, skill);

  const aliases = own.flatMap((skill) => [aliasOf(skill) ?? []].flat().map((to) => ({ from: skill.name, to })));
  const module: Module = {
    definition,
    skills: [...skills.values()],
    files: moduleFiles(found, warn),
    scripts: distributionScripts(found),
    helpRows: older?.rows ?? entries.map(({ row }) => row),
    renamed: [...(home ? readRenames(home, warn) : []), ...(older?.renamed ?? []), ...aliases],
    requiredSkills: found.requiredSkills ?? [],
    installers: [home?.folder(INSTALLER_FOLDER)?.path ?? []].flat(),
  };
  const hasFiles = [...module.files.keys()].some(
    (name) => !/^(module\.ya?ml|module-help\.csv|readme\.md)$/i.test(name),
  );
  const declares = definition.variables.length || definition.dependencies.length || definition.roster.length;
  // Bare skills and plugins have no home, and may be wanted for a skill that they do not list.
  if (!home || skills.size || found.skills.length || hasFiles || declares) return module;
  throw new BmadError({
    code: 'nothing-to-install',
    file: home?.path,
    message: `the module "${definition.code}" has nothing to install`,
    hint: 'Looked for folders with a SKILL.md, agents/*.agent.yaml, workflows/**/workflow.md, other files and variables.',
  });
}

/** For a module's author: any fault in any skill is an error. */
export function loadModule(found: OfferedModule, warn: Warn): Module {
  if (found.problem) throw found.problem;
  const skills = new Map<string, Skill>();
  for (const folder of found.skills) {
    if (folder.refusal) throw folder.refusal;
    const skill = readSkill(folder, warn);
    if (found.form === 'bmod') skill.bmod = readMember(folder, warn);
    const twin = skills.get(skill.name);
    if (twin) throw duplicateSkill(skill.name, twin.origin, skill.origin, 'Rename or remove one of them.');
    skills.set(skill.name, skill);
  }
  return moduleAround(found, [...skills.values()], warn);
}

export interface LoadedOffer {
  /** With those of its skills that can be read, one of each name. */
  module: Module;
  /** All of its skills, each with its own faults. */
  skills: OfferedSkill[];
  /** What is odd in the module itself. */
  warnings: Diagnostic[];
}

const loaded = new WeakMap<OfferedModule, LoadedOffer>();

/** For an install: a skill's fault is its own, and nothing is said until it is known what was chosen. */
export function loadOffer(found: OfferedModule): LoadedOffer {
  const known = loaded.get(found);
  if (known) return known;
  if (found.problem) throw found.problem;
  const own = found.skills.map(offerSkill);
  for (const offered of found.form === 'bmod' ? own : []) {
    const { skill, folder, warnings } = offered;
    if (skill && folder) skill.bmod = attempt(offered, () => readMember(folder, (warning) => warnings.push(warning)));
  }
  const readable = own.flatMap(({ skill }) => skill ?? []);
  const warnings: Diagnostic[] = [];
  const module = moduleAround(found, readable, (warning) => warnings.push(warning));
  const fromFolders = new Set(readable);
  const wrapped = module.skills.flatMap((skill) =>
    fromFolders.has(skill) ? [] : { name: skill.name, skill, warnings: [] },
  );
  const offer = { module, skills: [...own, ...wrapped], warnings };
  loaded.set(found, offer);
  return offer;
}
