import fs from 'node:fs';
import path from 'node:path';
import glob from 'fast-glob';
import { expect, test, vi } from 'vitest';
import { PACKAGE_COMMANDS } from '../../src/cli/package-commands.js';
import { buildProgram } from '../../src/cli/run-program.js';
import { RUNTIME_COMMANDS } from '../../src/cli/runtime-commands.js';
import { CHECKOUT } from '../support/sandbox.js';

vi.hoisted(() => vi.stubGlobal('BMAD_VERSION', '0.0.0'));

const GROUPS = 'doc|sprint|init|config';

/** A call through the runtime must be complete. A mention, such as `bmad lint` or `doc next`, need only exist. */
function quotedCommands(text) {
  const joined = text.replace(/ \\\n\s*/g, ' ').replaceAll('\\"', '"');
  const found = (pattern, kind) => [...joined.matchAll(pattern)].map(([, line]) => ({ line, kind }));
  return [
    ...found(/(?<!dist\/)bmad\.cjs"? +(?!…|[a-z ]+ \*\))([^`\n]+)/g, 'call'),
    // An allow rule of Claude Code.
    ...found(/bmad\.cjs" ([a-z ]+) \*\)/g, 'mention'),
    ...found(/`(?:npx )?bmad +([a-z][^`\n]*)/g, 'mention'),
    ...[...joined.matchAll(/^ *```[^\n]*\n(.*?)^ *```/gms)].flatMap(([, block]) =>
      [...block.matchAll(/^ *(?:\$ )?(?:npx )?bmad +([a-z].*)/gm)].map(([, line]) => ({ line, kind: 'mention' })),
    ),
    ...found(new RegExp(`\`((?:${GROUPS}) [a-z][^\`\\n]*)\``, 'g'), 'mention'),
  ];
}

function shellWords(line) {
  const words = line.match(/(?:"[^"]*"|'[^']*'|[^\s"'])+/g) ?? [];
  const end = words.findIndex((word) => /^(<<|[<>]$|[|&;#])/.test(word));
  return words.slice(0, end === -1 ? undefined : end).map((word) => word.replace(/"([^"]*)"|'([^']*)'/g, '$1$2'));
}

function disarm(command) {
  command.configureOutput({ writeOut() {}, writeErr() {} });
  command.action(() => {});
  command.commands.forEach(disarm);
}

/** Parses the line with the real command line, whose actions do nothing, and returns the complaint if there is one. */
async function problemWith({ line, kind }) {
  const words = shellWords(line);
  const entries = kind === 'call' ? RUNTIME_COMMANDS : PACKAGE_COMMANDS;
  const program = await buildProgram(entries, ({ name, alias }) => words[0] === name || words[0] === alias);
  disarm(program);
  let command = program;
  const rest = [...words];
  while (command.commands.length && /^[a-z]/.test(rest[0] ?? '')) {
    const name = rest.shift();
    command = command.commands.find((one) => one.name() === name || one.alias() === name);
    if (!command) return `there is no command ${name}`;
  }
  const flags = [command, command.parent]
    .flatMap((one) => one?.options ?? [])
    .flatMap(({ long, short }) => [long, short]);
  const unknown = rest.find((word) => /^--?[a-z]/.test(word) && ![...flags, '--help'].includes(word.split('=')[0]));
  if (unknown) return `there is no flag ${unknown}`;
  if (kind === 'mention') return undefined;
  try {
    await program.parseAsync(words, { from: 'user' });
    return undefined;
  } catch (error) {
    const isPlaceholder =
      error.code === 'commander.invalidArgument' && /'([A-Z-]+|\{.+\})' is invalid/.test(error.message);
    return isPlaceholder || error.exitCode === 0 ? undefined : error.message;
  }
}

test.each([
  ['the library', 'skills/**/*.{md,toml,yaml,csv}'],
  ['the manual', '{README.md,docs/*.md}'],
])('every command line quoted in %s is one that the command line takes', async (_, pattern) => {
  const problems = [];
  let count = 0;
  for (const file of glob.sync(pattern, { cwd: CHECKOUT })) {
    for (const quoted of quotedCommands(fs.readFileSync(path.join(CHECKOUT, file), 'utf8'))) {
      const problem = await problemWith(quoted);
      if (problem) problems.push(`${file}: ${quoted.line}: ${problem}`);
      count++;
    }
  }
  expect(problems).toEqual([]);
  expect(count).toBeGreaterThan(50);
});

test.each([
  ['node "x/bmad.cjs" activate', 'required option'],
  ['node "x/bmad.cjs" install --yes', 'no command install'],
  ['node "x/bmad.cjs" sprint set 1.2 finished', 'is invalid'],
  ['node "x/bmad.cjs" sprint show 1.2 1.3', 'too many arguments'],
  ['Run `bmad next --loud`.', 'no flag --loud'],
  ['Run `sprint start`.', 'no command start'],
])('the check refuses %s', async (text, complaint) => {
  expect(await problemWith(quotedCommands(text)[0])).toContain(complaint);
});
