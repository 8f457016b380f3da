import { type Command, Option } from 'commander';
import { describeBounds } from '../method/documents/count-characters.js';
import { readVariablesFile } from '../method/documents/read-answers.js';
import type { Next } from '../method/documents/results.js';
import type { StartRequest } from '../method/documents/start-draft.js';
import type { Problem } from '../method/documents/template/template.js';
import { resolveArgument, type Workspace } from '../method/documents/workspace.js';
import { addExamples, addProjectOption, collect, collectPairs, type ProjectOption } from './options/options.js';
import { displayPath, formatDiagnostic, plural, print, printError, printJson, printTable } from './output.js';

export interface DocOptions extends ProjectOption {
  json?: boolean;
}

export interface StartOptions extends DocOptions {
  out?: string;
  var?: [string, string][];
  vars?: string;
  input?: string[];
  headless?: boolean;
}

/** A subcommand of `doc`, with the options that they all have. */
export function docCommand(parent: Command, usage: string, summary: string, ...examples: string[]): Command {
  const command = parent.command(usage).description(summary).option('--json', 'print JSON');
  return addExamples(addProjectOption(command), ...examples);
}

export const briefOption = (flag: string, summary: string): Option => new Option(flag, summary).conflicts('json');

export function addHeadlessOptions(command: Command): Command {
  return command
    .option('--headless', 'nobody is there to answer (default: as the draft was started)')
    .option('--no-headless', 'a person goes on with a draft that was started headless');
}

export function addStartOptions(command: Command): Command {
  return command
    .option('-o, --out <file>', "where the document goes (default: the template's output file)")
    .option('--var <name=value>', 'a variable (repeatable)', collectPairs)
    .option('--vars <file>', 'variables in a YAML, JSON or TOML file')
    .option('--input <file>', 'a document that this one is written from (repeatable)', collect);
}

export function startRequest(template: string, options: StartOptions, workspace: Workspace): StartRequest {
  const fromFile = options.vars ? readVariablesFile(resolveArgument(options.vars, workspace), workspace.warn) : [];
  return {
    template,
    out: options.out,
    vars: new Map([...fromFile, ...(options.var ?? [])]),
    inputs: options.input ?? [],
    headless: options.headless,
  };
}

/** Prints every problem, and says whether none is an error. If one is, the command has failed. */
export function reportProblems(problems: Problem[], { json }: DocOptions): boolean {
  for (const problem of problems) printError(formatDiagnostic(problem.level, problem));
  const error = problems.find(({ level }) => level === 'error');
  if (!error) return true;
  if (json) printJson({ status: 'error', error, problems });
  process.exitCode = 1;
  return false;
}

export function printProgress({ file, done, remaining, slots }: Next): void {
  if (done) {
    print(`No slot is open. Next: bmad doc finish ${displayPath(file)}`);
    return;
  }
  print(`${plural(remaining, 'slot')} open. Ready now, with instructions from \`bmad doc next\`:`);
  printTable(
    slots.map(({ id, title, type, bounds, optional, condition }) => {
      const notes = [type, bounds && describeBounds(bounds), optional && 'optional', condition && `if: ${condition}`];
      return [id, title ?? '', notes.filter(Boolean).join(', ')];
    }),
    '  ',
  );
}
