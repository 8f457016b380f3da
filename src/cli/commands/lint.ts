import path from 'node:path';
import { type Command, Option } from 'commander';
import { compareVersions } from '../../authoring/lint/compare-versions.js';
import { lint } from '../../authoring/lint/lint.js';
import { RULE_MEANINGS, RULE_TERMS } from '../../authoring/lint/rule-meanings.js';
import { RULES, type RuleId } from '../../authoring/lint/rules.js';
import { formatDot, formatMermaid, skillGraph } from '../../authoring/lint/skill-graph.js';
import { UsageError } from '../../files/errors.js';
import { writeFileAtomically } from '../../files/write-file.js';
import { addExamples } from '../options/options.js';
import { print, printJson, printTable } from '../output.js';
import { printAnnotations, printComparison, printFindings, printTokens } from '../print/print-findings.js';

interface LintFlags {
  strict?: boolean;
  json?: boolean;
  output?: string;
  format?: 'text' | 'json' | 'github' | 'mermaid' | 'dot';
  graph?: true | 'mermaid' | 'dot' | 'json';
  against?: string;
  tokens?: boolean;
  rules?: boolean;
}

const save = (file: string, text: string) => writeFileAtomically(path.resolve(file), `${text}\n`);

function showGraph(target: string, { graph, json, format, output }: LintFlags): void {
  const form = graph === true ? (json ? 'json' : format) : graph;
  const data = skillGraph(target);
  const text = form === 'json' ? JSON.stringify(data, null, 2) : form === 'dot' ? formatDot(data) : formatMermaid(data);
  if (output) save(output, text);
  else if (form === 'json') printJson(data);
  else print(text);
}

/** With `--output` the JSON goes to the file, and the terminal gets the readable form. */
function show<Result>(result: Result, { json, format, output }: LintFlags, printText: (result: Result) => void): void {
  if (output) save(output, JSON.stringify(result, null, 2));
  if (!output && (json || format === 'json')) printJson(result);
  else printText(result);
}

function showRules(flags: LintFlags): void {
  const rules = (Object.keys(RULES) as RuleId[]).map((rule) => {
    const [category, severity] = RULES[rule];
    return { rule, category, severity, finds: RULE_MEANINGS[rule] };
  });
  show({ rules }, flags, () => {
    printTable([['RULE', 'CATEGORY', 'SEVERITY', 'FINDS'], ...rules.map((rule) => Object.values(rule))]);
    print(`\n${RULE_TERMS}`);
  });
}

function run(target: string, flags: LintFlags): void {
  if (flags.rules) {
    showRules(flags);
  } else if (flags.graph) {
    showGraph(target, flags);
  } else if (flags.format === 'mermaid' || flags.format === 'dot') {
    throw new UsageError({ code: 'usage', message: `${flags.format} is a format for graphs`, hint: 'Add --graph.' });
  } else if (flags.against) {
    const comparison = compareVersions(flags.against, target);
    show(comparison, flags, printComparison);
    if (flags.strict && comparison.status === 'breaking') process.exitCode = 1;
  } else {
    const report = lint(target, flags);
    show(report, flags, () => {
      if (flags.tokens) printTokens(report);
      (flags.format === 'github' ? printAnnotations : printFindings)(report);
    });
    if (report.status === 'fail') process.exitCode = 1;
  }
}

export function define(command: Command): void {
  command
    .argument('[path]', 'a skill, a module or a folder of them', '.')
    .option('--strict', 'fail on medium and low findings too; with --against, on stranded overrides')
    .option('--json', 'print JSON')
    .option('-o, --output <file>', 'write the JSON, or the graph, to this file')
    .addOption(new Option('--format <format>', 'how to print').choices(['text', 'json', 'github', 'mermaid', 'dot']))
    .option('--tokens', 'also list the estimated tokens of each file')
    .addOption(
      new Option('--graph [format]', 'print which skill calls which')
        .choices(['mermaid', 'dot', 'json'])
        .conflicts('against'),
    )
    .option('--against <old>', 'report what changed since the version in this folder')
    .option('--rules', 'list the rules, and stop')
    .action(run);
  addExamples(
    command,
    'bmad lint skills --strict',
    'bmad lint skills --graph dot',
    'bmad lint skills --against ../v1/skills',
  );
}
