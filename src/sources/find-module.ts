import { BmadError } from '../files/errors.js';
import { offerSkill } from '../modules/collections/offered-skill.js';
import type { OfferedModule } from '../modules/find-modules.js';
import { hasDerivedCode } from '../modules/find-modules.js';
import { everySkillFolder } from '../modules/survey-source.js';
import { deriveCode } from '../project/names.js';
import { UnreachableError } from './fetching.js';
import type { OpenSource } from './open-source.js';

/** A module, with the source that offers it. */
export interface Offer {
  from: OpenSource;
  found: OfferedModule;
}

/** The names by which `--modules` picks a module of a source. */
export function namesOf({ extension, definition, plugin }: OfferedModule): string[] {
  return extension ? [extension] : [definition.code, ...(plugin ? [plugin.name, ...plugin.aliases] : [])];
}

export function baseIn({ modules }: OpenSource, code: string): OfferedModule | undefined {
  return modules.find((found) => found.definition.code === code && !found.extension);
}

/** What a marketplace calls a plugin today, after any number of `renames`. Nothing for one that it has withdrawn. */
export function currentPluginName({ plugins, elsewhere, renames }: OpenSource, former: string): string | undefined {
  const listed = [...plugins.flatMap(({ name, aliases }) => [name, ...aliases]), ...elsewhere.map(({ name }) => name)];
  let name: string | undefined = former;
  for (let hops = 0; name !== undefined && !listed.includes(name); hops++)
    name = hops < renames.size ? renames.get(name) : undefined;
  return name;
}

export const formerPluginNames = (from: OpenSource, name: string): string[] =>
  [...from.renames.keys()].filter((former) => former !== name && currentPluginName(from, former) === name);

/** Which of a source's modules an installed part is. `skills` are those that its module has installed. */
export function findPart(
  from: OpenSource,
  code: string,
  {
    derived,
    extension,
    only,
    whole,
  }: { whole?: boolean; derived?: string; extension?: string; only?: readonly string[] },
  skills: readonly string[] = [],
): OfferedModule | undefined {
  const { modules, bare } = from;
  if (extension) return modules.find((found) => found.extension === extension) ?? baseIn(from, code);
  const isAlias = ({ plugin }: OfferedModule) =>
    plugin && [...plugin.aliases, ...formerPluginNames(from, plugin.name)].some((name) => deriveCode(name) === derived);
  const asPlugin = from.onRequest.find((found) => found.definition.code === derived || isAlias(found));
  const named = (whole && asPlugin) || (baseIn(from, derived ?? code) ?? modules.find(isAlias) ?? asPlugin);
  if (named) return named;
  // A module keeps its code when its source is renamed, or when its author adds or drops the module.yaml.
  const lone = modules.length === 1 ? modules[0] : undefined;
  const offered = () => lone?.skills.map(offerSkill) ?? [];
  if (!derived) return lone && hasDerivedCode(lone) && !offered().some(({ problem }) => problem) ? lone : undefined;
  const holdsPicks = () => !only || offered().some(({ name }) => only.includes(name));
  if (lone && (hasDerivedCode(lone) || holdsPicks())) return lone;
  // Skills that no list names any more, or never did, go on as bare skills.
  const isStillThere = () => everySkillFolder(from.root).some((folder) => skills.includes(offerSkill(folder).name));
  return (skills.length ? isStillThere() : derived === bare.definition.code) ? bare : undefined;
}

/** Faults in what a source holds. To an installed module, such a source is as good as out of reach. */
const CONTENT_FAULTS = [
  'nothing-to-install',
  'bad-module',
  'duplicate-module',
  'bad-yaml',
  'bad-json',
  'bad-toml',
  'bad-plugin',
];

export const isOutOfReach = (error: unknown): error is BmadError =>
  error instanceof UnreachableError || (error instanceof BmadError && CONTENT_FAULTS.includes(error.code));
