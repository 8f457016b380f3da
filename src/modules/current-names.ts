import type { Module } from './module.js';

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
    renames.size ? modules.flatMap(({ skills }) => skills.flatMap(({ name, shim }) => (shim ? [] : name))) : [],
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
  modules.some(({ skills }) => skills.some(({ name, shim }) => name === old && !shim));
