// The dependencies of a module.yaml that say where they are. Each follows the module that declares it.

import path from 'node:path';
import type { Diagnostic } from '../../../files/errors.js';
import { BmadError } from '../../../files/errors.js';
import type { OfferedSkill } from '../../../modules/collections/offered-skill.js';
import type { SourcedDependency } from '../../../modules/module.js';
import type { Revision } from '../../../project/lock/revision.js';
import type { Place } from '../../../project/place.js';
import type { Offer } from '../../../sources/find-module.js';
import { baseIn, isOutOfReach } from '../../../sources/find-module.js';
import { findSkill } from '../../../sources/find-skill.js';
import { namedSource } from '../../../sources/named-source.js';
import type { OpenSource } from '../../../sources/open-source.js';
import type { Source } from '../../../sources/source.js';
import type { SourcePool } from '../../../sources/source-pool.js';
import type { Intent } from '../../intent/intent.js';
import { meetPluginDependencies } from '../plugins/meet-dependencies.js';
import type { SelectedModule, Selection } from '../selection.js';
import { offersOf, takesSkill } from '../selection.js';
import { placeModule } from './place-module.js';

export interface DependencyContext {
  intent: Intent;
  pool: SourcePool;
  notes: Diagnostic[];
  /** By the label of each source that has been asked for in this run, and its pick, the modules that met it. */
  met: Map<string, string[]>;
}

const takesPick = ({ base }: SelectedModule, { pickedSkill }: Source): boolean =>
  !pickedSkill || takesSkill(base, pickedSkill);

/** The revision that a dependency keeps: that of a baseline whose module needs it, else its own until it is updated. */
function revisionFor(
  label: string,
  needer: SelectedModule,
  present: SelectedModule | undefined,
  intent: Intent,
): Revision | undefined {
  const pins = needer.base.followsBaseline ? intent.baselines.flatMap((baseline) => baseline.pins ?? []) : [];
  const stays = !intent.refresh || needer.stays || present?.base.locked?.pinned;
  return pins.findLast(({ source }) => source === label) ?? (stays ? present?.base.locked : undefined);
}

function offersFor(
  { code }: SourcedDependency,
  from: OpenSource,
  needer: string,
  place: Place,
): (Offer & { asked?: OfferedSkill[] })[] {
  const { pickedSkill } = from.source;
  const named = code ? [baseIn(from, code) ?? []].flat() : from.modules.filter(({ extension }) => !extension);
  if (pickedSkill) {
    const { found, offered } = findSkill(from, pickedSkill, place, code ? named : []);
    return [{ from, found, asked: [offered] }];
  }
  if (named.length) return named.map((found) => ({ from, found }));
  throw new BmadError({
    code: 'missing-dependency',
    message: `the module ${needer} needs "${code}" from ${from.label}, which does not have it`,
    hint: 'Add its source first with `bmad add`.',
  });
}

function bring(
  selection: Selection,
  { from, found, asked }: Offer & { asked?: OfferedSkill[] },
  needer: SelectedModule,
  context: DependencyContext,
): string {
  const { code } = found.definition;
  const present = selection.get(code);
  const isTaken = present && !present.base.derived && !present.base.isSpare;
  if (isTaken || context.intent.dropped.includes(code)) return code;
  const before = new Map(selection);
  const placed = placeModule(selection, from, found, { asked, isSpare: true });
  (selection.get(placed) as SelectedModule).base.followsBaseline = needer.base.followsBaseline;
  const message = `${needer.code} needs the module ${placed}, so it comes too, from ${from.label}`;
  if (!before.has(placed)) context.notes.push({ code: 'dependency-added', message });
  return placed;
}

/** The codes of the modules that meet a dependency. One that the project file names stays, wherever it came from. */
async function meet(
  dependency: SourcedDependency,
  { from, found }: Offer,
  needer: SelectedModule,
  selection: Selection,
  context: DependencyContext,
): Promise<string[]> {
  const { intent, pool, met } = context;
  const { code, address } = dependency;
  if (code && (intent.dropped.includes(code) || (selection.has(code) && !selection.get(code)?.base.isSpare)))
    return [code];
  const base = found.home?.path ?? from.folder;
  const target = address.startsWith('.') ? path.resolve(base, address) : undefined;
  const sibling = from.modules.find(({ home }) => home !== undefined && home.path === target);
  const isThere = sibling && selection.get(sibling.definition.code)?.base.offer?.found === sibling;
  if (sibling) return [isThere ? sibling.definition.code : bring(selection, { from, found: sibling }, needer, context)];

  const source = namedSource(address, base, from);
  const label = pool.label(source);
  const alike = [...selection.values()].filter(
    (other) => other.base.source?.identity === source.identity && (code ?? other.code) === other.code,
  );
  const named = alike.filter((other) => !other.base.isSpare && takesPick(other, source));
  if (named.length) return named.map((other) => other.code);
  const spare = alike.filter((other) => other.base.isSpare);
  const taken = spare.filter((other) => [...met.values()].flat().includes(other.code));
  const rival = taken.find((other) => pool.label(other.base.source as Source) !== label);
  if (rival) {
    const message = `${needer.code} needs ${label}, and another module has brought ${pool.label(rival.base.source as Source)}, which stays`;
    pool.listener.warn({
      code: 'dependency-differs',
      message,
      hint: `To decide it yourself, run \`bmad add ${label}\`.`,
    });
    return [rival.code];
  }
  const whole = taken.filter((other) => !other.base.only);
  if (source.pickedSkill && whole.length) return whole.map((other) => other.code);

  const key = JSON.stringify([label, code, source.pickedSkill]);
  const installed = spare.filter((other) => pool.label(other.base.source as Source) === label);
  try {
    if (met.has(key)) return met.get(key) as string[];
    const opened = await pool.open(source, { locked: revisionFor(label, needer, installed[0], intent) });
    const offers = offersFor(dependency, opened, needer.code, pool.place);
    met.set(
      key,
      offers.map((offer) => bring(selection, offer, needer, context)),
    );
    return met.get(key) as string[];
  } catch (error) {
    // It is read again as any installed module is, and is then held.
    if (!isOutOfReach(error) || !installed.length) throw error;
    return installed.map((other) => other.code);
  }
}

export async function addSourcedDependencies(
  selection: Selection,
  needer: SelectedModule,
  context: DependencyContext,
): Promise<void> {
  const needed: string[] = [];
  for (const offer of offersOf(needer)) {
    for (const dependency of offer.found.definition.sourcedDependencies)
      needed.push(...(await meet(dependency, offer, needer, selection, context)));
  }
  needer.alsoNeeds = [...needed, ...(await meetPluginDependencies(selection, needer, context))];
}
