import { UsageError } from '../../files/errors.js';
import { suggest } from '../../files/text/nearest.js';
import { isKeptOutOfGit, mergeWishes } from '../../overrides/layers/merge-wishes.js';
import type { Lock, LockedModule } from '../../project/lock/lock.js';
import { originsOf } from '../../project/lock/lock.js';
import type { Place } from '../../project/place.js';
import { skillFoldersOf } from '../../targets/skill-folders.js';
import type { Baseline } from '../start/baselines/baseline.js';
import type { Start } from '../start/find-start.js';
import type { Request, SourcePicks } from '../start/request.js';
import { choosePlacing, groupNames } from './choose-placing.js';
import { chooseTools } from './choose-tools.js';
import type { EntryChanges } from './compare-entries.js';
import { compareEntries } from './compare-entries.js';
import type { Claim, Intent, StandingModule } from './intent.js';

const ownNames = ({ code, extensions = [] }: LockedModule) => [code, ...extensions.map(({ name }) => name)];

/** The modules that a name stands for: a module's or an extension's name comes before a skill's, and that before an entry's. */
function modulesNamed(name: string, { modules, baselines = [] }: Lock, { global }: Place): string[] {
  const found =
    modules.find((module) => ownNames(module).includes(name)) ?? modules.find(({ skills }) => skills.includes(name));
  const codes = found ? [found.code] : modules.flatMap(({ code, entry }) => (entry === name ? code : []));
  if (codes.length || baselines.some((baseline) => baseline.name === name)) return codes;
  const names = [...modules.flatMap(ownNames), ...modules.flatMap(({ skills }) => skills)];
  const hint = suggest(name, names, `\`bmad status${global ? ' --global' : ''}\` shows the modules.`);
  throw new UsageError({ code: 'unknown-module', message: `no installed module or skill is called "${name}"`, hint });
}

/** `remove` also takes the name of an entry, for all that came of it, and of a baseline, which has gone by now. */
function removedNames(names: readonly string[], lock: Lock | undefined): string[] {
  const known = new Set(lock?.modules.flatMap((module) => [...ownNames(module), ...module.skills]));
  return names.flatMap((given) => {
    if (known.has(given)) return given;
    const parts = originsOf(lock).flatMap(({ name, origin }) => (origin.entry === given ? name : []));
    return parts.length || lock?.baselines?.some(({ name }) => name === given) ? parts : given;
  });
}

function standingModules(
  { snapshot, records, inherited }: Start,
  remove: string[],
  stays: (code: string, claims: Claim[]) => boolean,
  { claimOf }: EntryChanges,
): StandingModule[] {
  const modules = new Map<string, StandingModule>();
  for (const locked of records.lock?.modules ?? []) {
    const extensions = locked.extensions?.filter(({ name }) => !remove.includes(name));
    const state = extensions?.length === locked.extensions?.length ? 'locked' : 'changed';
    const record = state === 'locked' ? locked : { ...locked, extensions };
    const claims = [record, ...(extensions ?? [])].map((origin) => claimOf(origin, record.code));
    modules.set(record.code, { record, claims, root: snapshot.place.root, state, stays: stays(record.code, claims) });
  }
  for (const record of inherited?.modules ?? [])
    modules.set(record.code, { record, claims: [], root: inherited?.root as string, state: 'inherited' });
  return [...modules.values()].filter(({ record }) => !remove.includes(record.code));
}

function picksOf(address: string, { picks = [], modules, skills }: Request): SourcePicks[] {
  const own = picks.filter((one) => one.address === address);
  return own.length ? own : [{ address, modules, skills }];
}

const LISTS = ['sources', 'modules', 'remove', 'exclude', 'include', 'renames', 'pins', 'next'] as const;

function intentWith(baselines: Baseline[], start: Start, request: Request): Intent {
  const { place } = start.snapshot;
  const { lock } = start.records;
  const { modules, channel, renames = [], exclude = [], shims, update = [] } = request;
  const { force, isPreview, reset, frozen } = request;
  const remove = removedNames(request.remove ?? [], lock);
  // In a takeover the user keeps the skills that they had. The next update moves them on.
  const refresh = Boolean(request.refresh) && !frozen && !start.takenOver;
  // For `update NAME…`, every other module stays at the revision that the lock has.
  const updated = lock && update.length ? update.flatMap((name) => modulesNamed(name, lock, place)) : undefined;
  const isUnnamed = (code: string) => updated !== undefined && !updated.includes(code);
  const { addresses } = start.baselines;
  const team = { ...start.team, extends: addresses.length ? addresses : undefined };
  const changes = compareEntries(start, team, baselines, (code) => refresh && !isUnnamed(code));
  const areHeld = baselines.some(({ pins }) => !pins);
  const stays = (code: string, [claim]: Claim[]) => (claim?.followsBaseline ? areHeld : isUnnamed(code));
  const { tools: merged, gitignore } = mergeWishes([...baselines.map(({ record }) => record.wishes), team]);
  // A baseline that names no tool, or no longer does, takes none away.
  const written = merged?.length || team.tools ? merged : undefined;
  const tools = chooseTools(place, lock, request, written, start.defaultTools);
  const isSkill = (name: string) => lock?.exclude.includes(name) || !groupNames(lock).includes(name);
  const include = request.include?.filter(isSkill) ?? [];
  const moduleNames = lock?.modules.flatMap(ownNames) ?? [];
  const { whole, allowRun } = request;
  const picks = { renames, channel, whole, allowRun, isStrict: request.onlyFromSources, base: start.cwd };
  const added = (request.extend ? [] : (request.sources ?? []))
    .flatMap((address) => picksOf(address, request))
    .map((own) => ({ ...picks, ...own }));
  const next = (request.next ?? []).map((code): [string, undefined] => [code, undefined]);
  const isModule = (name: string) =>
    moduleNames.includes(name) || !baselines.some(({ record }) => record.name === name);
  return {
    tools,
    skillFolders: skillFoldersOf(tools, place),
    baselines,
    team,
    entries: changes.entries,
    hasChoices:
      LISTS.some((list) => request[list]?.length) ||
      (channel ?? shims ?? request.core ?? request.withhold) !== undefined,
    standing: standingModules(start, remove, stays, changes),
    traced: start.traced,
    additions: [...changes.additions, ...added],
    modules,
    dropped: remove,
    isFirst: !lock && !start.inherited?.modules.length && !team.sources && !team.extends,
    isUninstall: request.uninstall ?? false,
    refresh,
    versions: { moves: [...next, ...(request.pins ?? []).filter(([name]) => isModule(name))], channel },
    skills: { remove: remove.filter((name) => !moduleNames.includes(name)), exclude, include, renames, shims },
    placing: choosePlacing(request, lock),
    allowRules: request.allowRules,
    core: request.core,
    answers: request.answers,
    commitViews: request.commitViews,
    isKeptOutOfGit: gitignore || (isKeptOutOfGit(lock) ? false : undefined),
    options: { force, isPreview, reset, frozen },
  };
}

/** Applies a request to what the project file's layers say. */
export function makeIntent(start: Start, request: Request): Intent {
  const { next, former } = start.baselines;
  return { ...intentWith(next, start, request), fallback: former && intentWith(former, start, request) };
}
