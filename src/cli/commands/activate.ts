import { type Command, InvalidArgumentError } from 'commander';
import { addExamples, addProjectOption, collectPairs } from '../options/options.js';
import { printActivation } from '../print/print-activation.js';

function partNumber(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError('Give a number from 1 up.');
  return Number(text);
}

export function define(command: Command): void {
  command
    .requiredOption('-s, --skill <skill>', "a skill's folder, its SKILL.md, or its name")
    .option('--var <name=value>', "a variable that picks among a workflow's inputs (repeatable)", collectPairs)
    .option('--brief', 'leave out the patterns that facts and inputs were found by')
    .option('--have-guide', "name the module's guide, and leave out its text, which an earlier call printed")
    .option('--agents', 'add the persona of each installed agent, as customized')
    .option('--part <number>', 'print a later part of a result that is too long for one call', partNumber)
    .option('--json', 'print a failure as JSON too')
    .action(printActivation);
  addProjectOption(command);
  addExamples(command, 'bmad activate --skill bmad-agent-pm');
}
