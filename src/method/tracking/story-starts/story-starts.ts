// What the project's files were when each story began, so that a review has a diff though nothing was committed.
import path from 'node:path';
import { BmadError, diagnose, UsageError } from '../../../files/errors.js';
import { parseJson } from '../../../files/formats/read-json.js';
import { holdMutex } from '../../../files/hold-mutex.js';
import { isInside, relativePath } from '../../../files/paths.js';
import { readTextIfPresent } from '../../../files/read-text.js';
import { isRecord } from '../../../files/values.js';
import { writeFileAtomically } from '../../../files/write-file.js';
import { STORY_STARTS } from '../../../project/layout.js';
import type { Story } from '../read-board.js';
import type { StatusChange } from '../set-status.js';
import { sprintFile, type TrackedProject } from '../tracked-project.js';
import { type ChangedFile, TreeStore } from './tree-store.js';

const FORMAT = 1;

/** A stretch of work on one story, between two states of the files. The list of them is in the order of their starts. */
interface Stretch {
  story: string;
  start: string;
  /** Where it was handed over to review. */
  end?: string;
}

export interface StoryDiff {
  id: string;
  files: ChangedFile[];
  patch?: string;
}

const storeOf = ({ root }: TrackedProject) => new TreeStore(root, path.join(root, STORY_STARTS));
const listOf = ({ root }: TrackedProject) => path.join(root, STORY_STARTS, 'stories.json');

const isTree = (id: unknown): boolean => typeof id === 'string' && /^[\da-f]{40,64}$/.test(id);
const isStretch = (one: unknown): one is Stretch =>
  isRecord(one) && typeof one.story === 'string' && isTree(one.start) && isTree(one.end ?? one.start);

function readStretches(project: TrackedProject): Stretch[] {
  const file = listOf(project);
  const text = readTextIfPresent(file, project.warn);
  if (text === undefined) return [];
  const hint = 'Update bmad. If this is the newest, delete the file: only the diffs of begun stories are lost.';
  const data = parseJson(text, file, hint);
  const stretches = isRecord(data) && data.format === FORMAT ? data.stretches : undefined;
  if (Array.isArray(stretches) && stretches.every(isStretch)) return stretches;
  throw new BmadError({ code: 'bad-story-starts', file, message: `this is no list of format ${FORMAT}`, hint });
}

/** The list after a change of status. Nothing, if it stays as it is. */
function afterChange(list: Stretch[], { id, from, to }: StatusChange, capture: () => string): Stretch[] | undefined {
  const others = list.filter(({ story }) => story !== id);
  const last = list.findLast(({ story }) => story === id);
  if (to === 'backlog' || to === 'dropped') return last && others;
  if (to === 'review') return last && list.map((one) => (one === last ? { ...one, end: capture() } : one));
  if (to !== 'in-progress') return undefined;
  // A story that is opened again is new work. So is one that has no start, unless it comes back with its code written.
  if (from === 'done' || (!last && from !== 'review' && from !== 'blocked')) {
    return [...others, { story: id, start: capture() }];
  }
  return last?.end ? [...list, { story: id, start: capture() }] : undefined;
}

/** Records the files when work on a story begins and when it is handed over. A failure holds up no story. */
export async function followStatus(project: TrackedProject, change: StatusChange): Promise<void> {
  if (change.from === change.to) return;
  try {
    await holdMutex(`${sprintFile(project)}.lock`, () => {
      const stretches = afterChange(readStretches(project), change, () => storeOf(project).capture());
      if (stretches) writeFileAtomically(listOf(project), `${JSON.stringify({ format: FORMAT, stretches })}\n`);
    });
  } catch (error) {
    const problem = diagnose(error);
    if (problem.code === 'internal') throw error;
    project.warn({ ...problem, message: `the files were not recorded for \`sprint diff\`: ${problem.message}` });
  }
}

/** The files that were asked for, or else all but the sprint's own paperwork. */
function pathspecsFor(project: TrackedProject, story: Story, files: string[]): string[] {
  const { root, implementation } = project;
  const named = files.map((file) => path.resolve(isInside(root, process.cwd()) ? '' : root, file));
  const outside = named.find((file) => !isInside(root, file));
  if (outside) {
    const hint = '--stat lists the files that changed.';
    throw new UsageError({ code: 'usage', file: outside, message: 'this file is outside the project', hint });
  }
  if (named.length) return named.map((file) => `:(literal)${relativePath(root, file) || '.'}`);
  const sprint = sprintFile(project);
  const folders = ['stories', 'reviews'].map((name) => path.join(implementation, name));
  return [sprint, `${sprint}.lock`, path.resolve(root, story.file), ...folders]
    .filter((file) => isInside(root, file))
    .map((file) => `:(exclude,literal)${relativePath(root, file)}`);
}

/** From a story's start to now. If another story began after it was handed over, only up to that point. */
export function diffStory(
  project: TrackedProject,
  story: Story,
  { files, withPatch }: { files: string[]; withPatch: boolean },
): StoryDiff {
  const { id } = story;
  const list = readStretches(project);
  const isOwn = (one: Stretch) => one.story === id;
  const [first, last] = [list.find(isOwn), list.findLast(isOwn)];
  if (!first || !last) {
    throw new BmadError({
      code: 'no-story-start',
      message: `no start of story ${id} is recorded in this checkout`,
      hint: "`bmad sprint set` records it with in-progress. Go by the commit and the files in the story's development record.",
    });
  }
  const store = storeOf(project);
  const end = last === list.at(-1) ? undefined : last.end;
  const between = list.slice(list.indexOf(first), end ? list.indexOf(last) : undefined);
  const mixed = new Set(between.filter((one) => !isOwn(one)).map((one) => one.story));
  if (mixed.size) {
    const message = `work on ${[...mixed].join(', ')} began in the meantime, and is in this diff too`;
    project.warn({ code: 'mixed-diff', message, hint: "The story's development record lists its own files." });
  }
  const range = [first.start, end ?? store.capture(), pathspecsFor(project, story, files)] as const;
  return { id, files: store.changedFiles(...range), patch: withPatch ? store.patch(...range) : undefined };
}
