import type { Lock, LockedModule } from '../../project/lock/lock.js';
import type { SourceEntry, Wishes } from '../../project/wishes.js';
import { entryIn } from '../../project/wishes.js';
import { skillFoldersOf } from '../../targets/skill-folders.js';
import type { Tool } from '../../targets/tools.js';
import type { Start } from '../start/find-start.js';
import type { UserRequest } from '../start/user/split-request.js';
import { keyOf } from '../start/user/split-request.js';
import type { Addition, Intent, StandingModule } from './intent.js';
import { makeIntent } from './make-intent.js';

/** The user layer is planned as a small project of its own, beside the team's. */
export interface UserIntent {
  start: Start;
  intent: Intent;
  /** What the user's file is to say, before the outcome is put into its words. */
  wishes: Wishes;
  /** The tools that the layer names. The intent has the team's too. */
  tools: Tool[];
  /** Whether the command was about this layer alone. */
  isAsked: boolean;
}

/** What the team's layer has come to. */
interface Team {
  lock: Lock;
  tools: Tool[];
  entries: ReadonlyMap<string, SourceEntry>;
}

/** An entry with no address of its own takes more from the team's entry of that name. It leaves the team's skills alone. */
function withAddress(name: string, entry: SourceEntry, { lock, entries }: Team): SourceEntry | undefined {
  if (entry.from) return entry;
  const modules = lock.modules.filter((module) => keyOf(module) === name);
  if (!modules[0] || !(entry.skills ?? entry.modules)) return undefined;
  const { from = modules[0].source, channel = modules[0].channel } = entries.get(name) ?? {};
  const exclude = entry.exclude?.filter((item) => !modules.some(({ skills }) => skills.includes(item)));
  // `owner/repo@skill` names the team's pick too, which does no harm: the team has that name.
  return { ...entry, from, channel, exclude: exclude?.length ? exclude : undefined };
}

/** Such an entry is at the team's revision, and moves when that does. */
function atTeamRevisions(intent: Intent, wishes: Wishes, { lock }: Team): Pick<Intent, 'additions' | 'standing'> {
  const leadersOf = (name = ''): LockedModule[] =>
    entryIn(wishes, name).from ? [] : lock.modules.filter((module) => keyOf(module) === name);
  const additions = intent.additions.map((addition): Addition => {
    const { rewritten, address } = addition;
    const pins = leadersOf(rewritten?.name).map((module) => ({ ...module, name: module.code, address }));
    return rewritten && pins.length
      ? { ...addition, rewritten: { ...rewritten, pins, followsBaseline: true } }
      : addition;
  });
  const standing = intent.standing.map((module): StandingModule => {
    const { record, claims } = module;
    const leaders = leadersOf(record.entry).filter(({ source }) => source === record.source);
    const leader = leaders.find(({ code }) => code === record.code) ?? leaders[0];
    if (!leader) return module;
    const { resolved, ref, integrity } = leader;
    const following = claims.map((claim) => ({ ...claim, followsBaseline: true }));
    return { ...module, record: { ...record, resolved, ref, integrity }, claims: following, stays: false };
  });
  return { additions, standing };
}

export function makeUserIntent(shared: Start, { wishes, request }: UserRequest, team: Team): UserIntent {
  const { user: lock } = shared.records;
  const sources = Object.entries(wishes.sources ?? {}).flatMap(([name, said]) => {
    const entry = said && withAddress(name, said, team);
    return entry ? [[name, entry]] : [];
  });
  const start: Start = {
    ...shared,
    records: { lock, receipt: lock },
    projectFile: shared.user?.file,
    team: { tools: wishes.tools ?? [], sources: Object.fromEntries(sources) },
    baselines: { addresses: [], next: [] },
    inherited: undefined,
    traced: [],
    takeover: undefined,
    takenOver: undefined,
  };
  const defaults = shared.isUserAlone && !wishes.tools ? shared.defaultTools : undefined;
  const own = makeIntent(start, { ...request, tools: request.tools ?? defaults });
  const tools = [...team.tools, ...own.tools.filter(({ id }) => !team.tools.some((tool) => tool.id === id))];
  const intent = {
    ...own,
    ...atTeamRevisions(own, wishes, team),
    tools,
    skillFolders: skillFoldersOf(tools, start.snapshot.place),
    isKeptOutOfGit: true,
  };
  return { start, intent, wishes, tools: own.tools, isAsked: shared.isUserAsked };
}
