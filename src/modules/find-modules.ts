import { BmadError, type Warn } from '../files/errors.js';
import { deriveCode } from '../project/names.js';
import type { Definition } from './module.js';
import { holdsOlderFiles } from './older/find-older-files.js';
import { readBmod } from './read-bmod.js';
import { isTemplate, readDefinitionSource, toDefinition } from './read-definition.js';
import { type Plugin, readMarketplace } from './read-marketplace.js';
import { skillFile } from './read-skill.js';
import type { SourceFolder } from './source-folder.js';
import { contentFolders, hiddenSkillFolders, skillFolders, warnOfMisnamedSkills } from './survey-source.js';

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
    const own = skillFile(folder) ? undefined : definitionIn(folder, warn);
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
  const skills = new Map(folders.filter(skillFile).map((folder) => [folder.name, folder]));
  return folders.flatMap((home): OfferedModule[] => {
    const record = readBmod(home, warn);
    if (!record) return [];
    const { file, definition, requiredSkills } = record;
    const absent = record.skills.filter((name) => !skills.has(name));
    const message = `the module lists skills that are not in the source: ${absent.join(', ')}`;
    const hint = 'Add the folder that holds both the record and its skills, or correct the list.';
    const problem = absent.length ? new BmadError({ code: 'bad-module', file, message, hint }) : undefined;
    const members = [...(skillFile(home) ? [home] : []), ...record.skills.flatMap((name) => skills.get(name) ?? [])];
    return [{ form: 'bmod', definition, home, nested: [], skills: [...new Set(members)], requiredSkills, problem }];
  });
}

/** Standalone skills, and setup skills with the siblings that belong to them. */
function skillModules(free: SourceFolder[], plugins: Map<Plugin, SourceFolder[]>, warn: Warn): OfferedModule[] {
  const declaring = free.flatMap((skill) => {
    const home = [skill.folder('assets'), skill].find((folder) => folder?.file('module.yaml'));
    const definition = definitionIn(home, warn);
    return definition ? [{ skill, home, definition }] : [];
  });
  const plain = free.filter((skill) => !declaring.some((entry) => entry.skill === skill));
  const setups = declaring.filter(({ skill }) => skill.name.endsWith('-setup'));
  return declaring.map(({ skill, home, definition }) => {
    if (!skill.name.endsWith('-setup')) return { form: 'standalone', definition, home, nested: [], skills: [skill] };
    const listed = [...plugins.values()].find((skills) => skills.includes(skill));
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

/** Looks for modules first, then for plugins, then for bare skills, which become one module. */
export function findModules(root: SourceFolder, warn: Warn): OfferedModule[] {
  const folders = contentFolders(root);
  warnOfMisnamedSkills(folders, warn);
  const plugins = new Map(
    readMarketplace(root, warn).map((plugin) => [plugin, plugin.folders.flatMap((folder) => skillFolders(folder))]),
  );
  const found = folderModules(folders, warn);
  const unclaimed = (skills: SourceFolder[]) => {
    const claimed = new Set(found.flatMap((module) => module.skills));
    return [...new Set(skills)].filter((skill) => !claimed.has(skill));
  };
  const allSkills = [...folders.filter(skillFile), ...[...plugins.values()].flat()];

  const declared = new Set(found.map(({ definition }) => definition.code));
  found.push(...bmodModules(folders, warn).filter(({ definition }) => !declared.has(definition.code)));
  // A lone module.yaml may stand beside the skills' folder instead of above it.
  if (found.length === 1 && found[0]?.form === 'folder' && !found[0].skills.length)
    found[0].skills = unclaimed(allSkills);
  found.push(...skillModules(unclaimed(allSkills), plugins, warn));
  refuseTwins(found);

  const pluginsOfTheirOwn = [...plugins].filter(([plugin, skills]) => {
    const owners = found.filter((module) => module.skills.some((skill) => skills.includes(skill)));
    for (const owner of owners) owner.plugin ??= plugin;
    return !owners.length;
  });
  for (const [plugin, skills] of pluginsOfTheirOwn) {
    if (plugin.problem) warn(plugin.problem.diagnostic);
    if (plugin.problem || !skills.length) continue;
    const definition = derivedDefinition(plugin.name, plugin.description, found, warn);
    found.push({ form: 'plugin', definition, skills, nested: [], plugin });
  }
  if (found.length) return found;

  const stray = root.file('module.yaml');
  if (stray)
    warn({
      code: 'bad-module',
      file: stray,
      message: 'this file has no code, so it is ignored',
      hint: 'Add a line "code: …".',
    });
  for (const home of allSkills.length ? [] : folders.filter(holdsOlderFiles)) {
    found.push({
      form: 'older',
      definition: derivedDefinition(home.name, undefined, found, warn),
      home,
      skills: [],
      nested: [],
    });
  }
  if (found.length) return found;
  const skills = allSkills.length ? allSkills : hiddenSkillFolders(root);
  return skills.length
    ? [{ form: 'bare', definition: derivedDefinition(root.name, undefined, [], warn), skills, nested: [] }]
    : [];
}
