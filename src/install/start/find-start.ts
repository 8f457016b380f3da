import type { Wanted } from '../../change/wanted.js';
import type { Diagnostic, Warn } from '../../files/errors.js';
import { BmadError } from '../../files/errors.js';
import { VERSION } from '../../files/package-info.js';
import type { OfferedSkill } from '../../modules/collections/offered-skill.js';
import { LOCK, PROJECT_FILE } from '../../project/layout.js';
import type { Lock, LockedModule } from '../../project/lock/lock.js';
import type { Place } from '../../project/place.js';
import { locate } from '../../project/place.js';
import type { Records } from '../../project/records.js';
import { notInstalled, readRecords, recordsIn, versionFourNote } from '../../project/records.js';
import type { Snapshot } from '../../project/snapshot.js';
import { takeSnapshot } from '../../project/snapshot.js';
import type { Wishes } from '../../project/wishes.js';
import type { Offer } from '../../sources/find-module.js';
import type { SourcePool } from '../../sources/source-pool.js';
import { globalPlace } from '../../targets/places.js';
import { defaultTools } from '../../targets/skill-folders.js';
import type { Baselines } from './baselines/read-baselines.js';
import { findConflicts } from './conflicts/find-conflicts.js';
import { withMergedManifests } from './conflicts/manifests-from-git.js';
import type { Mending } from './conflicts/mend-conflicts.js';
import { broughtModules } from './installed/brought-modules.js';
import { keepSkills, withoutSettings } from './keep-skills.js';
import { nestedInstallNote } from './nested-install.js';
import type { ProjectFile } from './read-project-file.js';
import { readProjectFile, teamWishes } from './read-project-file.js';
import type { Request } from './request.js';
import { findOldInstall } from './takeover/find-old-install.js';
import { noteSkillsLock } from './takeover/foreign/note-skills-lock.js';
import type { Takeover } from './takeover/take-over.js';
import { readUserFile, type UserFile } from './user/read-user-file.js';

/** A skill that another installer put here, in the source that it came from. */
export interface TracedPick extends Offer {
  offered: OfferedSkill;
}

/** The files that a run wants, and the records against which they are judged. */
export interface Handover {
  wanted: Wanted;
  records: Records;
  notes: Diagnostic[];
}

/** What a run starts from, whether our lock says so, or two sides of a merge, or another installer's records. */
export interface Start {
  /** The project as if git had merged cleanly. */
  snapshot: Snapshot;
  records: Records;
  projectFile?: ProjectFile;
  /** What that file says, or the lock in its place. */
  team: Wishes;
  baselines: Baselines;
  user?: UserFile;
  /** Whether the command is about the user layer alone. */
  isUserAsked: boolean;
  /** The team has no install, and this run makes none. */
  isUserAlone: boolean;
  /** In a lock from before the project file, the modules that came only as dependencies. */
  brought: string[];
  /** The modules of the global install that a project is to use, and the folder at which their addresses start. */
  inherited?: { root: string; modules: LockedModule[] };
  traced: TracedPick[];
  /** For a first install that names no tool. */
  defaultTools: string[];
  /** Where a relative address of the request starts. */
  cwd: string;
  takeover?: Takeover;
  /** Whose install this is so far: a version of bmad-method, or the name of another installer. */
  takenOver?: string;
  errors: Diagnostic[];
  notes: Diagnostic[];
  /** Once the outputs are known: adds what was mended, and puts on record the files that git or another installer wrote. */
  handOver(wanted: Wanted, next: Lock): Handover;
}

/** What is installed: by our records, else by those of bmad-method. */
export async function readInstalled(
  pool: SourcePool,
  snapshot = takeSnapshot(pool.place),
): Promise<{ records: Records; takeover?: Takeover }> {
  const { place, listener } = pool;
  const records = recordsIn(snapshot, listener.warn);
  const old = records.lock || place.global ? undefined : findOldInstall(place, listener.warn);
  if (!old) return { records };
  const takeover = await (await import('./takeover/take-over.js')).takeOver(old, pool);
  return { records: { lock: takeover.lock, user: records.user }, takeover };
}

/** `--frozen` changes no committed file, and so fails on a conflict. */
async function mend(snapshot: Snapshot, request: Request, pool: SourcePool): Promise<Mending | undefined> {
  const names = request.frozen ? [] : findConflicts(snapshot);
  if (!names.length) return undefined;
  return (await import('./conflicts/mend-conflicts.js')).mendConflicts(snapshot, names, request, pool);
}

/** Only `update` takes over the skills of `npx skills` and its like, so that `install` and `add` can work beside them. */
async function adopt(snapshot: Snapshot, lock: Lock | undefined, request: Request, pool: SourcePool) {
  const isAsked = request.takeOver === 'always' || (request.takeOver === 'first' && !lock);
  if (!isAsked) return undefined;
  return (await import('./takeover/foreign/adopt-skills.js')).adoptSkills(snapshot, lock, request, pool);
}

async function refuseDowngrade(place: Place, { bmad }: Lock): Promise<void> {
  if (bmad === VERSION || !(await import('semver/functions/lt.js')).default(VERSION, bmad, true)) return;
  throw new BmadError({
    code: 'older-bmad',
    file: locate(place, LOCK),
    message: `this install needs bmad ${bmad} or later, and this is ${VERSION}`,
    hint: 'Upgrade bmad. To go back to this version of the runtime and the bundled skills, add --force.',
  });
}

function checkFirstInstall(place: Place, needsInstall: boolean | undefined, warn: Warn): void {
  const versionFour = versionFourNote(place);
  if (versionFour) warn(versionFour);
  if (needsInstall) throw notInstalled(place);
  const nested = nestedInstallNote(place);
  if (nested) warn(nested);
}

async function findBaselines(
  team: Wishes,
  lock: Lock | undefined,
  request: Request,
  snapshot: Snapshot,
  pool: SourcePool,
): Promise<Baselines> {
  if (!team.extends?.length && !request.extend) return { addresses: [], next: [] };
  return (await import('./baselines/read-baselines.js')).readBaselines(team, lock, request, snapshot, pool);
}

function globalModules(warn: Warn): Start['inherited'] {
  const home = globalPlace();
  const modules = readRecords(home, warn).lock?.modules;
  if (!modules) throw notInstalled(home);
  return { root: home.root, modules };
}

/** Whether a request would start the team's install where there is only a user layer. */
const choosesForTeam = ({ user, sources, modules, tools, useGlobal }: Request): boolean =>
  !user && Boolean(sources ?? modules ?? tools ?? useGlobal);

export async function findStart(request: Request, pool: SourcePool, onDisk: Snapshot): Promise<Start> {
  const { place, listener } = pool;
  const mending = await mend(onDisk, request, pool);
  const snapshot = mending?.snapshot ?? onDisk;
  const projectFile = readProjectFile(snapshot, locate(place, PROJECT_FILE), listener.warn);
  const { records: own, takeover } = await readInstalled(pool, snapshot);
  const user = readUserFile(snapshot, own.user, listener.warn);
  const hasOnlyUser = Boolean(user ?? request.user) && !own.lock && !projectFile && request.takeOver !== 'always';
  const isUserAlone = hasOnlyUser && !choosesForTeam(request);
  const adoption = takeover || isUserAlone ? undefined : await adopt(snapshot, own.lock, request, pool);
  const lock = adoption?.lock ?? own.lock;
  const team = isUserAlone ? { tools: [], sources: {} } : teamWishes(projectFile?.wishes, lock);
  const saysSomething = Boolean(team.sources ?? team.extends);
  if (!lock) checkFirstInstall(place, request.needsInstall && !saysSomething, listener.warn);
  else if (!request.force && !request.uninstall) await refuseDowngrade(place, lock);
  const records = { ...own, lock, merged: mending?.recorded };
  return {
    snapshot,
    records,
    projectFile,
    team,
    baselines: await findBaselines(team, lock, request.user ? {} : request, snapshot, pool),
    user,
    isUserAsked: request.user ?? false,
    isUserAlone,
    brought: broughtModules(place, lock),
    inherited: request.useGlobal ? globalModules(listener.warn) : undefined,
    traced: adoption?.traced ?? [],
    defaultTools: lock || request.useGlobal ? [] : defaultTools(place),
    cwd: request.cwd ?? process.cwd(),
    takeover,
    takenOver: takeover?.version ?? adoption?.installer,
    errors: adoption?.failures ?? [],
    notes: [
      ...(mending?.notes ?? []),
      ...((own.lock && !takeover) || adoption || isUserAlone ? [] : noteSkillsLock(snapshot)),
    ],
    handOver(outputs, next) {
      const wanted = mending?.withMended(outputs) ?? outputs;
      if (request.uninstall && request.keepSkills)
        return { wanted: withoutSettings(wanted), ...keepSkills(place, withMergedManifests(snapshot, records)) };
      const handover = adoption?.handOver(wanted, records, next) ?? { wanted, records, notes: [] };
      return { ...handover, records: withMergedManifests(snapshot, handover.records) };
    },
  };
}
