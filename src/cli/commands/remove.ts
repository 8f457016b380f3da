import type { Command } from 'commander';
import { UsageError } from '../../files/errors.js';
import { addChangeOptions, type ChangeFlags, placeOf } from '../change-options.js';
import { addExamples, collectList } from '../options.js';
import { runChange } from '../run-change.js';

function remove(names: string[], flags: ChangeFlags & { tools?: string[] | true }): Promise<void> {
  // `remove cursor --tools` reads as naturally as `remove --tools cursor`.
  const [others, removeTools] = flags.tools === true ? [[], names] : [names, flags.tools];
  if (!others.length && !removeTools?.length) {
    throw new UsageError({
      code: 'usage',
      message: 'there is nothing to remove',
      hint: 'Name a module or a skill, or a tool with --tools.',
    });
  }
  const request = { remove: others.flatMap((name) => collectList(name)), removeTools, needsInstall: true };
  return runChange({ command: 'remove', place: placeOf(flags), flags, request });
}

export function define(command: Command): void {
  command
    .argument('[installed...]', 'modules, extensions or skills')
    .option('--tools [ids]', 'remove the skills from these AI tools', collectList)
    .option('--force', 'back up and replace files that are in the way')
    .action(remove);
  addChangeOptions(command);
  addExamples(command, 'bmad remove bmb', 'bmad remove bmad-brainstorming', 'bmad remove --tools cursor');
}
