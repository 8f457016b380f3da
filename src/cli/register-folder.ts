import path from 'node:path';
import { isRecord, toPlain } from '../files/values.js';
import { summarizeFiles } from '../install/report/summarize-run.js';
import { moduleAt } from '../method/register/find-definition.js';
import { flatConfig } from '../overrides/config/read-config.js';
import type { Place } from '../project/place.js';
import { printJson, warn } from './output.js';
import { parseAnswerJson, runAnswers, sectionAnswers } from './run-answers.js';

/** The work of `bmad register`, and of the script that a setup skill carries. */
export async function registerFolder(place: Place, folder: string, answers = '{}'): Promise<void> {
  const module = moduleAt(path.resolve(folder), warn);
  const { code, variables, greeting } = module.definition;
  // A flat key is the module's own, or else core's. "module" stands for its code.
  const given = Object.entries(parseAnswerJson(answers, '--answers')).flatMap(([key, data]) => {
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
