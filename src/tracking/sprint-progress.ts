import type { Progress } from '../catalog/find-next.js';
import { BmadError } from '../files/errors.js';
import { type Board, nextStory, readBoard } from './read-board.js';
import { readSprint } from './sprint-file.js';
import type { TrackedProject } from './tracked-project.js';

const STORY_LOOP = ['bmad-create-story', 'bmad-dev-story', 'bmad-code-review'];

function loopProgress(board: Board): Map<string, Partial<Progress>> {
  const { story: free, held, retrospectives_due: due } = nextStory(board);
  const story = free ?? held.find(({ status }) => status === 'blocked') ?? held[0];
  const stage = story ? STORY_LOOP.indexOf(free?.skill ?? 'bmad-dev-story') : STORY_LOOP.length;
  const state = !free ? 'blocked' : free.file_state === 'draft' ? 'draft' : 'todo';
  const progress = new Map(
    STORY_LOOP.map((skill, index): [string, Partial<Progress>] => {
      if (index > stage) return [skill, { state: 'todo', evidence: [], required: true }];
      const evidence = [board.file];
      return [
        skill,
        index < stage ? { state: 'done', evidence } : { state, evidence, required: true, story: story?.id },
      ];
    }),
  );
  return due.length ? progress.set('bmad-retrospective', { state: 'todo', evidence: [] }) : progress;
}

/**
 * The steps that repeat for each story, as they stand for the story at hand. That a story file exists says nothing
 * about the next story, so for these skills the sprint status outranks the files.
 */
export function sprintProgress(project: TrackedProject): Map<string, Partial<Progress>> {
  try {
    const sprint = readSprint(project);
    return sprint.entries.length ? loopProgress(readBoard(project, sprint)) : new Map();
  } catch (error) {
    if (!(error instanceof BmadError)) throw error;
    project.warn(error.diagnostic);
    return new Map(STORY_LOOP.map((skill) => [skill, { state: 'unknown' }]));
  }
}
