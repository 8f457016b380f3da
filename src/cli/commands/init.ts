import type { Command } from 'commander';
import { toPlain } from '../../files/values.js';
import { summarizeFiles } from '../../install/report/summarize-run.js';
import { checkInit, defaultsOf, moduleToSetUp } from '../../method/register/init-module.js';
import { flatConfig } from '../../overrides/config/read-config.js';
import { selectConfig } from '../../overrides/config/select-config.js';
import { placeOf } from '../options/change-options.js';
import { addExamples, addProjectOption, collectList, type ProjectOption } from '../options/options.js';
import { printJson, printValue, warn } from '../output.js';
import { parseAnswerJson, runAnswers, sectionAnswers } from '../run-answers.js';

interface InitOptions extends ProjectOption {
  module?: string;
  skillPath?: string;
}

function check(options: InitOptions): void {
  printJson(checkInit(placeOf(options, { writes: false }), options, warn).report);
}

function resolveDefaults(options: InitOptions & { coreAnswers?: string }): void {
  const place = placeOf(options, { writes: false });
  const core = sectionAnswers('core', parseAnswerJson(options.coreAnswers ?? '{}', '--core-answers'));
  printJson(defaultsOf(place, moduleToSetUp(place, options, warn), core, warn));
}

async function write(options: InitOptions & { answers: string }): Promise<void> {
  const place = placeOf(options, { writes: false });
  const sections = Object.entries(parseAnswerJson(options.answers, '--answers'));
  const given = sections.flatMap(([code, data]) => sectionAnswers(code, data));
  const codes = [...new Set([...sections.map(([code]) => code), ...(options.module ? [options.module] : [])])];
  const modules = codes.map((module) => moduleToSetUp(place, { ...options, module }, warn));
  const { plan, values, notes, warnings } = await runAnswers('init', place, given, modules);
  const config = Object.fromEntries(codes.map((code) => [code, toPlain(flatConfig(values, code))]));
  printJson({
    status: 'written',
    root: place.root,
    config,
    files: summarizeFiles(plan),
    directories: plan.folders,
    notes,
    warnings,
  });
}

function load(options: InitOptions & { vars?: string[] }): void {
  const place = placeOf(options);
  const { report, values } = checkInit(place, options, warn);
  if (report.status === 'ready') {
    printValue(selectConfig(place.root, values, { module: report.module, vars: options.vars }, warn).values);
    return;
  }
  printJson({
    status: 'init_required',
    init_required: true,
    missing_module: report.status === 'module_missing' ? report.module : 'core',
  });
  process.exitCode = 1;
}

export function define(command: Command): void {
  const step = (name: string, summary: string, example: string) =>
    addExamples(addProjectOption(command.command(name).description(summary)), `bmad init ${name} ${example}`)
      .option('-m, --module <code>', 'the module; without it, that of --skill-path, or core')
      .option('--skill-path <folder>', "a skill at or above which the module's module.yaml is")
      .option('--json', 'print errors as JSON too');
  step('check', 'Say whether a module is set up, and give its questions if it is not', '--module bmm').action(check);
  step(
    'resolve-defaults',
    "Print a module's defaults with their references filled in",
    `--module bmm --core-answers '{"output_folder": "out"}'`,
  )
    .option('--core-answers <json>', "core's answers, or @file")
    .action(resolveDefaults);
  step('write', 'Store answers, and make the folders that they name', `--answers '{"core": {"project_name": "shop"}}'`)
    .requiredOption('--answers <json>', 'answers as {"core": {…}, "<code>": {…}}, or @file')
    .action(write);
  step('load', "Print a module's configuration, or fail if it is not set up", '--module bmm')
    .option('--vars <names>', 'print only these, as in name:default,other', collectList)
    .option('--all', 'print every value, which is the default')
    .action(load);
  addExamples(command, 'bmad init check --module bmm');
}
