import { BmadError } from '../../files/errors.js';
import { readStatus } from '../../files/formats/read-status.js';
import { relativePath } from '../../files/paths.js';
import { isFile } from '../../files/probe.js';
import { suggest } from '../../files/text/nearest.js';
import { leadingStoryId } from './ids.js';
import { describeSprint } from './other-epics.js';
import { requirePlanned, type Sprint } from './sprint-file.js';
import { isClosed, isDeferred, SKILL_FOR, type Status, understandStatus } from './statuses.js';
import { locateStoryFiles } from './story-files.js';
import type { TrackedProject } from './tracked-project.js';

export type StoryFileState = 'missing' | 'draft' | 'written';

/** Paths are relative to the project. */
export interface Story {
  id: string;
  epic: string;
  title: string;
  status: Status;
  /** The word in a file of bmad-method, if it is not one of our statuses. */
  written_status?: string;
  /** Its key in a file of bmad-method. */
  key?: string;
  note?: string;
  /** Who approved it and how, if that was recorded. */
  approved_by?: string;
  /** A row of bmad-method for a thing that a retrospective asked for. It holds up no epic, and is never next. */
  action_item?: true;
  /** The skill that takes it on from here. */
  skill?: string;
  file: string;
  file_state: StoryFileState;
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
  /** Action items and dropped or deferred stories count in neither number. */
  done: number;
  total: number;
  /** `held` says that a file of bmad-method has it as done. */
  retrospective: { file: string; file_state: StoryFileState; held?: true };
}

export interface Board {
  file: string;
  epics: Epic[];
  stories: Story[];
}

function describeFile({ root }: TrackedProject, file: string): { file: string; file_state: StoryFileState } {
  const state = !isFile(file) ? 'missing' : readStatus(file) === 'draft' ? 'draft' : 'written';
  return { file: relativePath(root, file), file_state: state };
}

export function epicProgress(id: string, stories: Story[]): Pick<Epic, 'status' | 'done' | 'total'> {
  const counts = (one: Story) => !one.action_item && one.status !== 'dropped' && !isDeferred(one.written_status);
  const own = stories.filter((one) => one.epic === id && counts(one));
  const done = own.filter(({ status }) => status === 'done').length;
  const isStarted = own.some(({ status }) => status !== 'backlog');
  return { status: done === own.length ? 'done' : isStarted ? 'in-progress' : 'backlog', done, total: own.length };
}

/** The statuses, joined with what the epics and the story files say now. */
export function readBoard(project: TrackedProject, sprint: Sprint): Board {
  const { root, warn } = project;
  const { file, entries, epicRows } = requirePlanned(sprint);
  const epics = sprint.epics();
  for (const { problem } of epics.duplicates) warn(problem);
  const { planned, titles } = describeSprint(project, sprint);
  const files = locateStoryFiles(project, sprint);
  const statuses = new Map(entries.map(({ id, status }) => [id, status]));
  const absent = epics.stories.map(({ id }) => id).filter((id) => !statuses.has(id));
  if (absent.length) {
    const message = `the epics have stories that this file lacks: ${absent.join(', ')}`;
    warn({ code: 'stale-sprint', file, message, hint: 'Run `bmad sprint plan` to add them.' });
  }
  const stories = entries.map(
    ({ id, epic, key, title, status, word, note, approvedBy, isAction, dependsOn }): Story => {
      const plan = planned.get(id);
      const needs = [...new Set([...(plan?.dependsOn ?? []), ...dependsOn])];
      return {
        id,
        epic,
        title: plan?.title || title,
        status,
        written_status: word,
        key,
        note,
        approved_by: approvedBy,
        action_item: isAction || undefined,
        skill: isAction ? undefined : SKILL_FOR.get(status),
        ...describeFile(project, files.story(id, key)),
        source: plan && { file: relativePath(root, plan.file), line: plan.line },
        covers: plan?.covers ?? [],
        depends_on: needs,
        waiting_for: needs.filter(
          (other) => !isClosed(statuses.get(other) ?? (planned.has(other) ? 'backlog' : 'done')),
        ),
      };
    },
  );
  const describeEpic = (id: string): Epic => {
    const isHeld = isClosed(understandStatus(epicRows.get(id)?.retrospective?.word ?? '') ?? 'backlog');
    const retrospective = { ...describeFile(project, files.retrospective(id)), ...(isHeld && { held: true as const }) };
    return { id, title: titles.get(id) ?? '', ...epicProgress(id, stories), retrospective };
  };
  const epicIds = [...new Set(stories.map(({ epic }) => epic))];
  return { file: relativePath(root, file), epics: epicIds.map(describeEpic), stories };
}

export function findStory<Item extends { id: string; key?: string }>(stories: readonly Item[], given: string): Item {
  const name = given.trim().toLowerCase();
  const id = leadingStoryId(name)?.id;
  const isNamed = (one: Item) => [one.id, one.key].some((own) => own?.toLowerCase() === name);
  const story = stories.find(isNamed) ?? stories.find((one) => one.id === id);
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
  held: Pick<Story, 'id' | 'status' | 'written_status' | 'note' | 'waiting_for'>[];
  /** Finished epics with no written retrospective. */
  retrospectives_due: string[];
}

/** Work that has begun comes before new work, and the file's order decides among equals. */
export function nextStory({ stories, epics }: Board, among?: readonly Status[]): NextStory {
  const open = stories.filter(({ status, action_item: isAction }) => !isClosed(status) && !isAction);
  const isHeld = ({ status, waiting_for: waiting }: Story) =>
    status === 'blocked' || (waiting.length > 0 && status !== 'in-progress' && status !== 'review');
  const free = [...SKILL_FOR.keys()].flatMap((status) => open.filter((one) => one.status === status && !isHeld(one)));
  const story = free.find(({ status }) => among?.includes(status) ?? true) ?? null;
  return {
    story,
    reason: story ? undefined : !open.length ? 'all-done' : free.length ? 'none-in-status' : 'stuck',
    held: open
      .filter(isHeld)
      .map(({ id, status, written_status, note, waiting_for }) => ({ id, status, written_status, note, waiting_for })),
    retrospectives_due: epics
      .filter(({ id, status, total }) => id && status === 'done' && total)
      .filter(({ retrospective }) => !retrospective.held && retrospective.file_state !== 'written')
      .map(({ id }) => id),
  };
}
