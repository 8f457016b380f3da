// What `tools` and `exclude_from` of an entry mean for each of its skills.
import type { SourceEntry } from '../../../project/wishes.js';
import { toolId } from '../../../targets/tools.js';
import type { PlannedModule } from '../assemble-modules.js';
import { isCalledBy } from '../entries/describe-entry.js';

/** A skill, or another part of a whole plugin, with its module. */
export interface Brought {
  module: PlannedModule;
  name: string;
}

/** An extension's skills belong to the extension's entry. A dependency's belong to none. */
export function entryOfSkill({ module: { origin, homes }, name }: Brought): string | undefined {
  const extension = homes.get(name)?.extension;
  return (origin.extensions?.find((part) => part.name === extension) ?? origin).entry;
}

export const allSkills = (modules: readonly PlannedModule[]): Brought[] =>
  modules.flatMap((module) => module.skills.map(({ name }) => ({ module, name })));

/** What an item of `exclude_from` names: `*` is all, and `CODE:*` all of a module. An installed name comes before any other. */
export function namedBy(item: string, skills: readonly Brought[]): Brought[] {
  const byName = skills.filter(({ name }) => name === item);
  if (byName.length) return byName;
  return skills.filter(({ module: { definition, origin }, name }) => {
    const record = origin.bySkill && Object.hasOwn(origin.bySkill, name) ? origin.bySkill[name] : undefined;
    return item === '*' || item === `${definition.code}:*` || isCalledBy(item, definition.code, name, record);
  });
}

/** Returns a test for whether an entry gives one of its `skills` to a tool. */
export function toolTest(
  { tools, exclude_from = {} }: SourceEntry,
  skills: readonly Brought[],
): (skill: string, tool: string) => boolean {
  const withheld = new Set(
    Object.entries(exclude_from).flatMap(([tool, items]) =>
      items.flatMap((item) => namedBy(item, skills).map(({ name }) => `${name} ${toolId(tool)}`)),
    ),
  );
  const ids = tools?.map(toolId);
  return (skill, tool) => (ids?.includes(tool) ?? true) && !withheld.has(`${skill} ${tool}`);
}
