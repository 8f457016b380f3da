import path from 'node:path';
import { type Pair, YAMLMap } from 'yaml';
import { readStatus } from '../../files/formats/read-status.js';
import { relativePath } from '../../files/paths.js';
import { epicOf } from './ids.js';
import { EPICS_PATH, type NewRow, withRows, withTopKey } from './method/method-rows.js';
import { describeSprint } from './other-epics.js';
import { type PlannedStory, readEpics, refuseDuplicates, requireStories } from './read-epics.js';
import { editSprint, SPRINT_FORMAT, type Sprint, setField, type TextEdit } from './sprint-file.js';
import { isClosed } from './statuses.js';
import { requireDocument, type TrackedProject } from './tracked-project.js';

export interface SprintPlan {
  file: string;
  total: number;
  added: string[];
  retitled: { id: string; from: string; to: string }[];
  /** Open stories that the epics do not have. They stay: someone may have added them by hand. */
  unplanned: string[];
  /** Done or dropped stories that the epics do not have. They stay too. */
  closed_unplanned: string[];
}

/** Each new story goes after the one that precedes it in the epics, so an order made by hand stays. */
function addStories({ document, entries, isPlanned }: Sprint, planned: PlannedStory[]): void {
  if (!document.has('format')) document.set('format', SPRINT_FORMAT);
  if (!isPlanned) document.set('stories', new YAMLMap());
  const stories = document.get('stories') as YAMLMap;
  const known = new Map(entries.map(({ id, pair }) => [id, pair]));
  let previous: Pair | undefined;
  for (const { id, title } of planned) {
    if (known.has(id)) {
      previous = known.get(id) ?? previous;
      continue;
    }
    const pair = document.createPair(`story-${id}`, { title, status: 'backlog' });
    stories.items.splice(previous ? stories.items.lastIndexOf(previous) + 1 : 0, 0, pair);
    stories.flow = false;
    previous = pair;
  }
}

const dashed = (id: string): string => id.replaceAll('.', '-');

/** `1-2-log-out`. A title that starts with a number would read as a longer id, so that number is left out. */
function rowKey({ id, title }: PlannedStory): string {
  const words = title.toLowerCase().match(/[\p{L}\d]+/gu) ?? [];
  const start = words.findIndex((word) => !/^\d+[a-z]?$/.test(word));
  return id.includes('-') ? id : [dashed(id), ...(start === -1 ? ['story'] : words.slice(start))].join('-');
}

/** The rows that bmad-method would write: a story after the one before it in its epic, and a new epic at the end. */
function newRows({ entries, epicRows }: Sprint, planned: PlannedStory[]): NewRow[] {
  const known = new Map(entries.map(({ id, key }) => [id, key]));
  const lastInEpic = new Map<string, string | undefined>();
  const rows: NewRow[] = [];
  for (const story of planned) {
    const epic = epicOf(story.id);
    const key = known.get(story.id) ?? rowKey(story);
    if (!known.has(story.id)) {
      const above =
        epicRows.get(epic)?.own?.key ?? entries.findLast((entry) => entry.epic === epic && !entry.isAction)?.key;
      let after = lastInEpic.get(epic) ?? above;
      if (!after) {
        after = `epic-${dashed(epic)}`;
        rows.push({ key: after, status: 'backlog' });
        if (!epicRows.has(epic)) rows.push({ key: `${after}-retrospective`, status: 'optional', after });
      }
      rows.push({ key, status: 'backlog', after });
    }
    lastInEpic.set(epic, key);
  }
  return rows;
}

function retitle({ warn }: TrackedProject, sprint: Sprint, planned: PlannedStory[]): SprintPlan['retitled'] {
  const titles = new Map(planned.map(({ id, title }) => [id, title]));
  return sprint.entries.flatMap((entry) => {
    const { id, title: from, status, line, pair } = entry;
    const to = titles.get(id);
    if (!pair || !to || !from || to === from) return [];
    if (status !== 'backlog') {
      const message = `story ${id} is ${status} as "${from}", and the epics now call it "${to}"`;
      const hint = 'If stories were renumbered, check its status.';
      warn({ code: 'story-retitled', file: sprint.file, line, message, hint });
    }
    setField(sprint.document, entry, 'title', to);
    return { id, from, to };
  });
}

function readPlanned(project: TrackedProject, { namedEpics, entries }: Sprint): PlannedStory[] {
  const { warn } = project;
  const files = requireDocument(project, 'epics', namedEpics);
  const epics = requireStories(readEpics(files, warn), files);
  refuseDuplicates(epics, entries, warn);
  for (const draft of files.filter((one) => readStatus(one) === 'draft')) {
    const hint = 'Run `bmad sprint plan` again when it is finished.';
    warn({ code: 'draft-epics', file: draft, message: 'this is still a draft, so stories may be missing', hint });
  }
  return epics.stories;
}

/** Builds the sprint status from the epics, or brings it up to date. No status changes and no story is removed. */
export function planSprint(project: TrackedProject, givenEpics?: string): Promise<SprintPlan> {
  const named = givenEpics && relativePath(project.root, path.resolve(givenEpics));

  function plan(sprint: Sprint, edits: TextEdit[]): SprintPlan {
    const { file, document, entries } = sprint;
    const stories = readPlanned(project, sprint);
    const known = new Set(entries.map(({ id }) => id));
    const added = stories.filter(({ id }) => !known.has(id)).map(({ id }) => id);
    const retitled = retitle(project, sprint, stories);
    if (sprint.hasOwnSet) {
      if (named) document.set('epics', named);
      addStories(sprint, stories);
    } else {
      if (added.length) edits.push((text) => withRows(text, file, newRows(sprint, stories)));
      if (named) edits.push((text) => withTopKey(text, EPICS_PATH, named));
    }
    const { planned } = describeSprint(project, sprint);
    const lacking = entries.filter(({ id, isAction }) => !planned.has(id) && !isAction);
    return {
      file: relativePath(project.root, file),
      total: entries.length + added.length,
      added,
      retitled,
      unplanned: lacking.filter(({ status }) => !isClosed(status)).map(({ id }) => id),
      closed_unplanned: lacking.filter(({ status }) => isClosed(status)).map(({ id }) => id),
    };
  }

  return editSprint(project, plan, givenEpics);
}
