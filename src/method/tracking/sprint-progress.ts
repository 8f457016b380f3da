import type { Progress } from '../../catalog/find-next.js';
import type { HelpRow } from '../../catalog/help-row.js';
import { findPredecessors, orderPhases } from '../../catalog/order-rows.js';
import { BmadError } from '../../files/errors.js';
import { type Board, nextStory, readBoard } from './read-board.js';
import { readSprint } from './sprint-file.js';
import { isBegun, isDeferred } from './statuses.js';
import type { TrackedProject } from './tracked-project.js';

const STORY_LOOP = ['bmad-create-story', 'bmad-dev-story', 'bmad-code-review'];
/** From 6.11 on, bmad-method takes a story all the way with one skill. */
const WHOLE_LOOP = 'bmad-build';

/** bmad-method 6.0 has the module's code in each name. */
const skillOf = ({ skill }: HelpRow): string => skill.replace(/^bmad-bmm-/, 'bmad-');

function loopProgress(board: Board): Map<string, Partial<Progress>> {
  const { story: free, held: allHeld, retrospectives_due: due } = nextStory(board);
  const held = allHeld.filter(({ written_status: word }) => !isDeferred(word));
  const story = free ?? held.find(({ status }) => status === 'blocked') ?? held[0];
  const stage = story ? STORY_LOOP.indexOf(free?.skill ?? 'bmad-dev-story') : STORY_LOOP.length;
  const state = !free ? 'blocked' : free.file_state === 'draft' ? 'draft' : 'todo';
  const evidence = [board.file];
  const atHand: Partial<Progress> = { state, evidence, required: true, story: story?.id };
  const progress = new Map(
    STORY_LOOP.map((skill, index): [string, Partial<Progress>] => {
      if (index > stage) return [skill, { state: 'todo', evidence: [], required: true }];
      return [skill, index < stage ? { state: 'done', evidence } : atHand];
    }),
  );
  if (story) progress.set(WHOLE_LOOP, atHand);
  return due.length ? progress.set('bmad-retrospective', { state: 'todo', evidence: [] }) : progress;
}

/** The rows of the phases before the one in which the sprint is planned. */
function planningRows(rows: readonly HelpRow[]): Set<HelpRow> {
  const planning = rows.find((row) => skillOf(row) === 'bmad-sprint-planning');
  const own = rows.filter(({ module }) => module === planning?.module);
  const phases = orderPhases(own, findPredecessors(rows));
  const earlier = phases.slice(0, phases.indexOf(planning?.phase ?? '') + 1);
  return new Set(own.filter((row) => earlier.includes(row.phase) && !STORY_LOOP.includes(skillOf(row))));
}

/**
 * Corrects what the files say of a row by the sprint status. That a story file exists says nothing about the next
 * story, so the steps that repeat are judged for the story at hand. And a team that has begun to build without a
 * document, with one that still says `draft`, or despite an old verdict, is not sent back for it.
 */
export function sprintProgress(project: TrackedProject, rows: readonly HelpRow[]) {
  let loop = new Map<string, Partial<Progress>>();
  let passed = new Set<HelpRow>();
  let hasNoStories = false;
  try {
    const sprint = readSprint(project);
    hasNoStories = !sprint.entries.length;
    if (!hasNoStories) loop = loopProgress(readBoard(project, sprint));
    if (sprint.entries.some(({ status }) => isBegun(status))) passed = planningRows(rows);
  } catch (error) {
    if (!(error instanceof BmadError)) throw error;
    project.warn(error.diagnostic);
    loop = new Map(STORY_LOOP.map((skill) => [skill, { state: 'unknown' }]));
  }
  const has = (name: string) => rows.some((row) => skillOf(row) === name);
  for (const unused of has(WHOLE_LOOP) && !has('bmad-dev-story') ? STORY_LOOP : [WHOLE_LOOP]) loop.delete(unused);
  return (row: HelpRow, found: Progress): Progress => {
    const isPassed = passed.has(row) && found.state !== 'done' && (found.state !== 'blocked' || found.verdict);
    // Building leaves no document to go by, but with no sprint no story has been built.
    const isAhead = hasNoStories && found.state === 'unknown' && STORY_LOOP.includes(skillOf(row));
    return {
      ...found,
      ...(isAhead && !found.evidence.length && { state: 'todo' }),
      ...(isPassed && { required: false }),
      ...(!/^validate/i.test(row.action || row['display-name']) && loop.get(skillOf(row))),
    };
  };
}
