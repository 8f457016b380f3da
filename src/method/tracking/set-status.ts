import path from 'node:path';
import { BmadError, UsageError } from '../../files/errors.js';
import { isRecord } from '../../files/values.js';
import { NOTES, parseSprintText, withRowStatus, withTopKey } from './method/method-rows.js';
import { epicProgress, findStory, readBoard, type Story } from './read-board.js';
import { readLines } from './read-lines.js';
import { type Entry, editSprint, type Sprint, setField, type TextEdit } from './sprint-file.js';
import { isClosed, legalMoves, type Status, understandStatus } from './statuses.js';
import type { TrackedProject } from './tracked-project.js';

export interface StatusChange {
  id: string;
  from: Status;
  to: Status;
  /** The note that the story had in its old status. */
  cleared_note?: string;
}

interface Options {
  note?: string;
  /** Who approved the story and how. It goes with `ready-for-dev`. */
  approvedBy?: string;
  /** Skip the checks, to record what has happened outside the workflows. */
  force?: boolean;
}

const NEEDS_FILE: Status[] = ['drafted', 'ready-for-dev', 'in-progress', 'review', 'done'];

function checkMove(project: TrackedProject, entry: Entry, story: Story, to: Status, note?: string): void {
  const { id, status: from } = entry;
  const file = path.resolve(project.root, story.file);
  // bmad-method has no step between writing a story and its being ready.
  const shortcut: Status[] = from === 'backlog' && !entry.pair ? ['ready-for-dev'] : [];
  const moves = [...legalMoves(from, entry.blockedFrom), ...shortcut];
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

/** A field without a value is removed. */
type Fields = Record<string, string | undefined>;

function withNote(text: string, file: string, key: string, fields: Fields): string {
  const kept = parseSprintText(text, file).data[NOTES];
  const notes = isRecord(kept) ? kept : {};
  const before = isRecord(notes[key]) ? notes[key] : {};
  const after = Object.entries({ ...before, ...fields }).filter(([, value]) => value !== undefined);
  if (JSON.stringify(after) === JSON.stringify(Object.entries(before))) return text;
  if (after.length) notes[key] = Object.fromEntries(after);
  else delete notes[key];
  return withTopKey(text, NOTES, Object.keys(notes).length ? notes : undefined);
}

/** bmad-method's skills go by an epic's own row, so it follows when a story starts, finishes or reopens the epic. */
function followEpic({ file, epicRows }: Sprint, stories: Story[], story: Story, to: Status): TextEdit[] {
  const row = epicRows.get(story.epic)?.own;
  const moved = stories.map((one) => (one === story ? { ...one, status: to, written_status: undefined } : one));
  const [before, after] = [stories, moved].map((all) => epicProgress(story.epic, all).status);
  if (!row || !after || before === after || understandStatus(row.word) === after) return [];
  return [(text) => withRowStatus(text, file, row.key, after)];
}

/** Changes one story's status, and nothing in the file that does not follow from it. */
export function setStatus(project: TrackedProject, given: string, to: Status, options: Options): Promise<StatusChange> {
  if (options.approvedBy !== undefined && to !== 'ready-for-dev') {
    const [message, hint] = [`an approval does not go with ${to}`, 'Give --approved-by when you set ready-for-dev.'];
    throw new UsageError({ code: 'usage', message, hint });
  }
  return editSprint(project, (sprint, edits) => {
    const { stories } = readBoard(project, sprint);
    const story = findStory(stories, given);
    const entry = findStory(sprint.entries, given);
    const { key, status: from } = entry;
    const fields: Fields = {};
    if (from !== to) {
      if (!options.force && !entry.isAction) checkMove(project, entry, story, to, options.note);
      if (to === 'dropped') warnOfDependents(project, story, stories);
      setField(sprint.document, entry, 'status', to);
      fields.blocked_from = to === 'blocked' ? from : undefined;
      // A note is about the status that it was given with, and an approval about the text that was read.
      fields.note = undefined;
      if (to === 'backlog' || to === 'drafted') fields.approved_by = undefined;
      edits.push(...followEpic(sprint, stories, story, to));
    }
    if (options.note !== undefined) fields.note = options.note.trim() || undefined;
    if (options.approvedBy !== undefined) fields.approved_by = options.approvedBy.trim() || undefined;
    for (const [name, value] of Object.entries(fields)) setField(sprint.document, entry, name, value);
    const keepsItsWord = from === to && entry.word && understandStatus(entry.word);
    if (key && !keepsItsWord) edits.push((text) => withRowStatus(text, sprint.file, key, to));
    if (key && !entry.pair) edits.push((text) => withNote(text, sprint.file, key, fields));
    return { id: entry.id, from, to, cleared_note: 'note' in fields && !fields.note ? entry.note : undefined };
  });
}
