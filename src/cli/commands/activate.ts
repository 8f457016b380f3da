import type { Command } from 'commander';
import { activateSkill } from '../../activate/activate-skill.js';
import { locateSkill } from '../../customize/locate-skill.js';
import { formatJson } from '../../files/formats/format-json.js';
import { addExamples, addProjectOption, collectPairs, type ProjectOption } from '../options.js';
import { warn, writeRaw } from '../output.js';

interface Options extends ProjectOption {
  skill: string;
  var?: [string, string][];
}

export function define(command: Command): void {
  command
    .requiredOption('-s, --skill <skill>', "a skill's folder, its SKILL.md, or its name")
    .option('--var <name=value>', "a variable that picks among a workflow's inputs (repeatable)", collectPairs)
    .option('--json', 'print a failure as JSON too')
    .action(async (options: Options) => {
      const result = await activateSkill(locateSkill(options.skill, options.projectRoot), new Map(options.var), warn);
      writeRaw(`${formatJson(result)}\n`);
    });
  addProjectOption(command);
  addExamples(command, 'bmad activate --skill bmad-agent-pm');
}
