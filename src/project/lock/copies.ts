// Where a lock says that a skill, or another part of a plugin, is installed.

import { isBelow } from '../layout.js';
import type { LockedModule } from './lock.js';
import { foldersOf, placementOf } from './placement.js';
import { isPageKind, type PartKind, type PartRecord } from './plugin-record.js';

type Module = Pick<LockedModule, 'code' | 'skills' | 'plugin' | 'placements'>;

interface Index {
  skillFolders: readonly string[];
  modules: readonly Module[];
}

const PAGE = 'SKILL.md';

export const partOf = ({ plugin }: Pick<Module, 'plugin'>, name: string): PartRecord | undefined =>
  plugin && Object.hasOwn(plugin.parts, name) ? plugin.parts[name] : undefined;

export const kindOf = (module: Pick<Module, 'plugin'>, name: string): PartKind => partOf(module, name)?.kind ?? 'skill';

/** A module's `skills` without the other parts of a whole plugin. */
export const skillsOf = (module: Module): string[] =>
  module.plugin ? module.skills.filter((name) => kindOf(module, name) === 'skill') : module.skills;

/** One tool's copy of a skill or a page. */
export interface Copy {
  /** The skill's folder, or the page's file. */
  name: string;
  isPage: boolean;
  /** Set where the lock has a link to the original. This checkout may have a copy there all the same. */
  isLink?: boolean;
  /** The folder that it is in. For a skill, that tells which of its builds it is. */
  folder: string;
}

export const copyAt = (name: string, kind: PartKind): Copy => ({
  name,
  isPage: isPageKind(kind),
  folder: name.slice(0, name.lastIndexOf('/')),
});

export function copiesIn(
  skillFolders: readonly string[],
  module: Pick<Module, 'plugin' | 'placements'> | undefined,
  name: string,
): Copy[] {
  const part = module && partOf(module, name);
  const names = part ? (part.copies ?? []) : foldersOf(skillFolders, module, name).map((folder) => `${folder}/${name}`);
  const isLink = placementOf(module, name)?.link !== undefined;
  return names.map((one) => ({ ...copyAt(one, part?.kind ?? 'skill'), ...(isLink && { isLink }) }));
}

export const copiesOf = ({ skillFolders, modules }: Index, name: string): Copy[] =>
  copiesIn(
    skillFolders,
    modules.find((module) => placementOf(module, name) || (module.plugin && module.skills.includes(name))),
    name,
  );

/** The name of the file that a skill knows as `path`. */
export const fileIn = ({ name, isPage }: Copy, path: string): string =>
  isPage && path === PAGE ? name : `${name}/${path}`;

/** What a skill knows a file as. Nothing if the file is not in this copy. */
export function pathIn({ name, isPage }: Copy, file: string): string | undefined {
  if (!isBelow(name, file)) return undefined;
  return isPage ? PAGE : file.slice(name.length + 1);
}

/** Returns a function that tells which part of a whole plugin a file belongs to. */
export function partFinder(modules: readonly Module[]): (file: string) => string | undefined {
  const parts = modules.flatMap(({ plugin }) => Object.entries(plugin?.parts ?? {}));
  const owners = new Map(parts.flatMap(([name, { copies = [] }]) => copies.map((copy) => [copy, name])));
  const find = (file: string): string | undefined =>
    owners.get(file) ?? (file.includes('/') ? find(file.slice(0, file.lastIndexOf('/'))) : undefined);
  return (file) => (owners.size ? find(file) : undefined);
}

/** What the project knows `PLUGIN:NAME` by. Any other name stands for itself. */
export function projectName(modules: readonly Module[], given: string): string {
  const [owner, ...steps] = given.split(':');
  const own = steps.join(':');
  const module = own ? modules.find(({ code, plugin }) => owner === plugin?.name || owner === code) : undefined;
  const parts = Object.entries(module?.plugin?.parts ?? {});
  const found = parts.find(([name, part]) => (part.name ?? name) === own)?.[0];
  return found ?? (module?.skills.includes(own) ? own : given);
}
