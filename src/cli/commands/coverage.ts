import { type Command, Option } from 'commander';
import { type Coverage, type CoverageRequest, checkCoverage } from '../../tracking/check-coverage.js';
import { openTrackedProject } from '../../tracking/tracked-project.js';
import { addExamples, addProjectOption, collect, type ProjectOption } from '../options.js';
import { plural, print, printJson, warn } from '../output.js';

function show({ requirements, uncovered, unknown, duplicates, stale, untraced }: Coverage, idsOnly?: boolean): void {
  for (const { id, file, line, text, stories } of requirements) {
    if (uncovered.includes(id)) print(`${file}:${line}: no story covers ${id}: ${text}`);
    if (stale.includes(id)) print(`${file}:${line}: ${id} is withdrawn, but story ${stories.join(', ')} covers it`);
  }
  for (const { id, file, line } of unknown) print(`${file}:${line}: the PRD does not define ${id}`);
  for (const { id, file, line } of duplicates) print(`${file}:${line}: ${id} is defined a second time`);
  if (untraced.length) print(`Stories that cover no requirement: ${untraced.join(', ')}`);
  const active = requirements.filter(({ state }) => state === 'active').length;
  const count = plural(active, 'active requirement');
  print(idsOnly ? `The PRD has ${count}.` : `Stories cover ${active - uncovered.length} of ${count}.`);
}

export function define(command: Command): void {
  command
    .option('--prd <path>', 'the PRD, or a folder of its shards')
    .option('--epics <path>', 'the epics document, or a folder of its shards')
    .addOption(new Option('--ids-only', 'look only for unknown and duplicate ids; needs no epics').conflicts('epics'))
    .option('--also <file>', 'another document whose cited ids must exist (repeatable)', collect)
    .option('--json', 'print JSON')
    .action((options: ProjectOption & CoverageRequest & { json?: boolean }) => {
      const coverage = checkCoverage(openTrackedProject(options.projectRoot, warn), options);
      if (options.json) printJson(coverage);
      else show(coverage, options.idsOnly);
      if (coverage.status === 'fail') process.exitCode = 1;
    });
  addProjectOption(command);
  addExamples(command, 'bmad coverage', 'bmad coverage --ids-only --also docs/architecture.md');
}
