import { BmadError } from '../files/errors.js';
import { readStatus } from '../files/formats/read-status.js';
import { suggest } from '../files/nearest.js';
import { relativePath } from '../files/paths.js';
import { isFile } from '../files/probe.js';
import { epicOf, leadingStoryId } from './ids.js';
import { recordedEpics } from './plan-sprint.js';
import { readEpics } from './read-epics.js';
import { requirePlanned, type Sprint } from './sprint-file.js';
import { isClosed, SKILL_FOR, type Status } from './statuses.js';
import { documentFiles, retrospectiveFile, storyFile, type TrackedProject } from './tracked-project.js';

export type FileState = 'missing' | 'draft' | 'written';

/** Paths are relative to the project. */
export interface Story {
  id: string;
  epic: string;
  title: string;
  status: Status;
  note?: string;
  /** The skill that takes it on from here. */
  skill?: string;
  file: string;
  file_state: FileState;
  /** Where the epics describe it. */
  source?: { file: string; line: number };
  covers: string[];
  depends_on: string[];
  /** Those of `depends_on` that are still open. */
  waiting_for: string[];
}

export interface Epic {
  id: string;
  title: string;
  status: 'backlog' | 'in-progress' | 'done';
  /** Dropped stories count in neither number. */
  done: number;
  total: number;
  retrospective: { file: string; file_state: FileState };
}

export interface Board {
  file: string;
  epics: Epic[];
  stories: Story[];
}

function describeFile({ root }: TrackedProject, file: string): { file: string; file_state: FileState } {
  const state = !isFile(file) ? 'missing' : readStatus(file) === 'draft' ? 'draft' : 'written';
  return { file: relativePath(root, file), file_state: state };
}

function describeEpic(project: TrackedProject, id: string, title: string, stories: Story[]): Epic {
  const own = stories.filter(({ epic, status }) => epic === id && status !== 'dropped');
  const done = own.filter(({ status }) => status === 'done').length;
  const isStarted = own.some(({ status }) => status !== 'backlog');
  const status = done === own.length ? 'done' : isStarted ? 'in-progress' : 'backlog';
  const retrospective = describeFile(project, retrospectiveFile(project, id));
  return { id, title, status, done, total: own.length, retrospective };
}

/** The statuses, joined with what the epics and the story files say now. */
export function readBoard(project: TrackedProject, sprint: Sprint): Board {
  const { root, warn } = project;
  const { file, entries } = requirePlanned(sprint);
  const epics = readEpics(documentFiles(project, 'epics', recordedEpics(project, sprint)).filter(isFile), warn);
  const planned = new Map(epics.stories.map((story) => [story.id, story]));
  const statuses = new Map(entries.map(({ id, status }) => [id, status]));
  const absent = [...planned.keys()].filter((id) => !statuses.has(id));
  if (absent.length) {
    const message = `the epics have stories that this file lacks: ${absent.join(', ')}`;
    warn({ code: 'stale-sprint', file, message, hint: 'Run `bmad sprint plan` to add them.' });
  }
  const stories = entries.map(({ id, title, status, note, dependsOn }): Story => {
    const plan = planned.get(id);
    const needs = [...new Set([...(plan?.dependsOn ?? []), ...dependsOn])];
    return {
      id,
      epic: epicOf(id),
      title: plan?.title || title,
      status,
      note,
      skill: SKILL_FOR.get(status),
      ...describeFile(project, storyFile(project, id)),
      source: plan && { file: relativePath(root, plan.file), line: plan.line },
      covers: plan?.covers ?? [],
      depends_on: needs,
      waiting_for: needs.filter((other) => !isClosed(statuses.get(other) ?? (planned.has(other) ? 'backlog' : 'done'))),
    };
  });
  const epicIds = [...new Set(stories.map(({ epic }) => epic))];
  return {
    file: relativePath(root, file),
    epics: epicIds.map((id) => describeEpic(project, id, epics.titles.get(id) ?? '', stories)),
    stories,
  };
}

export function findStory<Item extends { id: string }>(stories: readonly Item[], given: string): Item {
  const id = leadingStoryId(given.trim())?.id;
  const story = stories.find((one) => one.id === id);
  if (story) return story;
  const ids = stories.map((one) => one.id);
  const hint = `${suggest(given, ids, '`bmad sprint status` lists the stories.')} \`bmad sprint plan\` adds new ones.`;
  throw new BmadError({ code: 'no-such-story', message: `the sprint has no story "${given}"`, hint });
}

export interface NextStory {
  story: Story | null;
  /** Why there is no story. */
  reason?: 'all-done' | 'stuck' | 'none-in-status';
  /** Open stories that are blocked or that wait for another. */
  held: Pick<Story, 'id' | 'status' | 'note' | 'waiting_for'>[];
  /** Finished epics with no written retrospective. */
  retrospectives_due: string[];
}

/** Work that has begun comes before new work, and the file's order decides among equals. */
export function nextStory({ stories, epics }: Board, among?: readonly Status[]): NextStory {
  const open = stories.filter(({ status }) => !isClosed(status));
  const isHeld = ({ status, waiting_for: waiting }: Story) =>
    status === 'blocked' || (waiting.length > 0 && status !== 'in-progress' && status !== 'review');
  const free = [...SKILL_FOR.keys()].flatMap((status) => open.filter((one) => one.status === status && !isHeld(one)));
  const story = free.find(({ status }) => among?.includes(status) ?? true) ?? null;
  return {
    story,
    reason: story ? undefined : !open.length ? 'all-done' : free.length ? 'none-in-status' : 'stuck',
    held: open.filter(isHeld).map(({ id, status, note, waiting_for }) => ({ id, status, note, waiting_for })),
    retrospectives_due: epics
      .filter(
        ({ status, total, retrospective }) => status === 'done' && total && retrospective.file_state !== 'written',
      )
      .map(({ id }) => id),
  };
}
