// An older module has no SKILL.md to check. Its agents and workflows become skills when it is installed.
import path from 'node:path';
import { ignoreWarnings } from '../../../files/errors.js';
import { parseYamlMap } from '../../../files/formats/read-yaml.js';
import { relativePath } from '../../../files/paths.js';
import { isFile } from '../../../files/probe.js';
import { readText } from '../../../files/read-text.js';
import type { Module, Skill } from '../../../modules/module.js';
import { alternativePaths, insideModule, quoteTokenValues } from '../../../modules/older/older-paths.js';
import { estimateTokens } from '../../skill-text.js';
import type { Reader } from '../report-diagnostics.js';
import type { LintReporter } from '../rules.js';
import type { TokenEstimate } from './check-size.js';

/** A path to a file of the module: from where it is installed, from `{installed_path}`, or to a step file. */
const NAMED_FILE =
  /(?<![\w/.}-])(?:\{project-root\}|\{installed_path\}|[._]?bmad|\.(?=\/steps))\/[\w./{}-]{1,300}\.(?:md|ya?ml|xml|csv|json)\b/g;

function sourceFileOf(named: string, origin: string, code: string, home: string): string | undefined {
  const beside = /^(?:\{installed_path\}|\.)\/(.*)/.exec(named)?.[1];
  const inside = beside ?? insideModule(named, code);
  // The installer writes config.yaml, and a path with a variable is known only in a run.
  if (inside === undefined || inside === 'config.yaml' || inside.includes('{')) return undefined;
  return path.join(beside === undefined ? home : path.dirname(origin), inside);
}

function checkNamedFiles(text: string, { origin }: Skill, code: string, home: string, report: LintReporter): void {
  for (const [index, line] of text.split('\n').entries()) {
    if (alternativePaths(line).length > 1 || /^\s*(#|id:)|workflow-install:/.test(line)) continue;
    for (const [named] of line.matchAll(NAMED_FILE)) {
      const file = sourceFileOf(named, origin, code, home);
      if (!file || isFile(file)) continue;
      const issue = `${relativePath(home, file)} is named here, and the module has no such file`;
      report('file-missing', { file: origin, line: index + 1 }, issue, 'Mend the path, or add the file.');
    }
  }
}

/** Checks the files that `module` would wrap as skills, and returns those skills as the report lists them. */
export function checkOlder(
  module: Module,
  home: string,
  { folder, reader }: { folder: string; reader: Reader },
  report: LintReporter,
): { name: string; path: string; tokens: TokenEstimate }[] {
  const wrapped = module.skills.filter(({ origin }) => !/^skill\.md$/i.test(path.basename(origin)));
  return wrapped.map((skill) => {
    const { name, origin, agent, files } = skill;
    const text = readText(origin, ignoreWarnings);
    if (path.basename(origin) === 'workflow.yaml') reader.attempt(() => parseYamlMap(quoteTokenValues(text), origin));
    checkNamedFiles(text, skill, module.definition.code, home, report);
    if (!agent && !module.helpRows.some((row) => row.skill === name)) {
      const fix = 'Add a row to module-help.csv. `bmad new module` adds the missing ones.';
      report('row-missing', { file: origin }, `${name} has no help row, so it has no menu code or phase`, fix);
    }
    const tokens = Object.fromEntries([...files].map(([file, content]) => [file, estimateTokens(content.text ?? '')]));
    if (!agent) tokens[path.basename(origin)] = estimateTokens(text);
    const total = Object.values(tokens).reduce((sum, count) => sum + count, 0);
    const activation = (tokens['SKILL.md'] ?? 0) + (tokens['customize.toml'] ?? 0);
    return { name, path: relativePath(folder, origin), tokens: { activation, total, files: tokens } };
  });
}
