import { describe, expect, test, vi } from 'vitest';
import { PACKAGE_COMMANDS } from '../../src/cli/package-commands.js';
import { buildProgram } from '../../src/cli/run-program.js';
import { RUNTIME_COMMANDS } from '../../src/cli/runtime-commands.js';
import { contractOf, RELEASES } from './recordings.js';

vi.hoisted(() => vi.stubGlobal('BMAD_VERSION', '0.0.0'));

const commandAt = (program, words) =>
  (words.match(/\S+/g) ?? []).reduce(
    (parent, word) => parent?.commands.find((command) => [command.name(), ...command.aliases()].includes(word)),
    program,
  );

/** `flag` is as in `--help`: `-p, --project-root <value>`. */
function takes(command, flag) {
  const options = [...command.options, ...command.createHelp().visibleOptions(command)];
  return flag.match(/(?<![\w-])-[\w-]+/g).every((name) => {
    const option = options.find(({ short, long }) => [short, long].includes(name));
    if (flag.includes('<')) return option?.required || option?.optional;
    return option && !option.required && option.optional === flag.includes('[');
  });
}

describe.each(RELEASES)('what release %s offered', (release) => {
  const { commands, runtimeCommands } = contractOf(release);

  test('each command is still there, takes each of its flags, and needs no further argument', async () => {
    const program = await buildProgram(PACKAGE_COMMANDS, () => true);
    const broken = Object.entries(commands).flatMap(([words, { needs, flags }]) => {
      const command = commandAt(program, words);
      if (!command) return `${words}: gone`;
      if (command.registeredArguments.filter(({ required }) => required).length > needs) return `${words}: needs more`;
      return flags.filter((flag) => !takes(command, flag)).map((flag) => `${words} ${flag}`);
    });
    expect(broken).toEqual([]);
  });

  test("the project's runtime still has each of its commands", async () => {
    const program = await buildProgram(RUNTIME_COMMANDS, () => true);
    expect(runtimeCommands.filter((words) => !commandAt(program, words))).toEqual([]);
  });
});
