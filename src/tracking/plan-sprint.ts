import path from 'node:path';
import { isMap, type Pair, YAMLMap } from 'yaml';
import { readStatus } from '../files/formats/read-status.js';
import { relativePath } from '../files/paths.js';
import { leadingStoryId } from './ids.js';
import { type PlannedStory, readEpics, requireStories } from './read-epics.js';
import { editSprint, SPRINT_FORMAT, type Sprint, setField } from './sprint-file.js';
import { isClosed, parseStatus, type Status } from './statuses.js';
import { requireDocument, type TrackedProject } from './tracked-project.js';

export interface SprintPlan {
  file: string;
  total: number;
  added: string[];
  retitled: { id: string; from: string; to: string }[];
  /** Open stories that the epics do not have. They stay: someone may have added them by hand. */
  unplanned: string[];
}

/** The epics document that an earlier `plan --epics` named. */
export function recordedEpics({ root }: TrackedProject, { document }: Sprint): string | undefined {
  const recorded = document.get('epics');
  return typeof recorded === 'string' ? path.resolve(root, recorded) : undefined;
}

/** bmad-method keeps statuses under `development_status`, with keys such as `1-2-user-login`. */
function inheritedStatuses({ document }: Sprint): Map<string | undefined, Status | undefined> {
  const older = document.get('development_status');
  const pairs = isMap(older) ? older.items : [];
  return new Map(pairs.map(({ key, value }) => [leadingStoryId(String(key))?.id, parseStatus(String(value))]));
}

/** Each new story goes after the one that precedes it in the epics, so an order made by hand stays. */
function addStories(sprint: Sprint, planned: PlannedStory[]): string[] {
  const { document, entries } = sprint;
  if (!sprint.isPlanned) document.set('stories', new YAMLMap());
  const stories = document.get('stories') as YAMLMap;
  const known = new Map(entries.map(({ id, pair }) => [id, pair]));
  const inherited = inheritedStatuses(sprint);
  const added: string[] = [];
  let previous: Pair | undefined;
  for (const { id, title } of planned) {
    const pair = known.get(id) ?? document.createPair(`story-${id}`, { title, status: inherited.get(id) ?? 'backlog' });
    if (!known.has(id)) {
      stories.items.splice(previous ? stories.items.lastIndexOf(previous) + 1 : 0, 0, pair);
      stories.flow = false;
      added.push(id);
    }
    previous = pair;
  }
  return added;
}

/** Builds the sprint status from the epics, or brings it up to date. No status changes and no story is removed. */
export function planSprint(project: TrackedProject, givenEpics?: string): Promise<SprintPlan> {
  const { root, warn } = project;
  return editSprint(project, (sprint) => {
    const { file, document, entries } = sprint;
    const files = requireDocument(project, 'epics', givenEpics ?? recordedEpics(project, sprint));
    const { stories } = requireStories(readEpics(files, warn), files);
    for (const draft of files.filter((one) => readStatus(one) === 'draft')) {
      const hint = 'Run `bmad sprint plan` again when it is finished.';
      warn({ code: 'draft-epics', file: draft, message: 'this is still a draft, so stories may be missing', hint });
    }
    if (!document.has('format')) document.set('format', SPRINT_FORMAT);
    if (givenEpics) document.set('epics', relativePath(root, path.resolve(givenEpics)));

    const titles = new Map(stories.map(({ id, title }) => [id, title]));
    const retitled = entries.flatMap((entry) => {
      const { id, title: from, status, line } = entry;
      const to = titles.get(id);
      if (!to || !from || to === from) return [];
      if (status !== 'backlog') {
        const message = `story ${id} is ${status} as "${from}", and the epics now call it "${to}"`;
        warn({ code: 'story-retitled', file, line, message, hint: 'If stories were renumbered, check its status.' });
      }
      setField(document, entry, 'title', to);
      return { id, from, to };
    });
    const added = addStories(sprint, stories);
    const unplanned = entries.filter(({ id, status }) => !titles.has(id) && !isClosed(status)).map(({ id }) => id);
    return { file: relativePath(root, file), total: entries.length + added.length, added, retitled, unplanned };
  });
}
