import { UsageError } from '../../files/errors.js';
import { suggest } from '../../files/text/nearest.js';
import type { Lock, LockedModule } from '../../project/lock/lock.js';
import type { Place } from '../../project/place.js';
import { skillFoldersOf } from '../../targets/skill-folders.js';
import type { Start } from '../start/find-start.js';
import type { Request, SourcePicks } from '../start/request.js';
import { chooseTools } from './choose-tools.js';
import type { Intent, StandingModule } from './intent.js';

const ownNames = ({ code, extensions = [] }: LockedModule) => [code, ...extensions.map(({ name }) => name)];

/** A module's or an extension's name comes before a skill's. */
function moduleNamed(name: string, { modules }: Lock, { global }: Place): string {
  const found =
    modules.find((module) => ownNames(module).includes(name)) ?? modules.find(({ skills }) => skills.includes(name));
  if (found) return found.code;
  const names = [...modules.flatMap(ownNames), ...modules.flatMap(({ skills }) => skills)];
  const hint = suggest(name, names, `\`bmad status${global ? ' --global' : ''}\` shows the modules.`);
  throw new UsageError({ code: 'unknown-module', message: `no installed module or skill is called "${name}"`, hint });
}

function withoutExtensions(module: StandingModule, names: readonly string[]): StandingModule {
  const { record, state } = module;
  const extensions = record.extensions?.filter(({ name }) => !names.includes(name));
  if (extensions?.length === record.extensions?.length) return module;
  return { ...module, record: { ...record, extensions }, state: state === 'locked' ? 'changed' : state };
}

function standingModules({ snapshot: { place }, records: { lock }, inherited }: Start, request: Request) {
  const { remove = [], update = [] } = request;
  // For `update NAME…`, every other module stays at the revision that the lock has.
  const updated = lock && update.length ? update.map((name) => moduleNamed(name, lock, place)) : undefined;
  const modules = new Map<string, StandingModule>();
  for (const record of lock?.modules ?? []) {
    const stays = updated && !updated.includes(record.code);
    modules.set(record.code, { record, root: place.root, state: 'locked', stays });
  }
  for (const record of inherited?.modules ?? [])
    modules.set(record.code, { record, root: inherited?.root as string, state: 'inherited' });
  return [...modules.values()]
    .filter(({ record }) => !remove.includes(record.code))
    .map((module) => withoutExtensions(module, remove));
}

function picksOf(address: string, { picks = [], modules, skills }: Request): SourcePicks[] {
  const own = picks.filter((one) => one.address === address);
  return own.length ? own : [{ address, modules, skills }];
}

/** Applies a request to what was wanted before. */
export function makeIntent(start: Start, request: Request): Intent {
  const { place } = start.snapshot;
  const { lock } = start.records;
  const { modules, channel, renames = [], remove = [], exclude = [], include = [], shims } = request;
  const { force, isPreview, reset, frozen } = request;
  const tools = chooseTools(place, lock, request, start.defaultTools);
  const moduleNames = lock?.modules.flatMap(ownNames) ?? [];
  const { whole, allowRun } = request;
  const picks = { renames, channel, whole, allowRun, isStrict: request.onlyFromSources, base: start.cwd };
  return {
    tools,
    skillFolders: skillFoldersOf(tools, place),
    standing: standingModules(start, request),
    traced: start.traced,
    additions: (request.sources ?? [])
      .flatMap((address) => picksOf(address, request))
      .map((own) => ({ ...picks, ...own })),
    modules,
    dropped: remove,
    isFirst: !lock && !start.inherited?.modules.length,
    isUninstall: request.uninstall ?? false,
    // In a takeover the user keeps the skills that they had. The next update moves them on.
    refresh: Boolean(request.refresh) && !frozen && !start.takenOver,
    versions: {
      moves: [...(request.next ?? []).map((code): [string, undefined] => [code, undefined]), ...(request.pins ?? [])],
      channel,
    },
    skills: { remove: remove.filter((name) => !moduleNames.includes(name)), exclude, include, renames, shims },
    allowRules: request.allowRules,
    core: request.core,
    answers: request.answers,
    commitViews: request.commitViews,
    options: { force, isPreview, reset, frozen },
  };
}
