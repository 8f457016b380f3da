import { mergeWishes } from '../../../overrides/layers/merge-wishes.js';
import type { SourceEntry } from '../../../project/wishes.js';
import { shortAddress } from '../../../sources/parse-source.js';
import type { SourcePool } from '../../../sources/source-pool.js';
import type { Intent } from '../../intent/intent.js';
import type { PlannedModule } from '../assemble-modules.js';
import type { SelectedModule } from '../selection.js';
import type { EntryFacts } from './describe-entry.js';
import { describeEntry } from './describe-entry.js';
import type { Member, WrittenEntries } from './name-entries.js';
import { addressOf, nameEntries } from './name-entries.js';

export interface SettledEntries {
  /** What the layers have to say, merged, for an empty folder to get these skills. */
  entries: Map<string, SourceEntry>;
  /** By entry, the parts that it stands for. */
  members: Map<string, Member[]>;
  /** The modules again, each part with the name of its entry. */
  modules: PlannedModule[];
  /** The entries that must be read after the others, because they extend a module. */
  extending: string[];
}

function originSaid(member: Member, pool: SourcePool): SourceEntry {
  const { listing, channel, whole, allowRun } = member.part;
  const from = shortAddress(addressOf(member, pool), pool.place.root);
  return { from, channel: listing?.marketplace ? undefined : channel, whole, allow_run: allowRun };
}

/** A choice about a dependency's skills has to stand in the project file, so the file names it from then on. */
function claimChosen(selected: SelectedModule[], modules: PlannedModule[], withheld: string[] = []): SelectedModule[] {
  return selected.map((module, index) => {
    const { origin, skills } = modules[index] as PlannedModule;
    const { exclude, bySkill = {} } = origin;
    const isWithheld = withheld.some((given) => given === module.code || skills.some(({ name }) => name === given));
    const isChosen =
      isWithheld || exclude !== undefined || Object.values(bySkill).some(({ renamedFrom }) => renamedFrom);
    return module.base.isSpare && isChosen
      ? { ...module, base: { ...module.base, entry: undefined, isSpare: false } }
      : module;
  });
}

/** Puts what a run has come to into the words of the project file. The entries in `unsettled` stay as they are written. */
export function settleEntries(
  { selected, written }: { selected: SelectedModule[]; written: WrittenEntries },
  modules: PlannedModule[],
  unsettled: ReadonlySet<string>,
  intent: Intent,
  pool: SourcePool,
): SettledEntries {
  const named = nameEntries(
    claimChosen(selected, modules, intent.placing.withheld?.names),
    written,
    unsettled,
    intent,
    pool,
  );
  const byCode = new Map(modules.map((module) => [module.definition.code, module]));
  const holderOf = (name: string) => modules.findIndex(({ skills }) => skills.some((skill) => skill.name === name));
  const lower = mergeWishes(intent.baselines.map(({ record }) => record.wishes)).sources ?? {};
  const entries = new Map<string, SourceEntry>();
  const names = new Map<string, string>();
  for (const [name, { members, isAsWritten }] of named) {
    for (const { code, part } of members) names.set(`${code}/${part.extension}`, name);
    const [first] = members as [Member];
    const said = intent.entries.get(name);
    const isLayered = Object.hasOwn(lower, name);
    // What a baseline says needs no word from the team, until the team chooses something.
    if (said && (unsettled.has(name) || (isLayered && !intent.hasChoices))) {
      entries.set(name, said);
      continue;
    }
    const facts: EntryFacts = {
      members,
      moduleOf: (code) => byCode.get(code) as PlannedModule,
      wouldWin: (code, skill) => holderOf(skill) > [...byCode.keys()].indexOf(code),
      isLayered,
      place: pool.place,
    };
    // A part that leaves its entry takes along what that said of the tools.
    const { tools, exclude_from, link } = intent.entries.get(first.part.entry ?? '') ?? {};
    const origin = isAsWritten ? undefined : { ...originSaid(first, pool), tools, exclude_from, link };
    entries.set(name, describeEntry(said, origin, facts));
  }
  const withEntry = ({ origin, ...module }: PlannedModule): PlannedModule => {
    const entryOf = (extension?: string) => names.get(`${module.definition.code}/${extension}`);
    const extensions = origin.extensions?.map((part) => ({ ...part, entry: entryOf(part.name) }));
    return { ...module, origin: { ...origin, entry: entryOf(), extensions } };
  };
  const extending = [...named].flatMap(([name, { members }]) =>
    members.every(({ part }) => part.extension) ? name : [],
  );
  const members = new Map([...named].map(([name, entry]) => [name, entry.members]));
  return { entries, members, modules: modules.map(withEntry), extending };
}
