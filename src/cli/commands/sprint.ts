import { type Command, InvalidArgumentError } from 'commander';
import { suggest } from '../../files/text/nearest.js';
import { planSprint, type SprintPlan } from '../../method/tracking/plan-sprint.js';
import {
  type Board,
  findStory,
  type NextStory,
  nextStory,
  readBoard,
  type Story,
} from '../../method/tracking/read-board.js';
import { type StatusChange, setStatus } from '../../method/tracking/set-status.js';
import { readSprint } from '../../method/tracking/sprint-file.js';
import { parseStatus, STATUSES, type Status } from '../../method/tracking/statuses.js';
import { diffStory, followStatus, type StoryDiff } from '../../method/tracking/story-starts/story-starts.js';
import type { ChangedFile } from '../../method/tracking/story-starts/tree-store.js';
import { openTrackedProject } from '../../method/tracking/tracked-project.js';
import { addExamples, addProjectOption, collectList, type ProjectOption } from '../options/options.js';
import { isTerminal, print, printJson, printTable, style, warn, writeRaw } from '../output.js';

interface Options extends ProjectOption {
  json?: boolean;
  epics?: string;
  status?: Status[];
  note?: string;
  approvedBy?: string;
  force?: boolean;
  stat?: boolean;
}

function toStatus(text: string): Status {
  const status = parseStatus(text);
  if (!status) throw new InvalidArgumentError(suggest(text, STATUSES));
  return status;
}

const projectOf = (options: Options) => openTrackedProject(options.projectRoot, warn);

function boardOf(options: Options): Board {
  const project = projectOf(options);
  return readBoard(project, readSprint(project));
}

function report<Result>(options: Options, result: Result, show: (result: Result) => void): void {
  if (options.json) printJson(result);
  else show(result);
}

const remark = ({ note, waiting_for: waiting }: Pick<Story, 'note' | 'waiting_for'>): string =>
  note ?? (waiting.length ? `after ${waiting.join(', ')}` : '');

const statusText = ({ status, written_status: word }: Pick<Story, 'status' | 'written_status'>): string =>
  word ? `${status} ("${word}")` : status;

function showPlan({ file, total, added, retitled, unplanned, closed_unplanned: closed }: SprintPlan): void {
  print(`${file}: ${total} in all, ${added.length ? `added ${added.join(', ')}` : 'none added'}.`);
  for (const { id, from, to } of retitled) print(`Story ${id} was "${from}" and is now "${to}".`);
  for (const id of unplanned) print(`Story ${id} is not in the epics. If it is gone: bmad sprint set ${id} dropped`);
  if (closed.length) print(`Kept, though the epics lack them: ${closed.join(', ')}.`);
}

function showBoard({ epics, stories }: Board): void {
  for (const { id, title, done, total } of epics) {
    print(`${style('bold', id ? `Epic ${id}${title && `: ${title}`}` : 'In no epic')} (${done} of ${total} done)`);
    const own = stories.filter(({ epic }) => epic === id);
    printTable(
      own.map((story) => [
        story.id,
        statusText(story),
        story.title,
        story.action_item ? (story.note ?? 'action item') : remark(story),
      ]),
      '  ',
    );
  }
}

function showStory(story: Story): void {
  print(style('bold', `Story ${story.id}: ${story.title}`));
  const rows = [
    ['Status', statusText(story)],
    ['Skill', story.skill ?? ''],
    ['File', `${story.file} (${story.file_state})`],
    ['Source', story.source ? `${story.source.file}:${story.source.line}` : ''],
    ['Covers', story.covers.join(', ')],
    ['Approved by', story.approved_by ?? ''],
    ['Waits for', story.waiting_for.join(', ')],
    ['Note', story.note ?? ''],
  ];
  printTable(
    rows.filter(([, value]) => value),
    '  ',
  );
}

const REASONS = {
  'all-done': 'No story is left.',
  stuck: 'Every open story is blocked or waits for another.',
  'none-in-status': 'No story with that status can be taken on.',
};

function showNext({ story, reason, held, retrospectives_due: due }: NextStory): void {
  if (story) showStory(story);
  if (reason) {
    print(REASONS[reason]);
    printTable(
      held.map((one) => [one.id, statusText(one), remark(one)]),
      '  ',
    );
  }
  for (const epic of due) print(`Epic ${epic} is done and has no retrospective (bmad-retrospective).`);
}

function showChange({ id, from, to, cleared_note: note }: StatusChange): void {
  print(`Story ${id} is ${to}${from === to ? ' already' : ` (was ${from})`}.`);
  if (note) print(`Its note is cleared: ${note}`);
}

function showDiff({ id, files, patch }: StoryDiff, named: string[]): void {
  if (!files.length)
    print(`Nothing has changed${named.length ? ` in ${named.join(', ')}` : ''} since story ${id} began.`);
  else if (patch === undefined) {
    const lines = ({ added, removed }: ChangedFile) => (added === undefined ? 'binary' : `+${added} -${removed}`);
    printTable(files.map((one) => [one.change, one.file, lines(one)]));
  } else if (isTerminal(1)) print(patch.trimEnd());
  else writeRaw(patch);
}

export function define(sprint: Command): void {
  const add = (usage: string, summary: string, example: string) =>
    addExamples(addProjectOption(sprint.command(usage).description(summary).option('--json', 'print JSON')), example);

  add('plan', 'Build the sprint status from the epics, or bring it up to date', 'bmad sprint plan')
    .option('--epics <path>', 'the epics document, or a folder of its shards; it is remembered')
    .action(async (options: Options) => report(options, await planSprint(projectOf(options), options.epics), showPlan));

  add('status', 'List the epics and stories', 'bmad sprint status').action((options: Options) =>
    report(options, boardOf(options), showBoard),
  );

  add('next', 'Say which story is next, and which skill takes it', 'bmad sprint next --status ready-for-dev')
    .option('--status <a,b>', 'choose only among stories with these statuses', (text, previous: Status[] = []) => [
      ...previous,
      ...collectList(text).map(toStatus),
    ])
    .action((options: Options) => report(options, nextStory(boardOf(options), options.status), showNext));

  add('show <story>', 'Describe one story', 'bmad sprint show 1.2').action((id: string, options: Options) =>
    report(options, { story: findStory(boardOf(options).stories, id) }, ({ story }) => showStory(story)),
  );

  add('set', "Change a story's status", 'bmad sprint set 1.2 in-progress')
    .argument('<story>', 'its id, such as 1.2')
    .argument('<status>', STATUSES.join(', '), toStatus)
    .option('--note <text>', 'a remark that stays until the status changes again; blocked needs one')
    .option('--approved-by <text>', 'with ready-for-dev: who approved the story, and how')
    .option('--force', 'skip the checks, to record what happened outside the workflows')
    .action(async (id: string, status: Status, options: Options) => {
      const project = projectOf(options);
      const change = await setStatus(project, id, status, options);
      await followStatus(project, change);
      report(options, change, showChange);
    });

  add('diff <story> [files...]', 'Show what has changed since work on a story began', 'bmad sprint diff 1.2 --stat')
    .option('--stat', 'list only the files, with their counts of lines')
    .action((id: string, files: string[], options: Options) => {
      const project = projectOf(options);
      const { stories } = readBoard(project, readSprint(project));
      const diff = diffStory(project, findStory(stories, id), { files, withPatch: !options.stat });
      report(options, diff, () => showDiff(diff, files));
    });

  addExamples(sprint, 'bmad sprint plan', 'bmad sprint next', 'bmad sprint set 1.2 in-progress');
}
