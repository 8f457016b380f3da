import type { Wanted } from '../../change/wanted.js';
import type { Diagnostic } from '../../files/errors.js';
import { isBelow, isLocalName, RECEIPT } from '../../project/layout.js';
import type { UserLock } from '../../project/lock/user-lock.js';
import { withUserLock } from '../../project/lock/user-lock.js';
import { type Records, withUserLayer } from '../../project/records.js';
import type { SourcePool } from '../../sources/source-pool.js';
import { type Gathered, gather } from '../gather/gather.js';
import type { Intent } from '../intent/intent.js';
import type { UserIntent } from '../intent/make-user-intent.js';
import { renamedOverrides } from '../outputs/renamed-overrides.js';
import type { Steps } from '../plan/plan-changes.js';
import type { Start } from '../start/find-start.js';
import { checkModules, refuseIfTeamIsDue, refuseSettings } from './check-personal.js';
import { takeAway } from './take-away.js';
import { readToolEntries, type ToolEntries } from './tool-entries.js';
import { filesForTools, keptOutOfGit, teamFilesFor, withoutSkills } from './user-files.js';
import { makeUserLock, userLayer, userRecords } from './user-records.js';

/** What the team's layer writes in this run. */
function teamFiles({ start, outputs }: Steps, { isAsked }: UserIntent, without: UserLock['without']): Wanted {
  const gone = Object.values(without).flat();
  return new Map(
    [...outputs.wanted].filter(([name, { kind }]) => {
      // A receipt would stand in for the team's lock.
      if (start.isUserAlone) return isLocalName(name) && name !== RECEIPT;
      if (kind === 'merged') return !isAsked || isLocalName(name);
      return !gone.some((entry) => isBelow(entry, name));
    }),
  );
}

/** A personal file that git has come to track, as when a pull brings a skill of that name, is no longer ours to touch. */
function withUserRecords(start: Start, next: Steps['outputs']['lock'], entries: ToolEntries): Start {
  function joined({ user, ...records }: Records): Records {
    const files = Object.entries(user?.files ?? {}).filter(([name]) => !entries.isTracked(name));
    return withUserLayer({ ...records, user: user && { ...user, files: Object.fromEntries(files) } });
  }
  return {
    ...start,
    records: joined(start.records),
    handOver(wanted) {
      const handover = start.handOver(wanted, next);
      return { ...handover, records: joined({ user: start.records.user, ...handover.records }) };
    },
  };
}

/** The hint for a module that is held must not lead to the team's layer. */
function withUserHints(gathered: Gathered): Gathered {
  const aim = (held: Diagnostic) => ({ ...held, hint: held.hint?.replaceAll('`bmad add`', '`bmad add --user`') });
  return {
    ...gathered,
    modules: gathered.modules.map((module) => ({ ...module, held: module.held && aim(module.held) })),
  };
}

/** A hand edit of a personal file is saved when the team's takes its place, and never merged into that. */
function withHandedOver(intent: Intent, names: string[]): Intent {
  const { reset } = intent.options;
  return reset === true ? intent : { ...intent, options: { ...intent.options, reset: [...(reset || []), ...names] } };
}

/**
 * Gathers the user layer as the team's was, and puts its files beside the team's. The team's outputs are made by now,
 * so nothing here can reach them. The steps that follow see both layers as one.
 */
export async function addUserLayer(team: Steps, own: UserIntent, pool: SourcePool): Promise<Steps> {
  const { place, listener } = pool;
  const { warn } = listener;
  const { outputs } = team;
  if (own.isAsked && !team.start.isUserAlone) refuseIfTeamIsDue(team);
  const before = team.start.records.user;
  const entries = readToolEntries(place, [...own.intent.skillFolders, ...(before?.skillFolders ?? [])]);
  const without = own.intent.isUninstall ? {} : takeAway(team, own, entries, warn);
  const shared = withoutSkills(team.gathered.modules, without);
  const intent: Intent = {
    ...own.intent,
    beside: {
      modules: team.gathered.source.modules,
      skills: new Set([
        ...shared.flatMap(({ skills }) => skills.map(({ name }) => name)),
        ...entries.trackedIn(own.intent.skillFolders),
      ]),
      entries: new Set([...team.gathered.entries.keys(), ...Object.keys(own.wishes.sources ?? {})]),
    },
  };
  const start = { ...own.start, snapshot: team.gathered.snapshot };
  const gathered = withUserHints(await gather(start, intent, pool));
  checkModules(gathered.modules, outputs.lock, before, warn);

  const input = { start, intent, gathered, warn };
  const produced = filesForTools(input);
  refuseSettings(produced.entries);
  const teams = teamFiles(team, own, without);
  const forOwnTools = teamFilesFor(intent, team, without, warn);
  const files = keptOutOfGit(new Map([...forOwnTools.wanted, ...produced.wanted]), teams, entries);
  const written = userLayer(own, gathered, team);
  const lock = makeUserLock(
    own,
    gathered,
    { ...produced, wanted: files },
    { written, without, placements: forOwnTools.placements },
  );
  const moved = renamedOverrides(input, produced);
  return {
    intent: withHandedOver(
      team.intent,
      Object.keys(before?.files ?? {}).filter((name) => teams.has(name) && !entries.isTracked(name)),
    ),
    start: withUserRecords(team.start, outputs.lock, entries),
    gathered: {
      ...team.gathered,
      intent: intent.placing.withheld ? { ...team.gathered.intent, placing: intent.placing } : team.gathered.intent,
      modules: [...shared, ...gathered.modules],
      source: {
        ...team.gathered.source,
        modules: [...withoutSkills(team.gathered.source.modules, without), ...gathered.source.modules],
      },
      errors: [...team.gathered.errors, ...gathered.errors],
      notes: [...team.gathered.notes, ...gathered.notes, ...(moved.notes ?? [])],
    },
    outputs: {
      wanted: new Map([...teams, ...files, ...(moved.other ?? []), ...userRecords(own, written, lock)]),
      lock: withUserLock(outputs.lock, lock),
      // Personal text in a folder of the user layer needs no guard of its own.
      receipt: { ...withUserLock(outputs.receipt, lock), personal: outputs.receipt.personal },
      bmad: { ...outputs.bmad, modules: [...withoutSkills(outputs.bmad.modules, without), ...gathered.modules] },
      notes: team.start.isUserAlone ? [] : outputs.notes,
    },
    team,
  };
}
