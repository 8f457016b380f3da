import { BmadError, type Warn } from '../files/errors.js';
import { isRecord } from '../files/values.js';
import { BMOD_FILE, listOf, readData, readRequirements, tablesOf } from './bmod/bmod-file.js';
import type { Definition, Module } from './module.js';
import { toDefinition } from './read-definition.js';
import type { SourceFolder } from './source-folder.js';

export interface BmodRecord {
  file: string;
  definition: Definition;
  skills: string[];
  requiredSkills: string[];
}

/** A dotted key stands for nested tables, so `jira` and `jira.url` cannot both have a value. */
function checkQuestionKeys(keys: unknown[], file: string): void {
  const fail = (message: string, hint: string) => new BmadError({ code: 'bad-module', file, message, hint });
  for (const [index, key] of keys.entries()) {
    if (typeof key !== 'string' || key.split('.').includes(''))
      throw fail('a question has no key', 'Give each [[bmod.config_questions]] a key, such as "tone" or "jira.url".');
    const rival = keys.find((other, at) => at !== index && `${other}.`.startsWith(`${key}.`));
    if (rival) throw fail(`the questions "${key}" and "${rival}" would be stored in one place`, 'Rename one of them.');
  }
}

/** The module that a folder's `bmod.toml` declares. A member's file, with only `[skill]`, declares none. */
export function readBmod(folder: SourceFolder, warn: Warn): BmodRecord | undefined {
  const file = folder.file(BMOD_FILE);
  const bmod = file && readData(folder, BMOD_FILE, warn).bmod;
  if (!file || !isRecord(bmod)) return undefined;
  const questions = tablesOf(bmod.config_questions);
  checkQuestionKeys(
    questions.map(({ key }) => key),
    file,
  );
  // A member with no skill is a guest of some group. As an agent it would be in every party.
  const members = tablesOf(readData(folder, 'roster.toml', warn).members).filter(({ skill }) => skill);
  const agents = members.map(({ skill, code: _, persona, ...member }) => ({
    code: skill,
    description: persona,
    ...member,
  }));
  const data = {
    code: bmod.code,
    name: bmod.name,
    description: bmod.description,
    module_version: bmod.version,
    pre_install_message: bmod.pre_install_message || undefined,
    'post-install-notes': bmod.post_install_message || undefined,
    agents,
    config_questions: questions,
  };
  const requires = readRequirements(bmod.required_skills, bmod.update_source, file);
  return {
    file,
    definition: { ...toDefinition({ file, data }, warn), requires },
    skills: listOf(bmod.skills).map(String),
    requiredSkills: requires.map(({ skill }) => skill),
  };
}

/** The renames in a `retired.toml`. Its `removed` list needs no handling: whatever a module no longer has goes. */
export function readRenames(folder: SourceFolder, warn: Warn): Module['renamed'] {
  return tablesOf(readData(folder, 'retired.toml', warn).renamed).flatMap(({ from, to }) =>
    typeof from === 'string' && typeof to === 'string' ? { from, to } : [],
  );
}
