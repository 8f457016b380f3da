import { buffer } from 'node:stream/consumers';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { UsageError } from '../../files/errors.js';
import { decodeText, readText } from '../../files/read-text.js';
import { briefNews } from '../../method/documents/brief-slots.js';
import type { SlotInput } from '../../method/documents/draft/apply-answer.js';
import { fillDraft, summarizeEffects } from '../../method/documents/edit-draft.js';
import { nextSlots } from '../../method/documents/next-slots.js';
import { parseAnswers } from '../../method/documents/read-answers.js';
import { openWorkspace, resolveArgument, type Workspace } from '../../method/documents/workspace.js';
import { addHeadlessOptions, briefOption, type DocOptions, docCommand, printProgress } from '../doc-support.js';
import { collectPairs } from '../options/options.js';
import { isTerminal, print, printError, printJson, warn } from '../output.js';

interface Options extends DocOptions {
  id?: string;
  text?: string;
  textFile?: string;
  var?: [string, string][];
  skip?: boolean;
  repeat?: boolean;
  answers?: string;
  brief?: boolean;
  headless?: boolean;
}

async function readSource(given: string, workspace: Workspace): Promise<string> {
  if (given !== '-') return readText(resolveArgument(given, workspace), warn);
  if (isTerminal(0)) printError(`Type the text, then ${process.platform === 'win32' ? 'Ctrl-Z and Enter' : 'Ctrl-D'}.`);
  return decodeText(await buffer(process.stdin), 'stdin', warn);
}

async function gatherAnswers(options: Options, workspace: Workspace): Promise<SlotInput[]> {
  const { id, answers, skip, repeat, textFile } = options;
  if (answers !== undefined)
    return parseAnswers(await readSource(answers, workspace), answers === '-' ? 'stdin' : answers, warn);
  if (id === undefined) {
    throw new UsageError({
      code: 'usage',
      message: 'no slot is named',
      hint: 'Add --id with an id from `bmad doc next`, or --answers.',
    });
  }
  const vars = new Map(options.var);
  const standsAlone = repeat || vars.size > 0;
  if (skip || options.text !== undefined || (standsAlone && !textFile && isTerminal(0)))
    return [{ id, text: options.text, vars, skip, repeat }];
  const text = await readSource(textFile ?? '-', workspace);
  return [{ id, text: text.trim() ? text : undefined, vars, repeat }];
}

async function fill(given: string, options: Options): Promise<void> {
  const workspace = openWorkspace(options.projectRoot, warn, given);
  const file = resolveArgument(given, workspace);
  const answers = await gatherAnswers(options, workspace);
  const { effects, outline, known } = await fillDraft(file, answers, warn);
  const { ids, ...changes } = summarizeEffects(effects);
  const { headless } = options;
  const next = () => nextSlots(outline, { brief: true, headless }, workspace);
  if (options.json) {
    printJson({ status: 'saved', ...changes, ids, ...next() });
    return;
  }
  const said = Object.entries(changes).flatMap(([verb, list]) => (list.length ? `${verb} ${list.join(', ')}` : []));
  print(`Saved: ${said.join('; ') || 'no change'}.`);
  for (const [slot, given] of Object.entries(ids)) print(`Ids in ${slot}: ${given.join(', ')}.`);
  if (options.brief) print(briefNews(outline, known, { headless }, workspace));
  else printProgress(next());
}

function onlyOne(id: string, previous: string | undefined): string {
  if (previous === undefined) return id;
  throw new InvalidArgumentError('Give one --id in a call. --answers fills or skips many slots.');
}

export function defineFill(doc: Command): void {
  const examples = [
    'bmad doc fill docs/prd.md --id goals --text "Ship by May"',
    'bmad doc fill docs/prd.md --id epic.1 --var epic_title=Billing --repeat < goal.md',
    'bmad doc fill docs/prd.md --id mobile --skip',
  ];
  const single = ['id', 'text', 'textFile', 'var', 'skip', 'repeat'];
  addHeadlessOptions(docCommand(doc, 'fill <file>', 'Write or revise a slot, from --text or stdin', ...examples))
    .option('--id <id>', 'the slot', onlyOne)
    .option('--text <text>', 'its text')
    .addOption(new Option('--text-file <file>', 'a file that holds its text').conflicts('text'))
    .option('--var <name=value>', 'a variable of its heading or form (repeatable)', collectPairs)
    .addOption(new Option('--skip', 'leave the section out').conflicts(['text', 'textFile', 'var', 'repeat']))
    .option('--repeat', 'add another copy of the repeatable section')
    .addOption(
      new Option('--answers <file>', 'fill many slots from a YAML or JSON map by id; - is stdin').conflicts(single),
    )
    .addOption(briefOption('--brief', 'print only the ids given, the open ids, and instructions that are new'))
    .action(fill);
}
