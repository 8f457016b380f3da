import { BmadError, type Warn } from '../files/errors.js';
import { deriveCode } from '../project/names.js';
import { offerSkill } from './collections/offered-skill.js';
import type { RemotePlugin } from './collections/remote-plugin.js';
import type { Definition } from './module.js';
import { holdsOlderFiles } from './older/find-older-files.js';
import { type Plugin, type Plugins, readPlugins } from './plugins/read-plugins.js';
import { readBmod } from './read-bmod.js';
import { isTemplate, readDefinitionSource, toDefinition } from './read-definition.js';
import type { SourceFolder } from './source-folder.js';
import { contentFolders, isSkillFolder, publishedSkills, skillFolders, warnOfMisnamedSkills } from './survey-source.js';

/** A module that a source offers. Its skills and files are read by `loadModule`, once it is chosen. */
export interface OfferedModule {
  form: 'folder' | 'setup-skill' | 'standalone' | 'bmod' | 'plugin' | 'bare' | 'older';
  definition: Definition;
  /** Set for an extension under its base's `extensions/` folder, which is chosen by this name. */
  extension?: string;
  /** The folder that holds its module.yaml and module-help.csv, or its bmod.toml. */
  home?: SourceFolder;
  skills: SourceFolder[];
  /** The folders of other modules inside `home`. */
  nested: SourceFolder[];
  requiredSkills?: string[];
  plugin?: Plugin;
  /** Why it cannot be installed, if it cannot. */
  problem?: BmadError;
}

/** All that a source holds. */
export interface Offers {
  modules: OfferedModule[];
  /** The module for skills that are in no other. It is among `modules` if any such skill is offered unasked. */
  bare: OfferedModule;
  /** The plugins in the source, with skills or without. */
  plugins: Plugin[];
  elsewhere: RemotePlugin[];
  renames: Plugins['renames'];
  /** Plugins that come only when they are named or asked for whole: those with no skills, and other tools' plugins. */
  onRequest: OfferedModule[];
}

export const hasDerivedCode = ({ form }: OfferedModule): boolean => ['plugin', 'bare', 'older'].includes(form);

function definitionIn(folder: SourceFolder | undefined, warn: Warn): Definition | undefined {
  const file =
    folder?.file('module.yaml') ??
    folder?.file('module.yml') ??
    folder?.folder('_module-installer')?.file('install-config.yaml');
  const source = file === undefined ? undefined : readDefinitionSource(file, warn);
  return source && !isTemplate(source) ? toDefinition(source, warn) : undefined;
}

function derivedDefinition(
  name: string,
  description: string | undefined,
  found: OfferedModule[],
  warn: Warn,
): Definition {
  const code = deriveCode(name, (taken) => found.some(({ definition }) => definition.code === taken));
  return toDefinition({ file: name, data: { code, name, description } }, warn);
}

function folderModules(folders: SourceFolder[], warn: Warn): OfferedModule[] {
  const homes = new Map<SourceFolder, Pick<OfferedModule, 'definition' | 'extension'>>();
  for (const folder of folders) {
    const base = folder.parent?.name === 'extensions' && folder.parent.parent && homes.get(folder.parent.parent);
    const own = isSkillFolder(folder) ? undefined : definitionIn(folder, warn);
    if (base && (!own || own.code === base.definition.code)) {
      const definition = own ?? toDefinition({ file: folder.path, data: { code: base.definition.code } }, warn);
      homes.set(folder, { definition, extension: folder.name });
    } else if (own) {
      homes.set(folder, { definition: own });
    }
  }
  return [...homes].map(([home, declared]) => {
    const nested = [...homes.keys()].filter((other) => other !== home);
    return { form: 'folder', ...declared, home, nested, skills: skillFolders(home, (folder) => homes.has(folder)) };
  });
}

function bmodModules(folders: SourceFolder[], warn: Warn): OfferedModule[] {
  const skills = new Map(folders.filter(isSkillFolder).map((folder) => [folder.name, folder]));
  return folders.flatMap((home): OfferedModule[] => {
    const record = readBmod(home, warn);
    if (!record) return [];
    const { file, definition, requiredSkills } = record;
    const absent = record.skills.filter((name) => !skills.has(name));
    const message = `the module lists skills that are not in the source: ${absent.join(', ')}`;
    const hint = 'Add the folder that holds both the record and its skills, or correct the list.';
    const problem = absent.length ? new BmadError({ code: 'bad-module', file, message, hint }) : undefined;
    const members = [
      ...(isSkillFolder(home) ? [home] : []),
      ...record.skills.flatMap((name) => skills.get(name) ?? []),
    ];
    return [{ form: 'bmod', definition, home, nested: [], skills: [...new Set(members)], requiredSkills, problem }];
  });
}

/** A damaged module.yaml in a skill that stands for itself breaks that skill alone. */
function definitionOfSkill(skill: SourceFolder, home: SourceFolder | undefined, warn: Warn): Definition | undefined {
  try {
    return definitionIn(home, warn);
  } catch (error) {
    if (!(error instanceof BmadError) || skill.name.endsWith('-setup') || !skill.parent) throw error;
    offerSkill(skill).problem ??= error.diagnostic;
    return undefined;
  }
}

/** Standalone skills, and setup skills with the siblings that belong to them. */
function skillModules(free: SourceFolder[], plugins: Plugin[], warn: Warn): OfferedModule[] {
  const declaring = free.flatMap((skill) => {
    const home = [skill.folder('assets'), skill].find((folder) => folder?.has('module.yaml'));
    const definition = definitionOfSkill(skill, home, warn);
    return definition ? [{ skill, home, definition }] : [];
  });
  const plain = free.filter((skill) => !declaring.some((entry) => entry.skill === skill));
  const setups = declaring.filter(({ skill }) => skill.name.endsWith('-setup'));
  return declaring.map(({ skill, home, definition }) => {
    if (!skill.name.endsWith('-setup')) return { form: 'standalone', definition, home, nested: [], skills: [skill] };
    const listed = plugins.find(({ skills }) => skills.includes(skill))?.skills;
    const alone = setups.filter((other) => other.skill.parent === skill.parent).length === 1;
    const prefix = skill.name.slice(0, -'setup'.length);
    const belongs = (other: SourceFolder) =>
      listed?.includes(other) || (other.parent === skill.parent && (alone || other.name.startsWith(prefix)));
    return { form: 'setup-skill', definition, home, nested: [], skills: [skill, ...plain.filter(belongs)] };
  });
}

function refuseTwins(found: OfferedModule[]): void {
  const seen = new Map<string, OfferedModule>();
  for (const module of found) {
    const name = module.extension ?? module.definition.code;
    const first = seen.get(name);
    seen.set(name, module);
    if (!first) continue;
    throw new BmadError({
      code: 'duplicate-module',
      message: `two modules in this source are called "${name}": ${first.home?.path} and ${module.home?.path}`,
      hint: "Add the folder of the one you want, or move an extension to its base's extensions/<name>/.",
    });
  }
}

/** A plugin's skills as a module. `found` are the modules whose codes it must not take. */
export function pluginModule(
  plugin: Plugin,
  skills: SourceFolder[],
  found: OfferedModule[],
  warn: Warn,
): OfferedModule {
  const definition = derivedDefinition(plugin.name, plugin.description, found, warn);
  return { form: 'plugin', definition, skills, nested: [], plugin };
}

function olderModules(folders: SourceFolder[], warn: Warn): OfferedModule[] {
  const found: OfferedModule[] = [];
  for (const home of folders.filter(holdsOlderFiles)) {
    const definition = derivedDefinition(home.name, undefined, found, warn);
    found.push({ form: 'older', definition, home, skills: [], nested: [] });
  }
  return found;
}

/** Looks for modules first, then for plugins, then for bare skills, which become one module. */
export function findOffers(root: SourceFolder, warn: Warn): Offers {
  const folders = contentFolders(root);
  warnOfMisnamedSkills(folders, warn);
  const { here: allPlugins, elsewhere, renames, isForClaude } = readPlugins(root, warn);
  // Other tools' manifests do not split a source's skills, which stay the one module that projects have them as.
  const plugins = isForClaude ? allPlugins : [];
  const found = folderModules(folders, warn);
  const unclaimed = (skills: SourceFolder[]) => {
    const claimed = new Set(found.flatMap((module) => module.skills));
    return [...new Set(skills)].filter((skill) => !claimed.has(skill));
  };
  const allSkills = [...folders.filter(isSkillFolder), ...plugins.flatMap(({ skills }) => skills)];

  const declared = new Set(found.map(({ definition }) => definition.code));
  found.push(...bmodModules(folders, warn).filter(({ definition }) => !declared.has(definition.code)));
  // A lone module.yaml may stand beside the skills' folder instead of above it.
  if (found.length === 1 && found[0]?.form === 'folder' && !found[0].skills.length)
    found[0].skills = unclaimed(allSkills);
  found.push(...skillModules(unclaimed(allSkills), plugins, warn));
  refuseTwins(found);

  // A skill that is a module by itself says nothing of its siblings.
  const speaksForOthers = ({ form }: OfferedModule) => form !== 'standalone';
  const withOwnSkills = plugins.flatMap((plugin) => {
    const owners = found.filter((module) => module.skills.some((skill) => plugin.skills.includes(skill)));
    for (const owner of owners) owner.plugin ??= plugin;
    const skills = owners.some(speaksForOthers) ? [] : unclaimed(plugin.skills);
    return skills.length ? { plugin, skills } : [];
  });
  for (const { plugin, skills } of withOwnSkills) found.push(pluginModule(plugin, skills, found, warn));

  if (!found.length && root.has('module.yaml')) {
    const file = root.file('module.yaml');
    warn({
      code: 'bad-module',
      file,
      message: 'this file has no code, so it is ignored',
      hint: 'Add a line "code: …".',
    });
  }
  if (!found.length && !allSkills.length) found.push(...olderModules(folders, warn));
  const isListed = found.some(speaksForOthers) || plugins.some(({ skills }) => skills.length);
  const skills = isListed ? [] : unclaimed(publishedSkills(root, allSkills));
  const definition = derivedDefinition(root.name, undefined, found, warn);
  const bare: OfferedModule = { form: 'bare', definition, skills, nested: [] };
  const modules = skills.length ? [...found, bare] : found;
  const declaredSkills = new Set(found.flatMap((module) => (hasDerivedCode(module) ? [] : module.skills)));
  const onRequest: OfferedModule[] = [];
  for (const plugin of allPlugins) {
    const isOffered =
      found.some((module) => module.plugin === plugin) || plugin.skills.some((one) => declaredSkills.has(one));
    if (!isOffered) onRequest.push(pluginModule(plugin, plugin.skills, [...found, ...onRequest], warn));
  }
  return { modules, bare, plugins: allPlugins, elsewhere, renames, onRequest };
}

export const findModules = (root: SourceFolder, warn: Warn): OfferedModule[] => findOffers(root, warn).modules;
