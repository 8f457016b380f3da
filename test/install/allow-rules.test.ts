import fs from 'node:fs';
import path from 'node:path';
import glob from 'fast-glob';
import { parse } from 'jsonc-parser';
import { expect, test } from 'vitest';
import { allowRules } from '../../src/targets/claude-permissions.js';
import { CHECKOUT, sandbox } from '../support/sandbox.js';
import { HAS_TERMINAL, terminal } from '../support/terminal.js';
import { plannedProject } from './planner.js';

const SETTINGS = '.claude/settings.local.json';
const read = (file) => fs.readFileSync(path.join(CHECKOUT, file), 'utf8');
const isAllowed = (command) => allowRules('/p').some((rule) => `${command} `.startsWith(rule.slice(5, -2)));

test('the rules allow every call of the planning and building skills, and no call that starts a program', () => {
  const calls = glob
    .sync('skills/bmm/**/*.md', { cwd: CHECKOUT })
    .flatMap((file) => read(file).match(/node "\{project-root\}[^`\n]*/g) ?? [])
    .map((call) => call.replace('{project-root}', '/p'));
  expect(calls.length).toBeGreaterThan(50);
  expect(calls.filter((call) => !isAllowed(call))).toEqual([]);
  const risky = ['doc generate t --with sh', 'config set a=b', 'lint . -o x', 'doc remove x', 'register'];
  expect(risky.filter((call) => isAllowed(`node "/p/_bmad/scripts/bmad.cjs" ${call}`))).toEqual([]);
});

test('the manual gives the same rules as the wizard', () => {
  const [, list, example] = /a rule like this one for (.*):\n\n```json\n(.*)/.exec(read('docs/library.md'));
  const rules = allowRules('/home/sam/shop');
  expect(rules).toContain(JSON.parse(example));
  const named = [...list.matchAll(/`(\w+)`/g)].map(([, word]) => word).filter((word) => word !== 'doc');
  expect(named).toEqual(rules.map((rule) => /(\w+) \*\)$/.exec(rule)[1]));
});

test('the rules go beside the settings, one that is taken out stays out, and rollback and uninstall take them back', async () => {
  const before = '{\n\t// mine\n\t"permissions": {"deny": ["B"]}\n}';
  const project = plannedProject({ [SETTINGS]: before });
  const allowed = () => parse(project.read(SETTINGS)).permissions.allow;
  const [first, ...others] = allowRules(project.root);
  await project.play({ core: undefined, modules: ['core'] }, { allowRules: true });
  expect(allowed()).toEqual([first, ...others]);
  expect(project.read('_bmad/bmad.lock')).not.toContain(SETTINGS);
  project.ok('rollback');
  expect(project.read(SETTINGS)).toBe(before);

  const takeOut = () => project.write({ [SETTINGS]: project.read(SETTINGS).replace(`${JSON.stringify(first)},`, '') });
  await project.play({ allowRules: true }, takeOut, {});
  expect(allowed()).toEqual(others);
  await project.play({ uninstall: true });
  expect(project.read(SETTINGS)).toBe(before);
});

test.runIf(HAS_TERMINAL).each([
  ['yes', ['Left'], true],
  ['no', [], false],
])('the wizard offers the rules, and the answer is %s', async (_, keys, isAdded) => {
  const project = sandbox();
  project.git('init -q');
  const wizard = terminal(project, 'install --directory . --modules core --tools claude-code');
  await wizard.answer('Use these settings');
  await wizard.answer('Let Claude Code run', ...keys);
  await wizard.sees('Go ahead');
  expect(project.exists(SETTINGS)).toBe(false);
  wizard.press('Enter');
  expect(await wizard.exitCode()).toBe(0);
  expect(project.exists(SETTINGS)).toBe(isAdded);
  if (!isAdded) return;
  expect(JSON.parse(project.read(SETTINGS)).permissions.allow).toEqual(allowRules(project.root));
  expect(project.git('status --porcelain -uall')).not.toContain(SETTINGS);
});
