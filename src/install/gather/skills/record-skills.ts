import { compareText } from '../../../files/paths.js';
import type { SkillRecord } from '../../../project/lock/lock.js';
import { isSkillName } from '../../../project/names.js';
import type { ModulePart } from '../selection.js';
import { type Candidate, type Group, recordOf } from './candidate.js';

function recordFor({ name, offered, part, group, isKept, ...candidate }: Candidate): SkillRecord {
  const { path, renamedFrom, formerly } = recordOf(group, name) ?? {};
  if (isKept || !offered.skill) return { path: offered.folder?.location ?? path, renamedFrom, formerly };
  return {
    path: part.source?.isBundled ? undefined : offered.folder?.location,
    renamedFrom: offered.name === name ? undefined : offered.name,
    formerly: candidate.formerly ?? formerly,
  };
}

/** What the lock must remember of each skill, so that the next run finds the same one and says nothing twice. */
export function recordSkills(group: Group): Record<string, SkillRecord> | undefined {
  const records = new Map<string, SkillRecord>();
  const formerNames = group.chosen.map(({ formerName }) => formerName);
  // A new name outlasts a time in which the source lacks the skill.
  for (const [name, record] of Object.entries(group.previous?.bySkill ?? {})) {
    const isTakenOver = () => group.chosen.some(({ offered }) => offered.folder?.location === record.path);
    const lasts = record.renamedFrom && !formerNames.includes(name) && !isTakenOver();
    if (group.selected.held) records.set(name, record);
    else if (lasts) records.set(name, { ...record, skipped: undefined });
  }
  const isOnRecord = ({ name }: Candidate) => group.excluded.has(name) || group.skipped.has(name);
  const isAtOldPath = (one: Candidate) => Number(one.offered.folder?.location === recordOf(group, one.name)?.path);
  const absent = group.chosen.filter(isOnRecord).sort((a, b) => isAtOldPath(a) - isAtOldPath(b));
  for (const candidate of [...absent, ...group.candidates]) {
    records.set(candidate.name, { ...recordFor(candidate), skipped: group.skipped.get(candidate.name) });
  }
  const kept = [...records].filter(([name, record]) => isSkillName(name) && Object.values(record).some(Boolean));
  return kept.length ? Object.fromEntries(kept.sort(([a], [b]) => compareText(a, b))) : undefined;
}

/** The names of a part's picked skills, as they are installed. Nothing if it is installed whole. */
export function pickedNames(group: Group, part: ModulePart): string[] | undefined {
  const own = group.chosen.filter((candidate) => candidate.part === part);
  const former = own.map(({ formerName }) => formerName);
  const kept = part.only?.filter((name) => !former.includes(name));
  return (
    kept &&
    [
      ...new Set([
        ...kept,
        ...own.flatMap(({ name, offered, isAsked }) => (isAsked || part.asked?.includes(offered) ? name : [])),
      ]),
    ].sort()
  );
}
