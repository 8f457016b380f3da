import { expect, test } from 'vitest';
import { sandbox, skillText } from '../support/sandbox.js';
import { HOME, slashes } from './fixtures.js';

const configured = (files = {}) =>
  sandbox({
    '_bmad/config.toml':
      '[core]\nuser_name = "User"\nlevel = 1\n\n[modules.bmm]\nlevel = 2\ndocs = "{project-root}/d"\n',
    '_bmad/config.user.toml': '[core]\nuser_name = "Ana"\n',
    ...files,
  });

test('six layers, later ones winning', () => {
  const says = (word) => `[core]\nseen = ["${word}"]\nlast = "${word}"\n`;
  const files = [
    '_bmad/config.toml',
    '_bmad/config.user.toml',
    '_bmad/acme/custom/config.toml',
    '_bmad/custom/config.toml',
    `../home/${HOME.replace('pm', 'config')}`,
    '_bmad/custom/config.user.toml',
  ];
  const project = sandbox(Object.fromEntries(files.map((file) => [file, says(file)])));
  expect(project.ok('config').json).toEqual({ core: { seen: files, last: files[5] } });
});

test.each([
  ['--key core.user_name -k modules.bmm.level', { 'core.user_name': 'Ana', 'modules.bmm.level': 2 }],
  ['--module bmm', { user_name: 'Ana', level: 2, docs: '{project-root}/d' }],
  ['--module core', { user_name: 'Ana', level: 1 }],
  ['--module bmm --key level', { level: 2 }],
  ['--module bmm --vars level:9,url:https://x,empty:', { level: 2, url: 'https://x', empty: '' }],
  ['--vars user_name', { user_name: 'Ana' }],
])('config %s', (args, expected) => {
  const { json, stderr } = configured().ok(`config ${args}`);
  expect([json, stderr]).toEqual([expected, '']);
});

test('--explain follows flat values to their tables', () => {
  const { stdout } = configured().ok('config --module bmm --explain');
  expect(slashes(stdout)).toMatchInlineSnapshot(`
    "Layers, of which later ones win:
      team-answers  _bmad/config.toml
      user-answers  _bmad/config.user.toml

    core.user_name
      user-answers:2  "Ana"
                      replaces team-answers:2 "User"
    modules.bmm.level
      team-answers:6  2
    modules.bmm.docs
      team-answers:7  "{project-root}/d"
    "
  `);
});

test('a missing variable and a misspelt override are warned of', () => {
  const project = configured({ '_bmad/custom/config.toml': '[core]\nusername = "Bo"\n' });
  const { json, stderr } = project.ok('config --vars levle');
  expect(json).toEqual({});
  expect(stderr).toContain('Did you mean level?');
  expect(stderr).toContain('config.toml:2: nothing reads "username", which looks like "user_name"');
});

test('an unknown module, or no project, is an error', () => {
  expect(configured().bmad('config --module bmn')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('mean bmm'),
  });
  expect(sandbox().bmad('config')).toMatchObject({ code: 1, stderr: expect.stringContaining('no _bmad folder') });
});

test('plain skills have an empty table, though the answers hold none for them', () => {
  const project = sandbox({ 'plain/one/SKILL.md': skillText('one') });
  project.ok('add ./plain --tools claude-code');
  expect(project.read('_bmad/config.toml')).not.toContain('plain');
  expect(project.ok('config').json.modules).toEqual({ plain: {} });
});
