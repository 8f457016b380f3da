import type { Module } from './module.js';

/**
 * For each name that a skill had before, and that no skill but a shim has now, the name that the skill has today. A skill
 * may have been renamed several times.
 */
export function currentNames(modules: readonly Pick<Module, 'skills' | 'renamed'>[]): Map<string, string> {
  const renames = new Map(modules.flatMap(({ renamed }) => renamed).map(({ from, to }) => [from, to]));
  const real = new Set(
    renames.size ? modules.flatMap(({ skills }) => skills.flatMap(({ name, shim }) => (shim ? [] : name))) : [],
  );
  const names = new Map<string, string>();
  for (const from of [...renames.keys()].filter((name) => !real.has(name))) {
    let to = from;
    for (let hops = 0; hops < renames.size && !real.has(to); hops++) to = renames.get(to) ?? to;
    if (real.has(to)) names.set(from, to);
  }
  return names;
}
