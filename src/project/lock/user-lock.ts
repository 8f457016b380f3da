import { textContent } from '../../files/content.js';
import { isBelow } from '../layout.js';
import type { Wishes } from '../wishes.js';
import { entryIn } from '../wishes.js';
import type { LockedModule, Receipt } from './lock.js';
import type { Placement } from './placement.js';
import { placementOf } from './placement.js';

/**
 * What the user layer came to in this checkout. Nobody shares it, so it is its own receipt. Its `files` also have the
 * team's skills in the person's own tools, and its `wishes` have the team's address in each entry that adds to one.
 */
export interface UserLock extends Receipt {
  /** What the user's file said. */
  written: Wishes;
  /** The team's skills that this person does without, each with the names of its copies and pointers. */
  without: Record<string, string[]>;
  /** Those of the team's skills, with the person's own tools counted in. */
  placements?: Record<string, Placement>;
}

/** In each folder that the user layer installs. It holds on every branch, and against every rule above it. */
export const KEEP_OUT = { name: '.gitignore', text: '# bmad installed this for one person.\n*\n' };

export const isSameModule = (one: LockedModule, other: LockedModule): boolean =>
  one.code === other.code && !one.user === !other.user;

/** The team's lock or receipt with the user layer on top: what this checkout is to have. It is never stored. */
export function withUserLock(team: Receipt | undefined, user: UserLock): Receipt {
  const base: Receipt = team ?? { ...user, wishes: {}, modules: [], exclude: [], files: {} };
  const isGone = (skill: string) => Object.hasOwn(user.without, skill);
  const extra = (list: (one: Receipt) => string[], own: string[] = []) =>
    own.filter((item) => !list(base).includes(item));
  const withOwnTools = ([skill, teams]: [string, Placement]) => {
    const { tools, folders } = placementOf(user, skill) ?? {};
    return [
      skill,
      {
        ...teams,
        tools: [...teams.tools, ...extra((one) => one.tools, tools)],
        folders: [...teams.folders, ...extra((one) => one.skillFolders, folders)],
      },
    ];
  };
  const shared = base.modules.map((module) => ({
    ...module,
    placements:
      module.placements &&
      Object.fromEntries(
        Object.entries(module.placements)
          .filter(([skill]) => !isGone(skill))
          .map(withOwnTools),
      ),
    skills: module.skills.filter((name) => !isGone(name)),
    exclude: [...(module.exclude ?? []), ...module.skills.filter(isGone)],
  }));
  // A pull may have given the team a skill of the same name as one of the person's.
  const taken = new Set(shared.flatMap(({ skills }) => skills));
  const lost = user.modules.flatMap(({ skills }) => skills.filter((name) => taken.has(name)));
  const own = user.modules.map(
    (module): LockedModule => ({
      ...module,
      skills: module.skills.filter((name) => !taken.has(name)),
      user: module.entry && !entryIn(user.written, module.entry).from ? 'follows' : 'own',
    }),
  );
  const outside = (files: Receipt['files'], names: string[]) =>
    Object.fromEntries(Object.entries(files).filter(([file]) => !names.some((name) => isBelow(name, file))));
  const lostCopies = base.skillFolders.flatMap((folder) => lost.map((skill) => `${folder}/${skill}`));
  const both = (list: (one: Receipt) => string[] | undefined) => [
    ...new Set([base, user].flatMap((one) => list(one) ?? [])),
  ];
  return {
    ...base,
    tools: both(({ tools }) => tools),
    skillFolders: both(({ skillFolders }) => skillFolders),
    exclude: [...both(({ exclude }) => exclude), ...Object.keys(user.without)],
    modules: [...shared, ...own],
    files: { ...outside(user.files, lostCopies), ...outside(base.files, Object.values(user.without).flat()) },
    executable: both(({ executable }) => executable),
    rawHashes: { ...base.rawHashes, ...user.rawHashes },
    personal: { ...base.personal, ...user.personal },
  };
}

/** The team's layer of such a lock and the user's, with the files as their sources and the team's overrides make them. */
export function layersOf(lock: Receipt): Receipt[] {
  const shared = Object.values(lock.personal ?? {}).flatMap(({ files }) => Object.entries(files));
  const keepOut = textContent(KEEP_OUT.text).hash;
  const hashes = Object.entries({ ...lock.files, ...Object.fromEntries(shared) });
  const files = Object.fromEntries(hashes.filter(([, hash]) => hash && hash !== keepOut));
  return [true, false].map((isTeam) => ({
    ...lock,
    files,
    modules: lock.modules.filter(({ user }) => !user === isTeam),
  }));
}
