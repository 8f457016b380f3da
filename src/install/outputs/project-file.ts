import type { Wanted } from '../../change/wanted.js';
import { wantText } from '../../change/wanted.js';
import { BmadError } from '../../files/errors.js';
import { suggest } from '../../files/text/nearest.js';
import { isRecord } from '../../files/values.js';
import { mergeWishes } from '../../overrides/layers/merge-wishes.js';
import { editProjectFile, hasComments } from '../../project/edit-project-file.js';
import { PROJECT_FILE } from '../../project/layout.js';
import type { Snapshot } from '../../project/snapshot.js';
import type { Wishes } from '../../project/wishes.js';
import { firstDifference, saysTheSame, sorted } from '../../project/wishes.js';
import { toolId } from '../../targets/tools.js';
import type { Intent } from '../intent/intent.js';
import type { ProjectFile } from '../start/read-project-file.js';
import type { Output, OutputInput } from './output.js';

function fromBaseline(what: string, hint: string): BmadError {
  return new BmadError({
    code: 'given-by-baseline',
    message: `${what} comes from a baseline, and a later layer can only add to it`,
    hint: `Nothing was changed. ${hint}`,
  });
}

/** What a layer has to say for the merge to give `wanted`. What it has `written` already stays, even if it is said below too. */
function beyond(lower: unknown, wanted: unknown, written: unknown, refuse: (item: string) => never): unknown {
  if (lower === undefined) return wanted;
  if (Array.isArray(lower)) {
    const list = (wanted ?? []) as string[];
    for (const item of lower) if (!list.includes(item)) refuse(`"${item}"`);
    const own = list.filter((item) => !lower.includes(item) || (written as string[] | undefined)?.includes(item));
    return own.length ? own : undefined;
  }
  if (!isRecord(lower)) {
    const value = wanted ?? (typeof lower === 'boolean' ? false : refuse(`"${lower}"`));
    return value === lower && written !== value ? undefined : value;
  }
  const at = (table: unknown, key: string) => (isRecord(table) && Object.hasOwn(table, key) ? table[key] : undefined);
  const keys = [...new Set([...Object.keys(wanted ?? {}), ...Object.keys(lower)])];
  const pairs = keys
    .map((key) => [key, beyond(at(lower, key), at(wanted, key), at(written, key), refuse)])
    .filter(([, value]) => value !== undefined);
  return pairs.length ? Object.fromEntries(pairs) : undefined;
}

function teamSources({ intent, gathered }: OutputInput, lower: Wishes): Wishes['sources'] {
  const [given, written] = [
    new Map(Object.entries(lower.sources ?? {})),
    new Map(Object.entries(intent.team.sources ?? {})),
  ];
  const names = new Set([...written.keys(), ...gathered.entries.keys(), ...given.keys()]);
  const entries = [...names].flatMap((name) => {
    const wanted = gathered.entries.get(name);
    if (!wanted && !intent.entries.has(name)) return written.has(name) ? [[name, written.get(name)]] : [];
    if (!wanted) return given.get(name) ? [[name, false]] : [];
    const refuse = (item: string): never => {
      throw fromBaseline(
        `${item} in the entry ${name}`,
        `Leave single skills out with \`bmad remove SKILL\`, or write ${name} = false in ${PROJECT_FILE} and add the source yourself.`,
      );
    };
    const own = beyond(given.get(name) || undefined, wanted, written.get(name), refuse);
    return own ? [[name, own]] : [];
  });
  return Object.fromEntries(entries);
}

/** A tool that is written by one of its other names stays so. */
function teamTools({ tools, team }: Intent, lower: Wishes): Wishes['tools'] {
  const ids = tools.map(({ id }) => id);
  const removed = lower.tools?.find((name) => !ids.includes(toolId(name)));
  if (removed) throw fromBaseline(`the tool ${removed}`, 'Ask whoever keeps the baseline to take it out there.');
  const kept = team.tools?.filter((name) => ids.includes(toolId(name))) ?? [];
  const said = [...kept, ...(lower.tools ?? [])].map(toolId);
  const own = [...kept, ...ids.filter((id) => !said.includes(id))];
  return own.length || team.tools || !lower.tools ? own : undefined;
}

/** An entry that has no effect is a slip, or is left from a source that a baseline has dropped. */
function checkIdleEntries({ start: { projectFile }, intent, warn }: OutputInput, lower: Wishes): void {
  for (const [name, entry] of Object.entries(intent.team.sources ?? {})) {
    if (entry ? intent.entries.has(name) : Object.hasOwn(lower.sources ?? {}, name)) continue;
    const others = Object.keys(lower.sources ?? {});
    const problem = {
      code: 'idle-entry',
      file: projectFile?.file,
      line: projectFile?.lineOf(['sources', name]),
      message: `${name} has no effect: ${entry ? 'it has no `from`, and ' : ''}no baseline has an entry of that name`,
      hint: suggest(name, others, entry ? 'Add from = "owner/repo", or delete it.' : 'Delete this line.'),
    };
    if (entry && !intent.baselines.length) throw new BmadError({ ...problem, code: 'bad-project-file' });
    warn(problem);
  }
}

/** The team's layer once this run is done. */
export function teamLayer(input: OutputInput): Wishes {
  const { intent } = input;
  if (intent.isUninstall) return {};
  const lower = mergeWishes(intent.baselines.map(({ record }) => record.wishes));
  checkIdleEntries(input, lower);
  return { ...intent.team, tools: teamTools(intent, lower), sources: teamSources(input, lower) };
}

/** The lock's copy. It keeps what it had of an entry that could not be followed, so that the next run tries again. */
export function lockedWishes({ start, gathered }: OutputInput, team: Wishes): Wishes {
  const before = new Map(Object.entries(start.records.lock?.wishes?.sources ?? {}));
  const entries = Object.entries(team.sources ?? {}).map(([name, entry]) => [
    name,
    gathered.unsettled.has(name) ? before.get(name) : entry,
  ]);
  return sorted({ ...team, sources: Object.fromEntries(entries) });
}

/** A layer's file, edited in its own line ends. A new one starts with `header`. */
export function textThatSays(
  wishes: Wishes,
  file: ProjectFile | undefined,
  snapshot: Snapshot,
  { last, header }: { last?: readonly string[]; header?: string },
): string {
  const text = editProjectFile(file?.text.trim() ? file.text : header, wishes, last);
  return file && text !== file.text && snapshot.bytes(file.file)?.includes('\r\n')
    ? text.replaceAll('\n', '\r\n')
    : text;
}

/** The project file, and the overrides of the baselines that it extends. */
export function projectFileOutput({ start, intent, gathered }: OutputInput, team: Wishes): Output {
  const { projectFile, snapshot } = start;
  const other: Wanted = new Map();
  for (const [name, content] of gathered.baselineFiles) other.set(name, { kind: 'derived', content });
  const from = projectFile?.text;
  if (intent.isUninstall) {
    // Anything that bmad could not write again from the lock is a person's.
    const isOwn =
      hasComments(from ?? '') || firstDifference(start.team, start.records.lock?.wishes ?? {}) !== undefined;
    wantText(other, PROJECT_FILE, { from, to: undefined, backup: isOwn });
    return { other };
  }
  const isAsWritten = projectFile && saysTheSame(projectFile.wishes, team) && from?.trim();
  const to = isAsWritten ? from : textThatSays(team, projectFile, snapshot, { last: gathered.extending });
  wantText(other, PROJECT_FILE, { from, to });
  return { other };
}
