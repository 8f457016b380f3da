import type { Module, Skill } from './module.js';

/**
 * The skill that this one is only an old name for. bmad-method says that in the description alone. Its stubs with a
 * dash for the colon stand for one use of another skill, and hand their own overrides on to it.
 */
export const aliasOf = ({ description }: Pick<Skill, 'description'>): string | undefined =>
  /^Deprecated: forwards to ([\w-]+)\./.exec(description)?.[1];

const isStub = (skill: Skill): boolean => skill.shim || aliasOf(skill) !== undefined;

/**
 * For each name that a skill had before, the name that it has today. A skill may have been renamed several times. An
 * author's rename counts only while no skill but a shim has the old name, and a user's counts even then.
 * `layer` is that of the overrides which are to follow. Without it, only the authors' renames count.
 */
export function currentNames(
  modules: readonly Pick<Module, 'skills' | 'renamed'>[],
  layer?: 'team' | 'user',
): Map<string, string> {
  const all = modules.flatMap(({ renamed }) => renamed);
  const byUsers = [
    ...all.filter(({ by }) => by === 'run' && layer),
    // A personal file has the name that this checkout last installed, so these win.
    ...all.filter(({ by }) => by === 'git' && layer === 'user'),
  ];
  const renames = new Map([...all.filter(({ by }) => !by), ...byUsers].map(({ from, to }) => [from, to]));
  const real = new Set(
    renames.size ? modules.flatMap(({ skills }) => skills.flatMap((skill) => (isStub(skill) ? [] : skill.name))) : [],
  );
  const names = new Map<string, string>();
  for (const from of [...renames.keys()].filter((name) => !real.has(name))) {
    let to = from;
    for (let hops = 0; hops < renames.size && !real.has(to); hops++) to = renames.get(to) ?? to;
    if (real.has(to)) names.set(from, to);
  }
  for (const { from, to } of byUsers) names.set(from, to);
  return names;
}

/** Whether a skill that is no shim has this name. */
export const isNameInUse = (modules: readonly Pick<Module, 'skills'>[], old: string): boolean =>
  modules.some(({ skills }) => skills.some((skill) => skill.name === old && !isStub(skill)));
