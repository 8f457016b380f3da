import { BmadError, type Diagnostic } from '../../files/errors.js';
import { findCycles } from '../../files/find-cycles.js';
import { hasDerivedCode } from '../../modules/find-modules.js';
import type { Lock } from '../../project/lock/lock.js';
import { inLayerOrder } from '../../project/lock/lock-entries.js';
import { baseIn } from '../../sources/find-module.js';
import { BUNDLED } from '../../sources/kinds/bundled.js';
import { parseSource } from '../../sources/parse-source.js';
import { allInOrder } from '../../sources/side-by-side.js';
import type { SourcePool } from '../../sources/source-pool.js';
import { warnIfUnshared } from '../../sources/warn-if-unshared.js';
import type { Addition, Intent } from '../intent/intent.js';
import { addByName } from './adding/add-by-name.js';
import type { DependencyContext } from './adding/add-dependencies.js';
import { addSourcedDependencies } from './adding/add-dependencies.js';
import { addRequiredSkill } from './adding/add-required.js';
import { addPicks, addSource, unknownModule, warnOfPassedOver } from './adding/add-source.js';
import { expectPicks } from './adding/expect-picks.js';
import { placeModule } from './adding/place-module.js';
import {
  decideCore,
  impliedModules,
  impliedNeeds,
  isLeftToTeam,
  makeWayForVersionSeven,
  takesDefaults,
} from './core-rules.js';
import { addEntries } from './entries/add-entries.js';
import type { WrittenEntries } from './entries/name-entries.js';
import { writtenEntries } from './entries/name-entries.js';
import { giveNewAddress } from './following/follow-folder.js';
import { chooseVersions, readSelected } from './read-selected.js';
import {
  dependenciesOf,
  fromStanding,
  offersOf,
  partsOf,
  type SelectedModule,
  type Selection,
  withClaims,
} from './selection.js';

const read = (
  selected: SelectedModule,
  { refresh, options: { frozen }, skills: { renames } }: Intent,
  pool: SourcePool,
) => readSelected(selected, { refresh, frozen, renames }, pool);

/** Returns the names of the modules that this satisfied. */
async function addSources(selection: Selection, { refresh, ...intent }: Intent, pool: SourcePool): Promise<string[]> {
  const additions = intent.additions.filter(({ rewritten }) => !rewritten);
  const satisfied: string[] = [];
  const sources = additions.map(({ address, base }) => parseSource(address, base));
  const opened = await allInOrder(sources.map((source, at) => pool.open(source, { channel: additions[at]?.channel })));
  warnOfPassedOver(opened, pool.listener.warn);
  const pairs = opened.map((from, at) => ({ from, picks: additions[at] as Addition }));
  for (const { from, picks } of pairs.sort((a, b) => Number(b.from.isDistribution) - Number(a.from.isDistribution))) {
    if (!pool.place.global && !intent.beside) warnIfUnshared(from, pool.place.root, pool.listener.warn);
    // A module that `--modules` can find by itself is the base of one with the same code in a custom source.
    for (const code of from.isDistribution || picks.isStrict ? [] : (picks.modules ?? [])) {
      const base = baseIn(from, code) && !selection.has(code) && baseIn(await pool.open(BUNDLED), code);
      if (base) await addByName(selection, code, refresh, pool);
    }
    await giveNewAddress(selection, from, pool);
    satisfied.push(...(await addPicks(selection, from, picks, pool)));
  }
  return satisfied;
}

async function addModules(selection: Selection, intent: Intent, pool: SourcePool): Promise<void> {
  const satisfied = await addSources(selection, intent, pool);
  if (takesDefaults(intent)) addSource(selection, await pool.open(BUNDLED), { modules: intent.modules }, pool);
  const has = (name: string) =>
    selection.get(name)?.base.source ||
    [...selection.values()].some(({ extensions }) => extensions.some((part) => part.extension === name));
  for (const name of [...impliedModules(selection, intent), ...(intent.modules ?? [])]) {
    const present = selection.get(name);
    if (present) present.base.isSpare = false;
    if (satisfied.includes(name) || has(name)) continue;
    const known = await addByName(selection, name, intent.refresh, pool);
    if (known && !selection.has(name)) throw unknownModule(name, known);
  }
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

/** The modules that an entry or a command wants, and those that these need as far as they have been read. */
function wantedModules(selection: Selection): Set<SelectedModule> {
  const wanted = new Set(
    [...selection.values()].filter((selected) => partsOf(selected).some(({ isSpare }) => !isSpare)),
  );
  for (const selected of wanted) {
    const isRead = selected.base.offer ?? selected.held;
    for (const code of isRead ? [...dependenciesOf(selected), ...impliedNeeds(selected)] : []) {
      const needed = selection.get(code);
      if (needed) wanted.add(needed);
    }
  }
  return wanted;
}

async function addNeeds(selection: Selection, selected: SelectedModule, context: DependencyContext): Promise<void> {
  const { intent, pool } = context;
  await addSourcedDependencies(selection, selected, context);
  for (const code of dependenciesOf(selected).filter(
    (needed) => !selection.has(needed) && !isLeftToTeam(needed, intent),
  )) {
    const isRemoved = intent.dropped.includes(code);
    if (!isRemoved && !(await addByName(selection, code, intent.refresh, pool, { isSpare: true }))) continue;
    throw new BmadError({
      code: 'missing-dependency',
      message: `the module ${selected.code} needs "${code}"${isRemoved ? '' : ', which none of the sources has'}`,
      hint: isRemoved ? `Remove both: bmad remove ${selected.code} ${code}` : 'Add its source first with `bmad add`.',
    });
  }
}

/** Reads what is wanted, then what that needs, and so on. The modules of one round are fetched side by side. */
async function readWithDependencies(selection: Selection, context: DependencyContext): Promise<void> {
  const { intent, pool } = context;
  const done = new Set<SelectedModule>();
  for (;;) {
    const round = [...wantedModules(selection)].filter((selected) => !done.has(selected));
    if (!round.length) return;
    await allInOrder(round.map((selected) => read(selected, intent, pool)));
    for (const selected of intent.beside ? [] : round) adoptPolicy(selected, pool);
    for (const selected of round) {
      done.add(selected);
      // Once more, under the policies that this round has brought.
      await read(selected, intent, pool);
      takeDeclaredCode(selection, selected);
      await addNeeds(selection, selected, context);
    }
  }
}

/** By code and not by the order of flags, so that the same choices give the same bytes. */
function inDependencyOrder(selection: Selection): SelectedModule[] {
  const ordered = inLayerOrder(selection, dependenciesOf);
  const needs = (selected: SelectedModule) => dependenciesOf(selected).flatMap((code) => selection.get(code) ?? []);
  const codes = findCycles(ordered.toReversed(), needs)[0]?.map(({ code }) => code);
  if (!codes) return ordered;
  throw new BmadError({
    code: 'dependency-cycle',
    message: `these modules depend on each other: ${[...codes, codes[0]].join(' → ')}`,
    hint: 'Remove one of the dependencies from its module.yaml.',
  });
}

/**
 * The modules that an intent comes to, each with its sources read, in the order of their layers. Those in `setBack`
 * take the place of what the intent says of them. The notes name what came unasked.
 */
export async function selectModules(
  intent: Intent,
  lock: Lock | undefined,
  setBack: readonly SelectedModule[],
  pool: SourcePool,
): Promise<{ selected: SelectedModule[]; written: WrittenEntries; notes: Diagnostic[] }> {
  const notes: Diagnostic[] = [];
  if (intent.isUninstall) return { selected: [], written: new Map(), notes };
  const selection: Selection = new Map(intent.standing.map((module) => [module.record.code, fromStanding(module)]));
  expectPicks(selection, intent, pool);
  await addEntries(selection, intent, pool);
  const written = writtenEntries(selection, pool);
  for (const selected of selection.values()) {
    const extensions = selected.extensions.filter(({ isSpare }) => !isSpare);
    if (extensions.length < selected.extensions.length) Object.assign(selected, { extensions, recorded: undefined });
    if (intent.dropped.includes(selected.code)) selection.delete(selected.code);
  }
  for (const { from, found, offered } of intent.traced) placeModule(selection, from, found, { asked: [offered] });
  if (intent.traced.length) expectPicks(selection, intent, pool);
  await addModules(selection, intent, pool);
  chooseVersions(selection, intent.versions);
  for (const selected of setBack) {
    const present = selection.get(selected.code);
    if (present) selection.set(selected.code, withClaims(selected, partsOf(present)));
  }

  const tried = new Set<string>();
  const context = { intent, pool, notes, met: new Map() };
  do await readWithDependencies(selection, context);
  while (await addRequiredSkill(selection, intent, pool, { tried, notes }));
  const wanted = wantedModules(selection);
  for (const selected of selection.values())
    if (!wanted.has(selected) || (selected.base.isSpare && isLeftToTeam(selected.code, intent)))
      selection.delete(selected.code);
  makeWayForVersionSeven(selection, lock, intent);
  for (const code of decideCore(selection, intent, pool.listener.warn))
    await addByName(selection, code, intent.refresh, pool, { isSpare: true });
  for (const selected of selection.values())
    if (!selected.base.offer && !selected.held) await read(selected, intent, pool);
  return { selected: inDependencyOrder(selection), written, notes };
}
