import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parse as parseYaml } from 'yaml';
import { renderAnswer } from '../../src/modules/answer-variable.js';
import { backupOf, filesHolding, moduleFiles, projectWithNotes } from '../support/modules.js';
import { sandbox } from '../support/sandbox.js';

const TONE = { yaml: 'tone: { prompt: "Tone?", default: warm }' };
const view = (project, name) => parseYaml(project.read(`_bmad/${name}`));
const replaceIn = (project, file, from, to) => project.write({ [file]: project.read(file).replace(from, to) });

describe('questions', () => {
  const yaml = `
early: { default: "{folder}/first" }
folder: { prompt: [Where?, Really?], default: "{output_folder}/notes", result: "{project-root}/{value}" }
title: { default: "{directory_name} notes" }
strict: { prompt: "?", default: true }
parts: { prompt: "?", default: [web], multi-select: [web, { value: api, label: API }] }
limit: { prompt: "?", default: 3 }
fixed: { result: "{project-root}/fixed" }
language: { inherit: document_output_language }
author: { default: "{user_name}" }
editor: { prompt: "?", default: vi, user_setting: true }
directories: ["{folder}"]
post-install-notes: { strict: { true: Strict it is., false: "Lax in {title}." } }`;

  test('take defaults, templates and references', () => {
    const project = projectWithNotes({ yaml });
    expect(project.ok('config').json.modules.notes).toMatchObject({
      early: '{project-root}/_bmad-output/notes/first',
      folder: '{project-root}/_bmad-output/notes',
      title: 'project notes',
      strict: true,
      parts: ['web'],
      limit: 3,
      fixed: '{project-root}/fixed',
      language: 'English',
      editor: 'vi',
    });
    expect(project.exists('_bmad-output/notes')).toBe(true);
  });

  test('take typed answers from flags, and keep personal ones out of git, even through a default', () => {
    const project = sandbox(moduleFiles('notes', { yaml }));
    const flags =
      '--user-name Robin --set notes.strict=no --set notes.parts=api,web --set notes.limit=5 --set notes.editor=emacs';
    expect(project.ok(`install --custom-source modules/notes ${flags}`).stdout).toContain('Lax in project notes.');
    expect(view(project, 'notes/config.yaml')).toMatchObject({
      strict: false,
      parts: ['api', 'web'],
      limit: 5,
      author: 'Robin',
      editor: 'emacs',
    });
    project.commit();
    expect(project.run('git', ['grep', '-lE', 'Robin|emacs']).stdout).toBe('');
    expect(project.ok('update --json').json.status).toBe('unchanged');
  });

  test('a required one stops a first install, but a new one never stops an update', () => {
    const required = { yaml: 'team: { prompt: "Team?", required: true }\nfresh: { prompt: "?", default: new }' };
    const first = sandbox(moduleFiles('notes', required));
    expect(first.bmad('install --custom-source modules/notes')).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('--set notes.team='),
    });
    expect(first.exists('_bmad')).toBe(false);

    const project = projectWithNotes().write(moduleFiles('notes', required));
    expect(project.ok('quick-update').stderr).toContain('notes.team needs an answer');
    expect(view(project, 'notes/config.yaml').fresh).toBe('new');
  });

  test('{project-root} is never doubled, however often a value passes through its template', () => {
    const variable = { result: '{project-root}/{value}' };
    const render = (value) => renderAnswer(variable, value, () => undefined, '/project');
    const part = fc.constantFrom('docs', 'a b', '{project-root}', 'é');
    fc.assert(
      fc.property(fc.array(part, { minLength: 1, maxLength: 2 }), (parts) => {
        const once = render(parts.join('/'));
        expect(render(once)).toBe(once);
        expect(once).not.toContain('{project-root}/{project-root}');
      }),
    );
  });
});

describe('flags on an existing install', () => {
  test('change only what they name', () => {
    const project = sandbox();
    project.ok('install --tools cursor --user-name Robin --output-folder papers --set bmm.project_knowledge=wiki');
    const before = project.ok('config').json;
    expect(project.ok('install --modules core --json').json.status).toBe('unchanged');
    project.ok('install --user-name Kim');
    expect(project.ok('config').json).toEqual({ ...before, core: { ...before.core, user_name: 'Kim' } });
    expect(project.ok('install --tools cline --json').json.tools).toEqual(['cline', 'cursor']);
  });

  test('config set changes one answer and the views, and says when a higher layer masks it', () => {
    const project = projectWithNotes(TONE);
    expect(project.runtime('config set notes.tone=dry').stdout).toBe('notes.tone = "dry"\n');
    expect([view(project, 'config.yaml').notes.tone, view(project, 'notes/config.yaml').tone]).toEqual(['dry', 'dry']);
    expect(project.ok('update --json').json.status).toBe('unchanged');
    project.write({ '_bmad/custom/config.toml': '[modules.notes]\ntone = "stern"\n' });
    expect(project.ok('config set notes.tone=soft').stderr).toMatch(
      /custom.config\.toml: this file sets notes\.tone to "stern"/,
    );
    expect(project.bmad('config set notes.tnoe=x').code).toBe(2);
  });
});

describe('edits of the views', () => {
  test('an added key and a changed value become answers', () => {
    const project = projectWithNotes(TONE);
    project.append('_bmad/notes/config.yaml', '# mine\nboard: OPS\n');
    replaceIn(project, '_bmad/notes/config.yaml', 'tone: warm', 'tone: dry');
    replaceIn(project, '_bmad/config.yaml', 'language: English', 'language: Dutch');
    replaceIn(project, '_bmad/config.user.yaml', /user_name: .*/, 'user_name: Robin');
    expect(project.ok('update --json').json.notes.map(({ code }) => code)).toEqual(Array(4).fill('view-edit-adopted'));

    const expected = { board: 'OPS', tone: 'dry', document_output_language: 'Dutch', user_name: 'Robin' };
    expect(project.ok('config --module notes').json).toMatchObject(expected);
    expect(view(project, 'notes/config.yaml')).toMatchObject(expected);
    expect(project.read('_bmad/notes/config.yaml')).toContain('# mine\n');
    expect(project.read('_bmad/config.toml')).not.toMatch(/Robin|OPS/);
    expect(project.ok('update --json').json.status).toBe('unchanged');
  });

  test('a view that only lags behind the TOML is no edit', () => {
    const project = projectWithNotes(TONE);
    replaceIn(project, '_bmad/config.toml', '"warm"', '"dry" # agreed');
    expect(project.ok('update --json').json.notes).toEqual([]);
    expect(view(project, 'notes/config.yaml').tone).toBe('dry');
    expect(project.read('_bmad/config.toml')).toContain('"dry" # agreed');
  });

  test('where both sides changed a key, TOML wins and the view is saved', () => {
    const project = projectWithNotes(TONE);
    replaceIn(project, '_bmad/config.toml', '"warm"', '"dry"');
    replaceIn(project, '_bmad/notes/config.yaml', 'warm', 'stern');
    expect(backupOf(project, project.ok('update --json').json, '_bmad/notes/config.yaml')).toContain('tone: stern');
    expect(view(project, 'notes/config.yaml').tone).toBe('dry');
  });

  test('keys of the user are saved when their module goes', () => {
    const project = projectWithNotes(TONE);
    replaceIn(project, '_bmad/config.toml', '"warm"', '"warm"\nboard = "in-toml"');
    project.append('_bmad/notes/config.yaml', 'other: in-view\n');
    project.ok('remove notes');
    expect(filesHolding(project, 'in-toml', '_bmad/backups')).toHaveLength(1);
    expect(filesHolding(project, 'in-view', '_bmad/backups')).toHaveLength(1);
  });

  test('an edited roster entry stays until its source changes too', () => {
    const project = projectWithNotes({}, { 'modules/notes/notes-a/customize.toml': '[agent]\nname = "Sam"\n' });
    replaceIn(project, '_bmad/config.toml', '"Sam"', '"Samira"');
    expect(project.ok('update --json').json.status).toBe('unchanged');
    project.append('modules/notes/notes-a/customize.toml', 'icon = "x"\n');
    expect(backupOf(project, project.ok('update --json').json, '_bmad/config.toml')).toContain('Samira');
  });

  test('a broken view stops the run, and says that it may be deleted', () => {
    const project = projectWithNotes(TONE);
    project.append('_bmad/notes/config.yaml', 'a: [\n');
    expect(project.bmad('update')).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/config\.yaml:\d+.*\n.*delete the file/),
    });
  });

  test("a module's own layer reaches the views in the run that installs it", () => {
    const project = projectWithNotes(TONE, {
      'modules/notes/custom/config.toml': '[core]\ndocument_output_language = "Dutch"\n',
    });
    expect(view(project, 'config.yaml').document_output_language).toBe('Dutch');
    expect(project.ok('update --json').json.status).toBe('unchanged');
  });

  test('the launchers write missing and stale views, and leave an edited one for update', () => {
    const project = projectWithNotes(TONE);
    project.commit();
    project.git('clone -q . ../clone');
    const clone = project.at('../clone');
    const launch = () =>
      expect(clone.run('python3', ['_bmad/scripts/resolve_config.py'])).toMatchObject({ code: 0, stderr: '' });
    launch();
    expect(view(clone, 'notes/config.yaml')).toMatchObject({ tone: 'warm', user_name: 'User' });
    expect(clone.git('status --porcelain')).toBe('');
    clone.append('_bmad/core/config.yaml', 'mine: 1\n');
    clone.write({ '_bmad/custom/config.user.toml': '[core]\nuser_name = "Kim"\n' });
    launch();
    expect(view(clone, 'notes/config.yaml').user_name).toBe('Kim');
    expect(view(clone, 'core/config.yaml').mine).toBe(1);
  });

  test("a linked worktree goes on using the main one's personal answers", () => {
    const project = projectWithNotes();
    project.ok('config set core.user_name=Robin');
    project.commit();
    project.git('worktree add -q ../linked');
    const linked = project.at('../linked');
    linked.ok('install');
    expect(view(linked, 'core/config.yaml').user_name).toBe('Robin');
    expect(linked.exists('_bmad/config.user.toml')).toBe(false);
  });
});
