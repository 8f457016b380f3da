import { BmadError, type Diagnostic } from '../../files/errors.js';
import { hasDerivedCode } from '../../modules/find-modules.js';
import type { Lock } from '../../project/lock/lock.js';
import { notInstalled, readRecords } from '../../project/records.js';
import { baseIn, isOutOfReach, namesOf } from '../../sources/find-module.js';
import { BUNDLED } from '../../sources/kinds/bundled.js';
import type { OpenSource } from '../../sources/open-source.js';
import { parseSource } from '../../sources/parse-source.js';
import { SHORT_CODES } from '../../sources/short-codes.js';
import { allInOrder } from '../../sources/side-by-side.js';
import type { SourcePool } from '../../sources/source-pool.js';
import { warnIfUnshared } from '../../sources/warn-if-unshared.js';
import { globalPlace } from '../../targets/places.js';
import { limitUpdate } from '../intent/limit-update.js';
import type { Request } from '../start/request.js';
import { addSourcedDependencies } from './adding/add-dependencies.js';
import { addRequiredSkill } from './adding/add-required.js';
import { addRemotePlugins, addSource, placeModule, unknownModule, warnOfPassedOver } from './adding/add-source.js';
import { expectPicks } from './adding/expect-picks.js';
import { makeWayForVersionSeven } from './core-rules.js';
import { chooseVersions, readSelected } from './read-selected.js';
import { fromLock, offersOf, partsOf, type SelectedModule, type Selection } from './selection.js';

function startingPoint(lock: Lock | undefined, request: Request, pool: SourcePool): Selection {
  const selection: Selection = new Map(lock?.modules.map((module) => [module.code, fromLock(module, pool.place.root)]));
  if (!request.useGlobal) return selection;
  const home = globalPlace();
  const modules = readRecords(home, pool.listener.warn).lock?.modules;
  if (!modules) throw notInstalled(home);
  for (const module of modules)
    selection.set(module.code, { ...fromLock(module, home.root), recorded: undefined, inherited: module });
  return selection;
}

function applyRemovals(selection: Selection, names: readonly string[]): void {
  for (const selected of selection.values()) {
    const extensions = selected.extensions.filter(({ extension }) => !names.includes(extension as string));
    if (names.includes(selected.code)) selection.delete(selected.code);
    else if (extensions.length < selected.extensions.length)
      selection.set(selected.code, { ...selected, extensions, recorded: undefined });
  }
}

/** The sources in use, core's first, and then ours. They are opened only as far as the search goes. */
export async function* knownSources(
  selection: Selection,
  request: Request,
  pool: SourcePool,
): AsyncGenerator<OpenSource> {
  for (const { source, channel, locked, offer } of [...selection.values()].flatMap(partsOf)) {
    try {
      const wanted = { channel, locked: request.refresh && !locked?.pinned ? undefined : locked };
      if (source) yield offer?.from ?? (await pool.open(source, wanted));
    } catch (error) {
      if (!isOutOfReach(error)) throw error;
    }
  }
  yield await pool.open(BUNDLED);
}

/** Adds the module of this name, wherever it is to be found. Otherwise returns the names that there are. */
async function addByName(
  selection: Selection,
  name: string,
  request: Request,
  pool: SourcePool,
): Promise<string[] | undefined> {
  const known = [...SHORT_CODES.keys()];
  for await (const from of knownSources(selection, request, pool)) {
    const found = from.modules.find((module) => namesOf(module).includes(name));
    if (found) {
      const global = from.modules.filter(
        ({ definition, extension }) => definition.global && !extension && !selection.has(definition.code),
      );
      for (const module of [...global, found]) placeModule(selection, from, module);
      return undefined;
    }
    known.push(...from.modules.flatMap(namesOf));
  }
  const short = SHORT_CODES.get(name);
  if (!short) return known;
  selection.set(name, {
    code: name,
    base: { source: parseSource(short.source, ''), channel: 'stable' },
    extensions: [],
  });
  return undefined;
}

async function addSources(selection: Selection, request: Request, pool: SourcePool): Promise<string[]> {
  const satisfied: string[] = [];
  const sources = (request.sources ?? []).map((text) => parseSource(text, request.cwd ?? process.cwd()));
  const opened = await allInOrder(sources.map((source) => pool.open(source, { channel: request.channel })));
  warnOfPassedOver(opened, pool.listener.warn);
  for (const from of opened.toSorted((a, b) => Number(b.isDistribution) - Number(a.isDistribution))) {
    if (!pool.place.global) warnIfUnshared(from, pool.place.root, pool.listener.warn);
    // A module that `--modules` can find by itself, or core, is the base of one with the same code in a custom source.
    for (const code of from.isDistribution || request.onlyFromSources ? [] : (request.modules ?? [])) {
      const base = baseIn(from, code) && !selection.has(code) && baseIn(await pool.open(BUNDLED), code);
      if (base) await addByName(selection, code, request, pool);
    }
    const remote = await addRemotePlugins(selection, from, request, pool);
    const modules = request.modules?.filter((name) => !remote.includes(name));
    // `--skill` is about the plugins that were fetched, unless the request names others too.
    if (!remote.length || modules?.length) satisfied.push(...addSource(selection, from, { ...request, modules }, pool));
    satisfied.push(...remote);
  }
  return satisfied;
}

function dependenciesOf(selected: SelectedModule): string[] {
  const codes = partsOf(selected).flatMap(({ offer }) => offer?.found.definition.dependencies ?? []);
  return selected.held ? (selected.recorded?.dependencies ?? []) : codes.filter((code) => code !== selected.code);
}

/** Bare skills that have gained a module.yaml go by the code that it declares. */
function takeDeclaredCode(selection: Selection, selected: SelectedModule): void {
  const { derived, offer } = selected.base;
  if (!derived || !offer || hasDerivedCode(offer.found)) return;
  const { code } = offer.found.definition;
  const holder = selection.get(code);
  if (holder && holder.base.offer?.from.label !== offer.from.label) return;
  selection.delete(selected.code);
  if (!holder || holder === selected)
    selection.set(code, {
      code,
      base: { ...selected.base, derived: undefined },
      extensions: [],
      inherited: selected.recorded,
    });
}

/** A module that is held keeps the rules that it has installed. */
function adoptPolicy(selected: SelectedModule, { policy }: SourcePool): void {
  if (!selected.held) policy.adopt(selected.code, offersOf(selected));
}

async function readWithDependencies(
  selection: Selection,
  request: Request,
  pool: SourcePool,
  notes: Diagnostic[],
): Promise<void> {
  await allInOrder([...selection.values()].map((selected) => readSelected(selected, request, pool)));
  for (const selected of selection.values()) adoptPolicy(selected, pool);
  // A Map's iterator also visits what is added while it runs.
  for (const selected of selection.values()) {
    await readSelected(selected, request, pool);
    adoptPolicy(selected, pool);
    takeDeclaredCode(selection, selected);
    await addSourcedDependencies(selection, selected, request, pool, notes);
    for (const code of dependenciesOf(selected).filter((needed) => !selection.has(needed))) {
      const isRemoved = request.remove?.includes(code);
      if (!isRemoved && !(await addByName(selection, code, request, pool))) continue;
      throw new BmadError({
        code: 'missing-dependency',
        message: `the module ${selected.code} needs "${code}"${isRemoved ? '' : ', which none of the sources has'}`,
        hint: isRemoved ? `Remove both: bmad remove ${selected.code} ${code}` : 'Add its source first with `bmad add`.',
      });
    }
  }
}

/** Plain skills run by themselves. A module has questions, help rows or files in `_bmad/`, which core serves. */
function needsCore({ code, base }: SelectedModule): boolean {
  return code !== 'core' && (base.offer ? !['bare', 'plugin'].includes(base.offer.found.form) : !base.derived);
}

/** Core comes when a module needs it, and goes only when it is told to. */
async function decideCore(selection: Selection, request: Request, pool: SourcePool): Promise<void> {
  const needing = [...selection.values()].filter(needsCore).map(({ code }) => code);
  const isNamed = request.modules?.includes('core');
  if (request.core === false && !needing.length && !isNamed) selection.delete('core');
  if (!needing.length) return;
  const message = `core is needed by ${needing.join(', ')}`;
  if (request.remove?.includes('core'))
    throw new BmadError({
      code: 'core-needed',
      message,
      hint: `Remove them too: bmad remove core ${needing.join(' ')}`,
    });
  if (request.core === false) pool.listener.warn({ code: 'core-needed', message: `${message}, so it is installed` });
  if (selection.has('core')) return;
  await addByName(selection, 'core', request, pool);
  await readSelected(selection.get('core') as SelectedModule, request, pool);
}

/** By code and not by the order of flags, so that the same choices give the same bytes. */
function inDependencyOrder(selection: Selection): SelectedModule[] {
  const ordered = new Set<SelectedModule>();
  const visit = (code: string, chain: string[]) => {
    const selected = selection.get(code) as SelectedModule;
    if (chain.includes(code)) {
      const message = `these modules depend on each other: ${[...chain.slice(chain.indexOf(code)), code].join(' → ')}`;
      throw new BmadError({
        code: 'dependency-cycle',
        message,
        hint: 'Remove one of the dependencies from its module.yaml.',
      });
    }
    if (ordered.has(selected)) return;
    for (const needed of dependenciesOf(selected)) visit(needed, [...chain, code]);
    ordered.add(selected);
  };
  for (const code of ['core', ...[...selection.keys()].sort()]) if (selection.has(code)) visit(code, []);
  return [...ordered];
}

/**
 * The lock's modules as the request changes them, each with its sources read, in the order of their layers.
 * `notes` gets what came unasked, and `adopt` adds the skills that are taken over from another installer.
 */
export async function selectModules(
  lock: Lock | undefined,
  request: Request,
  pool: SourcePool,
  { notes = [], adopt }: { notes?: Diagnostic[]; adopt?(selection: Selection): void } = {},
): Promise<SelectedModule[]> {
  if (request.uninstall) return [];
  const selection = startingPoint(lock, request, pool);
  adopt?.(selection);
  const isFresh = !lock && !selection.size;
  const dropsCore = request.core === false || request.remove?.includes('core');
  applyRemovals(selection, request.remove ?? []);
  expectPicks(selection, request, pool);
  const satisfied = await addSources(selection, request, pool);
  if (isFresh && !dropsCore && !request.sources?.length)
    addSource(selection, await pool.open(BUNDLED), { modules: request.modules }, pool);

  const has = (name: string) =>
    selection.get(name)?.base.source ||
    [...selection.values()].some(({ extensions }) => extensions.some((part) => part.extension === name));
  const comesWithCore = (isFresh || selection.has('core')) && !dropsCore;
  for (const name of [...(comesWithCore ? ['core'] : []), ...(request.modules ?? [])]) {
    const known = satisfied.includes(name) || has(name) ? undefined : await addByName(selection, name, request, pool);
    if (known && !selection.has(name)) throw unknownModule(name, known);
  }
  chooseVersions(selection, request);
  if (lock && request.update?.length) await limitUpdate(selection, request.update, lock, pool.place);
  const tried = new Set<string>();
  do await readWithDependencies(selection, request, pool, notes);
  while (await addRequiredSkill(selection, request, pool, { tried, notes }));
  const isNeeded = (code: string) => [...selection.values()].some((other) => dependenciesOf(other).includes(code));
  if (makeWayForVersionSeven(selection, lock, request, isNeeded))
    await readSelected(selection.get('core') as SelectedModule, request, pool);
  await decideCore(selection, request, pool);
  return inDependencyOrder(selection);
}
