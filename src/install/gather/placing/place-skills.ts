import type { Warn } from '../../../files/errors.js';
import { groupBy, unlessEmpty } from '../../../files/values.js';
import { mergeWishes } from '../../../overrides/layers/merge-wishes.js';
import type { Lock } from '../../../project/lock/lock.js';
import type { Placement } from '../../../project/lock/placement.js';
import type { Place } from '../../../project/place.js';
import { entryIn } from '../../../project/wishes.js';
import { skillFoldersOf } from '../../../targets/skill-folders.js';
import type { Intent } from '../../intent/intent.js';
import type { PlannedModule } from '../assemble-modules.js';
import type { SettledEntries } from '../entries/settle-entries.js';
import type { ModulePart } from '../selection.js';
import { checkExcludeFrom, editEntryTools } from './edit-entry-tools.js';
import { allSkills, entryOfSkill, toolTest } from './entry-tools.js';
import { editEntryLink, linked } from './link-skills.js';

/** Lets the command change each entry's tools and `link`, and gives each skill its place. */
export function placeSkills(
  settled: SettledEntries,
  intent: Intent,
  lock: Lock | undefined,
  place: Place,
  warn: Warn,
): SettledEntries {
  const byEntry = groupBy(allSkills(settled.modules), entryOfSkill);
  const lower = mergeWishes(intent.baselines.map(({ record }) => record.wishes));
  const entries = new Map(settled.entries);
  const placements = new Map<string, Placement>();
  for (const [name, written] of settled.entries) {
    const skills = byEntry.get(name) ?? [];
    const at = { name, entry: written, skills, lower: unlessEmpty({ ...entryIn(lower, name) }) };
    const members = settled.members.get(name) ?? [];
    const entry = editEntryLink(editEntryTools(at, intent, lock, warn), members, intent, place);
    const links = entry.link && !members.some(({ part }) => part.followsBaseline);
    checkExcludeFrom({ ...at, entry }, intent, warn);
    entries.set(name, entry);
    const gets = toolTest(entry, skills);
    for (const skill of skills) {
      const tools = intent.tools.filter(({ id }) => gets(skill.name, id));
      if (!links && tools.length === intent.tools.length) continue;
      const placement = { tools: tools.map(({ id }) => id), folders: skillFoldersOf(tools, place) };
      placements.set(skill.name, links ? linked(placement, skill, intent, lock, place) : placement);
    }
  }

  function withPlacements(module: PlannedModule): PlannedModule {
    // Only the sources can tell which skills an extension brought.
    if (module.isKept && module.origin.extensions)
      return { ...module, placements: lock?.modules.find(({ code }) => code === module.definition.code)?.placements };
    const own = module.skills.flatMap(({ name }) => (placements.has(name) ? [[name, placements.get(name)]] : []));
    return { ...module, placements: unlessEmpty(Object.fromEntries(own)) };
  }
  return { ...settled, entries, modules: settled.modules.map(withPlacements) };
}

export const isLinked = ({ entries, members }: SettledEntries, part: ModulePart): boolean =>
  [...members].some(([name, all]) => entries.get(name)?.link && all.some((member) => member.part === part));
