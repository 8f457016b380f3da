import { type Document, isMap, isScalar, isSeq, type Pair, type YAMLMap } from 'yaml';
import { BmadError } from '../files/errors.js';
import { YAML_STYLE } from '../files/formats/format-yaml.js';
import { parseYamlMap } from '../files/formats/read-yaml.js';
import { holdMutex } from '../files/hold-mutex.js';
import { suggest } from '../files/nearest.js';
import { lineAt, readTextIfPresent } from '../files/read-text.js';
import { writeFileAtomically } from '../files/write-file.js';
import { leadingStoryId, storyIdsIn } from './ids.js';
import { parseStatus, STATUSES, type Status } from './statuses.js';
import { sprintFile, type TrackedProject } from './tracked-project.js';

export const SPRINT_FORMAT = 1;

const NEW_FILE = `# The order here is the order of work. You may reorder stories, and add stories, notes and comments.
# Statuses: ${STATUSES.join(', ')}.
format: ${SPRINT_FORMAT}
`;

export interface Entry {
  id: string;
  title: string;
  status: Status;
  note?: string;
  blockedFrom?: Status;
  dependsOn: string[];
  line: number;
  /** Its place in the document, for edits that keep the rest. */
  pair: Pair;
}

export interface Sprint {
  file: string;
  document: Document;
  /** False for a file that is missing or that another program wrote. */
  isPlanned: boolean;
  entries: Entry[];
}

/** As it was typed, because YAML reads the story 1.10 as the number 1.1. */
function typed(node: unknown): string {
  if (isSeq(node)) return node.items.map(typed).join(', ');
  return isScalar(node) && node.value !== null ? (node.source ?? String(node.value)) : '';
}

function readEntries(stories: YAMLMap, text: string, file: string): Entry[] {
  const seen = new Set<string>();
  let [line, counted] = [1, 0];
  return stories.items.map((pair) => {
    const offset = (isScalar(pair.key) && pair.key.range?.[0]) || counted;
    line += lineAt(text.slice(counted, offset), offset) - 1;
    counted = offset;
    const refuse = (message: string, hint: string) => new BmadError({ code: 'bad-sprint', file, line, message, hint });
    const field = (name: string) => (isMap(pair.value) ? typed(pair.value.get(name, true)) : '');
    const id = leadingStoryId(typed(pair.key))?.id;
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
      title: field('title'),
      status,
      note,
      blockedFrom,
      dependsOn: storyIdsIn(field('depends_on')),
      line,
      pair,
    };
  });
}

export function readSprint(project: TrackedProject): Sprint {
  const file = sprintFile(project);
  const present = readTextIfPresent(file, project.warn);
  const text = present?.trim() ? present : NEW_FILE;
  const { document, data, lineOf } = parseYamlMap(text, file);
  if (data.format !== undefined && Number(data.format) !== SPRINT_FORMAT) {
    const message = `this file has format ${data.format}, and this bmad reads format ${SPRINT_FORMAT}`;
    throw new BmadError({ code: 'newer-format', file, line: lineOf(['format']), message, hint: 'Update bmad.' });
  }
  const stories = document.get('stories');
  if (stories != null && !isMap(stories)) {
    const [message, hint] = ['stories is not a map', 'Write "story-1.2:" with an indented "status:" below it.'];
    throw new BmadError({ code: 'bad-sprint', file, line: lineOf(['stories']), message, hint });
  }
  return { file, document, isPlanned: isMap(stories), entries: isMap(stories) ? readEntries(stories, text, file) : [] };
}

export function requirePlanned(sprint: Sprint): Sprint {
  if (sprint.isPlanned) return sprint;
  const hint = 'Run `bmad sprint plan`, or use the bmad-sprint-planning skill.';
  throw new BmadError({ code: 'no-sprint', file: sprint.file, message: 'no sprint has been planned here', hint });
}

/** Sets a field of a story, or with no value removes it. The short form `story-1.2: done` grows when it has to. */
export function setField(document: Document, { pair, status }: Entry, name: string, value: string | undefined): void {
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

/** Lets `edit` change the document while no other process can, and writes it if it did. */
export function editSprint<Result>(project: TrackedProject, edit: (sprint: Sprint) => Result): Promise<Result> {
  return holdMutex(`${sprintFile(project)}.lock`, () => {
    const sprint = readSprint(project);
    const before = sprint.document.toString(YAML_STYLE);
    const result = edit(sprint);
    const after = sprint.document.toString(YAML_STYLE);
    if (after !== before) writeFileAtomically(sprint.file, after);
    return result;
  });
}
