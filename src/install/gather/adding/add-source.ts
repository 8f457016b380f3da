import { BmadError, UsageError, type Warn } from '../../../files/errors.js';
import { suggest } from '../../../files/text/nearest.js';
import { filesOf, type OfferedSkill } from '../../../modules/collections/offered-skill.js';
import { hasDerivedCode, type OfferedModule } from '../../../modules/find-modules.js';
import { aboutSource } from '../../../sources/about-source.js';
import { baseIn, formerPluginNames, namesOf } from '../../../sources/find-module.js';
import { findSkill, listedSkills } from '../../../sources/find-skill.js';
import type { OpenSource } from '../../../sources/open-source.js';
import { parseSource } from '../../../sources/parse-source.js';
import type { SourcePool } from '../../../sources/source-pool.js';
import type { Picks } from '../../intent/intent.js';
import { isCore } from '../core-rules.js';
import { atEntry } from '../entries/at-entry.js';
import { asksWhole, modulesNamed, unnamedOffers } from '../plugins/choose-whole.js';
import { partsOf, type Selection } from '../selection.js';
import { comesFrom, placeModule } from './place-module.js';
import { listedModule, listingOf, sourceOfPlugin } from './remote-plugins.js';

export function unknownModule(name: string, known: Iterable<string>, where = ''): UsageError {
  return new UsageError({
    code: 'unknown-module',
    message: `there is no module called "${name}"${where}`,
    hint: suggest(name, known),
  });
}

/** The skills that `--skill` names, by the module that each is installed with. */
function pickSkills(
  from: OpenSource,
  { skills = [], renames = [], rewritten }: Picks,
  preferred: OfferedModule[],
  pool: SourcePool,
): Map<OfferedModule, OfferedSkill[]> {
  const holders = new Map<OfferedModule, OfferedSkill[]>();
  const { pickedSkill } = from.source;
  for (const given of pickedSkill ? [...skills, pickedSkill] : skills) {
    const sourceName =
      renames.find(([, to]) => to === given && !(rewritten && renames.some(([old]) => old === given)))?.[0] ?? given;
    try {
      const { found, offered } = findSkill(from, sourceName, pool.place, preferred);
      holders.set(found, [...(holders.get(found) ?? []), offered]);
    } catch (error) {
      // A pick that its source has lost since must not stop an edit of the others.
      const isLost =
        error instanceof BmadError && error.code === 'unknown-skill' && rewritten?.before?.skills?.includes(given);
      if (!isLost || skills.length === 1) throw atEntry(error, rewritten, 'skills');
      pool.listener.warn({ ...error.diagnostic, ...rewritten?.placeOf('skills') });
    }
  }
  return holders;
}

/** Broken skills are skipped, but to add a source that has nothing else is a mistake. */
function refuseIfAllBroken(from: OpenSource, modules: OfferedModule[]): void {
  const skills = modules.every(hasDerivedCode) ? listedSkills(modules).map(({ offered }) => offered) : [];
  const problem = skills.some(filesOf) ? undefined : skills[0]?.problem;
  if (problem)
    throw new BmadError({ hint: 'No skill of this source can be installed.', ...aboutSource(from, problem) });
}

function refuseEmpty({ label, elsewhere, onRequest }: OpenSource): BmadError {
  if (onRequest.length) {
    const hint = `\`bmad add ${label} --whole\` installs its other parts.`;
    return new BmadError({ code: 'nothing-to-install', message: `${label} has no skills`, hint });
  }
  const names = elsewhere.map(({ name }) => name);
  return new BmadError({
    code: 'nothing-to-install',
    message: `${label} ${names.length ? 'only lists plugins that live elsewhere' : 'offers no skill unasked'}`,
    hint: `\`bmad add ${label} --list\` shows them, and ${names.length ? '--modules' : '--skill'} NAME takes one.`,
  });
}

/** Fetches the plugins of a marketplace that are picked and that live elsewhere. Returns their names. */
async function addRemotePlugins(
  selection: Selection,
  marketplace: OpenSource,
  picks: Picks,
  pool: SourcePool,
): Promise<string[]> {
  const local = [...marketplace.modules, ...marketplace.onRequest].flatMap(namesOf);
  const entries = marketplace.elsewhere.filter(({ name }) => picks.modules?.includes(name) && !local.includes(name));
  for (const entry of entries) {
    const pin = picks.rewritten?.pins.find(
      ({ listing }) => listing?.plugin === entry.name && listing.marketplace === marketplace.label,
    );
    const source = pin ? parseSource(pin.source, pool.place.root) : sourceOfPlugin(marketplace, entry);
    if (asksWhole(picks)) pool.expectEveryFile(source);
    const from = await pool.open(source, { locked: pin });
    if (!from.modules.every(hasDerivedCode)) {
      addSource(selection, from, { skills: picks.skills, rewritten: picks.rewritten }, pool);
      continue;
    }
    const listing = listingOf(marketplace, entry);
    // The plugin may be installed under a name that the marketplace has since changed.
    for (const { base } of selection.values()) {
      const isListed = base.listing?.marketplace === listing.marketplace;
      if (isListed && formerPluginNames(marketplace, entry.name).includes(base.listing?.plugin ?? ''))
        base.listing = listing;
    }
    const found = listedModule(from, listing);
    const asked = [...pickSkills(from, picks, [found], pool).values()].flat();
    placeModule(selection, from, found, { listing, picks, asked: asked.length ? asked : undefined });
  }
  return entries.map(({ name }) => name);
}

/** What a source gives when nothing in it is named. */
function defaultOffer(selection: Selection, from: OpenSource, picks: Picks, pool: SourcePool): OfferedModule[] {
  const bases = unnamedOffers(from, picks).filter((found) => !found.extension);
  if (from.isDistribution && picks.modules?.length) return [];
  if (from.source.isBundled) return bases.filter(({ definition }) => definition.defaultSelected);
  const installed = [...selection.values()].flatMap((selected) =>
    partsOf(selected).flatMap((part) => (comesFrom(part, from) ? { part, code: part.derived ?? selected.code } : [])),
  );
  const changesVersion =
    !picks.rewritten && installed.some(({ part }) => part.source && pool.label(part.source) !== from.label);
  if (!changesVersion) return bases;
  const isInstalled = (found: OfferedModule) =>
    installed.some(
      ({ part, code }) => code === found.definition.code && (!found.extension || found.extension === part.extension),
    );
  const isWanted = (found: OfferedModule) => !from.onRequest.includes(found) || !baseIn(from, found.definition.code);
  return [...from.modules, ...from.onRequest].filter((found) => isInstalled(found) && isWanted(found));
}

/** Adds what is picked from a source. Returns the names in `picks.modules` that this satisfied. */
export function addSource(selection: Selection, from: OpenSource, picks: Picks, pool: SourcePool): string[] {
  const required = from.source.pickedModule ? [from.source.pickedModule] : [];
  const offered = [...from.modules, ...from.onRequest].flatMap(namesOf);
  for (const name of [...required, ...(picks.isStrict ? (picks.modules ?? []) : [])]) {
    if (!offered.includes(name))
      throw unknownModule(name, [...offered, ...from.elsewhere.map((entry) => entry.name)], ` in ${from.label}`);
  }
  const names = [...required, ...(picks.modules ?? [])];
  const named = modulesNamed(from, names);
  const holders = pickSkills(from, picks, named, pool);
  const picked =
    named.length || holders.size || (picks.rewritten && picks.skills)
      ? [...named, ...holders.keys()]
      : defaultOffer(selection, from, picks, pool);
  if (!picked.length && !from.modules.length) throw refuseEmpty(from);
  if (!holders.size) refuseIfAllBroken(from, picked);
  const comesAlong = ({ definition: { code, global }, extension }: OfferedModule) => {
    const present = selection.get(code);
    if (picks.rewritten)
      return !extension && (global || (from.isDistribution && isCore(code))) && (!present || present.base.isSpare);
    if (extension) return from.isDistribution && present?.extensions.some((part) => part.extension === extension);
    return global || (from.isDistribution && (isCore(code) || (present && !present.base.derived)));
  };
  const all = [...new Set([...from.modules, ...from.onRequest, from.bare])];
  for (const found of all.filter((module) => picked.includes(module) || comesAlong(module))) {
    placeModule(selection, from, found, {
      asked: holders.get(found),
      picks,
      isSpare: picks.rewritten && !picked.includes(found) && isCore(found.definition.code),
    });
  }
  return named.flatMap(namesOf);
}

/** Archives whose names differ only after a version are one source, and of several in one run the last counts. */
export function warnOfPassedOver(opened: readonly OpenSource[], warn: Warn): void {
  for (const { source, label, revision } of opened) {
    const last = opened.findLast((other) => other.source.identity === source.identity);
    if (!last || last.revision.integrity === revision.integrity) continue;
    warn({
      code: 'same-source',
      message: `${last.label} counts as another version of ${label}, and takes its place`,
      hint: 'If they are different archives, give them names that differ before the version.',
    });
  }
}

/** Adds what is picked from a source or from the plugins that it lists. Returns the names of the modules that this satisfied. */
export async function addPicks(
  selection: Selection,
  from: OpenSource,
  picks: Picks,
  pool: SourcePool,
): Promise<string[]> {
  const remote = await addRemotePlugins(selection, from, picks, pool);
  const modules = picks.modules?.filter((name) => !remote.includes(name));
  // `--skill` is about the plugins that were fetched, unless others are named too.
  return remote.length && !modules?.length
    ? remote
    : [...addSource(selection, from, { ...picks, modules }, pool), ...remote];
}
