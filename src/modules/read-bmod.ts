import { BmadError, type Warn } from '../files/errors.js';
import { readTomlIfPresent } from '../files/formats/read-toml.js';
import { isRecord, toPlain } from '../files/values.js';
import type { Definition, Module } from './module.js';
import { toDefinition } from './read-definition.js';
import type { SourceFolder } from './source-folder.js';

type Data = Record<string, unknown>;

export interface BmodRecord {
  file: string;
  definition: Definition;
  skills: string[];
  requiredSkills: string[];
}

function readData(folder: SourceFolder, name: string, warn: Warn): Data {
  const file = folder.file(name);
  return toPlain((file && readTomlIfPresent(file, warn)?.table) || new Map()) as Data;
}

const listOf = (data: unknown): unknown[] => (Array.isArray(data) ? data : []);
const tablesOf = (data: unknown): Data[] => listOf(data).filter(isRecord);
const skillNames = (data: unknown): string[] => listOf(data).map((item) => String(isRecord(item) ? item.skill : item));

/** The module that a folder's `bmod.toml` declares. A member's file, with only `[skill]`, declares none. */
export function readBmod(folder: SourceFolder, warn: Warn): BmodRecord | undefined {
  const file = folder.file('bmod.toml');
  const { bmod } = readData(folder, 'bmod.toml', warn);
  if (!file || !isRecord(bmod)) return undefined;
  const questions = tablesOf(bmod.config_questions).map(({ key, ...question }) => {
    if (typeof key === 'string') return [key, { default: '', ...question }];
    const hint = 'Give each [[bmod.config_questions]] a key.';
    throw new BmadError({ code: 'bad-module', file, message: 'a question has no key', hint });
  });
  const agents = tablesOf(readData(folder, 'roster.toml', warn).members).map(({ skill, code, persona, ...member }) => ({
    code: skill ?? code,
    description: persona,
    ...member,
  }));
  const data = {
    code: bmod.code,
    name: bmod.name,
    description: bmod.description,
    module_version: bmod.version,
    'post-install-notes': bmod.post_install_message,
    agents,
    ...Object.fromEntries(questions),
  };
  const definition = toDefinition({ file, data }, warn);
  return { file, definition, skills: skillNames(bmod.skills), requiredSkills: skillNames(bmod.required_skills) };
}

/** The renames in a `retired.toml`. Its `removed` list needs no handling: whatever a module no longer has goes. */
export function readRenames(folder: SourceFolder, warn: Warn): Module['renamed'] {
  return tablesOf(readData(folder, 'retired.toml', warn).renamed).flatMap(({ from, to }) =>
    typeof from === 'string' && typeof to === 'string' ? { from, to } : [],
  );
}
