import type { Command } from 'commander';
import { ignoreWarnings, UsageError } from '../../files/errors.js';
import { expandSources } from '../../install/inspect/expand-sources.js';
import { readAllRecords } from '../../project/records.js';
import { addChangeOptions, type ChangeFlags, placeOf, userOption } from '../options/change-options.js';
import { addExamples, collectList } from '../options/options.js';
import { runChange } from '../run-change.js';

function remove(names: string[], flags: ChangeFlags & { tools?: string[] | true; user?: boolean }): Promise<void> {
  // `remove cursor --tools` reads as naturally as `remove --tools cursor`.
  const [others, removeTools] = flags.tools === true ? [[], names] : [names, flags.tools];
  if (!others.length && !removeTools?.length) {
    throw new UsageError({
      code: 'usage',
      message: 'there is nothing to remove',
      hint: 'Name a module or a skill, or a tool with --tools.',
    });
  }
  const place = placeOf(flags);
  const listed = others.flatMap((name) => collectList(name));
  const remove = expandSources(listed, () => readAllRecords(place, ignoreWarnings).lock, place.root, process.cwd());
  const choice =
    remove.length && removeTools?.length
      ? { withhold: { names: remove, tools: removeTools } }
      : { remove, removeTools };
  return runChange({ command: 'remove', place, flags, request: { ...choice, user: flags.user, needsInstall: true } });
}

export function define(command: Command): void {
  command
    .argument('[installed...]', 'modules, extensions or skills, or a source for all that came from it')
    .option('--tools [ids]', 'remove what is named, or else all skills, from only these AI tools', collectList)
    .option('--force', 'back up and replace files that are in the way')
    .addOption(userOption("for you alone: your own, or what git does not track of the team's"))
    .action(remove);
  addChangeOptions(command);
  addExamples(
    command,
    'bmad remove bmb',
    'bmad remove bmad-brainstorming',
    'bmad remove pdf --tools codex',
    'bmad remove --tools cursor',
  );
}
