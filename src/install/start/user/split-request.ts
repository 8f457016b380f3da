// One command may be about the team's layer and the user's. Each gets a request of its own.
import { BmadError, UsageError } from '../../../files/errors.js';
import { USER_FILE } from '../../../project/layout.js';
import type { Lock, LockedModule } from '../../../project/lock/lock.js';
import { originsOf, UNKNOWN_SOURCE } from '../../../project/lock/lock.js';
import type { SourceEntry, Wishes } from '../../../project/wishes.js';
import { entryIn } from '../../../project/wishes.js';
import { parseSource } from '../../../sources/parse-source.js';
import { findTool } from '../../../targets/tools.js';
import type { Start } from '../find-start.js';
import type { Request } from '../request.js';
import { notPersonal } from './read-user-file.js';

export interface UserRequest {
  /** The user's file, with what the command says of the team's entries. */
  wishes: Wishes;
  /** What it says of the person's own. */
  request: Request;
}

/** What the user's file calls a module of the team's. One that came as a dependency has no entry. */
export const keyOf = ({ entry, code }: LockedModule): string => entry ?? code;

const namesIn = (lock: Lock | undefined): string[] => [
  ...originsOf(lock).flatMap(({ name, origin }) => [name, origin.entry ?? name]),
  ...(lock?.modules.flatMap(({ skills }) => skills) ?? []),
  ...(lock?.baselines?.map(({ name }) => name) ?? []),
];

const listOf = (items: string[]): string[] | undefined => (items.length ? [...new Set(items)] : undefined);

function withEntry(wishes: Wishes, key: string, entry: SourceEntry | false): Wishes {
  const { [key]: _, ...others } = wishes.sources ?? {};
  const saysNothing = entry && Object.values(entry).every((value) => value === undefined);
  return { ...wishes, sources: saysNothing ? others : { ...wishes.sources, [key]: entry } };
}

function takeAway(wishes: Wishes, name: string, modules: LockedModule[]): Wishes {
  const named = modules.filter((module) => module.code === name);
  const whole = named.length ? named : modules.filter(({ entry }) => entry === name);
  const module = whole[0] ?? (modules.find(({ skills }) => skills.includes(name)) as LockedModule);
  const key = keyOf(module);
  const entry = entryIn(wishes, key);
  if (entry.from) {
    const message = `${name} is in the team's entry ${key}, and one of your own has that name too`;
    throw new BmadError({ code: 'not-personal', message, hint: `Give yours another name in ${USER_FILE}.` });
  }
  const isAll = whole.length === modules.filter((other) => keyOf(other) === key).length;
  if (wishes.sources?.[key] === false || (isAll && !entry.skills && !entry.modules))
    return withEntry(wishes, key, false);
  const skills = whole.length ? whole.flatMap((one) => one.skills) : [name];
  return withEntry(wishes, key, { ...entry, exclude: listOf([...(entry.exclude ?? []), ...skills]) });
}

/**
 * An address that the team has already adds to the team's entry, and so stays at the team's revision. It also brings
 * back what was taken away. Nothing if the command asks for more than such an entry can say.
 */
function addToEntry(wishes: Wishes, address: string, request: Request, start: Start): Wishes | undefined {
  const { root } = start.snapshot.place;
  const source = parseSource(address, start.cwd);
  const isIt = (label: string | undefined) =>
    label !== undefined &&
    label !== UNKNOWN_SOURCE &&
    (label === source.label(root) || (!/[#@]/.test(address) && parseSource(label, root).identity === source.identity));
  const all = start.records.lock?.modules ?? [];
  const first = all.find(
    (module) =>
      isIt(module.listing?.marketplace ?? module.source) &&
      (!source.pickedModule || source.pickedModule === module.code),
  );
  const key = first && keyOf(first);
  const { whole, channel, exclude, picks = [], renames = [] } = request;
  if (
    !key ||
    entryIn(wishes, key).from ||
    (whole ?? request.allowRun ?? request.link ?? channel ?? exclude) !== undefined
  )
    return undefined;

  const picked = [request, ...picks.filter((one) => one.address === address)];
  const skills = [source.pickedSkill ?? [], ...picked.map((one) => one.skills ?? [])].flat();
  const modules = picked.flatMap((one) => one.modules ?? []);
  const teams = all.filter((module) => keyOf(module) === key);
  const had = teams.flatMap((module) => module.skills);
  const entry = wishes.sources?.[key] === false ? { exclude: had } : entryIn(wishes, key);
  if (!skills.length && !modules.length)
    return entry.exclude && withEntry(wishes, key, { ...entry, exclude: undefined });
  const back = [...skills, ...teams.flatMap((module) => (modules.includes(module.code) ? module.skills : []))];
  const more = skills.filter((name) => !had.includes(name) || renames.some(([old]) => old === name));
  return withEntry(wishes, key, {
    ...entry,
    modules: listOf([...(entry.modules ?? []), ...modules]),
    skills: listOf([...(entry.skills ?? []), ...more]),
    exclude: listOf(entry.exclude?.filter((name) => !back.includes(name)) ?? []),
    rename: renames.length ? { ...entry.rename, ...Object.fromEntries(renames) } : entry.rename,
  });
}

/** The last skill that was added to an entry of the team's just leaves it, where `exclude` would mean the team's too. */
function unpick({ wishes, request }: UserRequest): UserRequest {
  const remove = new Set(request.remove);
  let left = wishes;
  for (const key of Object.keys(wishes.sources ?? {})) {
    const { from, skills = [], modules, exclude } = entryIn(wishes, key);
    if (from || modules || !skills.length || !skills.every((name) => remove.has(name))) continue;
    left = withEntry(left, key, { exclude });
    for (const name of skills) remove.delete(name);
  }
  return { wishes: left, request: { ...request, remove: [...remove] } };
}

function refuseTeamTools({ records: { lock, user } }: Start, names: string[] = []): void {
  const id = names.map((name) => findTool(name)?.id ?? name).find((one) => lock?.tools.includes(one));
  if (!id || user?.written.tools?.includes(id)) return;
  const hint = 'Your layer can only add tools. To take it from everyone, leave out --user.';
  throw new UsageError({ code: 'not-personal', message: `${id} is one of the team's tools`, hint });
}

/** With `--user`, the team's layer gets no choice at all. */
function forUserAlone(start: Start, request: Request): UserRequest {
  if (request.extend) throw notPersonal('extends');
  const { lock, user } = start.records;
  const { remove = [], removeTools } = request;
  if (!remove.length) refuseTeamTools(start, removeTools);
  let wishes = start.user?.wishes ?? {};
  const isTeams = (name: string) =>
    lock?.modules.some(({ code, entry, skills }) => [code, entry, ...skills].includes(name)) &&
    !namesIn(user).includes(name);
  const shared = request.withhold?.names.find(isTeams);
  if (shared)
    throw new UsageError({
      code: 'not-personal',
      message: `${shared} is the team's, and your layer cannot take it from single tools`,
      hint: 'Leave out --tools to do without it altogether, or --user to change it for everyone.',
    });
  for (const name of remove.filter(isTeams)) wishes = takeAway(wishes, name, lock?.modules ?? []);
  const sources = (request.sources ?? []).filter((address) => {
    const edited = addToEntry(wishes, address, request, start);
    wishes = edited ?? wishes;
    return !edited;
  });
  const isSaid = request.sources?.length && !sources.length;
  const rest = isSaid ? { tools: request.tools, force: request.force, reset: request.reset } : { ...request, sources };
  return { wishes, request: { ...rest, remove: remove.filter((name) => !isTeams(name)), frozen: false } };
}

/** Without `--user`, a name that only the user layer has is about that layer, and a plain `update` is about both. */
export function splitRequest(start: Start, request: Request): { team: Request; own?: UserRequest } {
  const { force, isPreview, reset, frozen, uninstall, update = [] } = request;
  if (request.user) return { team: { force, reset, frozen }, own: unpick(forUserAlone(start, request)) };
  if (!start.user) return { team: request };
  const { lock, user } = start.records;
  const [own, teams] = [namesIn(user), namesIn(lock).filter((name) => !Object.hasOwn(user?.without ?? {}, name))];
  const isOwn = (name: string) => own.includes(name) && !teams.includes(name);
  const withheld = (fits: (name: string) => boolean) => {
    const names = request.withhold?.names.filter(fits);
    return request.withhold && names?.length ? { ...request.withhold, names } : undefined;
  };
  const share = (fits: (name: string) => boolean, updated: string[]): Request => ({
    withhold: withheld(fits),
    include: request.include?.filter(fits),
    remove: request.remove?.filter(fits),
    pins: request.pins?.filter(([code]) => fits(code)),
    next: request.next?.filter(fits),
    update: updated,
    refresh: request.refresh && !frozen && (!update.length || updated.length > 0),
  });
  const isTeams = (name: string) => !isOwn(name);
  const personal = share(
    isOwn,
    update.filter((name) => own.includes(name)),
  );
  // Beside `--include`, `--tools` is about the layer that has the names.
  const isOwnInclude = Boolean(personal.include?.length);
  const areToolsOwn = isOwnInclude && request.include?.every(isOwn);
  return {
    team: { ...request, ...share(isTeams, update.filter(isTeams)), tools: areToolsOwn ? undefined : request.tools },
    own: unpick({
      wishes: start.user.wishes,
      request: { ...personal, tools: isOwnInclude ? request.tools : undefined, force, isPreview, reset, uninstall },
    }),
  };
}
