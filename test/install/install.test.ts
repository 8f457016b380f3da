import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { parse as parseCsv } from 'csv-parse/sync';
import { describe, expect, test } from 'vitest';
import { parse as parseYaml } from 'yaml';
import { TOOLS } from '../../src/targets/tools.js';
import { peer } from '../../tools/peers.mjs';
import { filesHolding, HELP_HEADER, helpLine, moduleFiles, projectWithNotes } from '../support/modules.js';
import { sandbox, skillText } from '../support/sandbox.js';

const rowsOf = (project, name) => parseCsv(project.read(`_bmad/_config/${name}.csv`), { columns: true });

describe('the content of bmad-method 6.12.0', () => {
  function installed(...more) {
    const project = sandbox();
    project.ok([
      'install',
      '--custom-source',
      peer('bmad-method'),
      '--modules',
      'bmm',
      '--tools',
      'claude-code',
      '--yes',
      ...more,
    ]);
    return project;
  }

  test('installs as 29 skills, byte for byte', () => {
    const project = installed();
    const source = project.at(peer('bmad-method'));
    const originals = source
      .files('src')
      .filter((file) => file.endsWith('/SKILL.md') && !source.read(`src/${file}`).includes('lifecycle: shim'));
    expect(fs.readdirSync(project.path('.claude/skills'))).toHaveLength(29);
    expect(originals).toHaveLength(29);
    for (const folder of originals.map((file) => file.replace('/SKILL.md', ''))) {
      // The published package holds stray Python caches, which no installer copies.
      const files = Object.entries(source.snapshot(`src/${folder}`)).filter(([file]) => !file.includes('__pycache__'));
      expect(project.snapshot(`.claude/skills/${folder.split('/').at(-1)}`)).toEqual(Object.fromEntries(files));
    }
  });

  test('has manifests in which every path exists and every hash is right', () => {
    const project = installed();
    expect(rowsOf(project, 'skill-manifest').filter(({ path }) => project.exists(path))).toHaveLength(29);
    expect(rowsOf(project, 'agent-manifest').filter(({ path }) => project.exists(path))).toHaveLength(5);
    expect(rowsOf(project, 'agent-manifest')).toContainEqual(
      expect.objectContaining({ name: 'bmad-agent-pm', displayName: 'John', icon: '📋' }),
    );
    const files = rowsOf(project, 'files-manifest');
    expect(files.length).toBeGreaterThan(200);
    for (const { path, hash } of files)
      expect(
        createHash('sha256')
          .update(fs.readFileSync(project.path(path)))
          .digest('hex'),
      ).toBe(hash);
    for (const { skill } of rowsOf(project, 'bmad-help'))
      expect(skill === '_meta' || project.exists(`.claude/skills/${skill}`)).toBe(true);
    expect(parseYaml(project.read('_bmad/_config/manifest.yaml'))).toMatchObject({
      modules: [
        { name: 'core', version: '6.12.0' },
        { name: 'bmm', version: '6.12.0' },
      ],
      ides: ['claude-code'],
    });
  });

  test('has shims only when asked, and then until asked otherwise', () => {
    const project = installed('--shims');
    const count = () => fs.readdirSync(project.path('.claude/skills')).length;
    expect(count()).toBeGreaterThan(29);
    expect(project.ok('update --json').json.status).toBe('unchanged');
    project.ok('update --no-shims');
    expect(count()).toBe(29);
  });

  test('brings its scripts, and the Python launchers print what the runtime prints', () => {
    const project = installed('--user-name', 'Zoë');
    expect(project.exists('_bmad/scripts/render_skill.py')).toBe(true);
    expect(project.exists('_bmad/scripts/tests')).toBe(false);
    const args = ['--skill', '.claude/skills/bmad-agent-pm', '--key', 'agent'];
    const launched = project.run('python3', ['_bmad/scripts/resolve_customization.py', ...args]);
    expect(launched).toMatchObject({ code: 0, stdout: project.runtime(['resolve', ...args]).stdout, stderr: '' });
    const config = project.run('python3', [
      '_bmad/scripts/resolve_config.py',
      '--project-root',
      '.',
      '--key',
      'core.user_name',
    ]);
    expect(config.json).toEqual({ 'core.user_name': 'Zoë' });
    expect(project.run('python3', ['_bmad/scripts/resolve_customization.py', '--skill', 'absent']).code).toBe(1);
  });
});

describe('a first install', () => {
  test('takes core and the default modules, for Claude Code and the shared folder', () => {
    const { modules, tools, skillFolders } = sandbox().ok('install --json').json;
    expect(modules.map(({ code }) => code)).toEqual(['core', 'bmm']);
    expect({ tools, skillFolders }).toEqual({
      tools: ['claude-code', 'universal'],
      skillFolders: ['.claude/skills', '.agents/skills'],
    });
  });

  test('takes the tools that it detects', () => {
    expect(sandbox({ '.clinerules': '', 'CLAUDE.md': '' }).ok('install --modules core --json').json.tools).toEqual([
      'claude-code',
      'cline',
    ]);
  });

  test('serves all 81 tools, with one copy for each folder', () => {
    const project = sandbox();
    const { tools } = project.ok('install --list-tools --json').json;
    expect(tools).toHaveLength(81);
    project.ok(`install --modules core --tools ${tools.map(({ id }) => id).join(',')}`);
    const copies = project.files().filter((file) => file.endsWith('/bmad-help/SKILL.md'));
    expect(copies.sort()).toEqual(
      [...new Set(TOOLS.map(({ projectFolder }) => `${projectFolder}/bmad-help/SKILL.md`))].sort(),
    );
  });

  test('writes pointers for Copilot agents, and none for OpenCode, which makes its own commands', () => {
    const project = sandbox({
      ...moduleFiles('notes', { skills: ['review', 'scribe'] }),
      'modules/notes/scribe/customize.toml': '[agent]\nname = "Sam"\n',
    });
    project.ok('install --custom-source modules/notes --tools opencode,github-copilot');
    expect(project.exists('.opencode')).toBe(false);
    expect(project.files('.github/agents')).toEqual(['scribe.agent.md']);
    expect(project.read('.github/agents/scribe.agent.md')).toContain('.agents/skills/scribe/SKILL.md');
  });

  test.skipIf(process.platform === 'win32')(
    'keeps run bits, follows a change of them, and never installs read-only',
    () => {
      const project = sandbox({ ...moduleFiles('notes'), 'modules/notes/notes-a/run.sh': '#!/bin/sh\n' });
      const modeAfter = (mode, command) => {
        fs.chmodSync(project.path('modules/notes/notes-a/run.sh'), mode);
        project.ok(command);
        return fs.statSync(project.path('.claude/skills/notes-a/run.sh')).mode & 0o700;
      };
      expect(modeAfter(0o555, 'install --custom-source modules/notes')).toBe(0o700);
      expect(modeAfter(0o644, 'update')).toBe(0o600);
      expect(modeAfter(0o755, 'update')).toBe(0o700);
    },
  );

  test('gives two people the same committed bytes, with no time, path or name in them', () => {
    const committed = (flags) => {
      const project = sandbox();
      project.ok(`install ${flags}`);
      project.commit();
      const files = project.git('ls-files').split('\n');
      expect(filesHolding(project, project.root)).toEqual([]);
      return Object.fromEntries(files.map((file) => [file, project.read(file)]));
    };
    expect(committed('--modules core,bmm --tools cursor,cline --user-name Robin')).toEqual(
      committed(
        '--modules bmm --tools cline,cursor --user-name Kim --communication-language French --set bmm.user_skill_level=expert',
      ),
    );
  });

  test('commits the lock and the runtime even where `lib/` and `*.lock` are ignored', () => {
    const project = sandbox({ '.gitignore': 'lib/\n*.lock\n' });
    project.ok('install --modules core');
    project.commit();
    expect(project.git('ls-files').split('\n')).toEqual(
      expect.arrayContaining(['_bmad/bmad.lock', '_bmad/scripts/lib/main.cjs']),
    );
  });

  test('--dry-run lists the files and writes nothing', () => {
    const project = sandbox();
    expect(project.ok('install --dry-run').stdout).toMatch(/add +\.claude\/skills\/ +\d+ files/);
    expect(project.ok('install --dry-run --verbose').stdout).toMatch(/add +\.claude\/skills\/bmad-help\/SKILL\.md/);
    expect(fs.readdirSync(project.root)).toEqual([]);
  });

  test.each([
    ['--modules bmn', /no module called "bmn"\n {2}Did you mean (bmm|bmb)/],
    ['--tools claude-cod', /no tool called "claude-cod"\n {2}Did you mean claude-code/],
    ['--set bmm.planing_artifacts=x', /Did you mean bmm\.planning_artifacts/],
    ['--set bmm.user_name=x', /Did you mean core\.user_name/],
    ['--set user_name=x', /names no module/],
    ['--set bmm.user_skill_level=exprt', /not one of its choices\n {2}Did you mean expert/],
    ['--exclude bmad-hlep', /Did you mean bmad-help/],
    ['--pin bmm=v1', /--pin does not apply to bmm/],
    ['--action upgrade', /Allowed choices/],
  ])('%s stops before any write', (flags, message) => {
    const project = sandbox();
    expect(project.bmad(`install ${flags}`)).toMatchObject({
      code: 2,
      stdout: '',
      stderr: expect.stringMatching(message),
    });
    expect(fs.readdirSync(project.root)).toEqual([]);
  });

  test('--list-options names what --set takes', () => {
    const { options } = sandbox().ok('install --list-options bmm --json').json;
    expect(options).toContainEqual(
      expect.objectContaining({
        name: 'bmm.user_skill_level',
        personal: true,
        choices: ['beginner', 'intermediate', 'expert'],
      }),
    );
  });

  test('keeps control characters from a module off the terminal', () => {
    const project = sandbox(moduleFiles('notes', { yaml: 'module_greeting: "Hi\\e[2Jthere"' }));
    expect(project.ok('install --custom-source modules/notes').stdout).toContain('Hi[2Jthere');
  });
});

describe('nothing lingers', () => {
  test('a dropped skill, help row and variable leave no trace, and other modules keep theirs', () => {
    const project = projectWithNotes({
      yaml: 'stale_key: { prompt: "?", default: stale-value }\nown_stale: { default: x, scope: user }',
    });
    project.append('_bmad/module-help.csv', `${helpLine('Other', 'other-skill')}\n`);
    project.append('_bmad/config.yaml', '# theirs\nother:\n  colour: red # why not\n');
    project.remove('modules/notes');
    project.write(moduleFiles('notes', { skills: ['notes-a'] }));
    for (const file of ['module.yaml', 'module-help.csv']) {
      project.write({
        [`modules/notes/${file}`]: project.read(`modules/notes/${file}`).replaceAll('The notes', 'Renamed'),
      });
    }

    expect(project.ok('update --json').json.skills).toEqual({ added: [], changed: [], removed: ['notes-b'] });
    for (const trace of ['notes-b', 'stale_key', 'stale-value', 'own_stale', 'The notes'])
      expect(filesHolding(project, trace)).toEqual([]);
    expect(project.exists('.claude/skills/notes-b')).toBe(false);
    expect(project.read('_bmad/config.yaml')).toContain('# theirs\nother:\n  colour: red # why not\n');
    expect(filesHolding(project, 'other-skill')).toEqual(['_bmad/_config/bmad-help.csv', '_bmad/module-help.csv']);
  });

  test('a removed module leaves no trace', () => {
    const project = projectWithNotes(
      { yaml: 'tone: { default: warm }' },
      { 'modules/notes/notes-a/customize.toml': '[agent]\nname = "Sam"\n' },
    );
    project.remove('modules');
    project.ok('remove notes');
    const fresh = sandbox();
    fresh.ok('install --modules core --tools claude-code');
    expect(project.snapshot()).toEqual(fresh.snapshot());
  });

  test('a removed skill stays removed until it is asked for', () => {
    const project = projectWithNotes();
    project.ok('remove notes-b');
    project.ok('update');
    project.ok('install --custom-source modules/notes');
    expect(project.exists('.claude/skills/notes-b')).toBe(false);
    expect(project.read('_bmad/_config/bmad-help.csv')).not.toContain('notes-b');
    project.ok('update --include notes-b');
    expect(project.exists('.claude/skills/notes-b/SKILL.md')).toBe(true);
  });

  test('a file may become a folder, and a folder a file', () => {
    const project = projectWithNotes({}, { 'modules/notes/notes-a/x': 'file', 'modules/notes/notes-a/y/z': 'inner' });
    const before = project.snapshot('.claude');
    project.remove('modules/notes/notes-a');
    project.at('modules/notes/notes-a').write({ 'SKILL.md': skillText('notes-a'), 'x/z': 'inner', y: 'file' });
    project.ok('update');
    expect(project.snapshot('.claude/skills/notes-a')).toEqual(project.snapshot('modules/notes/notes-a'));
    project.ok('rollback');
    expect(project.snapshot('.claude')).toEqual(before);
  });

  test('module-help.csv keeps the header that it has, and a new one has after and before', () => {
    const older =
      'module,phase,name,code,sequence,workflow-file,command,required,agent,options,description,output-location,outputs';
    const project = projectWithNotes(
      {},
      { '_bmad/module-help.csv': `${older}\nx,anytime,X,XX,,skill:x-a,x-a,false,,,Theirs,,\n` },
    );
    expect(project.read('_bmad/module-help.csv').split('\n')[0]).toBe(older);
    expect(rowsOf(project, 'bmad-help')).toContainEqual(
      expect.objectContaining({ skill: 'x-a', description: 'Theirs' }),
    );
    expect(project.ok('update --json').json.status).toBe('unchanged');
    expect(projectWithNotes().read('_bmad/module-help.csv').split('\n')[0]).toBe(
      HELP_HEADER.replace('preceded-by,followed-by', 'after,before'),
    );
  });
});

describe('reports', () => {
  test('status names what is missing and what is edited', () => {
    const project = projectWithNotes();
    expect(project.ok('status --json').json).toMatchObject({
      installed: true,
      clean: true,
      modules: [{ code: 'core' }, { source: './modules/notes' }],
    });
    project.remove('.claude/skills/notes-a');
    project.append('.claude/skills/notes-b/SKILL.md', 'Mine.\n');
    expect(project.ok('status').stdout).toMatch(
      /Missing.*\n {2}\.claude\/skills\/notes-a\/\n\nEdited.*\n {2}\.claude\/skills\/notes-b\/SKILL\.md/,
    );
    expect(sandbox().ok('status --json').json.installed).toBe(false);
  });

  test('list shows each skill with its overrides', () => {
    const project = projectWithNotes(
      {},
      { 'modules/notes/notes-a/customize.toml': '[workflow]\n', '_bmad/custom/notes-a.user.toml': '' },
    );
    expect(project.at('deep/below').ok('list').stdout).toMatch(/notes-a +notes +user +-\nnotes-b +notes +none +-/);
  });

  test('diff shows edits and pending changes, and writes nothing', () => {
    const project = projectWithNotes();
    project.append('.claude/skills/notes-a/SKILL.md', 'Mine.\n');
    project.append('modules/notes/notes-b/SKILL.md', 'Theirs.\n');
    const before = project.snapshot();
    expect(project.ok('diff --json').json.files).toMatchObject([
      { path: '.claude/skills/notes-a/SKILL.md', kind: 'edit', patch: expect.stringContaining('\n+Mine.\n') },
      { path: '.claude/skills/notes-b/SKILL.md', kind: 'pending', patch: expect.stringContaining('\n+Theirs.\n') },
    ]);
    expect(project.ok('diff notes-b').stdout).toMatch(/^--- a\/\.claude\/skills\/notes-b\/SKILL\.md/);
    expect(project.snapshot()).toEqual(before);
  });

  test('an error is JSON too when --json is given', () => {
    expect(sandbox().bmad('update --json')).toMatchObject({
      code: 1,
      stdout: expect.stringContaining('"code":"not-installed"'),
    });
  });
});
