// The rules by which the method's modules differ from plain skills. No other file of this step knows of them.

import { META_SKILL } from '../../catalog/help-row.js';
import type { Diagnostic, Warn } from '../../files/errors.js';
import { BmadError } from '../../files/errors.js';
import { CORE_TOOLS } from '../../modules/bmod/bmod-file.js';
import { loadOffer } from '../../modules/load-module.js';
import type { Module } from '../../modules/module.js';
import type { Lock } from '../../project/lock/lock.js';
import type { Offer } from '../../sources/find-module.js';
import { BUNDLED } from '../../sources/kinds/bundled.js';
import { SHORT_CODES } from '../../sources/short-codes.js';
import type { Intent } from '../intent/intent.js';
import type { SelectedModule, Selection } from './selection.js';
import { dependenciesOf, offersOf } from './selection.js';
import type { Candidate, Group } from './skills/candidate.js';

export const isCore = (code: string): boolean => code === 'core';

/** Codes that skills with no module.yaml never get, because a module of the method may come later. */
export const isReservedCode = (code: string): boolean => ['core', 'bmm', 'bmb'].includes(code) || SHORT_CODES.has(code);

const leavesCoreOut = ({ core, dropped }: Intent): boolean => core === false || dropped.includes('core');

/** A first install that names no source takes the default modules of the bundled library. */
export const takesDefaults = (intent: Intent): boolean =>
  intent.isFirst && !leavesCoreOut(intent) && !intent.additions.length;

/** The modules that come without being named. */
export const impliedModules = (selection: Selection, intent: Intent): string[] =>
  (intent.isFirst || (selection.has('core') && !selection.get('core')?.base.source)) && !leavesCoreOut(intent)
    ? ['core']
    : [];

/** Overrides are read with no runtime. */
const isRuleFile = (name: string): boolean => /^(custom\/|(module\.ya?ml|readme\.md|licen[cs]e(\.\w+)?)$)/i.test(name);

function holdsRulesAlone({ found }: Offer): boolean {
  const { definition, skills, helpRows, files } = loadOffer(found).module;
  const declared = [skills, found.skills, helpRows, definition.variables, definition.roster, definition.directories];
  return declared.every(({ length }) => !length) && [...files.keys()].every(isRuleFile);
}

/** Plain skills and rules work by themselves. A module has questions, help rows or files in `_bmad/`, which core serves. */
function needsCore(selected: SelectedModule): boolean {
  const { code, base, recorded } = selected;
  if (code === 'core') return false;
  if (!base.offer) return !base.derived && (!recorded || recorded.skills.length + recorded.variables.length > 0);
  return !['bare', 'plugin'].includes(base.offer.found.form) && !offersOf(selected).every(holdsRulesAlone);
}

/** The modules that one needs without saying so. */
export const impliedNeeds = (selected: SelectedModule): string[] => (needsCore(selected) ? ['core'] : []);

/** The user layer brings no core, and no module that the team has. */
export const isLeftToTeam = (code: string, { beside }: Intent): boolean =>
  beside !== undefined && (isCore(code) || beside.modules.some(({ definition }) => definition.code === code));

/** Core comes when a module needs it. Returns the modules that are still to be added. */
export function decideCore(selection: Selection, intent: Intent, warn: Warn): string[] {
  const needing = [...selection.values()].filter(needsCore).map(({ code }) => code);
  if (intent.core === false && !needing.length && !intent.modules?.includes('core')) selection.delete('core');
  if (!needing.length || intent.beside) return [];
  const problem = { code: 'core-needed', message: `core is needed by ${needing.join(', ')}` };
  if (intent.dropped.includes('core'))
    throw new BmadError({ ...problem, hint: `Remove them too: bmad remove core ${needing.join(' ')}` });
  if (intent.core === false) warn({ ...problem, message: `${problem.message}, so it is installed` });
  return selection.has('core') ? [] : ['core'];
}

/** A package can be published without its skills. Rows for other modules' skills, or for removed ones, are fine. */
export function refuseHollow(
  { definition, skills, helpRows, held }: Module & { held?: Diagnostic },
  known: Set<string>,
): void {
  const promised = helpRows.flatMap(({ skill }) => (skill && skill !== META_SKILL ? skill : []));
  if (held || skills.length || !promised.length || promised.some((name) => known.has(name))) return;
  throw new BmadError({
    code: 'nothing-to-install',
    message: `the module "${definition.code}" lists skills such as ${promised[0]}, and its source holds none of them`,
    hint: "Looked for folders with a SKILL.md, agents/*.agent.yaml and workflows/**/workflow.md. If this is a package, try the module's git repository.",
  });
}

const sameSource = (one: SelectedModule | undefined, other: SelectedModule | undefined): boolean =>
  one?.base.source?.identity === other?.base.source?.identity;

/**
 * BMAD-METHOD 7 has no module called core. Its `core-tools` stands in for the skills of ours, and its `method` follows
 * on from `bmm`. When it arrives whole, it replaces the distribution that is there. Our core stays for its questions
 * and its runtime.
 */
export function makeWayForVersionSeven(selection: Selection, lock: Lock | undefined, intent: Intent): void {
  const isNeeded = (code: string) => [...selection.values()].some((other) => dependenciesOf(other).includes(code));
  const [core, bmm, method] = ['core', 'bmm', 'method'].map((code) => selection.get(code));
  const isNew = !lock?.modules.some(({ code }) => code === 'method');
  if (!core || !selection.has(CORE_TOOLS) || !method || method.base.only || !isNew) return;
  if (bmm && sameSource(bmm, core) && !intent.modules?.includes('bmm') && !isNeeded('bmm')) selection.delete('bmm');
  const servesOthers = [...selection.values()].some((other) => other !== core && sameSource(other, core));
  if (core.base.source?.isBundled || servesOthers) return;
  selection.set('core', { code: 'core', base: { source: BUNDLED, isSpare: true }, extensions: core.extensions });
}

/** Core keeps the skills that core-tools lacks only for other modules of its own source, which call them. */
export function applyStandIn(groups: Group[]): void {
  const [core, tools] = ['core', CORE_TOOLS].map((code) => groups.find(({ selected }) => selected.code === code));
  if (!core || !tools) return;
  const servesOthers = groups.some((other) => other !== core && sameSource(other.selected, core.selected));
  const stays = ({ name }: Candidate) => servesOthers && !tools.candidates.some((other) => other.name === name);
  for (const candidate of core.candidates) if (!stays(candidate)) core.leftOut.add(candidate.offered.name);
  core.candidates = core.candidates.filter(stays);
}
