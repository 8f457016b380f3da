import type { Skill } from '../../../modules/module.js';
import type { Lock } from '../../../project/lock/lock.js';
import type { SourcePool } from '../../../sources/source-pool.js';
import type { Intent } from '../../intent/intent.js';
import { installedSkillReader } from '../../start/installed/read-installed-module.js';
import { applyStandIn } from '../core-rules.js';
import { followRenames } from '../following/follow-renames.js';
import { addPluginParts } from '../plugins/name-parts.js';
import type { SelectedModule } from '../selection.js';
import { applyEntries } from './apply-entries.js';
import { applyRemovals } from './apply-removals.js';
import { applyRenames } from './apply-renames.js';
import { assignNames } from './assign-names.js';
import type { Candidate, Group } from './candidate.js';
import { listCandidates } from './list-candidates.js';
import { skipBroken } from './skip-broken.js';
import { warnOfNeeds } from './warn-of-needs.js';
import { yieldToTeam } from './yield-to-team.js';

function startGroup(selected: SelectedModule, lock: Lock | undefined): Group {
  const previous = lock?.modules.find(({ code }) => code === selected.code) ?? selected.inherited;
  const [installed, excluded] = [new Set(previous?.skills), new Set(previous?.exclude)];
  return {
    selected,
    previous,
    installed,
    excluded,
    candidates: [],
    chosen: [],
    leftOut: new Set(),
    skipped: new Map(),
  };
}

/** A module whose source cannot be had offers what it has installed, and the skills of which it had an equal copy. */
function keptCandidates(group: Group, readInstalled: (name: string) => Skill): Candidate[] {
  const copies = Object.entries(group.previous?.bySkill ?? {}).filter(([, { skipped }]) => skipped === 'copy');
  return [...new Set([...group.installed, ...copies.map(([name]) => name)])].map((name) => {
    const offered = { name, skill: readInstalled(name), warnings: [] };
    return { name, offered, group, part: group.selected.base, isKept: true };
  });
}

export type SkillIntent = Pick<Intent, 'skills' | 'options'> & Partial<Pick<Intent, 'entries' | 'beside'>>;

/** Decides, skill by skill, what each module installs and under which name. No skill's fate stops another's. */
export function chooseSkills(
  selected: SelectedModule[],
  lock: Lock | undefined,
  { skills: choices, options, entries, beside }: SkillIntent,
  { place, listener: { warn } }: SourcePool,
): { groups: Group[]; unownedRemovals: string[] } {
  let reader: ((name: string) => Skill) | undefined;
  const readInstalled = (name: string) => {
    reader ??= installedSkillReader(place, lock);
    return reader(name);
  };
  const groups = selected.map((module) => startGroup(module, lock));
  for (const group of groups)
    group.candidates = group.selected.held ? keptCandidates(group, readInstalled) : listCandidates(group, place);
  addPluginParts(groups, place);
  applyEntries(groups, entries, warn);
  applyRenames(groups, followRenames(groups, choices.renames, place));
  const unownedRemovals = applyRemovals(groups, lock, choices);
  for (const group of groups) skipBroken(group, { readInstalled, frozen: options.frozen, warn });
  applyStandIn(groups);
  if (beside) yieldToTeam(groups, beside, warn);
  assignNames(groups, warn);
  warnOfNeeds(groups, warn, beside?.skills);
  return { groups, unownedRemovals };
}
