import type { Argument, Command, Option } from 'commander';
import { findProject } from '../../project/find-project.js';
import { customizableNames, installedModuleCodes } from '../../project/installed-skills.js';
import { isSkillName } from '../../project/names.js';
import { TOOLS } from '../../targets/tools.js';

const skills = () => customizableNames(findProject());
const modules = () => installedModuleCodes(findProject() ?? '.');

/** What a placeholder of the help text stands for. */
const VALUES = new Map<string, () => string[]>([
  ['ids', () => TOOLS.map(({ id }) => id)],
  ['skill', skills],
  ['skills', skills],
  ['code', modules],
  ['installed', () => [...modules(), ...skills()]],
]);

function valuesOf(placeholder: string | undefined, { argChoices }: Option | Argument): string[] {
  // A folder's name goes to the shell, so one that holds anything but a name is left out.
  return argChoices ?? (VALUES.get(placeholder ?? '')?.() ?? []).filter(isSkillName);
}

function candidates(program: Command, before: string[], word: string): string[] {
  let command = program;
  for (const name of before) {
    command = command.commands.find((one) => one.name() === name || one.alias() === name) ?? command;
  }
  const last = before.at(-1);
  const option = last && command.options.find(({ long, short }) => long === last || short === last);
  if (option && (option.required || option.optional) && !word.startsWith('-')) {
    const listed = word.slice(0, word.lastIndexOf(',') + 1);
    return valuesOf(/[<[](\w+)[>\]]/.exec(option.flags)?.[1], option).map((value) => listed + value);
  }
  const help = command.createHelp();
  if (word.startsWith('-')) return help.visibleOptions(command).flatMap(({ long }) => long ?? []);
  const commands = command.commands.map((one) => one.name());
  return [...commands, ...command.registeredArguments.flatMap((argument) => valuesOf(argument.name(), argument))];
}

/** The words that can finish `line`, which is a command line up to the cursor. */
export function completeLine(program: Command, line: string): string[] {
  const [, ...before] = line.trimStart().split(/\s+/);
  const word = before.pop() ?? '';
  return candidates(program, before, word).filter((candidate) => candidate.startsWith(word));
}
