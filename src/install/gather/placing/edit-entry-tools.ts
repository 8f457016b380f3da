// What `remove NAME --tools`, `--include`, `--rename` and `--link` write into an entry.
import { BmadError, UsageError, type Warn } from '../../../files/errors.js';
import { suggest } from '../../../files/text/nearest.js';
import { unlessEmpty } from '../../../files/values.js';
import { projectName } from '../../../project/lock/copies.js';
import type { Lock } from '../../../project/lock/lock.js';
import type { SourceEntry } from '../../../project/wishes.js';
import { toolId } from '../../../targets/tools.js';
import type { Intent } from '../../intent/intent.js';
import { type Brought, namedBy, toolTest } from './entry-tools.js';

/** One entry, as a run has settled it. */
export interface EntryAtHand {
  name: string;
  entry: SourceEntry;
  /** What the baselines say of it. Their lists can only grow. */
  lower?: SourceEntry;
  skills: Brought[];
}

type Exclusions = Record<string, string[]>;

/** Changes the list of each tool. A tool that is written by one of its other names stays so. */
function withLists(
  entry: SourceEntry,
  tools: string[],
  change: (items: string[], key: string) => string[],
): SourceEntry {
  const lists: Exclusions = { ...entry.exclude_from };
  for (const tool of tools) {
    const written = Object.keys(lists).filter((key) => toolId(key) === tool);
    for (const key of written.length ? written : [tool]) lists[key] = [...new Set(change(lists[key] ?? [], key))];
  }
  const left = Object.entries(lists).filter(([key, items]) => items.length || entry.exclude_from?.[key]?.length === 0);
  return { ...entry, exclude_from: unlessEmpty(Object.fromEntries(left)) };
}

const listedTools = ({ exclude_from = {} }: SourceEntry): string[] => Object.keys(exclude_from).map(toolId);

/** An item follows its skill to a new name, and goes with a skill that is removed. */
function followSkills({ entry, lower, skills }: EntryAtHand, { skills: choices }: Intent): SourceEntry {
  const renames = [...new Set(skills.map(({ module }) => module))].flatMap(({ renamed }) => renamed);
  return withLists(entry, listedTools(entry), (items, key) =>
    items.flatMap((item) => {
      const isLost = !namedBy(item, skills).length;
      const follows = renames.find(
        ({ from, to, by }) =>
          from === item &&
          skills.some(({ name }) => name === to) &&
          (isLost || (by === 'run' && choices.renames.length)),
      );
      const next = follows?.to ?? (isLost && choices.remove.includes(item) ? [] : item);
      return lower?.exclude_from?.[key]?.includes(item) ? [item, next].flat() : next;
    }),
  );
}

/** The skills of an entry that a name on the command line means. As for `remove`, a module comes before a skill, and that before an entry. */
function meantBy(given: string, { name, skills }: EntryAtHand, lock: Lock | undefined) {
  const modules = lock?.modules ?? [];
  if (modules.some(({ code }) => code === given))
    return { item: `${given}:*`, meant: skills.filter(({ module }) => module.definition.code === given) };
  if (modules.some(({ extensions }) => extensions?.some((part) => part.name === given)))
    return { item: '*', meant: skills.filter((one) => one.module.homes.get(one.name)?.extension === given) };
  const skill = projectName(modules, given);
  if (modules.some((module) => module.skills.includes(skill)))
    return { item: skill, meant: skills.filter((one) => one.name === skill) };
  return { item: '*', meant: given === name ? skills : [] };
}

function withhold(given: string, from: string[], at: EntryAtHand, intent: Intent, lock: Lock | undefined): SourceEntry {
  const { entry, skills, lower } = at;
  const ids = intent.tools.map(({ id }) => id);
  const absent = from.find((id) => !ids.includes(id));
  if (absent)
    throw new UsageError({
      code: 'tool-not-installed',
      message: `nothing is installed for ${absent}`,
      hint: suggest(absent, ids),
    });
  const { item, meant } = meantBy(given, at, lock);
  const gets = toolTest(entry, skills);
  const having = ids.filter((id) => meant.some(({ name }) => gets(name, id)));
  const losing = having.filter((id) => from.includes(id));
  if (!losing.length) return entry;
  if (losing.length === having.length) {
    throw new UsageError({
      code: 'last-tool',
      message: `no tool but ${losing.join(' and ')} gets ${given}`,
      hint: `Nothing was changed. \`bmad remove ${given}\` takes it out of the project.`,
    });
  }
  const isAll = item.endsWith('*') && meant.length === skills.length;
  if (!isAll || lower) {
    const items = item === '*' && !isAll ? meant.map(({ name }) => name) : [item];
    return withLists(entry, losing, (written) => [...written, ...items]);
  }
  const tools = (entry.tools ?? ids).filter((tool) => !losing.includes(toolId(tool)));
  return { ...entry, tools };
}

function giveBack(given: string, at: EntryAtHand, intent: Intent, lock: Lock | undefined, warn: Warn): SourceEntry {
  const { name, entry, skills, lower } = at;
  const { item, meant } = meantBy(given, at, lock);
  if (!meant.length) return entry;
  const all = intent.tools.map(({ id }) => id);
  const to = intent.placing.includeFor ?? all;
  const others = (written: string) => {
    const named = namedBy(written, skills);
    const rest = named.filter((skill) => !meant.includes(skill));
    return rest.length === named.length ? written : rest.map((skill) => skill.name);
  };
  const freed = withLists(entry, to, (items) => items.flatMap(others));
  const lacking = to.filter((id) => entry.tools && !entry.tools.map(toolId).includes(id));
  if (!lacking.length) return freed;
  if (meant.length < skills.length) {
    if (intent.placing.includeFor || item.endsWith('*'))
      warn({
        code: 'entry-has-tools',
        message: `${given} does not reach ${lacking.join(' and ')}, because the entry ${name} is only for ${entry.tools?.join(' and ')}`,
        hint: `\`bmad install --include ${name} --tools ${lacking.join(',')}\` gives all of that entry.`,
      });
    return freed;
  }
  const tools = [...(entry.tools ?? []), ...lacking];
  const isEvery = !lower?.tools && all.every((id) => tools.map(toolId).includes(id));
  return { ...freed, tools: isEvery ? undefined : tools };
}

/** An entry once the command has had its say about tools. */
export function editEntryTools(at: EntryAtHand, intent: Intent, lock: Lock | undefined, warn: Warn): SourceEntry {
  const { withheld, include } = intent.placing;
  let entry = followSkills(at, intent);
  for (const name of withheld?.names ?? [])
    entry = withhold(name, withheld?.tools ?? [], { ...at, entry }, intent, lock);
  for (const name of include) entry = giveBack(name, { ...at, entry }, intent, lock, warn);
  return entry;
}

/** An item that fits nothing is a mistake when it is written. Later the source may have lost it, which stops nothing. */
export function checkExcludeFrom({ name, entry, skills }: EntryAtHand, { additions }: Intent, warn: Warn): void {
  const rewritten = additions.find((addition) => addition.rewritten?.name === name)?.rewritten;
  if (!rewritten) return;
  const itemsOf = (of: SourceEntry | undefined) => Object.values(of?.exclude_from ?? {}).flat();
  const isKnown = (item: string) =>
    itemsOf(rewritten.before).includes(item) ||
    namedBy(item, skills).length > 0 ||
    skills.some(({ module }) => module.leftOut.has(item));
  for (const item of itemsOf(entry).filter((one) => !isKnown(one))) {
    const names = skills.flatMap((skill) => [skill.name, `${skill.module.definition.code}:*`]);
    const message = `${name} brings no skill called "${item}" to keep from a tool`;
    const problem = {
      code: 'unknown-skill',
      ...rewritten.placeOf('exclude_from'),
      message,
      hint: suggest(item, names),
    };
    if (rewritten.before && !rewritten.followsBaseline) throw new BmadError(problem);
    warn(problem);
  }
}
