import type { OfferedModule } from '../../../modules/find-modules.js';
import { namesOf } from '../../../sources/find-module.js';
import type { OpenSource } from '../../../sources/open-source.js';
import type { Picks } from '../../intent/intent.js';
import { type ModulePart, offerOf } from '../selection.js';

/** Consent to what starts by itself is consent to the rest. */
export const asksWhole = ({ whole, allowRun }: Picks): boolean => whole ?? allowRun === true;

/** A name means a plugin that comes on request only if no other module has it. */
export function modulesNamed({ modules, onRequest }: OpenSource, names: readonly string[]): OfferedModule[] {
  const others = names.filter((name) => !modules.some((found) => namesOf(found).includes(name)));
  const having = (wanted: readonly string[]) => (found: OfferedModule) =>
    namesOf(found).some((name) => wanted.includes(name));
  return [...modules.filter(having(names)), ...onRequest.filter(having(others))];
}

/** What a source gives when nothing in it is named. Whole, that is its plugins in place of their bare skills. */
export function unnamedOffers({ modules, onRequest, bare }: OpenSource, picks: Picks): OfferedModule[] {
  if (!asksWhole(picks) || !onRequest.length) return modules;
  const replacesBare = onRequest.some(({ skills }) => skills.length);
  return [...modules.filter((found) => found !== bare || !replacesBare), ...onRequest];
}

/** Decides how much of a plugin comes. What this run does not say stays as it was. One with no skills can only come whole. */
export function withParts(part: ModulePart, previous: ModulePart | undefined): ModulePart {
  const { from, found } = offerOf(part);
  const { picks = {} } = part;
  const isWanted = picks.whole ?? (picks.allowRun || previous?.whole);
  // Bare skills may be a plugin of the same name as well.
  const plugin = found.plugin
    ? found
    : from.onRequest.find(({ definition }) => definition.code === found.definition.code);
  if (!plugin || !(isWanted || (found.plugin && !found.skills.length && !part.asked))) return part;
  return {
    ...part,
    offer: { from, found: plugin },
    whole: true,
    allowRun: (picks.allowRun ?? previous?.allowRun) || undefined,
  };
}
