import { checkNames } from '../../../files/check-names.js';
import { BmadError, type Warn } from '../../../files/errors.js';
import { attempt, filesOf } from '../../../modules/collections/offered-skill.js';
import type { Skill } from '../../../modules/module.js';
import { aboutSource } from '../../../sources/about-source.js';
import { offerOf } from '../selection.js';
import { type Candidate, type Group, isInstalled, recordOf } from './candidate.js';

export interface BrokenOptions {
  /** The skill as it is installed. */
  readInstalled(name: string): Skill;
  frozen?: boolean;
  warn: Warn;
}

function isBroken({ offered, isKept }: Candidate): boolean {
  const files = isKept ? undefined : filesOf(offered);
  if (files) attempt(offered, () => checkNames(files, (warning) => offered.warnings.push(warning)));
  return offered.problem !== undefined;
}

/** A broken skill fails a run only if the run names it. If it is installed, its files stay as they are. */
export function skipBroken(group: Group, { readInstalled, frozen, warn }: BrokenOptions): void {
  group.candidates = group.candidates.flatMap((candidate) => {
    if (!isBroken(candidate)) return candidate;
    const { name, offered, part, isAsked } = candidate;
    const problem = aboutSource(offerOf(part).from, offered.problem as NonNullable<typeof offered.problem>);
    const stays = isInstalled(candidate);
    const isNews = recordOf(group, name)?.skipped === undefined;
    if (isAsked || (frozen && stays && isNews))
      throw new BmadError({ ...problem, hint: problem.hint ?? `Leave ${name} out until its author has mended it.` });
    const outcome = stays ? `so ${name} stays as it is installed` : `so ${name} is skipped`;
    if (isNews || part.picks) warn({ ...problem, message: `${problem.message}, ${outcome}`, hint: undefined });
    group.skipped.set(name, 'broken');
    if (!stays) {
      group.leftOut.add(offered.name);
      return [];
    }
    return { ...candidate, isKept: true, offered: { ...offered, skill: readInstalled(name), problem: undefined } };
  });
}
