import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { backupOf, moduleFiles, projectWithNotes } from '../support/modules.js';
import { sandbox, skillText } from '../support/sandbox.js';

const SKILL = '.claude/skills/notes-a/SKILL.md';
const SOURCE = 'modules/notes/notes-a/SKILL.md';
const link = (project, target, name) => {
  project.at(`${name}/..`);
  fs.symlinkSync(target, project.path(name), 'dir');
};

describe('edits', () => {
  test('an edit and an added file survive an update', () => {
    const project = projectWithNotes().write({ '.claude/skills/notes-a/mine.md': 'Mine' });
    project.append(SKILL, 'Edited.\n');
    project.append('modules/notes/notes-b/SKILL.md', 'New.\n');
    expect(project.ok('update').stdout).toContain(`Kept your edits to:\n  ${SKILL}`);
    expect(project.read(SKILL)).toContain('Edited.');
    expect(project.read('.claude/skills/notes-a/mine.md')).toBe('Mine');
  });

  test('when the source changed the file too, the edit is saved and its path printed', () => {
    const project = projectWithNotes();
    project.append(SKILL, 'Edited.\n');
    project.append(SOURCE, 'New.\n');
    const saved = /as (_bmad.backups.*)/.exec(project.ok('update').stdout)[1];
    expect(project.read(saved)).toBe(`${skillText('notes-a')}Edited.\n`);
    expect(project.read(SKILL)).toBe(project.read(SOURCE));
  });

  test('when the source dropped the skill, the edit is saved and an added file stays', () => {
    const project = projectWithNotes().write({ '.claude/skills/notes-a/mine.md': 'Mine' });
    project.append(SKILL, 'Edited.\n');
    project.remove('modules/notes/notes-a');
    expect(backupOf(project, project.ok('update --json').json, SKILL)).toContain('Edited.');
    expect(project.files('.claude/skills/notes-a')).toEqual(['mine.md']);
  });

  test('--reset saves an edit and restores the file', () => {
    const project = projectWithNotes().write({ [SKILL]: '' });
    expect(backupOf(project, project.ok('update --reset --json').json, SKILL)).toBe('');
    expect(project.read(SKILL)).toBe(project.read(SOURCE));
  });

  test('an edited manifest or help row is saved before it is replaced', () => {
    const project = projectWithNotes();
    project.append('_bmad/_config/bmad-help.csv', 'my,row\n');
    project.write({ '_bmad/module-help.csv': project.read('_bmad/module-help.csv').replace('Does it', 'My words') });
    const report = project.ok('update --json').json;
    expect(backupOf(project, report, '_bmad/_config/bmad-help.csv')).toContain('my,row');
    expect(backupOf(project, report, '_bmad/module-help.csv')).toContain('My words');
  });

  test('a run with nothing to do touches nothing', () => {
    const project = projectWithNotes();
    const times = () =>
      fs.readdirSync(project.root, { recursive: true }).map((file) => [file, fs.statSync(project.path(file)).ctimeMs]);
    const before = times();
    for (const command of ['update', 'install', 'install --frozen', 'status', 'diff', 'list']) project.ok(command);
    expect(times()).toEqual(before);
  });

  test.each(['_bmad/_config', '_bmad/scripts', '_bmad/notes', '_bmad/bmad.lock', '.claude', '_bmad/.state'])(
    '%s is rebuilt',
    (gone) => {
      const project = projectWithNotes();
      project.ok('install --tools opencode');
      const before = project.snapshot();
      project.remove(gone);
      project.ok('update');
      expect(project.snapshot()).toEqual(before);
    },
  );
});

describe('files that are not ours', () => {
  const mine = { ...moduleFiles('notes'), [SKILL]: 'My own skill' };

  test('stop the run by name, untouched', () => {
    const project = sandbox(mine);
    const before = project.snapshot();
    const result = project.bmad('install --custom-source modules/notes');
    expect(result).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/notes-a.SKILL\.md: this file is in the way/),
    });
    expect(project.snapshot()).toEqual(before);
    expect(project.exists('_bmad')).toBe(false);
  });

  test('are saved by --force, and come back with rollback', () => {
    const project = sandbox(mine);
    expect(backupOf(project, project.ok('install --custom-source modules/notes --force --json').json, SKILL)).toBe(
      'My own skill',
    );
    project.ok('rollback');
    expect(project.files('.claude')).toEqual(['skills/notes-a/SKILL.md']);
    expect(project.read(SKILL)).toBe('My own skill');
  });

  test('are avoided with --exclude, and outlive uninstall', () => {
    const project = sandbox(mine);
    project.ok('install --custom-source modules/notes --exclude notes-a');
    project.ok('update');
    project.ok('uninstall --yes');
    expect(project.snapshot('.claude')).toEqual({ 'skills/notes-a/SKILL.md': 'My own skill' });
  });

  test('are adopted when their bytes are equal', () => {
    const project = projectWithNotes({}, { [SKILL]: skillText('notes-a') });
    project.ok('remove notes');
    expect(project.exists(SKILL)).toBe(false);
  });

  test.each([['.claude/skills/notes-a'], [`${SKILL}/inner.md`]])(
    '%s, a file for a folder or a folder for a file, is in the way',
    (file) => {
      const project = sandbox({ ...moduleFiles('notes'), [file]: 'Mine' });
      expect(project.bmad('install --custom-source modules/notes').stderr).toContain('in the way');
      expect(backupOf(project, project.ok('install --custom-source modules/notes --force --json').json, file)).toBe(
        'Mine',
      );
      expect(project.read(SKILL)).toBe(skillText('notes-a'));
    },
  );
});

describe('uninstall', () => {
  test('needs --yes with no terminal, and then leaves nothing of ours', () => {
    const project = sandbox({ 'README.md': 'Mine' });
    project.ok('install --tools claude-code,opencode,github-copilot');
    expect(project.bmad('uninstall')).toMatchObject({ code: 1, stderr: expect.stringContaining('--yes') });
    project.ok('uninstall --yes');
    expect(project.files()).toEqual(['README.md']);
    expect(['_bmad', '.claude', '.github'].filter((folder) => project.exists(folder))).toEqual([]);
  });

  test("leaves overrides, memory, documents, edits and other people's skills, all still ignored as they were", () => {
    const own = {
      '_bmad/custom/notes-a.toml': '# team',
      '_bmad/custom/notes-a.user.toml': '# mine',
      '_bmad/memory/notes/index.md': 'Remember',
      '_bmad-output/prd.md': 'PRD',
      '.claude/skills/other/SKILL.md': skillText('other'),
    };
    const project = projectWithNotes().write(own);
    project.append(SKILL, 'Edited.\n');
    expect(backupOf(project, project.ok('uninstall --yes --json').json, SKILL)).toContain('Edited.');
    expect(project.snapshot()).toMatchObject(own);
    project.commit();
    expect(project.git('ls-files _bmad').split('\n')).toEqual([
      '_bmad/.gitignore',
      '_bmad/custom/.gitignore',
      '_bmad/custom/notes-a.toml',
      '_bmad/memory/notes/index.md',
    ]);
  });
});

describe('rollback', () => {
  test.each([
    'update',
    'remove notes',
    'install --tools cline --user-name Kim',
    'config set core.project_name=x',
    'uninstall --yes',
  ])('undoes %s byte for byte, once', (command) => {
    const project = projectWithNotes();
    project.append(SOURCE, 'New.\n');
    project.remove('modules/notes/notes-b');
    const before = project.snapshot();
    project.ok(command);
    expect(project.snapshot()).not.toEqual(before);
    project.ok('rollback');
    expect(project.snapshot()).toEqual(before);
    expect(project.ok('status --json').json.clean).toBe(true);
    expect(project.bmad('rollback')).toMatchObject({ code: 1, stderr: expect.stringContaining('nothing to undo') });
  });

  test('passes over runs that changed nothing, and keeps edits made since', () => {
    const project = projectWithNotes();
    for (const skill of ['notes-a', 'notes-b']) project.append(`modules/notes/${skill}/SKILL.md`, 'New.\n');
    project.ok('update');
    project.ok('update');
    project.append(SKILL, 'Edited.\n');
    expect(project.ok('rollback --json').json.kept).toEqual([SKILL]);
    expect(project.read(SKILL)).toContain('Edited.');
    expect(project.read('.claude/skills/notes-b/SKILL.md')).toBe(skillText('notes-b'));
  });

  test('of a first install leaves an empty folder', () => {
    const project = sandbox();
    project.ok('install');
    project.ok('rollback');
    expect(fs.readdirSync(project.root)).toEqual([]);
  });
});

describe('links and paths', () => {
  test.each(['claude-code', 'universal'])(
    'a linked skill folder holds one copy, and survives the removal of %s',
    (tool) => {
      const project = sandbox(moduleFiles('notes'));
      link(project, '../.agents/skills', '.claude/skills');
      project.ok('install --custom-source modules/notes --tools claude-code,universal');
      project.ok(`remove --tools ${tool}`);
      expect(project.read(SKILL)).toBe(skillText('notes-a'));
      project.ok('uninstall --yes');
      expect(fs.readdirSync(project.path('.claude/skills'))).toEqual([]);
      expect(fs.lstatSync(project.path('.claude/skills')).isSymbolicLink()).toBe(true);
    },
  );

  test.each(['.claude/skills', '.claude/skills/own', '.claude', '.'])(
    'the source %s overlaps its target, and is refused',
    (source) => {
      const project = sandbox({ '.claude/skills/own/SKILL.md': skillText('own') });
      expect(project.bmad(`install --custom-source ${source} --tools claude-code`).stderr).toContain(
        'overlaps .claude/skills',
      );
      expect(project.files()).toEqual(['.claude/skills/own/SKILL.md']);
    },
  );

  test.each(['.claude/skills', '_bmad', '_bmad/.state'])('nothing is written through %s when it leads out', (name) => {
    const project = sandbox();
    const outside = project.at('../outside');
    link(project, outside.root, name);
    expect(project.bmad('install --tools claude-code --force')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('outside the project'),
    });
    expect(fs.readdirSync(outside.root)).toEqual([]);
  });

  test('a link in place of a folder of ours is in the way, and --force replaces it and writes nothing behind it', () => {
    const project = sandbox();
    const outside = project.at('../outside');
    link(project, outside.root, '_bmad/scripts');
    expect(project.bmad('install --tools claude-code')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('link'),
    });
    project.ok('install --tools claude-code --force');
    expect(project.exists('_bmad/scripts/bmad.cjs')).toBe(true);
    expect(fs.readdirSync(outside.root)).toEqual([]);
  });

  test('nothing is deleted through a link that leads out', () => {
    const project = projectWithNotes();
    fs.renameSync(project.path('.claude/skills'), project.path('../outside'));
    link(project, project.path('../outside'), '.claude/skills');
    expect(project.ok('uninstall --yes').stderr).toContain('left alone');
    expect(project.exists('../outside/notes-a/SKILL.md')).toBe(true);
  });

  test.each([
    '../outside.md',
    'src/app.js',
    '_bmad/custom/x.toml',
    '.git/config',
    '/etc/hosts',
    '.claude/skills/../../x',
  ])('a lock that claims %s is refused', (name) => {
    const project = projectWithNotes();
    const lock = JSON.parse(project.read('_bmad/bmad.lock'));
    project.write({ '_bmad/bmad.lock': JSON.stringify({ ...lock, files: { [name]: 'x' } }) });
    expect(project.bmad('uninstall --yes')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining(`it claims "${name}"`),
    });
  });

  test("a module's folder outside the project is not made", () => {
    const project = sandbox(moduleFiles('notes', { yaml: 'directories: [../outside]' }));
    expect(project.ok('install --custom-source modules/notes').stderr).toContain('outside the project');
    expect(project.exists('../outside')).toBe(false);
  });

  test.runIf(process.platform === 'linux')('names that Windows or macOS cannot hold are reported', () => {
    const project = sandbox(moduleFiles('notes'));
    project.at('modules/notes/notes-a').write({ 'aux.md': '', 'Refs/a.md': '', 'refs/b.md': '' });
    expect(project.ok('install --custom-source modules/notes').stderr).toMatch(
      /"aux\.md" is a reserved name[\s\S]*"Refs" and "refs"/,
    );
  });
});

describe('a lock that cannot be followed', () => {
  const edited = (change) => (text) => JSON.stringify({ ...JSON.parse(text), ...change });
  test.each([
    [
      'conflict markers',
      (text) => `<<<<<<< HEAD\n${text}=======\n>>>>>>> theirs\n`,
      /bmad\.lock: .*conflict markers, and one of its sides cannot be read.*\n.*git checkout --theirs/,
    ],
    ['a newer format', edited({ format: 4, bmad: '9.0.0' }), /format 4.*\n.*bmad 9\.0\.0 or later/],
    ['a newer bmad', edited({ bmad: '99.1.0' }), /needs bmad 99\.1\.0 or later/],
    ['a damaged field', edited({ entries: [{ module: '..' }] }), /"modules" is missing or damaged\n.*git checkout/],
    ['an unknown tool', edited({ tools: ['clyne'] }), /bmad\.lock: it names the tool "clyne"/],
    ['half a file', (text) => text.slice(0, 200), /invalid JSON/],
  ])('%s gives a message and the way out', (_, damage, message) => {
    const project = projectWithNotes();
    project.write({ '_bmad/bmad.lock': damage(project.read('_bmad/bmad.lock')) });
    const before = project.snapshot();
    expect(project.bmad('update')).toMatchObject({ code: 1, stderr: expect.stringMatching(message) });
    expect(project.snapshot()).toEqual(before);
  });

  test('--frozen fails, and writes nothing, when a source has changed or there is no lock', () => {
    const project = projectWithNotes();
    project.append(SOURCE, 'New.\n');
    project.remove('.claude');
    expect(project.bmad('install --frozen')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining(`the source of ${SKILL}`),
    });
    expect(project.exists('.claude')).toBe(false);
    expect(sandbox().bmad('install --frozen').stderr).toContain('there is none');
  });
});
