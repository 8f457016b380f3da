import type { Lock, LockedModule } from './lock.js';

type Skills = Pick<LockedModule, 'skills' | 'bySkill'>;

const originsOf = ({ skills, bySkill }: Skills) =>
  skills.map((name) => ({ name, sourceName: bySkill?.[name]?.renamedFrom ?? name, path: bySkill?.[name]?.path }));

/**
 * Each skill that a module had, with the name that it has `after`, if it is still there. A skill is known by the name
 * that its source gives it, and among several of that name by its path.
 */
export function pairSkills(
  before: Skills,
  after: Skills | undefined,
): { sourceName: string; from: string; to: string | undefined }[] {
  const unpaired = new Map<string, ReturnType<typeof originsOf>>();
  for (const skill of after ? originsOf(after) : [])
    unpaired.set(skill.sourceName, [...(unpaired.get(skill.sourceName) ?? []), skill]);
  const take = (sourceName: string, fits: (other: { name: string; path?: string }) => boolean) => {
    const namesakes = unpaired.get(sourceName) ?? [];
    const at = namesakes.findIndex(fits);
    return at < 0 ? undefined : namesakes.splice(at, 1)[0]?.name;
  };
  const successorOf = (sourceName: string) =>
    after?.skills.find((name) => after.bySkill?.[name]?.formerly === sourceName && !before.skills.includes(name));
  return originsOf(before)
    .map(({ name, sourceName, path }) => ({
      sourceName,
      from: name,
      to: take(sourceName, (other) => other.path === path),
    }))
    .map((pair) => ({ ...pair, to: pair.to ?? take(pair.sourceName, ({ name }) => name === pair.from) }))
    .map((pair) => ({ ...pair, to: pair.to ?? take(pair.sourceName, () => true) }))
    .map((pair) => ({ ...pair, to: pair.to ?? successorOf(pair.sourceName) }));
}

/** The skills that have another name in `after`. */
export function renamesBetween(
  before: Lock | undefined,
  after: { modules: (Skills & Pick<LockedModule, 'code'>)[] } | undefined,
): { from: string; to: string }[] {
  return (after?.modules ?? []).flatMap((module) => {
    const old = before?.modules.find(({ code }) => code === module.code);
    return (old ? pairSkills(old, module) : []).flatMap(({ from, to }) => (to && to !== from ? { from, to } : []));
  });
}
