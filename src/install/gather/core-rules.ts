// BMAD-METHOD 7 has no module called core. Its `core-tools` stands in for the skills of ours, and its `method` follows
// on from `bmm`. Our core stays for its questions and its runtime.
import { CORE_TOOLS } from '../../modules/bmod/bmod-file.js';
import type { Lock } from '../../project/lock/lock.js';
import { BUNDLED } from '../../sources/kinds/bundled.js';
import type { Request } from '../start/request.js';
import type { SelectedModule, Selection } from './selection.js';
import type { Candidate, Group } from './skills/candidate.js';

const sameSource = (one: SelectedModule | undefined, other: SelectedModule | undefined): boolean =>
  one?.base.source?.identity === other?.base.source?.identity;

/** When version 7 arrives whole, it replaces the distribution that is there. Returns whether core has to be read again. */
export function makeWayForVersionSeven(
  selection: Selection,
  lock: Lock | undefined,
  request: Request,
  isNeeded: (code: string) => boolean,
): boolean {
  const [core, bmm, method] = ['core', 'bmm', 'method'].map((code) => selection.get(code));
  const isNew = !lock?.modules.some(({ code }) => code === 'method');
  if (!core || !selection.has(CORE_TOOLS) || !method || method.base.only || !isNew) return false;
  if (bmm && sameSource(bmm, core) && !request.modules?.includes('bmm') && !isNeeded('bmm')) selection.delete('bmm');
  const servesOthers = [...selection.values()].some((other) => other !== core && sameSource(other, core));
  if (core.base.source?.isBundled || servesOthers) return false;
  selection.set('core', { code: 'core', base: { source: BUNDLED }, extensions: core.extensions });
  return true;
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
