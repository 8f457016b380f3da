import path from 'node:path';
import { BmadError, UsageError, type Warn } from '../../files/errors.js';
import { isFolder } from '../../files/probe.js';
import { readText } from '../../files/read-text.js';
import { duplicateSkill } from '../../modules/load-module.js';
import type { Definition } from '../../modules/module.js';
import { readDefinition } from '../../modules/read-definition.js';
import { readSkill } from '../../modules/read-skill.js';
import { SourceFolder } from '../../modules/source-folder.js';
import { skillFolders } from '../../modules/survey-source.js';
import { deriveCode, isModuleCode, isPlainSkillName } from '../../project/names.js';
import { type Capability, MANIFEST_FILES, parseManifest } from '../read-manifest.js';
import { type RowSubject, rowSubject } from './derive-rows.js';
import { hasOlderSkills } from './older-skills.js';

export interface Member extends RowSubject {
  folder: string;
}

/** What a folder holds before it is packaged. */
export interface ModuleSurvey {
  code: string;
  /** Its skills, without the setup skill. */
  members: Member[];
  /** The skill that registers the module today, if it was packaged before. */
  registrar?: Member;
  /** A module.yaml above the skills. */
  outerDefinition?: string;
  definition?: Definition;
}

function readCapabilities(skill: SourceFolder, warn: Warn): Capability[] {
  return MANIFEST_FILES.flatMap((name) => skill.file(name) ?? []).flatMap((file) =>
    parseManifest(readText(file, warn), file),
  );
}

function readMembers(folder: string, warn: Warn): { member: Member; definition?: Definition }[] {
  const hint = 'Make a skill there with `bmad new skill NAME --out DIR`, then run this again.';
  if (!isFolder(folder))
    throw new BmadError({ code: 'no-such-folder', file: folder, message: 'there is no such folder', hint });
  const origins = new Map<string, string>();
  const members = skillFolders(SourceFolder.open(folder)).map((source) => {
    const skill = readSkill(source, warn);
    const twin = origins.get(skill.name);
    if (twin) throw duplicateSkill(skill.name, twin, skill.origin, 'Rename or remove one of them.');
    origins.set(skill.name, skill.origin);
    const file = source.folder('assets')?.file('module.yaml');
    return {
      member: { ...rowSubject(skill), capabilities: readCapabilities(source, warn), folder: source.path },
      definition: file === undefined ? undefined : readDefinition(file, warn),
    };
  });
  if (members.length || hasOlderSkills(folder, false)) return members;
  throw new BmadError({ code: 'no-skills', file: folder, message: 'there is no folder with a SKILL.md here', hint });
}

export function surveyModule(folder: string, given: string | undefined, warn: Warn): ModuleSurvey {
  if (given !== undefined && (given === 'core' || !isModuleCode(given) || !isPlainSkillName(given))) {
    const hint = `Use 2 to 20 lower-case letters, digits and single hyphens that name no folder of bmad's own, such as ${deriveCode(given)}.`;
    throw new UsageError({ code: 'bad-module', message: `"${given}" cannot be a module's code`, hint });
  }
  const skills = readMembers(folder, warn);
  const home = SourceFolder.open(folder);
  const outerDefinition =
    home.file('module.yaml') ??
    home.file('module.yml') ??
    home.folder('_module-installer')?.file('install-config.yaml');
  const [declaring, second] = skills.filter(({ definition }) => definition);
  if (declaring && second) {
    const message = `${declaring.member.name} and ${second.member.name} are each a module already`;
    const hint = 'Package each in its own folder, or remove assets/module.yaml from one of them.';
    throw new BmadError({ code: 'duplicate-module', file: folder, message, hint });
  }
  const definition = outerDefinition ? readDefinition(outerDefinition, warn) : declaring?.definition;
  const code = given ?? definition?.code ?? deriveCode(path.basename(folder));
  const other = [definition, declaring?.definition].find((declared) => declared && declared.code !== code);
  if (other) {
    const hint = `Use --code ${other.code}, or change the code in module.yaml first.`;
    throw new BmadError({
      code: 'bad-module',
      file: folder,
      message: `this is already the module "${other.code}"`,
      hint,
    });
  }
  const registrar = declaring?.member;
  const members = skills
    .map(({ member }) => member)
    .filter((member) => !(member === registrar && member.name.endsWith('-setup') && skills.length > 1));
  return { code, members, registrar, outerDefinition, definition };
}
