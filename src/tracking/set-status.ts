import { BmadError } from '../files/errors.js';
import { findStory, readBoard, type Story } from './read-board.js';
import { readLines } from './read-lines.js';
import { type Entry, editSprint, setField } from './sprint-file.js';
import { isClosed, legalMoves, type Status } from './statuses.js';
import { storyFile, type TrackedProject } from './tracked-project.js';

export interface StatusChange {
  id: string;
  from: Status;
  to: Status;
}

interface Options {
  note?: string;
  /** Skip the checks, to record what has happened outside the workflows. */
  force?: boolean;
}

const NEEDS_FILE: Status[] = ['drafted', 'ready-for-dev', 'in-progress', 'review', 'done'];

function checkMove(project: TrackedProject, entry: Entry, story: Story, to: Status, note?: string): void {
  const { id, status: from } = entry;
  const file = storyFile(project, id);
  const moves = legalMoves(from, entry.blockedFrom);
  if (!moves.includes(to)) {
    const hint = `From ${from} it can go to ${moves.join(', ')}. --force records what happened outside the workflows.`;
    throw new BmadError({ code: 'illegal-move', message: `story ${id} cannot go from ${from} to ${to}`, hint });
  }
  if (to === 'blocked' && !note?.trim()) {
    const hint = 'Say what it waits for with --note.';
    throw new BmadError({ code: 'no-reason', message: `story ${id} cannot be blocked without a reason`, hint });
  }
  if (NEEDS_FILE.includes(to) && story.file_state !== 'written') {
    const message = `story ${id} cannot be ${to} while this file is ${story.file_state === 'draft' ? 'a draft' : 'missing'}`;
    throw new BmadError({ code: 'no-story-file', file, message, hint: 'Write it with the bmad-create-story skill.' });
  }
  if (from === 'ready-for-dev' && to === 'in-progress' && story.waiting_for.length) {
    const message = `story ${id} depends on ${story.waiting_for.join(', ')}, which must be done first`;
    throw new BmadError({ code: 'unmet-dependency', message, hint: 'Finish that, or start anyway with --force.' });
  }
  if (to !== 'review' && to !== 'done') return;
  const open = readLines(file, project.warn).filter(({ raw }) => /^[\s>]*([-*+]|\d+[.)])\s+\[ \]/.test(raw));
  if (open[0]) {
    const message = `story ${id} cannot be ${to} with ${open.length} unticked: "${open[0].text}"`;
    const hint = 'Finish each item and tick it. One that the user has waived is ticked with the reason beside it.';
    throw new BmadError({ code: 'open-items', file, line: open[0].line, message, hint });
  }
}

function warnOfDependents({ warn }: TrackedProject, { id }: Story, stories: Story[]): void {
  const freed = stories.filter(({ status, depends_on: needs }) => !isClosed(status) && needs.includes(id));
  if (!freed.length) return;
  const message = `story ${id} is needed by ${freed.map((one) => one.id).join(', ')}, which can now start without it`;
  warn({ code: 'dependency-dropped', message, hint: 'Mend the "Depends on" line, or drop that too.' });
}

/** Changes one story's status and nothing else in the file. */
export function setStatus(project: TrackedProject, given: string, to: Status, options: Options): Promise<StatusChange> {
  return editSprint(project, (sprint) => {
    const { stories } = readBoard(project, sprint);
    const story = findStory(stories, given);
    const entry = findStory(sprint.entries, given);
    const set = (name: string, value: string | undefined) => setField(sprint.document, entry, name, value);
    const from = entry.status;
    if (from !== to) {
      if (!options.force) checkMove(project, entry, story, to, options.note);
      if (to === 'dropped') warnOfDependents(project, story, stories);
      set('status', to);
      set('blocked_from', to === 'blocked' ? from : undefined);
      if (from === 'blocked') set('note', undefined);
    }
    if (options.note !== undefined) set('note', options.note.trim() || undefined);
    return { id: entry.id, from, to };
  });
}
