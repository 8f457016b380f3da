import type { Diagnostic } from '../../../files/errors.js';
import type { OfferedSkill } from '../../../modules/collections/offered-skill.js';
import { hasDerivedCode } from '../../../modules/find-modules.js';
import { loadOffer } from '../../../modules/load-module.js';
import type { Lock, LockedModule } from '../../../project/lock/lock.js';
import type { Place } from '../../../project/place.js';
import { everySkill } from '../../../sources/find-skill.js';
import { parseSource } from '../../../sources/parse-source.js';
import type { SourcePool } from '../../../sources/source-pool.js';
import type { Assembly } from '../assemble-modules.js';
import { type ModulePart, offerOf, partsOf, type SelectedModule } from '../selection.js';
import { findSuccessor, type Successor, sourceNameOf } from './find-successor.js';

/** An installed skill that its source no longer has. */
export interface GoneSkill {
  skill: string;
  source: string;
  wasPicked: boolean;
  successor?: Successor;
}

/** A pick of plain skills may be anywhere in its source. Any other skill is one that its module lists. */
export function withinReach(part: ModulePart, place: Place): OfferedSkill[] {
  const { from, found } = offerOf(part);
  const listed = loadOffer(found).skills;
  return part.only && hasDerivedCode(found) ? [...listed, ...everySkill(from, place)] : listed;
}

async function describe(missing: string[], recorded: LockedModule, selected: SelectedModule, pool: SourcePool) {
  const { place } = pool;
  const offered = partsOf(selected).flatMap((part) => withinReach(part, place));
  const gone = missing.filter((skill) => !offered.some(({ name }) => name === sourceNameOf(recorded, skill)));
  const isKnown = recorded.resolved ?? recorded.integrity;
  const before =
    gone.length && isKnown ? await pool.openOutline(parseSource(recorded.source, place.root), recorded) : undefined;
  return gone.map(
    (skill): GoneSkill => ({
      skill,
      source: offerOf(selected.base).from.label,
      wasPicked: recorded.only?.includes(skill) ?? false,
      successor: findSuccessor(skill, recorded, offered, before, place),
    }),
  );
}

/** The installed skills that this run loses although nobody removed them, and no author said where they went. */
export async function findGoneSkills(
  selected: readonly SelectedModule[],
  { modules, exclude }: Assembly,
  lock: Lock | undefined,
  pool: SourcePool,
): Promise<GoneSkill[]> {
  const accounted = new Set([
    ...exclude,
    ...modules.flatMap(({ skills, renamed }) => [
      ...skills.map(({ name }) => name),
      ...renamed.map(({ from }) => from),
    ]),
  ]);
  const found = selected.map((module) => {
    const recorded = lock?.modules.find(({ code }) => code === module.code);
    const missing = recorded?.skills.filter((skill) => !accounted.has(skill)) ?? [];
    const isComparable = recorded && missing.length && !module.held && !module.base.source?.isBundled;
    return isComparable ? describe(missing, recorded, module, pool) : [];
  });
  return (await Promise.all(found)).flat();
}

/** That a whole collection has one skill less is told by the list of what was removed. */
export function warningsOfGone({ skill, source, wasPicked, successor }: GoneSkill): Diagnostic[] {
  const lack = `${source} no longer has the skill ${skill}`;
  if (!successor) {
    const hint = `\`bmad add ${source} --list\` shows what it has now.`;
    return wasPicked ? [{ code: 'skill-gone', message: lack, hint }] : [];
  }
  const hint = wasPicked
    ? `To take it in its place, run ${successor.command}.`
    : `If you had changed ${skill}, undo this update with \`bmad rollback\`, and run ${successor.command}.`;
  return [{ code: 'skill-gone', message: `${lack}, and ${successor.guess}`, hint }];
}
