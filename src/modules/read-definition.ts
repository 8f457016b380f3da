import { BmadError, type Warn } from '../files/errors.js';
import { readYamlMap, type YamlFile } from '../files/formats/read-yaml.js';
import { isRecord, type KeyPath } from '../files/values.js';
import { RESERVED_FOLDERS } from '../project/layout.js';
import { isModuleCode } from '../project/names.js';
import { CORE_VARIABLES } from './core-variables.js';
import type { Definition, RosterEntry, Variable } from './module.js';
import { readDependencies } from './read-dependencies.js';
import { type FieldProblems, isVariableData, readFlag, readTextField, readVariable } from './read-variable.js';

/** The keys of a module.yaml that are never variables. */
const DEFINITION_KEYS = [
  'code',
  'name',
  'description',
  'header',
  'subheader',
  'module_version',
  'default_selected',
  'dependencies',
  'agents',
  'directories',
  'module_greeting',
  'pre_install_message',
  'post-install-notes',
];

export interface DefinitionSource {
  file: string;
  data: Record<string, unknown>;
  lineOf?(path: KeyPath): number;
}

function problemsIn({ file, lineOf }: DefinitionSource, path: KeyPath, warn: Warn): FieldProblems {
  const at = (field: string) => ({ code: 'bad-module', file, line: lineOf?.([...path, field]) });
  return {
    fail(field, message, hint) {
      throw new BmadError({ ...at(field), message, hint });
    },
    warn: (field, message, hint) => warn({ ...at(field), message, hint }),
  };
}

function readList(data: Record<string, unknown>, field: string, problems: FieldProblems): unknown[] {
  const list = data[field] ?? [];
  if (isRecord(list)) problems.fail(field, `${field} is not a list`, 'Write one "- item" per line.');
  return Array.isArray(list) ? list : [list];
}

function readRosterEntry(item: unknown, module: string, problems: FieldProblems): RosterEntry {
  const data = isRecord(item) ? item : { code: item };
  const text = (field: string) => readTextField(data[field]) ?? '';
  if (!text('code')) problems.fail('agents', 'an agent has no code', "Give each agent its skill's name as its code.");
  const [code, name, title, icon] = [text('code'), text('name'), text('title'), text('icon')];
  return { code, team: text('team') || module, name, title, icon, description: text('description') };
}

/** The questions of a bmod.toml stand in a list, because their keys may be any word, such as `name`. */
function readBmodQuestions(source: DefinitionSource, warn: Warn): Variable[] {
  const { config_questions: list } = source.data;
  return (Array.isArray(list) ? list.filter(isRecord) : []).map(({ key, ...question }, index) => ({
    ...readVariable(String(key), { default: '', ...question }, problemsIn(source, ['config_questions', index], warn)),
    isBmod: true,
  }));
}

function readVariables(source: DefinitionSource, warn: Warn): Variable[] {
  const declared = Object.entries(source.data).flatMap(([key, data]) =>
    isVariableData(data) && !DEFINITION_KEYS.includes(key)
      ? readVariable(key, data, problemsIn(source, [key], warn))
      : [],
  );
  const variables = [...declared, ...readBmodQuestions(source, warn)];
  const lacking = CORE_VARIABLES.filter(({ key }) => !variables.some((variable) => variable.key === key));
  return source.data.code === 'core' ? [...lacking, ...variables] : variables;
}

/** Checks the data of a module.yaml, or data that was put into its form. */
export function toDefinition(source: DefinitionSource, warn: Warn): Definition {
  const { data } = source;
  const problems = problemsIn(source, [], warn);
  const text = (field: string) => readTextField(data[field])?.trim() || undefined;
  const code = text('code') ?? '';
  if (!isModuleCode(code)) {
    const cause = RESERVED_FOLDERS.includes(code) ? 'is the name of a reserved folder' : 'is not valid';
    const message = code ? `the module code "${code}" ${cause}` : 'the module has no code';
    problems.fail('code', message, 'Give it a code of 2 to 20 lower-case letters, digits and hyphens.');
  }
  const texts = (field: string) => readList(data, field, problems).flatMap((item) => readTextField(item) ?? []);
  const dependencies = readDependencies(readList(data, 'dependencies', problems), problems);
  return {
    code,
    name: text('name') ?? code,
    description: text('description') ?? '',
    header: text('header'),
    subheader: text('subheader'),
    version: text('module_version'),
    defaultSelected: readFlag(data.default_selected),
    global: readFlag(data.global),
    dependencies: dependencies.codes,
    sourcedDependencies: dependencies.sourced,
    roster: readList(data, 'agents', problems).map((item) => readRosterEntry(item, code, problems)),
    directories: texts('directories'),
    notice: text('pre_install_message'),
    greeting: text('module_greeting'),
    notes: data['post-install-notes'],
    variables: readVariables(source, warn),
    data,
  };
}

/** Reads a module.yaml without checking it. A version such as 1.10 is kept as it was typed. */
export function readDefinitionSource(file: string, warn: Warn): YamlFile<Record<string, unknown>> {
  const source = readYamlMap(file, warn);
  if (typeof source.data.module_version === 'number')
    source.data.module_version = (source.nodeAt(['module_version']) as { source?: string } | undefined)?.source;
  return source;
}

/** Whether this is a template for module.yaml files, not a module. */
export function isTemplate({ data }: DefinitionSource): boolean {
  return /^$|[{<]/.test(readTextField(data.code) ?? '');
}

export function readDefinition(file: string, warn: Warn): Definition {
  return toDefinition(readDefinitionSource(file, warn), warn);
}
