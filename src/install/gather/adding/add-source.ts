import path from 'node:path';
import { BmadError, UsageError, type Warn } from '../../../files/errors.js';
import { statIfPresent } from '../../../files/probe.js';
import { suggest } from '../../../files/text/nearest.js';
import { filesOf, type OfferedSkill } from '../../../modules/collections/offered-skill.js';
import { hasDerivedCode, type OfferedModule } from '../../../modules/find-modules.js';
import { deriveCode, isModuleCode, slug } from '../../../project/names.js';
import { aboutSource } from '../../../sources/about-source.js';
import { baseIn, findPart, namesOf } from '../../../sources/find-module.js';
import { findSkill, listedSkills } from '../../../sources/find-skill.js';
import type { OpenSource } from '../../../sources/open-source.js';
import type { SourcePool } from '../../../sources/source-pool.js';
import type { Picks } from '../../intent/intent.js';
import { isCore, isReservedCode } from '../core-rules.js';
import { asksWhole, modulesNamed, unnamedOffers, withParts } from '../plugins/choose-whole.js';
import { type ModulePart, offeredPart, offerOf, partsOf, type Selection } from '../selection.js';
import { listedModule, listingOf, sourceOfPlugin } from './remote-plugins.js';

const comesFrom = ({ source }: ModulePart, from: OpenSource): boolean => source?.identity === from.source.identity;

/** A source that has moved, or was never known, gives way to a new one instead of being extended by it. */
const isLost = ({ source }: ModulePart): boolean =>
  !source || (source.localPath !== undefined && !statIfPresent(source.localPath));

/** `asked` are the skills that this run picks. Without them, the module comes whole. */
function withPicks(part: ModulePart, previous: ModulePart | undefined, asked: OfferedSkill[] | undefined): ModulePart {
  if (!asked) return part;
  const picks = part.picks ?? previous?.picks;
  return { ...part, picks, asked: [...(previous?.asked ?? []), ...asked], only: previous ? previous.only : [] };
}

/** Names that many repositories have, and that say nothing of one. */
const COMMON_NAME = /^((agent|ai|claude|claude-code|codex)-)?(skills|agents|plugins)$/;

/** The code for skills that declare none. A name that is common or taken gets its owner's before it. */
function codeFor(wish: string, { source }: OpenSource, isTaken: (code: string) => boolean): string {
  const owner = source.owner ?? (source.localPath && path.basename(path.dirname(source.localPath)));
  const needsOwner = isTaken(wish) || (COMMON_NAME.test(wish) && source.owner !== undefined);
  const prefix = needsOwner && owner ? slug(owner, 20) : '';
  const codes = prefix ? [`${prefix}-${wish}`, prefix] : [];
  return codes.find((code) => isModuleCode(code) && !isTaken(code)) ?? deriveCode(wish, isTaken);
}

function placeDerived(selection: Selection, part: ModulePart, asked?: OfferedSkill[]): string {
  const { from, found } = offerOf(part);
  const wish = part.derived as string;
  const all = [...selection.values()].filter(({ base }) => base.derived);
  const isSameListing = ({ listing }: ModulePart) =>
    listing !== undefined &&
    listing.plugin === part.listing?.plugin &&
    listing.marketplace === part.listing.marketplace;
  const previous =
    all.find(({ base }) => isSameListing(base) || (base.derived === wish && (comesFrom(base, from) || isLost(base)))) ??
    all.find(({ code, base }) => !base.offer && comesFrom(base, from) && findPart(from, code, base) === found);
  const isTaken = (code: string) => selection.has(code) || isReservedCode(code);
  const code = previous?.code ?? codeFor(wish, from, isTaken);
  selection.set(code, {
    code,
    base: withParts(withPicks(part, previous?.base, asked), previous?.base),
    extensions: [],
  });
  return code;
}

/** Puts a module of a source into the selection: as a new one, in place of an installed one, or as its extension. */
export function placeModule(
  selection: Selection,
  from: OpenSource,
  found: OfferedModule,
  { asked, ...facts }: Pick<ModulePart, 'asked' | 'picks' | 'listing'> = {},
): string {
  const part = { ...offeredPart(from, found), ...facts };
  if (part.derived) return placeDerived(selection, part, asked);
  const { code } = found.definition;
  const ownBase = found.extension && !selection.has(code) ? baseIn(from, code) : undefined;
  if (ownBase) placeModule(selection, from, ownBase);
  const present = selection.get(code);
  const replaces =
    present && !found.extension && (from.isDistribution || comesFrom(present.base, from) || isLost(present.base));
  if (!present || replaces) {
    const extensions = present?.extensions ?? [];
    selection.set(code, { code, base: withPicks(part, present?.base, asked), extensions });
    return code;
  }
  if (present.base.derived) {
    throw new BmadError({
      code: 'code-taken',
      message: `${from.label} declares the code "${code}", which the skills of another source were given`,
      hint: `Run \`bmad remove ${code}\`, add this source, and then add the other again: it gets a new code.`,
    });
  }
  const isSame = (other: ModulePart) =>
    found.extension ? other.extension === found.extension : comesFrom(other, from);
  const previous = present.extensions.find(isSame);
  const isTaken = (name: string) => name === code || present.extensions.some(({ extension }) => extension === name);
  const extension = found.extension ?? previous?.extension ?? deriveCode(from.source.name, isTaken);
  const placed = withPicks({ ...part, extension }, previous, asked);
  const extensions = previous
    ? present.extensions.map((other) => (other === previous ? placed : other))
    : [...present.extensions, placed];
  selection.set(code, { code, base: present.base, extensions });
  return code;
}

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
  { skills = [], renames = [] }: Picks,
  preferred: OfferedModule[],
  pool: SourcePool,
): Map<OfferedModule, OfferedSkill[]> {
  const holders = new Map<OfferedModule, OfferedSkill[]>();
  const { pickedSkill } = from.source;
  for (const given of pickedSkill ? [...skills, pickedSkill] : skills) {
    const sourceName = renames.find(([, to]) => to === given)?.[0] ?? given;
    const { found, offered } = findSkill(from, sourceName, pool.place, preferred);
    holders.set(found, [...(holders.get(found) ?? []), offered]);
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
export async function addRemotePlugins(
  selection: Selection,
  marketplace: OpenSource,
  picks: Picks,
  pool: SourcePool,
): Promise<string[]> {
  const local = [...marketplace.modules, ...marketplace.onRequest].flatMap(namesOf);
  const entries = marketplace.elsewhere.filter(({ name }) => picks.modules?.includes(name) && !local.includes(name));
  for (const entry of entries) {
    const source = sourceOfPlugin(marketplace, entry);
    if (asksWhole(picks)) pool.expectEveryFile(source);
    const from = await pool.open(source);
    if (!from.modules.every(hasDerivedCode)) {
      addSource(selection, from, { skills: picks.skills }, pool);
      continue;
    }
    const listing = listingOf(marketplace, entry);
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
  const changesVersion = installed.some(({ part }) => part.source && pool.label(part.source) !== from.label);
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
    named.length || holders.size ? [...named, ...holders.keys()] : defaultOffer(selection, from, picks, pool);
  if (!picked.length && !from.modules.length) throw refuseEmpty(from);
  if (!holders.size) refuseIfAllBroken(from, picked);
  const comesAlong = ({ definition: { code, global }, extension }: OfferedModule) => {
    const present = selection.get(code);
    if (extension) return from.isDistribution && present?.extensions.some((part) => part.extension === extension);
    return global || (from.isDistribution && (isCore(code) || (present && !present.base.derived)));
  };
  const all = [...new Set([...from.modules, ...from.onRequest, from.bare])];
  for (const found of all.filter((module) => picked.includes(module) || comesAlong(module))) {
    placeModule(selection, from, found, { asked: holders.get(found), picks });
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
