import path from 'node:path';
import type { Command } from 'commander';
import { flatConfig } from '../../config/read-config.js';
import { isRecord, toPlain } from '../../files/values.js';
import { moduleAt } from '../../install/find-definition.js';
import { summarizeFiles } from '../../install/summarize-run.js';
import { placeOf } from '../change-options.js';
import { addExamples, addProjectOption, type ProjectOption } from '../options.js';
import { printJson, warn } from '../output.js';
import { parseAnswerJson, runAnswers, sectionAnswers } from '../run-answers.js';

async function register(folder: string, options: ProjectOption & { answers?: string }): Promise<void> {
  const place = placeOf(options);
  const module = moduleAt(path.resolve(folder), warn);
  const { code, variables, greeting } = module.definition;
  // A flat key is the module's own, or else core's. "module" stands for its code.
  const given = Object.entries(parseAnswerJson(options.answers ?? '{}', '--answers')).flatMap(([key, data]) => {
    if (isRecord(data)) return sectionAnswers(key === 'module' ? code : key, data);
    return sectionAnswers(variables.some((variable) => variable.key === key) ? code : 'core', { [key]: data });
  });
  const { plan, values, notes, warnings } = await runAnswers('register', place, given, [module]);
  printJson({
    status: 'registered',
    module: code,
    root: place.root,
    config: toPlain(flatConfig(values, code)),
    helpRows: module.helpRows?.length ?? 0,
    files: summarizeFiles(plan),
    directories: plan.folders,
    greeting: greeting ?? null,
    notes,
    warnings,
  });
}

export function define(command: Command): void {
  command
    .argument('<folder>', 'the folder with module.yaml, or the skill that has it in assets/')
    .option('--answers <json>', 'answers as {"core": {…}, "<code>": {…}}, or @file')
    .option('--json', 'print errors as JSON too')
    .action(register);
  addProjectOption(command);
  addExamples(command, `bmad register .claude/skills/notes-setup --answers '{"notes": {"tone": "brief"}}'`);
}
