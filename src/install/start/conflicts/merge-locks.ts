import semverCompare from 'semver/functions/compare.js';
import validVersion from 'semver/functions/valid.js';
import { fromPlain, isTable, type Table, tableAt, toPlain, type Value, valueText } from '../../../files/values.js';
import { FORMATS } from '../../../project/formats.js';
import type { Lock, LockedModule, Origin } from '../../../project/lock/lock.js';
import { inLayerOrder } from '../../../project/lock/lock-entries.js';
import { renamesBetween } from '../../../project/lock/pair-skills.js';
import { deriveCode } from '../../../project/names.js';
import type { Wishes } from '../../../project/wishes.js';
import { saysTheSame } from '../../../project/wishes.js';
import { mapSides, type Side, type Sides } from './conflict-markers.js';
import {
  areTables,
  type Decide,
  type MergeSlot,
  mergeSets,
  mergeTables,
  type Settle,
  sidesAt,
} from './merge-values.js';

export interface LockRules {
  decide: Decide;
  /** The same for every version of a source. */
  identityOf(origin: Origin): string;
  /** Whether this is known to be the revision that the source has now. */
  isCurrent(origin: Origin): boolean;
}

/** The lock as a table, with its modules and their extensions by name. */
function asTable(lock: Lock): Table {
  const byName = <Item>(items: Item[], nameOf: (item: Item) => string) =>
    Object.fromEntries(items.map((item) => [nameOf(item), item]));
  const modules = lock.modules.map(({ extensions, ...module }) => ({
    ...module,
    extensions: byName(extensions ?? [], ({ name }) => name),
  }));
  // These two have rules of their own.
  const { wishes: _wishes, baselines: _baselines, ...rest } = lock;
  return fromPlain(JSON.parse(JSON.stringify({ ...rest, modules: byName(modules, ({ code }) => code) }))) as Table;
}

function asModule(table: Value): LockedModule {
  const extensions = [...tableAt(table, ['extensions']).values()].map(toPlain);
  return { ...(toPlain(table) as object), extensions: extensions.length ? extensions : undefined } as LockedModule;
}

function higherVersion(ours = '', theirs = ''): Side | undefined {
  const order = validVersion(ours, true) && validVersion(theirs, true) ? semverCompare(ours, theirs, true) : 0;
  if (order === 0) return undefined;
  return order > 0 ? 'ours' : 'theirs';
}

const addressOf = (origin?: Origin) => origin && `${origin.source} ${origin.channel}`;
const revisionOf = (origin?: Origin) => origin && `${addressOf(origin)} ${origin.resolved} ${origin.integrity}`;

function describeOrigin({ source, channel, ref, resolved, integrity }: Origin): string {
  const at = [ref, (resolved ?? integrity)?.slice(0, 12)].filter(Boolean).join(' ');
  return `${source}${channel ? ` (${channel})` : ''}${at ? ` at ${at}` : ''}`;
}

/** Whose source and revision a module gets. It is always one that a side has, so a merge upgrades nothing. */
function chooseRevision(subject: string, { base, ours, theirs }: Sides<Origin>, rules: LockRules): Side {
  if ([revisionOf(ours), revisionOf(base)].includes(revisionOf(theirs))) return 'ours';
  if (revisionOf(ours) === revisionOf(base)) return 'theirs';
  if (addressOf(ours) === addressOf(theirs)) {
    const later = higherVersion(ours.ref, theirs.ref) ?? higherVersion(ours.resolved, theirs.resolved);
    if (later) return later;
    if (rules.isCurrent(ours)) return 'ours';
    if (rules.isCurrent(theirs)) return 'theirs';
  }
  // A pin or a new address is someone's choice, and the other side only took what came.
  if (addressOf(ours) !== addressOf(base) && addressOf(theirs) === addressOf(base)) return 'ours';
  if (addressOf(theirs) !== addressOf(base) && addressOf(ours) === addressOf(base)) return 'theirs';
  return rules.decide({ subject, kind: 'revision', ours: describeOrigin(ours), theirs: describeOrigin(theirs) });
}

const isNameList = (value: MergeSlot) =>
  value === undefined || (Array.isArray(value) && value.every((item) => typeof item === 'string'));

/** The rule for any field, named here or not: maps merge by key, lists of names as sets, and the rest by `settle`. */
function byShape(settle: Settle): Settle {
  const merge: Settle = (sides, keys) => {
    if (areTables(sides)) return mergeTables(sides, merge, keys);
    if (![sides.base, sides.ours, sides.theirs].every(isNameList)) return settle(sides, keys);
    return mergeSets(mapSides(sides, (list) => (list ?? []) as string[])).sort();
  };
  return merge;
}

/** Merges the records of a module or an extension. One that a side removed is gone, whatever the other did to it. */
function mergeOrigins(sides: Sides<MergeSlot>, subject: string, rules: LockRules): MergeSlot {
  if (!isTable(sides.ours) || !isTable(sides.theirs)) return undefined;
  const side = chooseRevision(
    subject,
    mapSides(sides, (table) => toPlain(table as Table) as Origin),
    rules,
  );
  const others = byShape((values) => values[side]);
  const merged = mergeTables(sides, (values, keys) => {
    // With no `only` a side has all the skills.
    if (keys[0] === 'only' && !(values.ours && values.theirs)) return undefined;
    if (keys[0] !== 'extensions') return others(values, keys);
    return mergeTables(values, (extension, [name]) => mergeOrigins(extension, name as string, rules));
  });
  if (!sides.base && !(sides.ours.has('only') && sides.theirs.has('only'))) merged.delete('only');
  // The single values, such as source, ref and version, describe one revision together.
  const isSingle = ([, value]: [string, Value]) => typeof value !== 'object';
  return new Map([...[...merged].filter((field) => !isSingle(field)), ...[...(sides[side] as Table)].filter(isSingle)]);
}

/** Two branches may have made the same code from the names of two sources. Theirs then gets the next free one. */
function withOwnCodes({ base, ours, theirs }: Sides<Lock>, { identityOf }: LockRules): Lock {
  const find = (lock: Lock | undefined, code: string) => lock?.modules.find((module) => module.code === code);
  const modules = theirs.modules.map((module) => {
    const rival = find(base, module.code) ? undefined : find(ours, module.code);
    if (!rival?.derived || !module.derived || identityOf(rival) === identityOf(module)) return module;
    return { ...module, code: deriveCode(module.code, (code) => Boolean(find(ours, code) ?? find(theirs, code))) };
  });
  return { ...theirs, modules };
}

function withoutSkill(module: LockedModule, skill: string): LockedModule {
  const others = (names: string[]) => names.filter((name) => name !== skill);
  const omit = <Entry>(map?: Record<string, Entry>) =>
    map && Object.fromEntries(Object.entries(map).filter(([name]) => name !== skill));
  const { skills, only, bySkill, overrides, placements } = module;
  return {
    ...module,
    skills: others(skills),
    only: only && others(only),
    bySkill: omit(bySkill),
    overrides: omit(overrides),
    placements: omit(placements),
  };
}

/** Where both sides renamed a skill, and differently, the name that is not chosen is taken out of its side. */
function withOneNameEach(locks: Sides<Lock>, { decide }: LockRules): Sides<Lock> {
  const sides = { ...locks };
  const theirNames = new Map(renamesBetween(locks.base, locks.theirs).map(({ from, to }) => [from, to]));
  for (const { from, to: ours } of renamesBetween(locks.base, locks.ours)) {
    const theirs = theirNames.get(from) ?? ours;
    if (theirs === ours) continue;
    const loser =
      decide({ subject: `the name of ${from}`, kind: 'other', ours, theirs }) === 'ours' ? 'theirs' : 'ours';
    const modules = sides[loser].modules.map((module) => withoutSkill(module, { ours, theirs }[loser]));
    sides[loser] = { ...sides[loser], modules };
  }
  return sides;
}

/** Only what both sides agree on counts as installed. Any other entry is read again, at the revisions of this lock. */
function mergeWishesOf({ ours, theirs }: Sides<Lock>): Wishes | undefined {
  if (!ours.wishes && !theirs.wishes) return undefined;
  const their = new Map(Object.entries(theirs.wishes?.sources ?? {}));
  const entries = Object.entries({ ...theirs.wishes?.sources, ...ours.wishes?.sources }).flatMap(([name, entry]) => {
    return saysTheSame(entry, their.get(name) ?? entry) ? [[name, entry]] : [];
  });
  return { ...ours.wishes, sources: Object.fromEntries(entries) };
}

function mergeBaselines(locks: Sides<Lock>, rules: LockRules): Lock['baselines'] {
  const { base, ours, theirs } = mapSides(
    locks,
    ({ baselines = [] }) => new Map(baselines.map((one) => [one.name, one])),
  );
  const merged = [...new Set([...ours.keys(), ...theirs.keys()])].flatMap((name) => {
    const [our, their] = [ours.get(name), theirs.get(name)];
    if (!our || !their) return our ?? their ?? [];
    const sides = { base: base?.get(name), ours: our, theirs: their };
    return sides[chooseRevision(name, sides, rules)];
  });
  return merged.length ? merged : undefined;
}

/** Both sides' changes to a lock. Its hashes are a best guess, which the install that follows puts right. */
export function mergeLocks(locks: Sides<Lock>, rules: LockRules): Lock {
  const sides = mapSides(withOneNameEach({ ...locks, theirs: withOwnCodes(locks, rules) }, rules), asTable);
  const others = byShape(({ ours, theirs }, keys) => {
    if (keys[0] === 'bmad') return higherVersion(ours as string, theirs as string) === 'theirs' ? theirs : ours;
    if (ours === undefined || theirs === undefined) return ours ?? theirs;
    if (['format', 'files', 'teamView'].includes(keys[0] as string)) return ours;
    const shown = { ours: valueText(ours), theirs: valueText(theirs) };
    return { ours, theirs }[rules.decide({ subject: keys.join('.'), kind: 'other', ...shown })];
  });
  const merged = mergeTables(sides, (values, keys) =>
    keys[0] === 'modules'
      ? mergeTables(values, (module, [code]) => mergeOrigins(module, code as string, rules))
      : others(values, keys),
  );

  const modules = new Map([...tableAt(merged, ['modules'])].map(([code, table]) => [code, asModule(table)]));
  // A module that one side removed stays if the other side added one that needs it. The loop visits those too.
  for (const { dependencies = [] } of modules.values()) {
    for (const code of dependencies.filter((needed) => !modules.has(needed))) {
      const { ours, theirs } = sidesAt(sidesAt(sides, 'modules'), code);
      if (ours ?? theirs) modules.set(code, asModule((ours ?? theirs) as Table));
    }
  }
  return {
    ...(toPlain(merged) as Lock),
    format: FORMATS.lock,
    wishes: mergeWishesOf(locks),
    baselines: mergeBaselines(locks, rules),
    modules: inLayerOrder(modules, ({ dependencies }) => dependencies),
  };
}
