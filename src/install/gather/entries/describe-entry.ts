import { pathOf } from '../../../sources/find-skill.js';
import { unnamedOffers } from '../plugins/choose-whole.js';
// From what was installed back to the words of an entry. What someone wrote stays as long as it is still true.

import { areCopies, offerSkill } from '../../../modules/collections/offered-skill.js';
import { loadOffer } from '../../../modules/load-module.js';
import type { Origin, SkillRecord } from '../../../project/lock/lock.js';
import type { Place } from '../../../project/place.js';
import type { SourceEntry } from '../../../project/wishes.js';
import { namesOf } from '../../../sources/find-module.js';
import { findSkill } from '../../../sources/find-skill.js';
import { parseSource, shortAddress } from '../../../sources/parse-source.js';
import { ifReadable } from '../../start/installed/installed-definition.js';
import type { PlannedModule } from '../assemble-modules.js';
import type { Member } from './name-entries.js';

/** One skill that an entry can name. */
interface Named {
  member: Member;
  /** As it is installed, or would be. */
  name: string;
  record: SkillRecord;
}

export interface EntryFacts {
  members: Member[];
  moduleOf(code: string): PlannedModule;
  /** Whether an empty folder would give this name to the module, where the installed skill is another module's. */
  wouldWin(code: string, name: string): boolean;
  /** Whether a baseline has a say in the entry, so that its lists can only grow. */
  isLayered: boolean;
  place: Place;
}

function originOfMember({ code, part }: Member, { moduleOf }: EntryFacts): Origin {
  const { origin } = moduleOf(code);
  return origin.extensions?.find(({ name }) => name === part.extension) ?? origin;
}

function named(member: Member, name: string, { moduleOf }: EntryFacts): Named {
  const { bySkill = {} } = moduleOf(member.code).origin;
  return { member, name, record: (Object.hasOwn(bySkill, name) && bySkill[name]) || {} };
}

/** Whether an item of an entry names this skill of the module `code`. */
export function isCalledBy(
  item: string,
  code: string,
  name: string,
  { path = '', renamedFrom = name }: SkillRecord = {},
): boolean {
  const given = item.replaceAll('\\', '/').replace(/^\.\/(?=.)|\/(SKILL\.md)?$/g, '');
  const spellings = [name, renamedFrom].flatMap((one) => [one, `${code}/${one}`, `${code}:${one}`]);
  return spellings.includes(given) || given === path || (given.includes('/') && path.endsWith(`/${given}`));
}

const means = (item: string, { member, name, record }: Named): boolean => isCalledBy(item, member.code, name, record);

/** Its name in the source, or its path there if that name would lead to another skill. */
function spell({ member: { part }, name, record: { path, renamedFrom = name } }: Named, place: Place): string {
  if (!part.offer || path === undefined) return renamedFrom;
  const { from, found } = part.offer;
  const meant = ifReadable(() => findSkill(from, renamedFrom, place, part.listing ? [found] : []).offered);
  const folder = from.root.folder(path);
  return !folder || (meant && areCopies(meant, offerSkill(folder))) ? renamedFrom : pathOf(offerSkill(folder));
}

/** The written items that are still meant, and then one for each thing that none of them names. */
function reconcile<Thing>(
  written: string[] | undefined,
  things: Thing[],
  fits: (item: string, thing: Thing) => boolean,
  say: (thing: Thing) => string,
): string[] | undefined {
  const kept = written?.filter((item) => things.some((thing) => fits(item, thing))) ?? [];
  const all = [...new Set([...kept, ...things.filter((thing) => !kept.some((item) => fits(item, thing))).map(say)])];
  return all.length ? all : undefined;
}

/** Skills that their source no longer offers unasked are found only by name. */
const isUnlisted = ({ part: { offer, listing, whole } }: Member): boolean =>
  offer !== undefined && !listing && !whole && !offer.from.modules.includes(offer.found);

function moduleNames({ code, part }: Member): string[] {
  if (part.listing?.marketplace) return [part.listing.plugin];
  return part.offer ? namesOf(part.offer.found) : [part.extension ?? part.derived ?? code];
}

/** Whether the source, with nothing named, gives these modules and no other. */
function isAllOfSource(members: Member[], written: SourceEntry | undefined): boolean {
  const from = members[0]?.part.offer?.from;
  if (members.some(({ part }) => part.listing?.marketplace || part.only)) return false;
  if (!from) return written !== undefined || members.length === 1;
  const offered = from.source.isBundled
    ? members.length
    : unnamedOffers(from, members[0]?.part ?? {}).filter(({ extension }) => !extension).length;
  // A command takes the modules that are there today, and not those that come later.
  const isAll = offered === members.length && !members.some(({ part }) => part.offer?.found.extension);
  return isAll && (written !== undefined || offered === 1);
}

function describeModules(written: SourceEntry | undefined, facts: EntryFacts): string[] | undefined {
  const isPicked = (member: Member) => originOfMember(member, facts).only || isUnlisted(member);
  const isWritten = (member: Member) => written?.modules?.some((item) => moduleNames(member).includes(item));
  const listed = facts.members.filter(
    (member) => !isPicked(member) || member.part.listing?.marketplace || isWritten(member),
  );
  // A list that has shrunk to the only module of its source has nothing left to say.
  const hasShrunk = (written?.modules?.length ?? 0) > listed.length;
  const isNeedless = hasShrunk ? isAllOfSource(listed, undefined) : !written?.modules && isAllOfSource(listed, written);
  if (isNeedless && listed.length === facts.members.length) return undefined;
  return reconcile(
    written?.modules,
    listed,
    (item, member) => moduleNames(member).includes(item),
    (member) => moduleNames(member)[0] as string,
  );
}

function describeRenames(written: SourceEntry['rename'], facts: EntryFacts): SourceEntry['rename'] {
  const all = facts.members.flatMap((member) => {
    const { origin, skills } = facts.moduleOf(member.code);
    const names = new Set([...skills.map(({ name }) => name), ...Object.keys(origin.bySkill ?? {})]);
    return member.part.extension && !written ? [] : [...names].map((name) => named(member, name, facts));
  });
  const pairs = Object.entries(written ?? {});
  const isSaid =
    (skill: Named) =>
    ([old, to]: [string, string]) =>
      to === skill.name && means(old, skill);
  // One whose skill the source lacks for now is kept for its return.
  const kept = pairs.filter(
    (pair) => all.some((skill) => isSaid(skill)(pair)) || !all.some((skill) => means(pair[0], skill)),
  );
  const unsaid = all.filter(
    (skill) => skill.record.renamedFrom && !skill.member.part.extension && !kept.some(isSaid(skill)),
  );
  const renames = [...kept, ...unsaid.map((skill) => [spell(skill, facts.place), skill.name])];
  return renames.length ? Object.fromEntries(renames) : undefined;
}

function describeSkills(
  written: SourceEntry | undefined,
  inAddress: string | undefined,
  facts: EntryFacts,
): Pick<SourceEntry, 'skills' | 'exclude'> {
  const { members, moduleOf, place } = facts;
  const installedBy = (member: Member) => moduleOf(member.code).skills.map(({ name }) => name);
  const picks = members.flatMap((member) => {
    const names = originOfMember(member, facts).only ?? (isUnlisted(member) ? installedBy(member) : []);
    return names.map((name) => named(member, name, facts));
  });
  const removed = members.flatMap((member) => {
    const { exclude = [], bySkill = {} } = moduleOf(member.code).origin;
    const lost = Object.keys(bySkill).filter(
      (name) => bySkill[name]?.skipped === 'clash' && facts.wouldWin(member.code, name),
    );
    const names = [...exclude, ...lost].map((name) => named(member, name, facts));
    return member.part.extension
      ? names.filter((skill) => written?.exclude?.some((item) => means(item, skill)))
      : names;
  });
  const isIn = (list: Named[]) => (skill: Named) =>
    list.some(({ member, name }) => member.code === skill.member.code && name === skill.name);
  // A pick that is removed just leaves the list, unless it is the last.
  const left = picks.filter((skill) => !isIn(removed)(skill));
  const mayLeave = (skill: Named) =>
    !facts.isLayered &&
    left.length > 0 &&
    ![inAddress ?? [], written?.exclude ?? []].flat().some((item) => means(item, skill));
  const unpicked = picks.filter((skill) => isIn(removed)(skill) && mayLeave(skill));
  const isAlsoInstalled = ({ name }: Named) => members.some((member) => installedBy(member).includes(name));
  return {
    skills: reconcile(
      written?.skills,
      picks.filter((skill) => !isIn(unpicked)(skill) && !(inAddress && means(inAddress, skill))),
      means,
      (skill) => spell(skill, place),
    ),
    exclude: reconcile(
      written?.exclude,
      removed.filter((skill) => !isIn(unpicked)(skill)),
      (item, skill) => means(item, skill) && (item !== skill.name || !isAlsoInstalled(skill)),
      (skill) => (isAlsoInstalled(skill) ? `${skill.member.code}/${skill.name}` : skill.name),
    ),
  };
}

/** Stubs come all or none, apart from those that are picked. */
function hasShims({ members, moduleOf }: EntryFacts): boolean {
  const shims = members.flatMap(({ code, part }) => {
    const { skills, origin } = moduleOf(code);
    const offered = part.offer && !part.only ? loadOffer(part.offer.found).module.skills : [];
    return offered.flatMap(({ name, shim }) =>
      shim && !origin.exclude?.includes(name) ? skills.some((skill) => skill.name === name) : [],
    );
  });
  return shims.length > 0 && shims.every(Boolean);
}

/** `origin` is set where the address or the settings of `written` are no longer true. */
export function describeEntry(
  written: SourceEntry | undefined,
  origin: SourceEntry | undefined,
  facts: EntryFacts,
): SourceEntry {
  const { members, place } = facts;
  const entry = { from: written?.from, modules: undefined, skills: undefined, ...written, ...origin };
  const source = parseSource(entry.from as string, place.root);
  const isWhole = members.some((member) => !originOfMember(member, facts).only);
  const from = source.pickedSkill && isWhole ? shortAddress(source.label(place.root), place.root) : entry.from;
  const isHeld = members.some(({ part }) => !part.offer);
  return {
    ...entry,
    from,
    modules: source.pickedModule && !written?.modules ? undefined : describeModules(written, facts),
    ...describeSkills(written, isWhole ? undefined : source.pickedSkill, facts),
    rename: describeRenames(written?.rename, facts),
    shims: isHeld || (written?.shims ?? false) === hasShims(facts) ? written?.shims : hasShims(facts) || undefined,
  };
}
