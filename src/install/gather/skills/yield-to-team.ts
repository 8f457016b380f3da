import { BmadError, type Warn } from '../../../files/errors.js';
import { sameFiles } from '../../../modules/collections/offered-skill.js';
import { USER_FILE } from '../../../project/layout.js';
import type { Beside } from '../../intent/intent.js';
import { type Candidate, type Group, recordOf } from './candidate.js';

function describe({ name, offered, part, group }: Candidate, isCopy: boolean) {
  const from = part.offer?.from.label ?? group.selected.code;
  const hint = isCopy
    ? `You need it no longer in ${USER_FILE}.`
    : `To have both, give yours another name: bmad add ${from} --user --skill ${offered.name} --rename ${offered.name}=NEW-NAME`;
  const message = `the team has ${isCopy ? 'the same' : 'another'} skill called "${name}", so yours from ${from} is left out`;
  return { code: 'duplicate-skill', message, hint };
}

/** A personal skill never takes a name that the team has. It comes back once that name is free. */
export function yieldToTeam(groups: Group[], { skills, modules }: Beside, warn: Warn): void {
  for (const group of groups) {
    for (const candidate of group.candidates.filter(({ name }) => skills.has(name))) {
      const { name, offered, part, isAsked } = candidate;
      const teams = modules.flatMap((module) => module.skills).find((skill) => skill.name === name);
      const isCopy = teams !== undefined && sameFiles(teams.files, offered.skill?.files ?? new Map());
      if (isAsked && !isCopy && !part.picks?.rewritten) throw new BmadError(describe(candidate, false));
      const isNews = isCopy ? group.installed.has(name) : recordOf(group, name)?.skipped !== 'clash';
      if (isNews) warn(describe(candidate, isCopy));
      group.skipped.set(name, isCopy ? 'copy' : 'clash');
      group.leftOut.add(offered.name);
    }
    group.candidates = group.candidates.filter(({ name }) => !skills.has(name));
  }
}
