import { UsageError } from '../files/errors.js';
import { isInside } from '../files/paths.js';
import { realPath } from '../files/probe.js';
import { suggest } from '../files/text/nearest.js';
import { areCopies, type OfferedSkill, offerSkill } from '../modules/collections/offered-skill.js';
import { hasDerivedCode, type OfferedModule } from '../modules/find-modules.js';
import { loadOffer } from '../modules/load-module.js';
import type { SourceFolder } from '../modules/source-folder.js';
import { everySkillFolder } from '../modules/survey-source.js';
import { toSkillName } from '../project/names.js';
import { locate, type Place } from '../project/place.js';
import type { OpenSource } from './open-source.js';

export interface FoundSkill {
  /** The module that it is installed with. */
  found: OfferedModule;
  offered: OfferedSkill;
}

/** A name that fits several skills. A terminal can ask which one is meant. */
export class AmbiguousSkill extends UsageError {
  constructor(
    readonly given: string,
    readonly choices: OfferedSkill[],
    hint: (path: string) => string,
  ) {
    const paths = choices.map(pathOf);
    const message = `${choices.length} different skills are called "${given}": ${paths.join(', ')}`;
    super({ code: 'ambiguous-skill', message, hint: `Say which one by its path, as in ${hint(paths[0] as string)}.` });
  }
}

/** What names this skill and no other of its source. */
export function pathOf({ folder, name }: OfferedSkill): string {
  if (!folder) return name;
  return folder.location.includes('/') ? folder.location : `./${folder.parent ? folder.location : ''}`;
}

/** Whether `given` is the skill's name, its path or the end of it, or MODULE/NAME. */
export function isCalled(offered: OfferedSkill, given: string, moduleNames: readonly string[] = []): boolean {
  if (given === offered.name) return true;
  if (moduleNames.some((module) => given === `${module}/${offered.name}` || given === `${module}:${offered.name}`))
    return true;
  const path = given.replaceAll('\\', '/').replace(/\/(SKILL\.md)?$/, '');
  const own = offered.folder?.location;
  if (own === undefined || !/[\\/]|^\.$/.test(given)) return false;
  return path === own || path === `./${own}` || own.endsWith(`/${path}`);
}

/** A project can be its own source. What bmad has installed there is then no part of the source. */
export function isSourceContent(place: Place, { source }: OpenSource): (folder: SourceFolder) => boolean {
  let installed: string[] | undefined;
  return (folder) => {
    if (!source.localPath) return true;
    installed ??= place.skillFolders.filter((name) => name[0] === '.').map((name) => realPath(locate(place, name)));
    return !installed.some((target) => isInside(target, folder.realPath) && !isInside(target, folder.root.realPath));
  };
}

/** Every skill of a source, listed or not. The same skill in several tools' folders comes once. */
export function everySkill(from: OpenSource, place: Place): OfferedSkill[] {
  const folders = everySkillFolder(from.root).filter(isSourceContent(place, from));
  const isForTool = ({ location }: SourceFolder) => /^\.[^/]+\/skills\/[^/]+$/.test(location);
  const forTools = new Map<string, SourceFolder>();
  for (const folder of folders.filter(isForTool)) {
    if (!forTools.has(folder.name) || folder.location.startsWith('.agents/')) forTools.set(folder.name, folder);
  }
  return folders.filter((folder) => !isForTool(folder) || forTools.get(folder.name) === folder).map(offerSkill);
}

/** A skill outside every list goes with the one plugin that holds it, else with the source's bare skills. */
function hostOf({ modules, bare }: OpenSource, { folder }: OfferedSkill): OfferedModule {
  const holds = ({ plugin }: OfferedModule) => plugin && folder && isInside(plugin.home.path, folder.path);
  const hosts = modules.filter((found) => hasDerivedCode(found) && holds(found));
  return hosts.length === 1 ? (hosts[0] as OfferedModule) : bare;
}

export const listedSkills = (modules: readonly OfferedModule[]): FoundSkill[] =>
  modules.flatMap((found) => loadOffer(found).skills.map((offered) => ({ found, offered })));

export function unlistedSkills(from: OpenSource, place: Place): FoundSkill[] {
  const listed = new Set(from.modules.flatMap(({ skills }) => skills));
  const others = everySkill(from, place).filter(({ folder }) => !listed.has(folder as SourceFolder));
  return others.map((offered) => ({ found: hostOf(from, offered), offered }));
}

/** The first of each group of equal copies. */
export function withoutCopies<Item extends { offered: OfferedSkill }>(items: readonly Item[]): Item[] {
  return items.filter((item, index) => !items.slice(0, index).some(({ offered }) => areCopies(offered, item.offered)));
}

/**
 * The skill that `--skill` names. It is looked for in `preferred`, then in what the source lists, then anywhere in it,
 * and last by the name of its folder.
 */
export function findSkill(from: OpenSource, given: string, place: Place, preferred: OfferedModule[] = []): FoundSkill {
  const isMeant = ({ found: { definition, plugin }, offered }: FoundSkill) =>
    isCalled(offered, given, [definition.code, plugin?.name ?? definition.code]);
  const isNearly = ({ offered: { name, folder } }: FoundSkill) =>
    [name, toSkillName(folder?.name ?? name)].includes(toSkillName(given));
  const usable = from.modules.filter(({ problem }) => !problem);
  const bases = usable.filter(({ extension }) => !extension);
  const everything = () => [...listedSkills(usable), ...unlistedSkills(from, place)];
  const searches = [
    () => listedSkills(preferred).filter(isMeant),
    () => listedSkills(bases).filter(isMeant),
    () => listedSkills(usable).filter(isMeant),
    () => unlistedSkills(from, place).filter(isMeant),
    () => listedSkills(usable).filter(isNearly),
    () => everything().filter(isNearly),
  ];
  for (const search of searches) {
    const matches = search();
    const sound = matches.filter(({ offered }) => !offered.problem);
    const [first, ...others] = withoutCopies(sound.length ? sound : matches.slice(0, 1));
    if (!first) continue;
    if (!others.length) return first;
    const choices = [first, ...others].map(({ offered }) => offered);
    throw new AmbiguousSkill(given, choices, (path) => `--skill ${path}`);
  }
  const names = everything().map(({ offered }) => offered.name);
  const message = `${from.label} has no skill called "${given}"`;
  throw new UsageError({ code: 'unknown-skill', message, hint: whyNotFetched(from, given) ?? suggest(given, names) });
}

function whyNotFetched({ gaps }: OpenSource, skill: string): string | undefined {
  const gap = gaps.find(({ kind, path: at }) => `/${at}`.endsWith(kind === 'lfs' ? `/${skill}/SKILL.md` : `/${skill}`));
  if (gap?.kind === 'lfs') return `${gap.path} is in Git LFS. Clone the repository with git-lfs, and add that folder.`;
  if (gap?.kind !== 'submodule') return undefined;
  return `${gap.path} is a submodule. Add its own repository${gap.url ? `: ${gap.url}` : '.'}`;
}
