import { formatTomlValue } from '../files/formats/edit-toml.js';
import { toPlain, valueAt } from '../files/values.js';
import { summarizeFiles } from '../install/report/summarize-run.js';
import { sectionPath } from '../overrides/config/read-config.js';
import { findProjectToChange, requireProject } from '../project/find-project.js';
import { projectPlace } from '../targets/places.js';
import { toAnswers } from './options/change-options.js';
import type { ProjectOption } from './options/options.js';
import { formatDiagnostic, print, printJson } from './output.js';
import { runAnswers } from './run-answers.js';

export async function setConfig(pairs: [string, string][], options: ProjectOption & { json?: boolean }): Promise<void> {
  const given = toAnswers(pairs);
  const { plan, values, notes, warnings } = await runAnswers(
    'config set',
    projectPlace(requireProject(options.projectRoot, findProjectToChange)),
    given,
    [],
  );
  const results = given.map(
    ({ module, key }) => [`${module}.${key}`, valueAt(values, [...sectionPath(module), key]) ?? ''] as const,
  );
  if (options.json) {
    printJson({ values: toPlain(new Map(results)), files: summarizeFiles(plan), notes, warnings });
    return;
  }
  for (const [name, value] of results) print(`${name} = ${formatTomlValue(value)}`);
  for (const note of notes) print(formatDiagnostic('note', note));
}
