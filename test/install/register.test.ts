import { describe, expect, test } from 'vitest';
import { parse as parseYaml } from 'yaml';
import { filesHolding, HELP_HEADER, helpLine, moduleFiles, projectWithNotes } from '../support/modules.js';
import { sandbox, skillText } from '../support/sandbox.js';

const SETUP = '.claude/skills/kit-setup';
const QUESTIONS = `
folder: { prompt: "Where?", default: "{output_folder}/kit", result: "{project-root}/{value}" }
tone: { prompt: "Tone?", default: warm, single-select: [warm, dry, stern] }
editor: { prompt: "Editor?", default: vi, user_setting: true }
directories: ["{folder}"]`;

function kit({ name = 'Kit', yaml = QUESTIONS, rows = ['kit-setup', 'kit-old'] } = {}) {
  return {
    [`${SETUP}/SKILL.md`]: skillText('kit-setup'),
    [`${SETUP}/assets/module.yaml`]: `code: kit\nname: ${name}\nmodule_version: 1.0.0\n${yaml}\n`,
    [`${SETUP}/assets/module-help.csv`]: `${[HELP_HEADER, ...rows.map((skill) => helpLine(name, skill))].join('\n')}\n`,
  };
}
const json = (data) => JSON.stringify(data);

describe('register', () => {
  test('sets a module up in a project with no _bmad, and copies no skill', () => {
    const project = sandbox(kit());
    const result = project.ok([
      'register',
      SETUP,
      '--answers',
      json({ core: { user_name: 'Robin' }, kit: { tone: 'dry' } }),
    ]).json;
    expect(result).toMatchObject({ status: 'registered', module: 'kit', config: { tone: 'dry', user_name: 'Robin' } });
    expect(parseYaml(project.read('_bmad/config.yaml')).kit).toMatchObject({
      name: 'Kit',
      version: '1.0.0',
      folder: '{project-root}/_bmad-output/kit',
    });
    expect(project.exists('_bmad-output/kit')).toBe(true);
    expect(project.ok(['register', SETUP]).json.files).toEqual([]);
    project.commit();
    expect(project.run('git', ['grep', '-l', 'Robin']).stdout).toBe('');
  });

  test("again leaves no zombie, even under a new display name, and keeps others' rows", () => {
    const project = projectWithNotes({}, kit());
    project.ok(['register', SETUP, '--answers', json({ tone: 'dry' })]);
    expect(project.read('_bmad/_config/bmad-help.csv')).toContain('kit-old');
    project
      .write(kit({ name: 'Toolkit', yaml: 'tone: { default: warm }', rows: ['kit-setup'] }))
      .ok(['register', SETUP]);
    for (const trace of ['kit-old', 'editor', 'Kit,'])
      expect(filesHolding(project, trace, '_bmad').filter((file) => !file.startsWith('scripts/'))).toEqual([]);
    expect(project.ok('config').json.modules.kit).toEqual({ tone: 'dry' });

    project.ok('update');
    project.ok('uninstall --yes');
    expect(project.read('_bmad/module-help.csv')).toMatch(/^module,.*\nToolkit,kit-setup.*\n$/);
    expect(project.ok('config --module kit').json).toMatchObject({ tone: 'dry', project_name: 'project' });
  });

  test('ranks given answers over present values, those over an older config.yaml, and that over defaults', () => {
    const project = sandbox({
      ...kit({ yaml: 'a: { default: d }\nb: { default: d }\nc: { default: d }\nd: { default: d }' }),
      '_bmad/config.yaml': 'kit:\n  name: Old kit\n  a: present\n  b: present\n  dropped: x\n',
      '_bmad/kit/config.yaml': 'a: older\nb: older\nc: older\n',
      '_bmad/module-help.csv': `${HELP_HEADER}\n${helpLine('Old kit', 'kit-gone')}\n`,
    });
    project.ok(['register', SETUP, '--answers', json({ kit: { a: 'given' } })]);
    expect(project.ok('config').json.modules.kit).toEqual({ a: 'given', b: 'present', c: 'older', d: 'd' });
    expect(project.read('_bmad/module-help.csv')).not.toContain('kit-gone');
  });

  test('hands over to the lock when the module is installed later', () => {
    const project = sandbox({ ...kit(), ...moduleFiles('kit', { yaml: 'tone: { default: warm }' }) });
    project.ok(['register', SETUP, '--answers', json({ tone: 'dry' })]);
    project.ok('add modules/kit');
    expect(project.ok('config').json.modules.kit).toEqual({ tone: 'dry' });
    expect(project.files('_bmad').filter((file) => file.endsWith('registered.json'))).toEqual([]);
    expect(project.read('_bmad/module-help.csv')).not.toContain('kit-old');
  });

  test.each([
    [['.'], 'there is no module.yaml here'],
    [[SETUP, '--answers', '{tone: 1}'], 'invalid JSON'],
    [[SETUP, '--answers', json({ kit: { tone: 'loud' } })], 'not one of its choices'],
    [[SETUP, '--answers', json({ kit: { tnoe: 'dry' } })], 'Did you mean kit.tone'],
  ])('%j is refused, and writes nothing', (args, message) => {
    const project = sandbox(kit());
    expect(project.bmad(['register', ...args]).stderr).toContain(message);
    expect(project.exists('_bmad')).toBe(false);
  });
});

test('init leads an agent from no project to a loaded configuration', () => {
  const project = sandbox(kit());
  const init = (...args) => project.bmad(['init', ...args, '--module', 'kit']);
  expect(init('check').json).toMatchObject({
    status: 'no_project',
    core_module: { variables: { user_name: { personal: true } } },
    target_module: {
      variables: {
        tone: { prompt: 'Tone?', 'single-select': [{ value: 'warm' }, { value: 'dry' }, { value: 'stern' }] },
      },
    },
  });
  expect(init('load')).toMatchObject({ code: 1, stdout: expect.stringContaining('init_required') });
  expect(
    init('resolve-defaults', '--core-answers', json({ output_folder: 'out' })).json.variables.folder,
  ).toMatchObject({ default: 'out/kit', value: '{project-root}/out/kit' });
  project.at('_bmad');
  expect(init('check').json.status).toBe('core_missing');

  project.ok(['init', 'write', '--answers', json({ core: { output_folder: 'out' } })]);
  expect(project.ok(['init', 'check', '--skill-path', SETUP]).json).toMatchObject({
    status: 'module_missing',
    module: 'kit',
    core_vars: { output_folder: '{project-root}/out' },
  });
  expect(init('write', '--answers', json({ kit: { folder: 'notes' } })).json.directories).toEqual(['notes']);
  expect(init('check').json.status).toBe('ready');
  expect(init('load').json).toEqual(project.ok('config --module kit').json);
  expect(init('load').json.folder).toBe('{project-root}/notes');
});
