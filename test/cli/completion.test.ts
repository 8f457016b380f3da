import fs from 'node:fs';
import { expect, test } from 'vitest';
import { moduleFiles } from '../support/modules.js';
import { BIN, sandbox } from '../support/sandbox.js';
import { hasProgram, inTerminal } from '../support/terminal.js';

test('commands, flags, choices, tools and what is installed are completed', () => {
  const project = sandbox(moduleFiles('notes'));
  project.ok('add modules/notes --tools cline');
  const complete = (line) => project.ok(['completion', '--line', line]).stdout.split('\n').filter(Boolean);
  expect(complete('bmad u')).toEqual(['update', 'uninstall']);
  expect(complete('bmad quick-update --fro')).toEqual(['--frozen']);
  expect(complete('bmad doc fi')).toEqual(['fill', 'finish']);
  expect(complete('bmad doc fill x.md --sk')).toEqual(['--skip']);
  expect(complete('bmad install --channel ')).toEqual(['stable', 'next']);
  expect(complete('bmad install --tools cline,curs')).toEqual(['cline,cursor']);
  expect(complete('bmad resolve -s notes')).toEqual(['notes-a', 'notes-b']);
  expect(complete('bmad remove no')).toEqual(['notes', 'notes-a', 'notes-b']);
  expect(complete('bmad install --directory ')).toEqual([]);
  expect(project.bmad('completion').code).toBe(2);
  expect(project.bmad('completion tcsh').code).toBe(2);
});

test.for([
  ['bash', ['--norc'], 'eval "$(bmad completion bash)"'],
  ['zsh', ['-f'], 'autoload -U compinit; compinit -u -D; eval "$(bmad completion zsh)"'],
  ['fish', ['--no-config'], 'bmad completion fish | source'],
])('Tab completes in %s, with file names where bmad knows none', async ([name, flags, setUp], { skip }) => {
  skip(!hasProgram('tmux') || !hasProgram(name));
  const project = sandbox({ 'bin/bmad': `#!/bin/sh\nexec "${process.execPath}" "${BIN}" "$@"\n`, 'quarry/a': '' });
  fs.chmodSync(project.path('bin/bmad'), 0o755);
  const shell = inTerminal(project, [name, ...flags], { env: { PATH: `${project.path('bin')}:${process.env.PATH}` } });
  shell.press(`${setUp}; echo set''up`, 'Enter');
  await shell.sees('setup');
  shell.press('bmad insta', 'Tab');
  await shell.sees('bmad install');
  shell.press('--tools claude-c', 'Tab');
  await shell.sees('claude-code');
  shell.press('--directory qua', 'Tab');
  expect(await shell.sees('quarry/')).toContain('bmad install --tools claude-code --directory quarry/');
});
