import path from 'node:path';
import { parseHelpEntries } from '../../catalog/read-help-rows.js';
import { BmadError, ignoreWarnings, type Warn } from '../../files/errors.js';
import { ancestors } from '../../files/paths.js';
import { isFile, listFolder } from '../../files/probe.js';
import { readTextIfPresent } from '../../files/read-text.js';
import type { DeclaredModule } from '../../modules/module.js';
import { isTemplate, readDefinition, readDefinitionSource } from '../../modules/read-definition.js';
import { listInstalledSkills } from '../../project/installed-skills.js';

const declaredIn = (folder: string): string[] =>
  [folder, path.join(folder, 'assets')].map((home) => path.join(home, 'module.yaml'));

function readDeclared(file: string, warn: Warn): DeclaredModule {
  const definition = readDefinition(file, warn);
  const helpFile = path.join(path.dirname(file), 'module-help.csv');
  const entries = parseHelpEntries(readTextIfPresent(helpFile, warn) ?? '', helpFile, warn);
  return { definition, helpRows: entries.map(({ row }) => ({ ...row, module: row.module || definition.name })) };
}

/** The module that a folder declares: by itself, in its `assets/`, or in its setup skill. */
export function moduleAt(folder: string, warn: Warn): DeclaredModule {
  const setups = listFolder(folder).flatMap(({ name }) => (name.endsWith('-setup') ? path.join(folder, name) : []));
  const file = [folder, ...setups].flatMap(declaredIn).find(isFile);
  if (file) return readDeclared(file, warn);
  const hint = 'Name the folder that holds module.yaml, or the skill that has it in assets/.';
  throw new BmadError({ code: 'no-module', file: folder, message: 'there is no module.yaml here', hint });
}

/** Looks for a module at and above a skill, then among the installed skills. With no code, the skill's own is meant. */
export function findModule(
  root: string,
  code: string | undefined,
  skillPath: string | undefined,
  warn: Warn,
): DeclaredModule | undefined {
  const near = skillPath === undefined ? [] : ancestors(path.resolve(skillPath)).slice(0, 4);
  const installed = code === undefined ? [] : [...listInstalledSkills(root).values()].map(({ folder }) => folder);
  const declares = (file: string) => {
    const source = readDefinitionSource(file, ignoreWarnings);
    return code === undefined ? !isTemplate(source) : source.data.code === code;
  };
  const file = [...near, ...installed]
    .flatMap(declaredIn)
    .find((candidate) => isFile(candidate) && declares(candidate));
  return file === undefined ? undefined : readDeclared(file, warn);
}
