import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { backupOf, filesHolding, moduleFiles, projectWithNotes } from '../support/modules.js';
import { CHECKOUT, sandbox, skillText } from '../support/sandbox.js';

const atCall = (spec) => ({
  env: {
    AT_CALL: JSON.stringify(spec),
    NODE_OPTIONS: `--require ${JSON.stringify(path.join(CHECKOUT, 'test/support/at-call.cjs'))}`,
  },
});
const QUESTIONS = 'tone: { prompt: Tone?, default: warm }\ntoken: { prompt: Token?, default: none, scope: user }';

describe('answers', () => {
  test('a personal answer outlives a branch without its module', () => {
    const project = sandbox(moduleFiles('notes', { yaml: QUESTIONS }));
    project.ok('install --modules core --tools claude-code');
    project.commit();
    project.git('checkout -q -b notes');
    project.ok('add ./modules/notes --set notes.token=abc');
    project.commit();

    project.git('checkout -q main');
    project.ok('install');
    project.ok('doctor');
    project.git('checkout -q notes');
    project.ok('install');
    expect(project.read('_bmad/notes/config.yaml')).toContain('token: abc');
  });

  test('a chosen team answer that is dropped is saved and named, and a default is not', () => {
    const project = projectWithNotes({ yaml: QUESTIONS });
    expect(project.ok('remove notes --json').json.files.filter(({ backup }) => backup)).toEqual([]);
    expect(project.read('_bmad/config.user.toml')).not.toContain('token');

    project.ok('add ./modules/notes --set notes.tone=dry');
    project.write(moduleFiles('notes'));
    const { json } = project.ok('update --json');
    expect(json.notes).toMatchObject([
      { code: 'answer-dropped', message: expect.stringContaining('notes.tone = "dry"') },
    ]);
    expect(backupOf(project, json, '_bmad/config.toml')).toContain('tone = "dry"');
  });

  test('untouched answers follow the output folder, and a note says where the documents are', () => {
    const yaml = ['plans', 'logs'].map(
      (key) => `${key}: { prompt: X?, default: "{output_folder}/${key}", result: "{project-root}/{value}" }`,
    );
    const project = projectWithNotes({ yaml: yaml.join('\n') }, { '_bmad-output/plans/prd.md': 'A plan.' });
    project.ok('config set notes.logs=_bmad-output/diary');
    const { notes } = project.ok('update --output-folder out --json').json;
    expect(project.read('_bmad/config.toml')).toContain('plans = "{project-root}/out/plans"');
    expect(project.read('_bmad/config.toml')).toContain('logs = "{project-root}/_bmad-output/diary"');
    expect(notes.map(({ code }) => code)).toEqual(['answer-follows', 'answer-stays', 'documents-left']);
    expect(notes[2].file).toBe(project.path('_bmad-output'));
  });

  test('--frozen takes a personal answer and refuses one of the team', () => {
    const project = projectWithNotes({ yaml: QUESTIONS });
    project.commit();
    expect(project.bmad('install --frozen --set notes.tone=dry --json').json.error.code).toBe('frozen');
    project.ok('install --frozen --set notes.token=abc');
    expect(project.git('status --porcelain')).toBe('');
  });

  test('an answer file keeps its permissions, and is on the disk before it replaces the old one', () => {
    const project = projectWithNotes({ yaml: QUESTIONS });
    fs.chmodSync(project.path('_bmad/config.user.toml'), 0o600);
    const { mode } = fs.statSync(project.path('_bmad/config.user.toml'));
    const { stderr } = project.ok('config set notes.token=abc', atCall({ call: 'fsyncSync', path: 'new-', log: true }));
    expect(stderr).toContain('fsyncSync: # Your own answers.');
    expect(fs.statSync(project.path('_bmad/config.user.toml')).mode).toBe(mode);
  });

  test('an answer file in a code page is saved before it is rewritten', () => {
    const project = projectWithNotes({ yaml: QUESTIONS });
    const comment = Buffer.from([0x23, 0x20, 0xcf, 0xf0, 0xe8, 0x0a]);
    project.append('_bmad/config.toml', comment);
    const { files } = project.ok('config set notes.tone=dry --json').json;
    const { backup } = files.find((file) => file.path === '_bmad/config.toml');
    expect(fs.readFileSync(project.path(backup)).includes(comment)).toBe(true);
  });
});

describe('while a run is at work', () => {
  test('six answers that are set at once all land', async () => {
    const keys = ['a', 'b', 'c', 'd', 'e', 'f'];
    const project = projectWithNotes({ yaml: keys.map((key) => `${key}: { default: old, scope: user }`).join('\n') });
    const results = await Promise.all(keys.map((key) => project.start(`config set notes.${key}=new`).done));
    expect(results.map(({ code }) => code)).toEqual([0, 0, 0, 0, 0, 0]);
    expect(project.read('_bmad/config.user.toml').match(/"new"/g)).toHaveLength(6);
  });

  test('a file that is saved during staging is kept or saved', () => {
    const project = projectWithNotes();
    project.append('modules/notes/notes-a/SKILL.md', 'New.\n');
    const file = project.path('.claude/skills/notes-a/SKILL.md');
    project.ok('update', atCall({ call: 'writeFileSync', path: 'draft$', file, append: 'my edit\n' }));
    expect(filesHolding(project, 'my edit')).not.toEqual([]);
    expect(project.read(file)).toContain('New.');
  });

  test('a file that the plan only read, and that changes before the mutex is held, is read again', () => {
    const project = projectWithNotes({ yaml: QUESTIONS });
    const file = project.path('_bmad/custom/config.toml');
    const append = '[modules.notes]\ntone = "dry"\n';
    project.ok('config set notes.token=abc', atCall({ call: 'mkdirSync', path: 'mutex$', file, append }));
    expect(project.read('_bmad/notes/config.yaml')).toContain('tone: dry');
  });
});

describe('line ends', () => {
  const script = (end) => ({ 'skills/go/SKILL.md': skillText('go'), 'skills/go/go.sh': `#!/bin/sh${end}true${end}` });

  test.each(['this checkout', 'a fresh clone'])('a source that mends CRLF arrives in %s', (where) => {
    const project = sandbox(script('\r\n'));
    project.ok('add ./skills --tools claude-code');
    project.commit();
    if (where === 'a fresh clone') project.remove('_bmad/.state');
    project.write(script('\n')).ok('update');
    expect(project.read('.claude/skills/go/go.sh')).toBe('#!/bin/sh\ntrue\n');
    expect(project.ok('update --json').json.status).toBe('unchanged');
  });

  test('a checkout with autocrlf is left as it is', () => {
    const project = sandbox({ ...script('\n'), '.gitattributes': 'skills/** eol=lf\n' });
    project.ok('add ./skills --tools claude-code');
    project.commit();
    project.git('clone -q -c core.autocrlf=true . ../clone');
    const clone = project.at('../clone');
    for (const command of ['install', 'update']) expect(clone.ok(`${command} --json`).json.skills.changed).toEqual([]);
    expect(clone.read('.claude/skills/go/go.sh')).toBe('#!/bin/sh\r\ntrue\r\n');
  });
});

test('a command that writes stops at the top of a nested repository', () => {
  const project = projectWithNotes({}, { 'vendor/lib/skills/go/SKILL.md': skillText('go') });
  const inner = project.at('vendor/lib');
  inner.commit();
  const before = [project.snapshot('_bmad'), project.snapshot('.claude')];
  for (const command of [
    'uninstall --yes',
    'remove notes',
    'rollback',
    'config set core.project_name=x',
    'doctor --fix',
  ])
    expect(inner.bmad(command).code, command).toBe(1);
  expect(inner.ok('list').stdout).toContain('notes-a');
  inner.ok('add ./skills --tools claude-code');
  expect(inner.exists('.claude/skills/go/SKILL.md')).toBe(true);
  expect([project.snapshot('_bmad'), project.snapshot('.claude')]).toEqual(before);
  inner.ok('remove notes --directory ../..');
});

test('doctor says when git refuses the repository', () => {
  const project = projectWithNotes();
  project.commit();
  const { code, stdout } = project.bmad('doctor', { env: { GIT_TEST_ASSUME_DIFFERENT_OWNER: '1' } });
  expect(code).toBe(1);
  expect(stdout).toContain('git refuses this repository');
});

test('uninstall promises no rollback when it cannot keep the run', () => {
  const project = projectWithNotes();
  project.write({ '../blocked': '' });
  const env = { XDG_CACHE_HOME: project.path('../blocked'), LOCALAPPDATA: project.path('../blocked') };
  const { stdout, stderr } = project.ok('uninstall --yes', { env });
  expect(stderr).toContain('cannot be rolled back');
  expect(stdout).not.toContain('rollback');
});

const canMount = spawnSync('unshare', ['-m', 'true']).status === 0;
test.runIf(canMount)('a read-only mount is named as such', () => {
  const project = projectWithNotes();
  const script = 'mount --bind -o ro "$0" "$0" && cd "$0" && "$1" "$2" remove notes';
  const args = ['-m', 'sh', '-c', script, project.root, process.execPath, path.join(CHECKOUT, 'dist/bmad.cjs')];
  expect(project.run('unshare', args).stderr).toContain('the file system is read-only');
});

test('--frozen fails when a skill that is broken in its source is missing here', () => {
  const project = sandbox({ 'skills/one/SKILL.md': skillText('one'), 'skills/two/SKILL.md': skillText('two') });
  project.ok('add ./skills --no-core --tools claude-code');
  project.write({ 'skills/two/SKILL.md': 'No front matter.\n' }).ok('update');
  project.ok('install --frozen');
  project.remove('.claude');
  expect(project.bmad('install --frozen --json').json.error).toMatchObject({ code: 'frozen' });
});
