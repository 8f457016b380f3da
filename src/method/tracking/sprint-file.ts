import { readFileSync } from 'node:fs';
import path from 'node:path';
import { type Document, isMap, isScalar, type Pair, type YAMLMap } from 'yaml';
import { BmadError, ignoreWarnings } from '../../files/errors.js';
import { YAML_STYLE } from '../../files/formats/format-yaml.js';
import { holdMutex } from '../../files/hold-mutex.js';
import { isFile } from '../../files/probe.js';
import { lineAt, readTextIfPresent } from '../../files/read-text.js';
import { suggest } from '../../files/text/nearest.js';
import { writeFileAtomically } from '../../files/write-file.js';
import { epicOf, leadingNamedId, leadingStoryId, storyIdsIn } from './ids.js';
import { type EpicRows, readMethodEntries } from './method/method-entries.js';
import { EPICS_PATH, NOTES, parseSprintText, ROWS, readRows, typed } from './method/method-rows.js';
import { type Epics, readEpics } from './read-epics.js';
import { parseStatus, STATUSES, type Status } from './statuses.js';
import { documentFiles, sprintFile, type TrackedProject } from './tracked-project.js';

export const SPRINT_FORMAT = 1;

const NEW_FILE = `# The order here is the order of work. You may reorder stories, and add stories, notes and comments.
# Statuses: ${STATUSES.join(', ')}.
format: ${SPRINT_FORMAT}
`;

export interface Entry {
  id: string;
  epic: string;
  title: string;
  status: Status;
  /** The status as the file has it, if that is not one of ours. */
  word?: string;
  note?: string;
  approvedBy?: string;
  /** A thing that a retrospective asked for, and no story. */
  isAction?: boolean;
  blockedFrom?: Status;
  dependsOn: string[];
  line: number;
  /** Its place under `stories`, for edits that keep the rest. */
  pair?: Pair;
  /** The key of its row under bmad-method's `development_status`. */
  key?: string;
}

export interface Sprint {
  file: string;
  text: string;
  document: Document;
  /** False for a file that is missing or that has no statuses. */
  isPlanned: boolean;
  /** False for a file of bmad-method, whose rows are read and written in place. */
  hasOwnSet: boolean;
  entries: Entry[];
  epicRows: Map<string, EpicRows>;
  /** The epics document that was named, now or in an earlier `plan --epics`. */
  namedEpics?: string;
  epicFiles(): string[];
  epics(): Epics;
}

/** A change to the text of the file, made after any change to its `document`. */
export type TextEdit = (text: string) => string;

function readEntries(stories: YAMLMap, text: string, file: string): Entry[] {
  const seen = new Set<string>();
  let [line, counted] = [1, 0];
  return stories.items.map((pair) => {
    const offset = (isScalar(pair.key) && pair.key.range?.[0]) || counted;
    line += lineAt(text.slice(counted, offset), offset) - 1;
    counted = offset;
    const refuse = (message: string, hint: string) => new BmadError({ code: 'bad-sprint', file, line, message, hint });
    const field = (name: string) => (isMap(pair.value) ? typed(pair.value.get(name, true)) : '');
    const id = (leadingNamedId(typed(pair.key).replace(/^story-/, '')) ?? leadingStoryId(typed(pair.key)))?.id;
    if (!id)
      throw refuse(`"${typed(pair.key)}" is not a story id`, 'Write it as story-1.2, and check its indentation.');
    if (seen.has(id)) throw refuse(`story ${id} is listed twice`, 'Keep one of the two.');
    seen.add(id);
    const given = isMap(pair.value) ? field('status') : typed(pair.value);
    const status = parseStatus(given);
    if (!status) {
      throw refuse(
        `story ${id} has ${given ? `the unknown status "${given}"` : 'no status'}`,
        suggest(given, STATUSES),
      );
    }
    const [note, blockedFrom] = [field('note') || undefined, parseStatus(field('blocked_from'))];
    return {
      id,
      epic: epicOf(id),
      title: field('title'),
      status,
      note,
      approvedBy: field('approved_by') || undefined,
      blockedFrom,
      dependsOn: storyIdsIn(field('depends_on')),
      line,
      pair,
    };
  });
}

function once<Value>(make: () => Value): () => Value {
  let made: Value | undefined;
  return () => {
    made ??= make();
    return made;
  };
}

/** An earlier release copied bmad-method's rows to `stories`. There `stories` decides, and a row that it lacks is added. */
function joinSets(own: Entry[], rows: Entry[], { warn }: TrackedProject, file: string): Entry[] {
  const byId = new Map(rows.map((row) => [row.id, row]));
  const rank = (status: Status) => (status === 'blocked' ? 0 : STATUSES.indexOf(status));
  const behind = own.filter(
    ({ id, status }) => status !== 'blocked' && rank(byId.get(id)?.status ?? status) > rank(status),
  );
  if (behind.length) {
    const message = `this file has two sets of statuses, and ${ROWS} is further on for ${behind.map(({ id }) => id).join(', ')}`;
    const hint = `"stories" counts. \`bmad sprint set\` writes both; delete "stories" and "format" to keep only ${ROWS}.`;
    warn({ code: 'two-status-sets', file, line: behind[0]?.line, message, hint });
  }
  const ids = new Set(own.map(({ id }) => id));
  return [
    ...own.map((entry) => ({ ...entry, key: byId.get(entry.id)?.key })),
    ...rows.filter(({ id }) => !ids.has(id)),
  ];
}

export function readSprint(project: TrackedProject, givenEpics?: string): Sprint {
  const { root, warn } = project;
  const file = sprintFile(project);
  const present = readTextIfPresent(file, warn);
  const text = present?.trim() ? present : NEW_FILE;
  const parsed = parseSprintText(text, file);
  const { document, data, lineOf } = parsed;
  if (data.format !== undefined && Number(data.format) !== SPRINT_FORMAT) {
    const message = `this file has format ${data.format}, and this bmad reads format ${SPRINT_FORMAT}`;
    throw new BmadError({ code: 'newer-format', file, line: lineOf(['format']), message, hint: 'Update bmad.' });
  }
  const stories = document.get('stories');
  const hasOwnSet = isMap(stories) || !document.has(ROWS);
  if (hasOwnSet && stories != null && !isMap(stories)) {
    const [message, hint] = ['stories is not a map', 'Write "story-1.2:" with an indented "status:" below it.'];
    throw new BmadError({ code: 'bad-sprint', file, line: lineOf(['stories']), message, hint });
  }
  const recorded = [data.epics, data[EPICS_PATH]].find((value) => typeof value === 'string');
  const namedEpics = givenEpics ?? (recorded && path.resolve(root, recorded));
  const epicFiles = once(() => documentFiles(project, 'epics', namedEpics).filter(isFile));
  const epics = once(() => readEpics(epicFiles(), warn));
  const own = isMap(stories) ? readEntries(stories, text, file) : [];
  const method = readMethodEntries(!hasOwnSet || isMap(document.get(ROWS)) ? readRows(parsed) : [], {
    file,
    notes: data[NOTES],
    isPlanned: (id) => epics().stories.some((story) => story.id === id),
    warn: hasOwnSet ? ignoreWarnings : warn,
  });
  const entries = joinSets(own, method.entries, project, file);
  const isPlanned = isMap(stories) || !hasOwnSet;
  return { file, text, document, isPlanned, hasOwnSet, entries, epicRows: method.epics, namedEpics, epicFiles, epics };
}

export function requirePlanned(sprint: Sprint): Sprint {
  if (sprint.isPlanned) return sprint;
  const hint = 'Run `bmad sprint plan`, or use the bmad-sprint-planning skill.';
  throw new BmadError({ code: 'no-sprint', file: sprint.file, message: 'no sprint has been planned here', hint });
}

/** Sets a field of a story, or with no value removes it. The short form `story-1.2: done` grows when it has to. */
export function setField(document: Document, { pair, status }: Entry, name: string, value: string | undefined): void {
  if (!pair) return;
  if (isScalar(pair.value) && name === 'status') pair.value.value = value;
  else if (value === undefined) {
    if (isMap(pair.value)) pair.value.delete(name);
  } else {
    if (!isMap(pair.value)) {
      const grown = document.createNode({ status }) as YAMLMap;
      if (isScalar(pair.value)) grown.set('status', pair.value);
      pair.value = grown;
    }
    (pair.value as YAMLMap).set(name, value);
  }
}

/** A file that was saved with a byte-order mark or with CRLF keeps them. */
function asItWasSaved(text: string, file: string): string {
  const saved = isFile(file) ? readFileSync(file, 'utf8') : '';
  return (saved.startsWith('\uFEFF') ? '\uFEFF' : '') + (saved.includes('\r\n') ? text.replaceAll('\n', '\r\n') : text);
}

/** Lets `edit` change the document, or add to `edits`, while no other process can, and writes the file if it did. */
export function editSprint<Result>(
  project: TrackedProject,
  edit: (sprint: Sprint, edits: TextEdit[]) => Result,
  givenEpics?: string,
): Promise<Result> {
  return holdMutex(`${sprintFile(project)}.lock`, () => {
    const sprint = readSprint(project, givenEpics);
    const before = sprint.document.toString(YAML_STYLE);
    const edits: TextEdit[] = [];
    const result = edit(sprint, edits);
    const after = sprint.document.toString(YAML_STYLE);
    const text = edits.reduce((edited, change) => change(edited), after === before ? sprint.text : after);
    if (text !== sprint.text) writeFileAtomically(sprint.file, asItWasSaved(text, sprint.file));
    return result;
  });
}
