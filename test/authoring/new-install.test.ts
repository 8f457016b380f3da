import { expect, test } from 'vitest';
import { sandbox } from '../support/sandbox.js';

test('the command that new skill prints installs the skill, and new module takes its SKILL.md', () => {
  const project = sandbox();
  const [, command] = /To install it, run `bmad (.*)`/.exec(project.ok('new skill notes --out skills').stdout);
  expect(command).toBe('add ./skills/notes');
  project.ok(`${command} --tools claude-code --yes`);
  expect(project.exists('.claude/skills/notes/SKILL.md')).toBe(true);
  expect(project.ok('new module skills/notes/SKILL.md --json').json).toMatchObject({
    approach: 'standalone',
    path: project.path('skills/notes'),
    install: 'bmad add ./skills/notes',
  });
});
