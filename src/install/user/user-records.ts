import type { Wanted } from '../../change/wanted.js';
import { wantText } from '../../change/wanted.js';
import { textContent } from '../../files/content.js';
import { FORMATS, formatRecord } from '../../project/formats.js';
import { USER_FILE, USER_LOCK } from '../../project/layout.js';
import type { UserLock } from '../../project/lock/user-lock.js';
import type { SourceEntry, Wishes } from '../../project/wishes.js';
import { entryIn, saysTheSame, sorted } from '../../project/wishes.js';
import { toolId } from '../../targets/tools.js';
import type { Gathered } from '../gather/gather.js';
import type { UserIntent } from '../intent/make-user-intent.js';
import type { Produced } from '../outputs/output.js';
import { textThatSays } from '../outputs/project-file.js';
import { makeLock, makeReceipt } from '../outputs/records.js';
import type { Steps } from '../plan/plan-changes.js';

const HEADER =
  '# What you want from bmad here, beside what the team has. It stays out of git. After an edit, run `bmad install`.\n';

/** An entry that adds to one of the team's says neither its address nor its channel, and keeps what it takes away. */
function asAddition(
  name: string,
  { wishes, intent }: UserIntent,
  { entries, modules }: Gathered,
): SourceEntry | undefined {
  const [written, given, outcome] = [entryIn(wishes, name), intent.entries.get(name), entries.get(name)];
  if (saysTheSame(given, outcome)) return written;
  const exclude = [
    ...(written.exclude?.filter((item) => !given?.exclude?.includes(item)) ?? []),
    ...(outcome?.exclude ?? []),
  ];
  if (!outcome) return exclude.length ? { exclude } : undefined;
  const codes = modules.flatMap(({ origin, definition }) =>
    origin.entry === name ? (origin.derived ?? definition.code) : [],
  );
  return {
    ...outcome,
    from: undefined,
    channel: undefined,
    modules: outcome.modules ?? (outcome.skills ? undefined : codes),
    exclude: exclude.length ? exclude : undefined,
  };
}

/** The user's layer once this run is done. A tool that the team has is written only if it was before. */
export function userLayer(own: UserIntent, gathered: Gathered, team: Steps): Wishes {
  const { wishes, intent } = own;
  const written = new Map(Object.entries(wishes.sources ?? {}));
  const sources = [...new Set([...written.keys(), ...gathered.entries.keys()])].flatMap((name) => {
    const isOwn = !written.has(name) || entryIn(wishes, name).from;
    const addition = () => (intent.entries.has(name) ? asAddition(name, own, gathered) : written.get(name));
    const entry = isOwn ? gathered.entries.get(name) : addition();
    return entry === undefined ? [] : [[name, entry]];
  });
  const ids = own.tools.map(({ id }) => id);
  const kept = wishes.tools?.filter((name) => ids.includes(toolId(name))) ?? [];
  const said = [...kept.map(toolId), ...team.outputs.lock.tools];
  const tools = [...kept, ...ids.filter((id) => !said.includes(id))];
  return {
    tools: tools.length || (wishes.tools && team.start.isUserAlone) ? tools : undefined,
    sources: Object.fromEntries(sources),
  };
}

export function makeUserLock(
  { start, intent }: UserIntent,
  gathered: Gathered,
  produced: Produced,
  { written, ...ofTeam }: Pick<UserLock, 'written' | 'without' | 'placements'>,
): UserLock {
  const before = start.records.lock;
  // An entry that could not be followed keeps what the lock had of it, so that the next run tries again.
  const entries = [...gathered.entries].map(([name, entry]) => [
    name,
    gathered.unsettled.has(name) ? before?.wishes?.sources?.[name] : entry,
  ]);
  const wishes = sorted({ sources: Object.fromEntries(entries) });
  const lock = makeLock({ start, intent, gathered }, produced, { records: new Map(), teamView: {} }, wishes);
  const receipt = makeReceipt(lock, produced.wanted, before);
  return { ...receipt, format: FORMATS.userLock, personal: gathered.personal, written: sorted(written), ...ofTeam };
}

/** The user's file and its lock. A layer that says nothing needs no lock, and its file can then be deleted for good. */
export function userRecords({ start, intent }: UserIntent, written: Wishes, lock: UserLock): Wanted {
  const { snapshot, user } = start;
  const wanted: Wanted = new Map();
  const isEmpty = intent.isUninstall || (!written.tools?.length && !Object.keys(written.sources ?? {}).length);
  wanted.set(USER_LOCK, { kind: 'merged', content: isEmpty ? undefined : textContent(formatRecord(lock)) });
  const from = user?.isBorrowed ? undefined : user?.file?.text;
  // Git has no copy of this file.
  if (intent.isUninstall) wantText(wanted, USER_FILE, { from, to: undefined, backup: true });
  else if (!saysTheSame({ sources: {}, ...(user?.isBorrowed ? user.wishes : user?.file?.wishes) }, written))
    wantText(wanted, USER_FILE, { from, to: textThatSays(written, user?.file, snapshot, { header: HEADER }) });
  return wanted;
}
