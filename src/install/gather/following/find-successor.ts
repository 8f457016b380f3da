// A source may rename a skill and say nothing. Likeness can only suggest the new name, so a person has to confirm it.
import { ignoreWarnings } from '../../../files/errors.js';
import { isFile } from '../../../files/probe.js';
import { readText } from '../../../files/read-text.js';
import { likenessTo } from '../../../files/text/likeness.js';
import type { OfferedSkill } from '../../../modules/collections/offered-skill.js';
import type { LockedModule } from '../../../project/lock/lock.js';
import { locate, type Place } from '../../../project/place.js';
import { everySkill } from '../../../sources/find-skill.js';
import type { OpenSource } from '../../../sources/open-source.js';

/** A skill that is new to the source needs less likeness than one that may have stood beside the old one all along. */
const ENOUGH = { isNew: 0.25, otherwise: 0.5 };

export interface Successor {
  /** What it is, in words that follow "and". */
  guess: string;
  /** Moves the pick, the overrides and the hand edits to it. It is in backticks, as a hint has it. */
  command: string;
}

export const sourceNameOf = ({ bySkill }: LockedModule, skill: string): string =>
  bySkill?.[skill]?.renamedFrom ?? skill;

const pageOf = (offered?: OfferedSkill): string | undefined =>
  offered?.skill && offered.folder?.file('SKILL.md') ? readText(offered.skill.origin, ignoreWarnings) : undefined;

function installedPage(place: Place, skill: string): string | undefined {
  const file = place.skillFolders.map((folder) => locate(place, `${folder}/${skill}/SKILL.md`)).find(isFile);
  return file && readText(file, ignoreWarnings);
}

/** The skill among `offered` that is most like an installed one. `before` is its source as it was, if that can be had. */
export function findSuccessor(
  skill: string,
  recorded: LockedModule,
  offered: readonly OfferedSkill[],
  before: OpenSource | undefined,
  place: Place,
): Successor | undefined {
  const name = sourceNameOf(recorded, skill);
  const earlier = before ? everySkill(before, place) : [];
  const known = new Set([
    ...earlier.map((one) => one.name),
    ...recorded.skills.map((one) => sourceNameOf(recorded, one)),
  ]);
  const likeness = likenessTo(pageOf(earlier.find((one) => one.name === name)) ?? installedPage(place, skill) ?? '');
  const [best] = offered
    .filter((one) => !known.has(one.name))
    .map((one) => ({ name: one.name, share: likeness(pageOf(one) ?? '') }))
    .sort((a, b) => b.share - a.share);
  if (!best || best.share < (before || !recorded.only ? ENOUGH.isNew : ENOUGH.otherwise)) return undefined;
  return {
    guess: `${best.name} may be its new name, as it has ${Math.floor(best.share * 100)}% of the same wording`,
    command: `\`bmad update ${recorded.code} --rename ${name}=${best.name}\``,
  };
}
