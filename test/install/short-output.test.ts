import { expect, test } from 'vitest';
import { sandbox } from '../support/sandbox.js';
import { skills } from './planner.js';

function projectWithTwoSources() {
  const project = sandbox({ ...skills('first', 'x'), ...skills('second', 'y') });
  project.ok('add ./first --no-core --tools claude-code --yes');
  return project;
}

test('add names only the module that changed, and update takes its address', () => {
  const project = projectWithTwoSources();
  expect(project.ok('add ./second --dry-run --verbose').stdout).toMatch(/^ +first /m);
  const { stdout } = project.ok('add ./second');
  expect([/^ +second /m.test(stdout), /^ +first /m.test(stdout)]).toEqual([true, false]);

  for (const file of ['first/x/SKILL.md', 'second/y/SKILL.md']) project.append(file, 'More.\n');
  expect(project.ok('update ./second --json').json.skills.changed).toEqual(['y']);
  expect(project.bmad('update ./third')).toMatchObject({ code: 2, stderr: expect.stringContaining('./third') });
});

test('a run that upgrades the project says so in its first line, once', () => {
  const project = projectWithTwoSources();
  const firstLine = (command) => project.ok(command).stdout.split('\n')[0];
  project.write({ '_bmad/bmad.lock': JSON.stringify({ ...project.lock(), format: 1, bmad: '0.1.0' }) });
  const steps = 'the project: bmad 0\\.1\\.0 → \\d[\\d.]+, lock format 1 → \\d$';
  expect(firstLine('update --dry-run')).toMatch(new RegExp(`would upgrade ${steps}`));
  expect(firstLine('update')).toMatch(new RegExp(`upgraded ${steps}`));
  expect(firstLine('add ./second')).not.toContain('upgrade');
});

test('--help groups the commands by job, and sets rare flags apart', () => {
  const project = sandbox();
  const headings = project.ok('--help').stdout.match(/^\S.*:$/gm);
  expect(headings).not.toContain('Commands:');
  expect([headings[1], headings.at(-2)]).toEqual([
    'Get skills and keep them current:',
    "What the method's skills call:",
  ]);
  const [usual, rare] = project.ok('add --help').stdout.split('Rarely needed:');
  expect([usual.includes('--skill'), usual.includes('--shims'), rare.includes('--shims')]).toEqual([true, false, true]);
});
