import { areCopies, type OfferedSkill, offerSkill } from '../../../modules/collections/offered-skill.js';
import { hasDerivedCode } from '../../../modules/find-modules.js';
import { loadOffer } from '../../../modules/load-module.js';
import { isSkillFolder, skillFolders } from '../../../modules/survey-source.js';
import { kindOf } from '../../../project/lock/copies.js';
import { isPlainSkillName, slug } from '../../../project/names.js';
import type { Place } from '../../../project/place.js';
import { everySkill, isSourceContent } from '../../../sources/find-skill.js';
import { type ModulePart, offerOf, partsOf } from '../selection.js';
import { type Candidate, type Group, recordOf } from './candidate.js';

/** Whether the lock's word on `name` is about this skill. A broken one has no name, so only its path can tell. */
function isRecordedAs(group: Group, name: string, offered: OfferedSkill): boolean {
  const { path, renamedFrom = name } = recordOf(group, name) ?? {};
  return path !== undefined && offered.folder?.location === path && (!offered.skill || offered.name === renamedFrom);
}

/** Whether it came in an earlier run, or would have but for its name or a removal. */
function wasChosen(group: Group, name: string): boolean {
  const record = recordOf(group, name);
  return group.installed.has(name) || (record !== undefined && record.skipped !== 'broken');
}

/**
 * The skills that a source does not list, and that are wanted all the same: one that was picked by name is looked for
 * everywhere, and one that is merely installed stays for as long as it is where it was.
 */
function unlisted(group: Group, part: ModulePart, listed: OfferedSkill[], place: Place): OfferedSkill[] {
  const { from, found } = offerOf(part);
  if (!hasDerivedCode(found)) return [];
  const listedNames = new Set(listed.map(({ name }) => name));
  const listedFolders = new Set(listed.map(({ folder }) => folder));
  const known = [...group.installed, ...Object.keys(group.previous?.bySkill ?? {})];
  const wanted = new Set(
    part.only ?? known.filter((name) => wasChosen(group, name) && kindOf(group.previous ?? {}, name) === 'skill'),
  );
  const published = () => [...from.modules.flatMap(({ skills }) => skills), ...skillFolders(from.root)].map(offerSkill);
  return [...wanted].flatMap((name) => {
    const { path, renamedFrom } = recordOf(group, name) ?? {};
    const sourceName = renamedFrom ?? name;
    const folder = path === undefined ? undefined : from.root.folder(path);
    if (folder && listedFolders.has(folder) && isRecordedAs(group, name, offerSkill(folder))) return [];
    const isThere = folder && isSkillFolder(folder) && isSourceContent(place, from)(folder);
    const atPath = isThere && isRecordedAs(group, name, offerSkill(folder)) ? [offerSkill(folder)] : [];
    if (atPath.length && (part.only || renamedFrom)) return atPath;
    if (listedNames.has(sourceName)) return [];
    if (atPath.length) return atPath;
    // A lock of format 1 has no paths, and a source that was sorted into plugins has new ones.
    const mayBeAnywhere =
      group.installed.has(name) && (path === undefined || ![...from.modules, ...from.onRequest].includes(found));
    const others = part.only ? everySkill(from, place) : mayBeAnywhere ? published() : [];
    return others.find((other) => other.name === sourceName) ?? [];
  });
}

/** One skill at two paths is one skill. The path that this run names comes first, and then the one on record. */
function mergeCopies(group: Group, skills: OfferedSkill[], asked: readonly OfferedSkill[]): OfferedSkill[] {
  const paths = new Set(Object.values(group.previous?.bySkill ?? {}).map(({ path }) => path));
  const rank = (offered: OfferedSkill) =>
    asked.includes(offered) ? 0 : paths.has(offered.folder?.location ?? '') ? 1 : 2;
  const byName = new Map<string, OfferedSkill[]>();
  for (const offered of [...new Set(skills)].sort((a, b) => rank(a) - rank(b))) {
    const twins = byName.get(offered.name) ?? [];
    if (!twins.some((twin) => areCopies(twin, offered))) byName.set(offered.name, [...twins, offered]);
  }
  return [...byName.values()].flat();
}

/** The names that the lock gives to skills: to one that was renamed, and to one too broken to tell its own. */
function recordedNames(group: Group, skills: OfferedSkill[]): Map<OfferedSkill, string> {
  const names = new Map<OfferedSkill, string>();
  const byPath = new Map(skills.map((offered) => [offered.folder?.location, offered]));
  const moved = Object.entries(group.previous?.bySkill ?? {}).filter(([name, { path = '' }]) => {
    const offered = byPath.get(path);
    if (!offered || !isRecordedAs(group, name, offered)) return true;
    names.set(offered, name);
    return false;
  });
  for (const [name, { renamedFrom }] of moved) {
    const offered = renamedFrom && skills.find((other) => other.name === renamedFrom && !names.has(other));
    if (offered) names.set(offered, name);
  }
  // bmad 0.1 cut every letter beyond a to z from a name. A skill that it installed keeps the name that it got.
  for (const offered of group.previous && !group.previous.bySkill ? skills : []) {
    const cut = isPlainSkillName(offered.name) ? '' : slug(offered.name, 64);
    if (group.installed.has(cut) && !skills.some(({ name }) => name === cut)) names.set(offered, cut);
  }
  return names;
}

function partCandidates(group: Group, part: ModulePart, place: Place): Candidate[] {
  const { module, skills: listed } = loadOffer(offerOf(part).found);
  const { only, asked = [] } = part;
  const extra = unlisted(group, part, listed, place);
  const skills = mergeCopies(group, [...listed, ...extra, ...asked], asked);
  const names = recordedNames(group, skills);
  const isPicked = (name: string) =>
    only?.includes(name) || module.renamed.some(({ from, to }) => to === name && only?.includes(from));
  const isOffered = ({ skill }: OfferedSkill, name: string) => !skill?.internal || wasChosen(group, name);
  return skills.flatMap((offered): Candidate[] => {
    const name = names.get(offered) ?? offered.name;
    const isAsked = asked.includes(offered);
    // Picking one of two skills of a name does not pick the other.
    const isOtherTwin = only && !names.has(offered) && [...names.values()].includes(name);
    if (isAsked || (only ? isPicked(name) && !isOtherTwin : isOffered(offered, name)))
      return [{ name, offered, group, part, isAsked, isLingering: !only && extra.includes(offered) }];
    group.leftOut.add(offered.name);
    return [];
  });
}

/** What a module's sources offer of the skills that were chosen. An extension's skill replaces one of the same name. */
export function listCandidates(group: Group, place: Place): Candidate[] {
  return partsOf(group.selected).reduce<Candidate[]>((sum, part) => {
    const added = partCandidates(group, part, place);
    const replaced = new Set(added.map(({ offered }) => offered.name));
    return [...sum.filter(({ offered }) => !replaced.has(offered.name)), ...added];
  }, []);
}
