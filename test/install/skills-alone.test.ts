import { expect, test } from 'vitest';
import { moduleFiles } from '../support/modules.js';
import { sandbox, skillText } from '../support/sandbox.js';

const FILES = { 'CLAUDE.md': '', 'source/one/SKILL.md': skillText('one') };
const ALONE = ['.claude/skills/one/SKILL.md', '_bmad/.gitignore', '_bmad/bmad.lock', '_bmad/bmad.toml'];
const written = (project) => Object.keys(project.snapshot()).filter((file) => /^[._]/.test(file));
const codes = (project) => project.lock().modules.map(({ code }) => code);

test('--no-core writes the skill, the project file, the lock and one ignore file, and every command works there', () => {
  const project = sandbox(FILES);
  project.ok('add source --no-core');
  project.commit();
  for (const command of ['update', 'install', 'install --frozen', 'doctor --fix', 'status', 'list', 'config'])
    expect([command, project.ok(command).stderr]).toEqual([command, '']);
  expect(project.ok('next --json --all').stdout).toContain('Does one');
  expect(written(project)).toEqual(ALONE);
  expect(project.git('status --short')).toBe('');

  project.write({ '_bmad/custom/one.user.toml': '' });
  expect(project.git('status --short')).toBe('');
  project.remove('_bmad/custom');
  expect(project.bmad('update --user-name Ann')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('bundled:core'),
  });

  project.ok('remove source');
  project.ok('update');
  expect(codes(project)).toEqual([]);
  project.ok('rollback');
  expect(written(project)).toEqual(ALONE);
  project.ok('uninstall --yes');
  expect(written(project)).toEqual([]);
});

test('core comes with a module, cannot go before it, and then leaves nothing but personal answers behind', () => {
  const project = sandbox({ ...FILES, ...moduleFiles('notes') });
  project.ok('add source --no-core');
  project.ok('add modules/notes');
  expect(codes(project)).toEqual(['core', 'notes', 'source']);
  expect(project.runtime('config').code).toBe(0);
  expect(project.bmad('remove core')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('bmad remove core notes'),
  });
  project.ok('remove core notes');
  expect(written(project).filter((file) => file !== '_bmad/config.user.toml')).toEqual(ALONE);
  project.ok('doctor');
  expect(project.ok('update --json').json.status).toBe('unchanged');
});
