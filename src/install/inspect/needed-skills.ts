import { findNeeds } from '../../modules/collections/find-needs.js';
import { filesOf, type OfferedSkill, offerSkill } from '../../modules/collections/offered-skill.js';
import type { OpenSource } from '../../sources/open-source.js';

export interface NeededSkill {
  offered: OfferedSkill;
  /** The skills that name it. */
  by: string[];
}

/** The other skills of its source that a skill's text names. */
export function skillsNamedBy(offered: OfferedSkill, from: OpenSource): OfferedSkill[] {
  if (!offered.skill || !offered.folder || !filesOf(offered)) return [];
  const { names, skillsByPath } = findNeeds(offered.skill, offered.folder, from.source.hasCommits ?? false);
  const others = from.modules.flatMap(({ skills }) => skills.map(offerSkill));
  // Of several skills of one name, the one beside it is meant.
  const called = (name: string) => {
    const twins = others.filter((other) => other.name === name);
    return twins.find(({ folder }) => folder?.parent === offered.folder?.parent) ?? twins[0] ?? [];
  };
  const named = [...skillsByPath.map(({ folder }) => offerSkill(folder)), ...[...names].flatMap(called)];
  return [...new Set(named)].filter(({ name, problem }) => name !== offered.name && !problem);
}

/** What the chosen skills name, and what those name in turn, nearest first. Those in `present` are there already. */
export function neededSkills(chosen: OfferedSkill[], from: OpenSource, present: ReadonlySet<string>): NeededSkill[] {
  const needed = new Map<string, NeededSkill>();
  const isThere = ({ name }: OfferedSkill) => present.has(name) || chosen.some((one) => one.name === name);
  // A Set's iterator also visits what is added while it runs.
  const readers = new Set(chosen);
  for (const reader of readers) {
    for (const named of skillsNamedBy(reader, from).filter((one) => !isThere(one))) {
      const { offered = named, by = [] } = needed.get(named.name) ?? {};
      needed.set(named.name, { offered, by: [...by, reader.name] });
      readers.add(offered);
    }
  }
  return [...needed.values()];
}
