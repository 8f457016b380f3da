import type { Wanted } from '../../change/wanted.js';
import { textContent } from '../../files/content.js';
import { ignoreWarnings, type Warn } from '../../files/errors.js';
import { unlessEmpty } from '../../files/values.js';
import type { Placement } from '../../project/lock/placement.js';
import { KEEP_OUT, type UserLock } from '../../project/lock/user-lock.js';
import type { PlannedModule } from '../gather/assemble-modules.js';
import { gatherLinks } from '../gather/placing/link-skills.js';
import { placeSkills } from '../gather/placing/place-skills.js';
import type { RenderedInstall } from '../gather/render/render-install.js';
import { renderInstall } from '../gather/render/render-install.js';
import type { Intent } from '../intent/intent.js';
import { NO_SKILL_CHOICES } from '../intent/intent.js';
import { linkedSkills } from '../outputs/links.js';
import { FOR_TOOLS } from '../outputs/make-outputs.js';
import type { OutputInput, Produced } from '../outputs/output.js';
import { produce } from '../outputs/output.js';
import type { Steps } from '../plan/plan-changes.js';
import { warnOfSettings } from './check-personal.js';
import type { ToolEntries } from './tool-entries.js';

export const withoutSkills = (modules: PlannedModule[], without: UserLock['without']): PlannedModule[] =>
  modules.map((module) => ({ ...module, skills: module.skills.filter(({ name }) => !Object.hasOwn(without, name)) }));

/** What the tools read, with the personal text in it. */
export function filesForTools(input: OutputInput): Produced {
  const personal: Wanted = new Map();
  for (const [name, content] of input.gathered.personalFiles) personal.set(name, { kind: 'owned', content });
  return produce([...FOR_TOOLS, linkedSkills, () => ({ other: personal })], input);
}

/** The team's skills, made once more for all tools. The team's run has said all that there is to say of them. */
export function teamFilesFor(
  own: Intent,
  team: Steps,
  without: UserLock['without'],
  warn: Warn,
): { wanted: Wanted; placements?: Record<string, Placement> } {
  const { start, gathered } = team;
  const { place } = start.snapshot;
  if (own.tools.length === team.intent.tools.length) return { wanted: new Map() };
  const { tools, skillFolders } = own;
  const intent = { ...team.intent, tools, skillFolders, isKeptOutOfGit: true, options: { force: true } };
  const asSettled = { ...intent, additions: [], skills: NO_SKILL_CHOICES, placing: { include: [] } };
  const placed = placeSkills(
    { ...gathered, modules: gathered.source.modules },
    asSettled,
    start.records.lock,
    place,
    ignoreWarnings,
  );
  const source = { ...gathered.source, modules: withoutSkills(placed.modules, without) };
  const input = { ...intent, snapshot: gathered.snapshot, records: start.records };
  const rendered = renderInstall(input, source, ignoreWarnings) as RenderedInstall;
  const { wanted, entries } = filesForTools({
    start,
    intent,
    gathered: { ...gathered, ...rendered, ...gatherLinks(rendered.modules, place) },
    warn,
  });
  const teams = filesForTools({ ...team, warn }).entries.map(({ file }) => file);
  const isNew = tools.some(({ id }) => !start.records.user?.tools.includes(id));
  if (isNew)
    warnOfSettings(
      entries.filter(({ file }) => !teams.includes(file)),
      warn,
    );
  return {
    wanted,
    placements: unlessEmpty(Object.assign({}, ...rendered.modules.map(({ placements }) => placements))),
  };
}

/** Leaves out all that is the team's or is tracked, and has git ignore each folder that remains. */
export function keptOutOfGit(files: Wanted, teams: Wanted, entries: ToolEntries): Wanted {
  const owned = [...teams].flatMap(([name, { kind }]) => (kind === 'owned' ? entries.entryOf(name) : []));
  const taken = new Set([...new Set(owned)].map(entries.pathOf));
  const isFree = (entry: string) => !taken.has(entries.pathOf(entry)) && !entries.isTracked(entry);
  const kept: Wanted = new Map([...files].filter(([name]) => isFree(entries.entryOf(name))));
  const content = textContent(KEEP_OUT.text);
  for (const name of [...kept.keys()])
    if (entries.entryOf(name) !== name)
      kept.set(`${entries.entryOf(name)}/${KEEP_OUT.name}`, { kind: 'derived', content });
  return kept;
}
