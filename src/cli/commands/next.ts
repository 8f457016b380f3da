import type { Command } from 'commander';
import { briefSteps } from '../../catalog/brief-steps.js';
import { findNext, type ModuleSteps, type NextStep } from '../../catalog/find-next.js';
import { evidenceReader, readCatalog } from '../../catalog/read-progress.js';
import { listSome } from '../../files/text/list-some.js';
import { sprintProgress } from '../../method/tracking/sprint-progress.js';
import { trackedProject } from '../../method/tracking/tracked-project.js';
import { readConfig } from '../../overrides/config/read-config.js';
import { requireProject } from '../../project/find-project.js';
import { addExamples, addProjectOption, type ProjectOption } from '../options/options.js';
import { print, printJson, printTable, style, warn } from '../output.js';

function remark({ state, story, evidence, waiting_for: waiting, required, phase }: NextStep): string {
  const files = listSome(evidence, 2);
  if (story) return `story ${story}${state === 'blocked' ? ' is blocked' : ''}`;
  if (state === 'done') return files;
  if (waiting.length) return `after ${waiting.at(-1)}`;
  if (state === 'unknown' && phase === 'anytime') return '';
  if (state === 'unknown')
    return files ? `perhaps done, going by the name of ${files}` : required ? 'the files cannot tell' : '';
  return files && `${state}: ${files}`;
}

function printModule(steps: ModuleSteps, all: boolean): void {
  const groups: [string, NextStep[]][] = [
    ['Done', steps.done],
    ['Next', steps.next ? [steps.next] : []],
    ['Optional', steps.optional],
    ['Later', steps.later.filter((step) => all || step.required)],
    ['Anytime', all || !steps.phases.length ? steps.anytime : []],
  ];
  print(style('bold', steps.module));
  const rows = groups.flatMap(([label, group]) =>
    group.map((step, index) => [
      index ? '' : style(label === 'Next' ? 'green' : 'dim', label),
      step.code,
      step.name,
      style('cyan', step.action ? `${step.skill} ${step.action}` : step.skill),
      remark(step),
    ]),
  );
  printTable(rows, '  ');
  if (!steps.next && steps.done.some((step) => step.required)) print('  No required step is left.');
}

function run(options: ProjectOption & { json?: boolean; all?: boolean; brief?: boolean }): void {
  const root = requireProject(options.projectRoot);
  const { values } = readConfig(root, warn);
  const { file, rows } = readCatalog(root, warn);
  const evidenceOf = evidenceReader(root, rows, values);
  const withSprint = sprintProgress(trackedProject(root, values, warn), rows);
  const modules = findNext(rows, (row) => withSprint(row, evidenceOf(row)));
  if (options.brief || options.json) {
    printJson(options.brief ? briefSteps(modules, options.all) : { catalog: file, modules });
    return;
  }
  if (!modules.length) print(`${file} lists no skills.`);
  for (const [index, steps] of modules.entries()) {
    if (index) print();
    printModule(steps, options.all ?? false);
  }
}

export function define(command: Command): void {
  command
    .option('--all', 'list every step, also those for later or any time')
    .option('--brief', 'print short JSON for an agent: 3 KB at most, unless --all is given')
    .option('--json', 'print JSON')
    .action(run);
  addProjectOption(command);
  addExamples(command, 'bmad next', 'bmad next --json');
}
