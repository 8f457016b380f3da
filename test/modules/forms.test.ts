import fs from 'node:fs';
import { parse as parseCsv } from 'csv-parse/sync';
import { describe, expect, test } from 'vitest';
import { peer } from '../../tools/peers.mjs';
import { HELP_HEADER, helpLine, moduleFiles, projectWithNotes } from '../support/modules.js';
import { sandbox, skillText } from '../support/sandbox.js';

const skills = (at, ...names) => Object.fromEntries(names.map((name) => [`${at}/${name}/SKILL.md`, skillText(name)]));
const catalog = (project) => parseCsv(project.read('_bmad/_config/bmad-help.csv'), { columns: true });

/** Each installed module but core, with its skills. */
function installed(project) {
  const { modules } = project.lock();
  return Object.fromEntries(modules.slice(1).map(({ code, skills: names }) => [code, names]));
}

function added(files, args = 'source') {
  const project = sandbox({ 'CLAUDE.md': '', ...files });
  project.ok(`add ${args}`);
  expect(project.ok('update --json').json.status).toBe('unchanged');
  return project;
}

describe('bare skills', () => {
  const files = {
    ...skills('My Skills/skills', 'one', 'two'),
    ...skills('My Skills/examples', 'sample'),
    ...skills('My Skills/skills/one', 'inner'),
  };

  test('become one module named after the source, each with a row from its front matter', () => {
    const project = sandbox({
      ...files,
      'My Skills/skills/two/node_modules/x.js': '',
      'My Skills/skills/two/.DS_Store': '',
    });
    project.ok(['add', 'My Skills']);
    expect(installed(project)).toEqual({ 'my-skills': ['one', 'two'] });
    expect(project.files('.claude/skills/two')).toEqual(['SKILL.md']);
    expect(catalog(project)).toContainEqual(
      expect.objectContaining({ skill: 'two', description: 'Does two. Use when asked for two.' }),
    );
  });

  test('get another code where their code is taken, and never extend', () => {
    const project = added(
      { ...skills('a/skills', 'one'), ...skills('b/skills', 'two'), ...skills('c/core', 'three') },
      'a/skills b/skills c/core',
    );
    expect(installed(project)).toEqual({ 'core-2': ['three'], skills: ['one'], 'b-skills': ['two'] });
  });

  test('can be listed, and picked one by one', () => {
    const project = sandbox(skills('source', 'one', 'two', 'three'));
    expect(project.ok('add source --list --json').json.modules[0].skills.map(({ name }) => name)).toEqual([
      'one',
      'three',
      'two',
    ]);
    expect(project.exists('_bmad')).toBe(false);
    project.ok('add source --skill one');
    project.ok('add source --skill two');
    project.write(skills('source', 'four')).ok('update');
    expect(installed(project)).toEqual({ source: ['one', 'two'] });
    expect(project.bmad('add source --skill tree').stderr).toContain('Did you mean three');
  });

  test.each(['update', 'add source'])('take the declared code on %s, once they have a module.yaml', (command) => {
    const project = added(skills('source', 'one'));
    project.write({ 'source/module.yaml': 'code: acme\n' }).ok(command);
    expect(installed(project)).toEqual({ acme: ['one'] });
  });

  test('are installed byte for byte from a SKILL.md with a BOM', () => {
    const text = `\uFEFF${skillText('one').replaceAll('\n', '\r\n')}`;
    expect(added({ 'source/one/SKILL.md': text }).read('.claude/skills/one/SKILL.md')).toBe(text);
  });

  test.each([
    ['no front matter', '# One\n', /SKILL\.md:1: there is no front matter/],
    ['no description', '---\nname: one\n---\n', /SKILL\.md:2: the skill has no description/],
  ])('with %s are never skipped in silence', (_, text, message) => {
    const project = sandbox({ ...skills('source', 'two'), 'source/one/SKILL.md': text });
    expect(project.ok('add source').stderr).toMatch(message);
    expect(installed(project)).toEqual({ source: ['two'] });
  });
});

describe('module forms', () => {
  const assets = (skill, code) => ({
    [`${skill}/assets/module.yaml`]: `code: ${code}\ntone: { default: warm }\n`,
    [`${skill}/assets/module-help.csv`]: `${HELP_HEADER}\n${helpLine(code, skill.split('/').at(-1), 'ZZ')}\n`,
  });

  test('a standalone skill', () => {
    const project = added({ ...skills('source', 'solo'), ...assets('source/solo', 'so') });
    expect(installed(project)).toEqual({ so: ['solo'] });
    expect(project.ok('config').json.modules.so).toEqual({ tone: 'warm' });
    expect(catalog(project).at(-1)['menu-code']).toBe('ZZ');
  });

  test.each([[{}], [{ 'source/module.yaml': 'code: kit\n' }]])('a setup skill with its siblings, under %j', (above) => {
    const project = added({
      ...skills('source', 'kit-setup', 'kit-one', 'other'),
      ...assets('source/kit-setup', 'kit'),
      ...above,
    });
    expect(installed(project)).toEqual({ kit: ['kit-one', 'kit-setup', 'other'] });
    expect(catalog(project).filter((row) => row['menu-code'] === 'ZZ')).toHaveLength(1);
  });

  test("a marketplace, whose agents stay when a plugin's name is not its module's code", () => {
    const plugins = [
      { name: 'fancy-plugin', source: './', version: '2.1.0', skills: ['./src/notes-a', './src/notes-b'] },
      { name: 'extras', source: './plugins/extras' },
    ];
    const files = {
      ...moduleFiles('notes', { at: 'source/src/' }),
      ...skills('source/plugins/extras/skills', 'extra'),
      'source/src/notes-a/customize.toml': '[agent]\nname = "Sam"\n',
      'source/.claude-plugin/marketplace.json': JSON.stringify({ plugins }),
    };
    expect(installed(added(files))).toEqual({ extras: ['extra'], notes: ['notes-a', 'notes-b'] });
    const project = added(files, 'source --modules fancy-plugin');
    expect(project.ok('status --json').json.modules.slice(1)).toMatchObject([{ code: 'notes', version: '2.1.0' }]);
    expect(project.ok('config').json.agents['notes-a']).toMatchObject({ module: 'notes', name: 'Sam' });
  });

  test('a bmod, whose renamed skill takes its overrides along', () => {
    const record = (name) =>
      `[bmod]\ncode = "kit"\nversion = "1.0.0"\nskills = ["${name}"]\n[[bmod.config_questions]]\nkey = "tone"\nprompt = "?"\ndefault = "warm"\n`;
    const member = (name) => ({
      ...skills('source', name),
      [`source/${name}/bmod.toml`]: '[skill]\n',
      [`source/${name}/customize.toml`]: '[workflow]\nnote = ""\n',
    });
    const project = added({
      'source/bmod-kit/bmod.toml': record('old-name'),
      'source/bmod-kit/roster.toml': '[[members]]\ncode = "sam"\nskill = "old-name"\nname = "Sam"\n',
      ...member('old-name'),
    });
    expect(project.ok('config').json).toMatchObject({
      modules: { kit: { tone: 'warm' } },
      agents: { 'old-name': { name: 'Sam' } },
    });
    project.write({
      '_bmad/custom/old-name.toml': '# why\n[workflow]\nnote = "ours"\n',
      '_bmad/custom/old-name.user.toml': '',
    });

    project.remove('source');
    project.write({
      'source/bmod-kit/bmod.toml': record('new-name'),
      'source/bmod-kit/retired.toml': 'renamed = [{ from = "old-name", to = "new-name" }]\n',
      ...member('new-name'),
    });
    expect(project.ok('update').stdout).toContain('old-name is now called new-name');
    expect(project.files('_bmad/custom')).toEqual(['.gitignore', 'new-name.toml', 'new-name.user.toml']);
    expect(project.ok('resolve --skill new-name').json.workflow.note).toBe('ours');
  });

  test('a help row with 12 cells is realigned, and one that cannot be is named by its line', () => {
    const rows = ['N,notes-a,A,AA,Does a,,1-plan,,,true,docs,a.md', 'N,notes-b,B,BB,Does b'];
    const project = sandbox({
      ...moduleFiles('notes'),
      'modules/notes/module-help.csv': `${HELP_HEADER}\n${rows.join('\n')}\n`,
    });
    expect(project.ok('add modules/notes').stderr).toMatch(/module-help\.csv:3: this row has 5 cells/);
    expect(catalog(project).find(({ skill }) => skill === 'notes-a')).toMatchObject({
      phase: '1-plan',
      required: 'true',
      'output-location': 'docs',
      outputs: 'a.md',
    });
  });
});

describe('extensions', () => {
  const replacing = (at) => ({
    [`${at}/notes-a/SKILL.md`]: skillText('notes-a', 'Extended.'),
    ...skills(at, 'notes-x'),
    [`${at}/guide.md`]: 'Extended.',
  });

  test.each([
    [
      'another source',
      { ...replacing('acme'), 'acme/module.yaml': 'code: notes\nboard: { default: OPS }\n' },
      'add acme',
    ],
    ["the base's extensions folder", replacing('modules/notes/extensions/acme'), 'install --modules acme'],
  ])('from %s replace and add, and removing one brings the base back', (_, files, command) => {
    const project = projectWithNotes({}, { ...files, 'modules/notes/guide.md': 'Base.' });
    const before = project.snapshot();
    project.ok(command);
    project.ok('update');
    expect(installed(project)).toEqual({ notes: ['notes-a', 'notes-b', 'notes-x'] });
    expect(project.read('.claude/skills/notes-a/SKILL.md')).toContain('Extended.');
    expect(project.read('_bmad/notes/guide.md')).toBe('Extended.');
    project.ok('remove acme');
    expect(project.snapshot()).toEqual(before);
  });

  test.each([
    ['bmm', 'install --modules bmm --custom-source acme'],
    ['core', 'add acme'],
  ])('of the bundled %s can come with the first install', (code, command) => {
    const project = sandbox({ 'acme/module.yaml': `code: ${code}\n`, ...skills('acme', 'acme-one') });
    const { modules } = project.ok(`${command} --json`).json;
    expect(modules.at(-1)).toMatchObject(
      code === 'bmm' ? { code, source: 'bundled', extensions: ['acme'] } : { code, source: './acme' },
    );
  });

  test('a source that has moved replaces the old one', () => {
    const project = projectWithNotes();
    fs.renameSync(project.path('modules'), project.path('elsewhere'));
    expect(project.bmad('update').code).toBe(1);
    expect(project.ok('add elsewhere/notes --json').json.modules[1]).toMatchObject({
      source: './elsewhere/notes',
      extensions: [],
    });
  });

  test('a distribution replaces each base of the same code, and bundled: brings ours back', () => {
    const project = sandbox();
    project.ok('install --tools claude-code');
    const ours = project.snapshot('.claude');
    const { modules } = project.ok(['add', peer('bmad-method'), '--json']).json;
    expect(modules).toMatchObject([
      { code: 'core', version: '6.12.0', extensions: [] },
      { code: 'bmm', version: '6.12.0', extensions: [] },
    ]);
    project.ok('add bundled:bmm');
    expect(project.snapshot('.claude')).toEqual(ours);
    expect(project.exists('_bmad/scripts/render_skill.py')).toBe(false);
  });
});

describe('dependencies', () => {
  const needing = (code, ...needed) => moduleFiles(code, { yaml: `dependencies: [${needed}]` });

  test('and global modules come along, dependencies first, and cannot be removed from under a module', () => {
    const project = added(
      {
        ...needing('app', 'zlib'),
        ...needing('zlib'),
        ...needing('unused'),
        ...moduleFiles('policy', { yaml: 'global: true' }),
      },
      'modules --modules app',
    );
    expect(Object.keys(installed(project))).toEqual(['zlib', 'app', 'policy']);
    expect(project.bmad('remove zlib')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('bmad remove app zlib'),
    });
  });

  test.each([
    [needing('app', 'absent'), 'needs "absent", which none of the sources has'],
    [{ ...needing('app', 'lib'), ...needing('lib', 'app') }, 'app → lib → app'],
  ])('that are missing or circular are an error', (files, message) => {
    expect(sandbox(files).bmad('add modules')).toMatchObject({ code: 1, stderr: expect.stringContaining(message) });
  });
});

describe('installer scripts', () => {
  const script = (file) =>
    `exports.install = async ({ projectRoot, config, installedIDEs, logger }) => { logger.log('ran'); require('fs').writeFileSync(projectRoot + '/${file}', config.tone + installedIDEs); };`;
  const files = {
    ...moduleFiles('notes', { yaml: 'tone: { default: warm }' }),
    'modules/notes/_module-installer/installer.js': script('main'),
    'modules/notes/_module-installer/platform-specifics/cline.js': script('cline'),
    'modules/notes/_module-installer/platform-specifics/cursor.js': script('cursor'),
  };

  test('run only with --allow-scripts, and only for the tools in use', () => {
    const project = sandbox(files);
    expect(project.ok('add modules/notes --tools cline').stderr).toMatch(/installer\.js: this script .* was skipped/);
    project.ok('update --allow-scripts --dry-run');
    expect(project.exists('main')).toBe(false);
    expect(project.ok('update --allow-scripts --json').json.errors).toEqual([]);
    expect([project.read('main'), project.exists('cline'), project.exists('cursor')]).toEqual([
      'warmcline',
      true,
      false,
    ]);
  });

  test('that fail give exit code 1, with the skills installed', () => {
    const project = sandbox({
      ...files,
      'modules/notes/_module-installer/installer.js': 'throw new Error("no disk");',
    });
    expect(project.bmad('add modules/notes --allow-scripts')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('failed: no disk'),
    });
    expect(project.ok('status --json').json.clean).toBe(true);
  });
});
