import type { Command } from 'commander';
import { briefNews, briefSlots, knownSlots } from '../../method/documents/brief-slots.js';
import { describeBounds } from '../../method/documents/count-characters.js';
import { advanceDraft } from '../../method/documents/draft/advance-draft.js';
import { finishDraft, openDraft } from '../../method/documents/edit-draft.js';
import { loadTemplate } from '../../method/documents/load-template.js';
import { nextSlots, requireContexts } from '../../method/documents/next-slots.js';
import type { NextOptions } from '../../method/documents/results.js';
import { createDraft, planDraft } from '../../method/documents/start-draft.js';
import { summarizeTemplate } from '../../method/documents/summarize-template.js';
import { openWorkspace, resolveArgument } from '../../method/documents/workspace.js';
import {
  addHeadlessOptions,
  addStartOptions,
  briefOption,
  type DocOptions,
  docCommand,
  printProgress,
  reportProblems,
  type StartOptions,
  startRequest,
} from '../doc-support.js';
import { addExamples } from '../options/options.js';
import { displayPath, plural, print, printJson, printTable, warn } from '../output.js';
import { defineFill } from './doc-fill.js';
import { defineGenerate } from './doc-generate.js';
import { defineShelf } from './doc-shelf.js';

function validate(given: string, options: DocOptions): void {
  const { file, template, problems } = loadTemplate(given, openWorkspace(options.projectRoot, warn));
  if (!reportProblems(problems, options) || !template) return;
  const summary = summarizeTemplate(template);
  if (options.json) {
    printJson({ status: 'valid', file, ...summary, problems });
    return;
  }
  print(`${displayPath(file)} is valid: ${plural(summary.slots.length, 'slot')}, output as ${template.format}.`);
  const rows = summary.slots.map(({ id, type, batch, bounds, context, condition, repeats, optional, elicit }) => {
    const shape = [
      type,
      batch !== undefined && `batch ${batch}`,
      bounds && describeBounds(bounds),
      context && `context ${context}`,
    ];
    const flow = [repeats && 'repeats', optional && 'optional', elicit && 'elicit', condition && `if: ${condition}`];
    return [id, [...shape, ...flow].filter(Boolean).join(', ')];
  });
  printTable(rows, '  ');
  const names = summary.variables.map(
    (variable) => `${variable.name}${'required' in variable && variable.required ? ' (required)' : ''}`,
  );
  if (names.length) print(`Variables: ${names.join(', ')}`);
}

async function start(template: string, options: StartOptions & NextOptions & { haveSlots?: boolean }): Promise<void> {
  const workspace = openWorkspace(options.projectRoot, warn);
  const draft = planDraft(startRequest(template, options, workspace), workspace);
  const outline = advanceDraft(draft);
  const next = nextSlots(outline, { all: options.all }, workspace);
  await createDraft(draft);
  if (options.json) printJson({ status: 'started', ...next });
  else {
    print(`Started ${displayPath(draft.file)}.`);
    if (options.haveSlots) print(briefNews(outline, knownSlots(outline), {}, workspace));
    else if (options.brief) print(briefSlots(outline, {}, workspace));
    else printProgress(next);
  }
}

function next(file: string, options: DocOptions & NextOptions & { plain?: boolean }): void {
  const workspace = openWorkspace(options.projectRoot, warn, file);
  const outline = openDraft(resolveArgument(file, workspace), warn);
  if (!options.plain) {
    printJson(nextSlots(outline, options, workspace));
    return;
  }
  requireContexts(outline, workspace);
  const { inputs } = outline.draft;
  if (inputs.length && options.id === undefined) print(`Inputs: ${inputs.join(', ')}`);
  print(briefSlots(outline, options, workspace));
}

async function finish(given: string, options: DocOptions): Promise<void> {
  const file = resolveArgument(given, openWorkspace(options.projectRoot, warn, given));
  const { format, problems } = await finishDraft(file, warn);
  if (!reportProblems(problems, options)) return;
  if (options.json) printJson({ status: 'finished', file, format, problems });
  else print(`Finished ${displayPath(file)}.`);
}

export function define(doc: Command): void {
  docCommand(doc, 'validate <template>', "List a template's errors, or its slots", 'bmad doc validate prd.yaml').action(
    validate,
  );
  addStartOptions(
    docCommand(
      doc,
      'start <template>',
      'Write a new draft',
      'bmad doc start prd.yaml --out docs/prd.md --var product=Tide',
    ),
  )
    .option('--all', 'list every open slot, not only those that are ready')
    .option('--headless', 'nobody is there to answer, so no slot asks for elicitation')
    .addOption(briefOption('--brief', 'print every open slot with its instruction, as short text'))
    .addOption(briefOption('--have-slots', 'print only the open ids: an earlier draft printed their instructions'))
    .action(start);
  addHeadlessOptions(
    docCommand(
      doc,
      'next <file>',
      'Print the slots that are ready, and a preview, as JSON',
      'bmad doc next docs/prd.md',
    ),
  )
    .option('--all', 'list every open slot, not only those that are ready')
    .option('--id <id>', 'show this slot or section, even if it is filled')
    .option('--brief', 'leave out the preview')
    .addOption(briefOption('--plain', 'print the short text of `start --brief`, not JSON'))
    .action(next);
  defineFill(doc);
  docCommand(
    doc,
    'finish <file>',
    'Check a draft and turn it into the clean document',
    'bmad doc finish docs/prd.md',
  ).action(finish);
  defineGenerate(doc);
  defineShelf(doc);
  addExamples(
    doc,
    'bmad doc start prd.yaml --out docs/prd.md',
    'bmad doc fill docs/prd.md --id goals --text "Ship by May"',
  );
}
