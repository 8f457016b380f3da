import type { Command } from 'commander';
import { placeOf } from '../options/change-options.js';
import { addExamples, addProjectOption, type ProjectOption } from '../options/options.js';
import { registerFolder } from '../register-folder.js';

export function define(command: Command): void {
  command
    .argument('<folder>', 'the folder with module.yaml, or the skill that has it in assets/')
    .option('--answers <json>', 'answers as {"core": {…}, "<code>": {…}}, or @file')
    .option('--json', 'print errors as JSON too')
    .action((folder: string, options: ProjectOption & { answers?: string }) =>
      registerFolder(placeOf(options), folder, options.answers),
    );
  addProjectOption(command);
  addExamples(command, `bmad register .claude/skills/notes-setup --answers '{"notes": {"tone": "brief"}}'`);
}
