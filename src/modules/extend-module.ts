import { ignoreWarnings } from '../files/errors.js';
import type { Definition, Module } from './module.js';
import { toDefinition } from './read-definition.js';

/** An item of `additions` replaces the items of `base` that have its key; the others are added. */
function overlay<Item>(base: Item[], additions: Item[], keyOf: (item: Item) => string): Item[] {
  const replaced = new Set(additions.map(keyOf));
  return [...base.filter((item) => !replaced.has(keyOf(item))), ...additions];
}

/** The base keeps its name and version. Lists are joined, and a variable of the same key is replaced. */
function extendDefinition(base: Definition, extension: Definition): Definition {
  const data = {
    ...base.data,
    ...extension.data,
    name: base.name,
    description: base.description,
    module_version: base.version,
    dependencies: [...new Set([...base.dependencies, ...extension.dependencies])].filter((code) => code !== base.code),
    directories: [...new Set([...base.directories, ...extension.directories])],
    agents: overlay(base.roster, extension.roster, ({ code }) => code),
  };
  return toDefinition({ file: base.code, data }, ignoreWarnings);
}

export function extendModule(base: Module, extension: Module): Module {
  // Neither module.yaml describes the whole any more.
  const files = [...base.files, ...extension.files].filter(([name]) => name !== 'module.yaml');
  return {
    definition: extendDefinition(base.definition, extension.definition),
    skills: overlay(base.skills, extension.skills, ({ name }) => name),
    files: new Map(files),
    scripts: base.scripts,
    helpRows: overlay(base.helpRows, extension.helpRows, ({ skill }) => skill),
    renamed: [...base.renamed, ...extension.renamed],
    requiredSkills: [...base.requiredSkills, ...extension.requiredSkills],
    installers: [...base.installers, ...extension.installers],
  };
}
