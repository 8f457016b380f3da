import { type Command, Option } from 'commander';
import { BmadError } from '../../files/errors.js';
import { briefCoverage } from '../../method/tracking/coverage/brief-coverage.js';
import {
  type Coverage,
  type CoverageRequest,
  type CoveredRequirement,
  checkCoverage,
} from '../../method/tracking/coverage/check-coverage.js';
import { asRanges, listedIds } from '../../method/tracking/ids.js';
import { openTrackedProject } from '../../method/tracking/tracked-project.js';
import { addExamples, addProjectOption, collect, type ProjectOption } from '../options/options.js';
import { plural, print, printJson, warn } from '../output.js';

interface Options extends ProjectOption, CoverageRequest {
  json?: boolean;
  brief?: boolean;
  for?: string[];
}

function coveredBy({ stories, epics = [] }: CoveredRequirement): string {
  return [...stories.map((id) => `story ${id}`), ...epics.map((id) => `epic ${id}`)].join(', ') || 'nothing';
}

function totals({ requirements, uncovered, checked }: Coverage): string {
  const active = requirements.filter(({ state }) => state === 'active');
  const count = plural(active.length, 'active requirement');
  if (!checked.epics) return `The PRD has ${count}.`;
  const byEpic = active.filter(({ stories, epics }) => epics && !stories.length).length;
  const covered = active.length - uncovered.length;
  if (!byEpic) return `Stories cover ${covered} of ${count}.`;
  const left = uncovered.length ? ` Not covered: ${asRanges(uncovered).join(', ')}.` : '';
  return `The plan covers ${covered} of ${count}: ${covered - byEpic} by a story, ${byEpic} by an epic.${left}`;
}

function show(coverage: Coverage, wanted: string[]): void {
  const { requirements, uncovered, unknown, duplicates, stale, untraced, checked } = coverage;
  for (const requirement of requirements) {
    const { id, file, line, text, stories } = requirement;
    if (uncovered.includes(id)) print(`${file}:${line}: no story covers ${id}: ${text}`);
    else if (wanted.includes(id)) print(`${file}:${line}: ${id} is covered by ${coveredBy(requirement)}: ${text}`);
    if (stale.includes(id)) print(`${file}:${line}: ${id} is withdrawn, but story ${stories.join(', ')} covers it`);
  }
  for (const { id, file, line } of unknown) print(`${file}:${line}: the PRD does not define ${id}`);
  for (const { id, file, line } of duplicates) print(`${file}:${line}: ${id} is defined a second time`);
  if (untraced.length) print(`Stories that cover no requirement: ${untraced.join(', ')}`);
  for (const { file, cited } of checked.also) {
    const lacking = new Set(unknown.filter((one) => one.file === file).map(({ id }) => id)).size;
    const verdict = lacking ? `the PRD lacks ${lacking}` : 'the PRD defines each';
    print(`${file} cites ${cited ? `${plural(cited, 'requirement')}, and ${verdict}` : 'no requirement'}.`);
  }
  print(totals(coverage));
}

function wantedIds({ requirements }: Coverage, given: string[] = []): string[] {
  return given.flatMap((text) => {
    const ids = listedIds(text.toUpperCase().replace(/(?<=\d)[A-Z]\b/g, (letter) => letter.toLowerCase()));
    const lacking = ids.find((id) => !requirements.some((one) => one.id === id));
    if (ids.length && !lacking) return ids;
    const hint = '`bmad coverage --ids-only --brief` lists the ids.';
    throw new BmadError({ code: 'no-such-requirement', message: `the PRD does not define ${lacking ?? text}`, hint });
  });
}

export function define(command: Command): void {
  command
    .option('--prd <path>', 'the PRD, or a folder of its shards')
    .option('--epics <path>', 'the epics document, or a folder of its shards')
    .addOption(new Option('--ids-only', 'look only for unknown and duplicate ids; needs no epics').conflicts('epics'))
    .option('--also <file>', 'another document whose cited ids must exist (repeatable)', collect)
    .option('--for <ids>', 'also give the text and the stories of these requirements, such as FR3,FR7', collect)
    .option('--brief', 'print short JSON for an agent: 3 KB at most')
    .option('--json', 'print JSON')
    .action((options: Options) => {
      const coverage = checkCoverage(openTrackedProject(options.projectRoot, warn), options);
      const wanted = wantedIds(coverage, options.for);
      if (options.brief) printJson(briefCoverage(coverage, wanted));
      else if (options.json) printJson(coverage);
      else show(coverage, wanted);
      if (coverage.status === 'fail') process.exitCode = 1;
    });
  addProjectOption(command);
  addExamples(command, 'bmad coverage', 'bmad coverage --ids-only --also docs/architecture.md');
}
