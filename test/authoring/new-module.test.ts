import fs from 'node:fs';
import { parse as parseToml } from 'smol-toml';
import { describe, expect, test } from 'vitest';
import { lint } from '../../src/authoring/lint/lint.js';
import { sandbox, skillText, succeeded } from '../support/sandbox.js';

const withSkills = (...names) =>
  sandbox(Object.fromEntries(names.map((name) => [`src/${name}/SKILL.md`, skillText(name)])));
const findings = (folder) => lint(folder.path('src')).findings;

test('from an empty folder to an override that resolves in another project', () => {
  const author = sandbox();
  author.ok('new agent rel-manager --out src');
  author.ok('new skill rel-notes --type staged --out src');
  expect(author.ok('new module src --code rel --json').json).toMatchObject({
    status: 'created',
    approach: 'setup-skill',
    module_code: 'rel',
    inferred: { version: '0.1.0', 'menu-code of rel-notes': 'NO' },
    warnings: [],
  });
  expect([...new Set(findings(author).map(({ rule }) => rule))]).toEqual(['scaffold-unedited']);

  const user = author.at('../user');
  user.ok('install --tools claude-code --modules core --yes');
  user.ok(['add', author.path('src'), '--yes']);
  user.write({ '_bmad/custom/rel-manager.toml': '[agent]\nicon = "🚀"' });
  expect(user.runtime('resolve --skill rel-manager --key agent.icon').json).toEqual({ 'agent.icon': '🚀' });
  expect(user.read('_bmad/_config/bmad-help.csv')).toContain('rel-notes,Notes,NO');
  expect(user.run(process.execPath, ['.claude/skills/rel-setup/scripts/register.cjs', '--check']).json.status).toBe(
    'ready',
  );

  succeeded(user.runtime('new skill mine --out src'), 'new skill');
  expect(user.runtime('new module src --code my --json').json.approach).toBe('standalone');
  expect(user.runtime('lint src').code).toBe(0);
});

describe.each([
  ['standalone', ['solo'], 'solo'],
  ['setup-skill', ['one', 'two'], 'acme-setup'],
])('a %s module', (approach, names, registrar) => {
  function copied() {
    const author = withSkills(...names);
    expect(author.ok('new module src --code acme --json').json.approach).toBe(approach);
    expect(findings(author)).toEqual([]);
    const user = author.at('../user');
    fs.cpSync(author.path('src'), user.path('.claude/skills'), { recursive: true });
    const skill = user.at(`.claude/skills/${registrar}`);
    const register = (...args) =>
      user.run(process.execPath, [skill.path('scripts/register.cjs'), '--project-root', user.root, ...args]);
    return { user, skill, register };
  }

  test('registers itself where there is no _bmad, and leaves no zombie when it does so again', () => {
    const { user, skill, register } = copied();
    const [definition, rows] = [skill.read('assets/module.yaml'), skill.read('assets/module-help.csv')];
    skill.append('assets/module.yaml', 'tone:\n  prompt: Which tone?\n  default: plain\n');
    skill.append('assets/module-help.csv', `Acme,${names[0]},Zombie,ZZ,Goes away,extra,,anytime,,,false,,\n`);

    const { status, questions } = register('--check').json;
    expect([status, user.exists('_bmad')]).toEqual(['unregistered', false]);
    expect(questions).toContainEqual(expect.objectContaining({ key: 'tone', default: 'plain' }));
    expect(register('--answers', '{"tone": "warm", "user_name": "Robin"}').json.status).toBe('registered');
    expect(parseToml(user.read('_bmad/config.toml')).modules.acme).toEqual({ tone: 'warm' });
    expect(user.read('_bmad/config.user.toml')).toContain('Robin');
    expect(user.read('_bmad/module-help.csv')).toContain('Zombie');
    expect(register('--check').json).toMatchObject({ status: 'ready', questions: [{ key: 'tone', default: 'warm' }] });

    skill.write({ 'assets/module.yaml': definition, 'assets/module-help.csv': rows });
    expect(register('--check').json.status).toBe('outdated');
    succeeded(register(), 'register');
    const inUse = Object.entries(user.snapshot('_bmad')).filter(([file]) => !file.startsWith('backups/'));
    expect(inUse.join('\n')).not.toMatch(/Zombie|tone/);
    for (const name of names) expect(user.read('_bmad/module-help.csv')).toContain(`,${name},`);
    expect(register('--check').json.status).toBe('ready');
  });

  test('refuses bad answers and flags, and writes nothing', () => {
    const { user, register } = copied();
    expect(register('--answers', '{').json.error.code).toBe('bad-json');
    expect(register('--nonsense').code).toBe(2);
    expect(user.exists('_bmad')).toBe(false);
  });
});

test('run again, it adds rows for new skills and keeps what was edited', () => {
  const author = withSkills('one', 'two');
  author.ok('new module src --code acme');
  const table = 'src/acme-setup/assets/module-help.csv';
  const edited = author
    .read(table)
    .replace('Does one.', 'Mine')
    .replace(',TW,', ',TH,')
    .replaceAll(',', ';')
    .replaceAll('\n', '\r\n');
  author.write({ [table]: edited, 'src/README.md': 'Mine', 'src/deep/three/SKILL.md': skillText('three') });
  expect(author.ok('new module src --json').json).toMatchObject({
    status: 'updated',
    files_created: [],
    module_code: 'acme',
  });
  expect(author.read(table)).toBe(`${edited}Acme;three;Three;TR;Does three.;;;anytime;;;false;;\r\n`);
  expect(author.read('src/README.md')).toBe('Mine');
  expect(JSON.parse(author.read('src/.claude-plugin/marketplace.json')).plugins[0].skills).toContain('./deep/three');
  expect(findings(author)).toEqual([]);

  const before = author.snapshot();
  expect(author.ok('new module src --code acme --json').json.status).toBe('unchanged');
  expect(author.snapshot()).toEqual(before);
});

test('a second skill moves a standalone module, edits and all, into a setup skill', () => {
  const author = withSkills('one');
  author.ok('new module src --code acme');
  author.append('src/one/assets/module.yaml', 'module_greeting: Hello\n');
  author.write({ 'src/two/SKILL.md': skillText('two') });
  expect(author.ok('new module src --code acme --json').json.approach).toBe('setup-skill');
  expect(author.snapshot('src/one')).toEqual({ 'SKILL.md': skillText('one') });
  expect(author.read('src/acme-setup/assets/module.yaml')).toContain('module_greeting: Hello');
  expect(findings(author)).toEqual([]);
});

test('the folder may be the skill itself, and the Setup section comes before its first', () => {
  const author = sandbox({
    'one/SKILL.md': skillText('one', '# One\n\n```\n## not a heading\n```\n\n## Work\n\nDo it.'),
  });
  author.ok('new module one --code acme');
  expect(author.read('one/SKILL.md').match(/^## .*/gm)).toEqual(['## not a heading', '## Setup', '## Work']);
  expect(lint(author.path('one')).findings).toEqual([]);
  expect(author.ok('new module one --json').json.status).toBe('unchanged');
});

test('a module.yaml and a table above the skills stay the same as their copies, whichever is edited', () => {
  const author = withSkills('one', 'two').write({ 'src/module.yaml': 'code: acme\nname: Acme\ndescription: Ours\n' });
  const [outer, copy] = ['src', 'src/acme-setup/assets'];
  const expectInStep = (line) => {
    author.ok('new module src');
    expect(author.read(`${outer}/module.yaml`) + author.read(`${outer}/module-help.csv`)).toContain(line);
    expect(author.read(`${copy}/module.yaml`).replace(/^#.*\n/, '')).toBe(author.read(`${outer}/module.yaml`));
    expect(author.read(`${copy}/module-help.csv`)).toBe(author.read(`${outer}/module-help.csv`));
    expect(findings(author)).toEqual([]);
  };
  expectInStep('Acme,one,One');
  author.append(`${outer}/module.yaml`, 'module_version: 2.0.0\n');
  expectInStep('module_version: 2.0.0');
  author.append(`${copy}/module.yaml`, 'module_greeting: Hello\n');
  expectInStep('module_greeting: Hello');
  author.append(`${copy}/module-help.csv`, 'Acme,one,More,MM,More,more,,anytime,,,false,,\n');
  expectInStep('Acme,one,More');

  author.append(`${outer}/module.yaml`, 'header: A\n');
  author.append(`${copy}/module.yaml`, 'header: B\n');
  const before = author.snapshot();
  expect(author.bmad('new module src')).toMatchObject({ code: 1, stderr: expect.stringContaining('copy differs') });
  expect(author.snapshot()).toEqual(before);
});

test('a skill that reads a setting names the setup skill once, and one that reads none is left alone', () => {
  const author = withSkills('plain').write({ 'src/own/SKILL.md': skillText('own', 'Greet {user_name}.') });
  author.ok('new skill made --out src');
  author.ok('new module src --code acme');
  expect(author.read('src/plain/SKILL.md')).toBe(skillText('plain'));
  expect(author.read('src/own/SKILL.md')).toContain('invoke the `acme-setup` skill');
  expect(
    author
      .read('src/made/SKILL.md')
      .match(/^## .*/gm)
      .slice(0, 2),
  ).toEqual(['## Setup', '## Start']);
  expect(author.ok('new module src --json').json.status).toBe('unchanged');
  author.run(process.execPath, ['src/acme-setup/scripts/register.cjs', '--project-root', author.root]);
  expect(author.read('_bmad/config.toml')).toContain('[modules.acme]');
});

test("help rows take what the agents' menus and the manifests declare", () => {
  const capabilities = [
    {
      name: 'plan',
      'menu-code': 'PL',
      description: 'Plans',
      'phase-name': '1-plan',
      'is-required': true,
      after: ['notes'],
    },
    { name: 'check', 'menu-code': 'RN', after: ['plan'], before: ['north'], 'output-location': '{output_folder}' },
  ];
  const author = withSkills('boss', 'notes', 'north', 'work').write({
    'src/boss/customize.toml':
      '[agent]\nmenu = [{ code = "RN", skill = "notes" }, { code = "NO", prompt = "Say no." }]',
    'src/work/bmad-manifest.json': JSON.stringify({ capabilities }),
  });
  const { inferred, warnings } = author.ok('new module src --code acme --json').json;
  expect(author.read('src/acme-setup/assets/module-help.csv').split('\n').slice(2, 6)).toEqual([
    'Acme,north,North,NR,Does north.,,,anytime,,,false,,',
    'Acme,notes,Notes,RN,Does notes.,,,anytime,,,false,,',
    'Acme,work,Plan,PL,Plans,plan,,1-plan,notes,,true,,',
    'Acme,work,Check,CH,Does work.,check,,anytime,work:plan,north,false,output_folder,',
  ]);
  expect(inferred).not.toHaveProperty(['menu-code of notes']);
  expect(warnings).toContain('notes has the menu code RN, so work:check got CH.');
});

test.each([
  [{}, 'Bad', 2, "cannot be a module's code"],
  [{}, 'core', 2, "cannot be a module's code"],
  [{ 'src/module.yaml': 'code: other' }, 'acme', 1, 'already the module "other"'],
  [{ 'src/two/SKILL.md': 'No front matter' }, 'acme', 1, 'there is no front matter'],
  [{ 'src/acme-setup/SKILL.md': skillText('acme-setup') }, 'acme', 1, 'has no assets/module.yaml'],
  [{ 'src/.claude-plugin/marketplace.json': '{' }, 'acme', 1, 'invalid JSON'],
])('with %j and the code %s it stops, and changes nothing', (files, code, exit, message) => {
  const author = withSkills('one').write(files);
  const before = author.snapshot();
  expect(author.bmad(`new module src --code ${code}`)).toMatchObject({
    code: exit,
    stderr: expect.stringContaining(message),
  });
  expect(author.snapshot()).toEqual(before);
});
