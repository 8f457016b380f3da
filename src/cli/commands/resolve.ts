import type { Command } from 'commander';
import { addExamples, addProjectOption, collect } from '../options.js';
import { printResolution, type ResolveRequest } from '../print-resolution.js';

export function define(command: Command): void {
  command
    .requiredOption('-s, --skill <skill>', "a skill's folder, its SKILL.md, or its name")
    .option('-k, --key <key>', 'print only this dotted key (repeatable)', collect)
    .action((options: ResolveRequest) => printResolution(options));
  addProjectOption(command);
  addExamples(command, 'bmad resolve --skill bmad-agent-pm --key agent');
}
