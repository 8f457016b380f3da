import { expect, test } from 'vitest';
import { moduleFiles } from '../support/modules.js';
import { sandbox, skillText } from '../support/sandbox.js';

function withGlobalInstall(env = {}) {
  const project = sandbox();
  Object.assign(project.env, env.data ? { XDG_DATA_HOME: project.path('../data') } : {});
  project.home.write({
    ...moduleFiles('notes', { yaml: 'tone: { default: warm }' }),
    'modules/notes/notes-a/customize.toml': '[workflow]\nrule = "default"\n',
    '.claude/skills/own/SKILL.md': skillText('own'),
  });
  project.ok('install --global --custom-source ~/modules/notes --tools claude-code');
  return project;
}

test('--global installs into the home folders, with its records in the data folder', () => {
  const project = withGlobalInstall();
  expect(project.files()).toEqual([]);
  expect(project.home.exists('.claude/skills/notes-a/SKILL.md')).toBe(true);
  expect(project.home.exists('_bmad')).toBe(false);
  expect(project.ok('status --global --json').json).toMatchObject({
    clean: true,
    modules: [{ code: 'core' }, { source: '~/modules/notes' }],
  });
});

test('a global skill gets the overrides and the configuration of the project being worked in', () => {
  const project = withGlobalInstall();
  expect(project.ok('install --use-global --set notes.tone=dry').stdout).toMatch(/^Registered .*no copies here/s);
  project.write({ '_bmad/custom/notes-a.toml': '[workflow]\nrule = "this project"\n' });
  expect(project.exists('.claude')).toBe(false);
  for (const skill of ['notes-a', project.home.path('.claude/skills/notes-a')]) {
    expect(project.runtime(['activate', '--skill', skill]).json).toMatchObject({
      workflow: { rule: 'this project' },
      config: { tone: 'dry' },
    });
  }
  expect(project.at('../elsewhere').ok('resolve --skill notes-a').json.workflow.rule).toBe('default');
  expect(project.ok('update --json').json.status).toBe('unchanged');
});

test.each([[{}], [{ data: true }]])('update, rollback and uninstall keep the same promises there, with %j', (env) => {
  const project = withGlobalInstall(env);
  const { home } = project;
  home.append('.claude/skills/notes-a/SKILL.md', 'Edited.\n');
  home.append('modules/notes/notes-a/SKILL.md', 'New.\n');
  const { files } = project.ok('update --global --json').json;
  expect(home.read(files.find(({ backup }) => backup).backup)).toContain('Edited.');
  project.ok('rollback --global');
  expect(home.read('.claude/skills/notes-a/SKILL.md')).toContain('Edited.');
  project.ok('uninstall --global --yes');
  expect(home.files('.claude')).toEqual(['skills/own/SKILL.md']);
});

test.each([
  ['install --global --user-name Kim', 'answers belong to a project'],
  ['install --global --directory .', 'exclude each other'],
  ['install --use-global', 'nothing is installed globally'],
])('%s is refused', (command, message) => {
  const project = sandbox();
  expect(project.bmad(command).stderr).toContain(message);
  expect([...project.files(), ...project.home.files()]).toEqual([]);
});
