import { parse } from 'smol-toml';
import { describe, expect, test } from 'vitest';
import { filesHolding, moduleFiles } from '../support/modules.js';
import { sandbox } from '../support/sandbox.js';
import { bmodFiles, REPOSITORY, serve, VERSION_SEVEN } from '../support/version-seven.js';

const skillsIn = (project) =>
  project
    .files('.claude/skills')
    .flatMap((file) => /^([^/]+)\/SKILL\.md$/.exec(file)?.[1] ?? [])
    .sort();
const findings = (project) => project.bmad('doctor --json --ignore program-missing').json.findings;
const toml = (project, file) => JSON.parse(JSON.stringify(parse(project.read(file))));

describe('BMAD-METHOD 7', () => {
  test('is installed ready to use, with its answers where its scripts look', () => {
    const project = sandbox({ '_bmad/custom/config.user.toml': '# Mine\n[core]\nactive_initiative = "shop"\n' });
    const source = serve(project, REPOSITORY, VERSION_SEVEN);
    const { stdout } = project.ok(
      'add acme/method --tools claude-code --set method.tracker.login=robin --user-name Robin',
    );
    expect(stdout).toMatch(/^Needs uv\.\n[\s\S]*Installed 6 skills[\s\S]*Ready\./);
    expect(skillsIn(project)).toEqual([
      'bmad',
      'bmad-brainstorming',
      'bmad-build',
      'bmad-ticket',
      'bmod-core-tools',
      'bmod-method',
    ]);
    expect(project.snapshot('_bmad')).toMatchObject({
      'scripts/roster.py': '# roster\n',
      'scripts/resolve_config.py': '# their resolver\n',
      'method/scripts/tickets.py': '# tickets\n',
    });
    expect(project.exists('_bmad/scripts/tests')).toBe(false);
    expect(toml(project, '_bmad/config.toml')).toMatchObject({
      core: { output_folder: '{project-root}/_bmad-output' },
      modules: { method: { name: 'project', tracker: { url: 'none', login: 'guest' } } },
    });
    expect(Object.keys(toml(project, '_bmad/config.toml').agents)).toEqual(['bmad-build']);
    expect(toml(project, '_bmad/custom/config.user.toml')).toEqual({
      core: { active_initiative: 'shop', user_name: 'Robin' },
      modules: { method: { tracker: { login: 'robin' } } },
    });
    expect(findings(project)).toEqual([]);
    expect(project.ok('next --json').stdout).toContain('bmad-ticket');
    expect(project.ok('next --json').stdout).not.toContain('bmod-');
    expect(project.ok('update --json').json).toMatchObject({ status: 'unchanged', notices: [], warnings: [] });

    expect(project.ok('config set method.tracker.login=zed method.tracker.url=here').stderr).toBe('');
    expect(project.ok('config --module method').json.tracker).toEqual({ url: 'here', login: 'zed' });
    expect(project.read('_bmad/custom/config.user.toml')).toMatch(/^# Mine\n/);
    project.commit();
    expect(project.run('git', ['grep', '-l', '-e', 'zed\\b', '-e', 'Robin', '--', ':!_bmad/scripts']).stdout).toBe('');

    // With the source out of reach, its scripts stay and its record is still no step.
    const before = project.snapshot();
    source.remove('.git');
    expect(project.bmad('update --json').json.status).toBe('partial');
    expect(project.snapshot()).toEqual(before);

    project.ok('remove method');
    expect(project.exists('_bmad/method')).toBe(false);
    expect(filesHolding(project, 'login', '_bmad/custom')).toEqual([]);
    expect(project.read('_bmad/config.user.toml')).toContain('zed');
    expect(findings(project)).toEqual([]);
  });

  test('one skill brings its record and what it requires, from the same release', () => {
    const project = sandbox();
    const source = serve(project, REPOSITORY, VERSION_SEVEN);
    source.git('tag v7.0.0');
    const released = source.git('rev-parse HEAD');
    source.write({ 'skills/core-tools/bmad/scripts/roster.py': '# later\n' }).commit();
    const { notes } = project.ok(
      'add acme/method#v7.0.0:skills/method --skill bmad-build --tools claude-code --json',
    ).json;
    expect(notes.map(({ message }) => message)).toContain(
      `method needs bmad, so it comes too, from ${REPOSITORY}#v7.0.0:skills/core-tools`,
    );
    expect(skillsIn(project)).toEqual(['bmad', 'bmad-build', 'bmod-core-tools', 'bmod-method']);
    expect(project.read('_bmad/scripts/roster.py')).toBe('# roster\n');
    expect(project.exists('_bmad/method/scripts')).toBe(false);
    expect(project.lock().modules.find(({ code }) => code === 'core-tools').resolved).toBe(released);
    expect(project.ok('update --json').json).toMatchObject({ status: 'unchanged', notes: [] });
    expect(project.bmad('remove core-tools').stderr).toContain('bmad remove method core-tools');
  });

  test('takes the place of the bundled method, and leaves core the skills that the builders call', () => {
    const project = sandbox();
    serve(project, REPOSITORY, VERSION_SEVEN);
    project.ok('install --modules bmm,bmb --tools claude-code');
    expect(project.ok('add acme/method --json').json.warnings).toEqual([]);
    expect(project.lock().modules.map(({ code }) => code)).toEqual(['core', 'bmb', 'core-tools', 'method']);
    expect(project.read('.claude/skills/bmad-brainstorming/SKILL.md')).toContain('resolve_config.py');
    expect(skillsIn(project)).toContain('bmad-help');
    project.ok('remove method core-tools');
    expect(project.read('.claude/skills/bmad-brainstorming/SKILL.md')).not.toContain('resolve_config.py');
    expect(findings(project)).toEqual([]);
  });

  test('a requirement that is too old or cannot be had is named, and so is the script that is then missing', () => {
    const requires = `required_skills = [{ skill = "bmad", version = "7.2.0", source = "github:acme/method" }, { skill = "lint", source = "plugin:tools" }]`;
    const project = sandbox(
      bmodFiles('kit', { 'kit-a': ['Run `uv run _bmad/tools/scripts/lint.py`', requires] }, { at: 'kit/' }),
    );
    serve(project, REPOSITORY, VERSION_SEVEN);
    expect(project.ok('add ./kit --json').json.warnings.map(({ message }) => message)).toEqual([
      'kit needs bmad 7.2.0 or later, and 7.0.0 is installed',
      'kit needs the skill lint, which was not found in plugin:tools',
    ]);
    expect(findings(project)).toMatchObject([
      { code: 'script-missing', file: project.path('_bmad/tools/scripts/lint.py') },
    ]);
  });
});

describe('a dependency with a path or a source', () => {
  const codes = (project) => project.lock().modules.map(({ code, source }) => `${code} ${source}`);

  test('is fetched and locked, comes first, and stays at its commit', () => {
    const yaml = 'dependencies:\n  - { code: base, path: ../base }\n  - source: github:acme/shared';
    const project = sandbox({ ...moduleFiles('app', { yaml }), ...moduleFiles('base') });
    const shared = serve(project, 'https://github.com/acme/shared', moduleFiles('shared', { at: '' }));
    expect(project.ok('add ./modules/app --tools claude-code').stdout).toContain(
      'app needs the module base, so it comes too',
    );
    expect(codes(project)).toEqual([
      'core bundled',
      'base ./modules/base',
      'shared https://github.com/acme/shared',
      'app ./modules/app',
    ]);
    shared.write({ 'shared-a/new.md': 'New' }).commit();
    expect(project.ok('install --frozen --json').json.status).toBe('unchanged');
    expect(project.bmad('remove shared').stderr).toContain('bmad remove app shared');
  });

  test('of a git source may name a folder of its repository, and none of this machine', () => {
    const project = sandbox(moduleFiles('mine'));
    serve(project, 'https://github.com/acme/all', {
      ...moduleFiles('app', { yaml: 'dependencies: [../base]' }),
      ...moduleFiles('base'),
      ...moduleFiles('nosy', { yaml: `dependencies: [{ code: mine, path: '${project.path('modules/mine')}' }]` }),
    });
    expect(project.bmad('add acme/all#:modules/nosy').stderr).toContain('which lies outside it');
    project.ok('add acme/all#:modules/app');
    expect(codes(project)).toContain('base https://github.com/acme/all#:modules/base');
  });
});
