import type { Place } from '../../../project/place.js';
import { partsOf } from '../selection.js';
import { type Group, recordOf } from '../skills/candidate.js';
import { withinReach } from './gone-skills.js';

/** Says whether this module wanted a skill `from` that its source has replaced with `to`, and if so puts that in. */
function follow(group: Group, [from, to]: [string, string], place: Place): boolean {
  const parts = group.selected.held ? [] : partsOf(group.selected);
  const wanted = [...group.installed, ...parts.flatMap(({ only = [] }) => only)];
  const installedAs = wanted.find((name) => (recordOf(group, name)?.renamedFrom ?? name) === from);
  const isThere = group.candidates.some(({ name, offered }) => name === installedAs || offered.name === from);
  for (const part of installedAs && !isThere ? parts : []) {
    const offered = withinReach(part, place).find(({ name }) => name === to);
    if (!offered) continue;
    // A name that the user gave the skill stays.
    const names = installedAs === from ? { name: to, formerName: from } : { name: installedAs as string };
    const others = group.candidates.filter((candidate) => candidate.offered.name !== to);
    group.candidates = [...others, { ...names, offered, group, part, isAsked: true, formerly: from }];
    return true;
  }
  return false;
}

/** Applies each `--rename OLD=NEW` that says what a source now calls a skill. Returns the others. */
export function followRenames(groups: Group[], renames: readonly [string, string][], place: Place): [string, string][] {
  return renames.filter((rename) => !groups.some((group) => follow(group, rename, place)));
}
