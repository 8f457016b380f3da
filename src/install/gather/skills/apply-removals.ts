import { UsageError } from '../../../files/errors.js';
import { suggest } from '../../../files/text/nearest.js';
import { loadOffer } from '../../../modules/load-module.js';
import type { Lock } from '../../../project/lock/lock.js';
import { listedSkills } from '../../../sources/find-skill.js';
import type { SkillChoices } from '../../intent/intent.js';
import { nameMeant } from '../plugins/name-parts.js';
import { partsOf } from '../selection.js';
import { type Group, recordOf } from './candidate.js';

const offers = (group: Group, name: string): boolean =>
  group.leftOut.has(name) || group.installed.has(name) || group.candidates.some((one) => one.name === name);

/** Whether the installed skill of this name is the module's own, or an equal copy of its own. */
const provides = (group: Group, name: string): boolean =>
  group.installed.has(name) || recordOf(group, name)?.skipped === 'copy';

function refuseUnknown(groups: Group[], lock: Lock | undefined, name: string, moduleNames: string[]): void {
  const recorded = [...(lock?.exclude ?? []), ...(lock?.modules.flatMap(({ skills }) => skills) ?? [])];
  if (recorded.includes(name) || groups.some((group) => offers(group, name))) return;
  const names = groups.flatMap(({ candidates }) => candidates.map((one) => one.name));
  const hint = suggest(name, [...moduleNames, ...names], '`bmad list` shows what is installed.');
  const noun = moduleNames.length ? 'module or skill' : 'skill';
  throw new UsageError({ code: 'unknown-skill', message: `there is no ${noun} called "${name}"`, hint });
}

/** Beside a source, a name is about that source. Otherwise it is about the skill that is installed. */
function meantBy(groups: Group[], name: string): Group[] {
  const named = groups.filter(({ selected }) => partsOf(selected).some(({ picks }) => picks && !picks.rewritten));
  const sources = new Set(named.flatMap(({ selected }) => partsOf(selected).flatMap(({ offer }) => offer?.from ?? [])));
  const usable = [...sources].flatMap(({ modules }) => modules.filter(({ problem }) => !problem));
  const offering = (among: Group[]) => among.filter((group) => offers(group, name));
  if (offering(named).length || listedSkills(usable).some(({ offered }) => offered.name === name))
    return offering(named);
  const providers = groups.filter((group) => provides(group, name));
  return providers.length ? providers : offering(groups);
}

/** A lock of format 1 does not say whose a removal is. Returns those that no module can be found for yet. */
function shareOut(groups: Group[], lock: Lock | undefined, choices: SkillChoices): string[] {
  const owned = new Set(lock?.modules.flatMap(({ exclude = [] }) => exclude));
  const holdsAny = groups.some(({ selected }) => selected.held);
  return (lock?.exclude ?? []).filter((name) => {
    if (owned.has(name) || choices.include.includes(name)) return false;
    const owners = groups.filter((group) => group.previous && offers(group, name) && !group.installed.has(name));
    for (const { excluded } of owners) excluded.add(name);
    return holdsAny && !owners.length;
  });
}

/**
 * Takes removed skills out of the candidates. A removal belongs to its module, and lasts, under a new name too, until
 * the module goes or the skill is asked for again. Returns the removals that have no module.
 */
export function applyRemovals(groups: Group[], lock: Lock | undefined, choices: SkillChoices): string[] {
  const moduleNames =
    lock?.modules.flatMap(({ code, extensions = [] }) => [code, ...extensions.map(({ name }) => name)]) ?? [];
  const meaning = (names: string[]) => names.map((name) => nameMeant(groups, name));
  const [removed, exclude, include] = [meaning(choices.remove), meaning(choices.exclude), meaning(choices.include)];
  for (const name of removed) refuseUnknown(groups, lock, name, moduleNames);
  const unowned = shareOut(groups, lock, choices);
  for (const name of [...removed, ...exclude]) {
    const meant = meantBy(groups, name);
    if (!meant.length) refuseUnknown(groups, lock, name, []);
    for (const { excluded } of meant) excluded.add(name);
  }
  for (const name of include) {
    refuseUnknown(groups, lock, name, []);
    for (const { excluded } of groups) excluded.delete(name);
  }

  for (const group of groups) {
    const { excluded, installed, selected } = group;
    const renamed = partsOf(selected).flatMap(({ offer }) => (offer ? loadOffer(offer.found).module.renamed : []));
    for (const { from, to } of renamed) {
      const isKnown = installed.has(to) || include.includes(to);
      if (excluded.has(from) && !isKnown) excluded.add(to);
    }
    for (const { name, isAsked } of group.candidates) if (isAsked) excluded.delete(name);
    group.chosen = group.candidates;
    group.candidates = group.candidates.filter(({ name, offered, part, isAsked }) => {
      const isWanted = installed.has(name) || isAsked || include.includes(name);
      const stays = !excluded.has(name) && (!offered.skill?.shim || (choices.shims ?? part.picks?.shims ?? isWanted));
      if (!stays) group.leftOut.add(offered.name);
      return stays;
    });
    for (const name of excluded) group.leftOut.add(name);
  }
  return unowned;
}
