import path from 'node:path';
import { ignoreWarnings } from '../../files/errors.js';
import { packageFolder } from '../../files/package-info.js';
import { isFolder } from '../../files/probe.js';
import { expandTokens } from '../../files/text/expand-tokens.js';
import { nearest } from '../../files/text/nearest.js';
import { isTable, tableAt, valueText } from '../../files/values.js';
import { CORE_VARIABLES } from '../../modules/core-variables.js';
import { findModules, hasDerivedCode, type OfferedModule } from '../../modules/find-modules.js';
import type { Definition, Module, Variable } from '../../modules/module.js';
import { SourceFolder } from '../../modules/source-folder.js';
import { skillFolders } from '../../modules/survey-source.js';
import { readConfig } from '../../overrides/config/read-config.js';
import { nearestProject } from '../../project/find-project.js';
import { listInstalledSkills } from '../../project/installed-skills.js';
import { moduleFoldersAround, skillsBeside } from '../find-neighbours.js';
import { isForMaintainers, readTextUnlessBinary } from '../skill-text.js';
import { reportingReader } from './report-diagnostics.js';

/** What the linted skills can count on, from their own modules, the modules beside those, and the project. */
export interface Surroundings {
  /** Configuration keys, each with a value like the one it will have. */
  variables: Map<string, string>;
  skills: Set<string>;
  /** Whether a skill that is not here is likely to come with another module. */
  mayBeElsewhere(skill: string): boolean;
  /** Whether a skill is here, beside these, in the project or in bmad, or may come with a dependency. */
  canInvoke(skill: string): boolean;
  /** By a skill's folder, its module, if that has a code of its own and so can have settings. */
  definitions: Map<string, Definition>;
  /** By a skill's folder, the pages that its module installs beside the skills. */
  sharedText: Map<string, string>;
}

const { attempt: quietly } = reportingReader(() => {}, '');

function neighbourModules(target: string): OfferedModule[] {
  return moduleFoldersAround(target)
    .filter((folder) => folder !== target)
    .flatMap((folder) => quietly(() => findModules(SourceFolder.open(folder), ignoreWarnings)) ?? []);
}

/** The skills that come with bmad. A project's runtime has none. */
export function bundledSkills(): SourceFolder[] {
  const bundled = path.join(packageFolder(), 'skills');
  return (isFolder(bundled) && quietly(() => skillFolders(SourceFolder.open(bundled)))) || [];
}

/** The skills that are beside a lone one, and bmad's own. */
const skillsAtHand = (target: string): Set<string> =>
  new Set([...skillsBeside(target), ...bundledSkills().map(({ name }) => name)]);

function likelyValue({ result, default: given = '', inherit }: Variable): string {
  return result.replaceAll('{value}', inherit ? `{${inherit}}` : valueText(given));
}

function projectValues(project: string | undefined): [string, string][] {
  const values = project ? quietly(() => readConfig(project, ignoreWarnings).values) : undefined;
  const sections = [tableAt(values, ['core']), ...tableAt(values, ['modules']).values()].filter(isTable);
  return sections.flatMap((section) => [...section].map(([key, value]): [string, string] => [key, valueText(value)]));
}

function sharedPages({ files }: Module): string {
  const pages = [...files].filter(([name]) => name.endsWith('.md') && !isForMaintainers(name));
  return pages.map(([, { from }]) => (from && readTextUnlessBinary(from)) ?? '').join('\n');
}

export function readSurroundings(
  target: string,
  found: OfferedModule[],
  loaded: Module[],
  ownSkills: string[],
): Surroundings {
  const modules = [...neighbourModules(target), ...found];
  const coded = modules.filter((module) => !hasDerivedCode(module));
  const declared = coded.map(({ definition }) => definition);
  const project = nearestProject(target);
  const variables = new Map(projectValues(project));
  for (const variable of [...CORE_VARIABLES, ...declared.flatMap((definition) => definition.variables)]) {
    variables.set(variable.key, likelyValue(variable));
  }
  const skills = new Set([
    ...ownSkills,
    ...modules.flatMap((module) => module.skills.map(({ name }) => name)),
    ...(project ? listInstalledSkills(project).keys() : []),
  ]);
  const codes = declared.map(({ code }) => code);
  const lacking = declared.flatMap(({ dependencies }) => dependencies).filter((code) => !codes.includes(code));
  const incomplete = !declared.length || lacking.length > 0;
  const pages = new Map(loaded.map((module) => [module.definition, sharedPages(module)]));
  let atHand: Set<string> | undefined;
  const isFromLibrary = (skill: string) =>
    skill.startsWith('bmad-') && !codes.includes('core') && !codes.some((code) => skill.startsWith(`bmad-${code}-`));
  return {
    variables,
    skills,
    mayBeElsewhere: (skill) => (incomplete || isFromLibrary(skill)) && !nearest(skill, skills, 1).length,
    canInvoke(skill) {
      if (skills.has(skill) || lacking.some((code) => code !== 'core')) return true;
      atHand ??= skillsAtHand(target);
      return atHand.has(skill);
    },
    definitions: new Map(coded.flatMap((module) => module.skills.map((skill) => [skill.path, module.definition]))),
    sharedText: new Map(
      found.flatMap(({ skills, definition }) => skills.map((skill) => [skill.path, pages.get(definition) ?? ''])),
    ),
  };
}

/** Whether a value, once its variables are filled in, begins at the project's root. */
export function startsAtRoot(value: string, { variables }: Surroundings): boolean {
  return expandTokens(value, (name) => variables.get(name)).startsWith('{project-root}');
}
