import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { HELP_HEADER, helpLine } from '../support/modules.js';
import { sandbox, skillText } from '../support/sandbox.js';
import { HAS_TERMINAL, terminal } from '../support/terminal.js';

const skill = (folder, body, name = folder.split('/').at(-1)) => ({ [`${folder}/SKILL.md`]: skillText(name, body) });
const json = (file, data) => ({ [file]: JSON.stringify(data) });
const installed = (project) =>
  project.exists('.claude/skills') ? fs.readdirSync(project.path('.claude/skills')).sort() : [];
const bodyOf = (project, name, folder = '.claude') =>
  project.read(`${folder}/skills/${name}/SKILL.md`).trim().split('\n').at(-1);
const start = (files) => sandbox({ 'CLAUDE.md': '', ...files });
const add = (project, args) => project.ok(`add ${args} --no-core`);

function expectSilentUpdate(project) {
  const { status, warnings } = project.ok('update --json').json;
  expect({ status, warnings }).toEqual({ status: 'unchanged', warnings: [] });
}

describe('a broken skill', () => {
  test('is listed, is skipped in one line, and fails only a run that names it', () => {
    const project = start({
      ...skill('src/good'),
      ...skill('src/leaky'),
      'src/bad/SKILL.md': '# Bad\n',
      ...skill('far'),
    });
    fs.symlinkSync('loop', project.path('src/loop'));
    fs.symlinkSync('nothing', project.path('src/dangling'));
    fs.symlinkSync('..', project.path('src/up'));
    fs.symlinkSync('../far', project.path('src/far'));
    fs.symlinkSync('../../CLAUDE.md', project.path('src/leaky/secret.md'));

    const listed = project.ok('add src --list --json').json.modules[0].skills;
    expect(listed.map(({ name, problem }) => [name, problem?.code])).toEqual([
      ['bad', 'bad-front-matter'],
      ['far', 'unsafe-link'],
      ['good', undefined],
      ['leaky', 'unsafe-link'],
    ]);
    expect(project.bmad('add src --skill bad')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('no front matter'),
    });
    expect(project.bmad('add src/bad').code).toBe(1);
    expect(add(project, 'src --skill good').stderr).toBe('');
    expect(add(project, 'src').stderr.trim().split('\n')).toEqual([
      'warning: src/bad/SKILL.md:1: there is no front matter, so bad is skipped',
      'warning: src/far: this symbolic link points outside the source, so far is skipped',
      'warning: src/leaky/secret.md: this symbolic link points outside the source, so leaky is skipped',
    ]);
    expect(installed(project)).toEqual(['good']);
    expectSilentUpdate(project);
  });

  test('that breaks upstream keeps its files while the rest moves on, and follows again once it is mended', () => {
    const project = start({});
    const source = project.at('../team/kit').write({ ...skill('a', 'A1'), ...skill('b-folder', 'B1', 'b') });
    source.commit();
    add(project, source.url);
    source.write({ ...skill('a', 'A2'), 'b-folder/SKILL.md': 'oops' }).commit();
    const { stderr } = project.ok('update');
    expect(stderr).toBe(
      `warning: ${source.url}: b-folder/SKILL.md:1: there is no front matter, so b stays as it is installed\n`,
    );
    expect([bodyOf(project, 'a'), bodyOf(project, 'b')]).toEqual(['A2', 'B1']);
    expectSilentUpdate(project);
    project.ok('install --frozen');
    source.write(skill('b-folder', 'B2', 'b')).commit();
    project.ok('update');
    expect(bodyOf(project, 'b')).toBe('B2');
  });

  test('source, one that became empty, is held while other work goes on', () => {
    const project = start({ ...skill('one/a'), ...skill('two/b', 'B1') });
    add(project, 'one two');
    project.remove('one/a');
    const { code, json: report } = project.write(skill('two/b', 'B2')).bmad('update --json');
    expect([code, report.modules.map(({ change }) => change)]).toEqual([1, ['held', 'updated']]);
    expect(installed(project)).toEqual(['a', 'b']);
  });
});

test('loose front matter installs, and its warnings fit a screen and are said once', () => {
  const loose = (name) => ({
    [`src/${name}/SKILL.md`]: `---\nname: ${name}\ndescription: d\nargument-hint: [a] [b]\n---\n`,
  });
  const names = Array.from({ length: 20 }, (_, index) => `s${index}`);
  const project = start(Object.assign(skill('src/写作'), ...names.map(loose)));
  expect(project.ok('add src --dry-run --json').json.warnings).toHaveLength(21);
  expect(project.ok('add src --dry-run --verbose').stderr.match(/^warning/gm)).toHaveLength(21);
  const { stderr } = add(project, 'src');
  expect(stderr.trim().split('\n').length).toBeLessThanOrEqual(15);
  expect(stderr).toMatch(/写作[\s\S]*18 more are not shown \(18 bad-yaml\)/);
  expect(installed(project)).toContain('写作');
  expectSilentUpdate(project);
});

describe('one name', () => {
  test('for equal copies is one skill, which stays until its last source goes', () => {
    const project = start({ ...skill('one/x/same'), ...skill('one/y/same'), ...skill('two/same') });
    fs.symlinkSync('x/same', project.path('one/same'));
    expect(add(project, 'one two').stderr).toBe('');
    project.ok('doctor');
    project.ok('remove same');
    expectSilentUpdate(project);
    expect(installed(project)).toEqual([]);
    project.ok('update --include same');
    project.ok('remove one');
    expect(installed(project)).toEqual(['same']);
    project.ok('remove two');
    expect(installed(project)).toEqual([]);
  });

  test('in two sources leaves the installed skill, and a removal belongs to its source', () => {
    const project = start({ ...skill('zz/same', 'Z'), ...skill('aa/same', 'A'), ...skill('aa/more') });
    add(project, 'zz');
    expect(add(project, 'aa').stderr.match(/two skills are called "same"/g)).toHaveLength(1);
    expect([installed(project), bodyOf(project, 'same')]).toEqual([['more', 'same'], 'Z']);
    project.ok('doctor');
    expectSilentUpdate(project);
    expect(project.bmad('add aa --skill same')).toMatchObject({ code: 1, stderr: expect.stringContaining('--rename') });

    project.ok('remove same');
    expectSilentUpdate(project);
    expect(installed(project)).toEqual(['more']);
    add(project, 'aa');
    expect(bodyOf(project, 'same')).toBe('A');
    expect(add(project, 'zz --exclude same').stderr).toBe('');
    expect(bodyOf(project, 'same')).toBe('A');
  });

  test('in one source is asked about, and the choice outlasts a new twin', () => {
    const project = start({ ...skill('src/m/same', 'M'), ...skill('src/z/same', 'Z') });
    expect(project.bmad('add src --skill same')).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('m/same, z/same'),
    });
    add(project, 'src --skill z/same');
    project.write({ ...skill('src/a/same', 'A'), ...skill('src/z/same', 'Z2') });
    expect(project.ok('update').stderr).toBe('');
    expect(bodyOf(project, 'same')).toBe('Z2');
    add(project, 'src --skill m/same --rename same=m-same');
    expect([bodyOf(project, 'same'), bodyOf(project, 'm-same')]).toEqual(['Z2', 'M']);
    expectSilentUpdate(project);
  });

  test('is given up by --rename, which lasts through updates and takes overrides along', () => {
    const theirs = (body) => `\uFEFF---\r\nname: same # ours\r\ndescription: Needs: git\r\n---\r\n${body}\r\n`;
    const project = start({ ...skill('one/same', 'One'), 'two/same/SKILL.md': theirs('Two') });
    add(project, 'one');
    add(project, 'two --rename same=other');
    add(project, 'two --rename same=other');
    project.write({ 'two/same/SKILL.md': theirs('Two, later') }).ok('update');
    expect(project.read('.claude/skills/other/SKILL.md')).toBe(theirs('Two, later').replace('same', 'other'));
    expect(bodyOf(project, 'same')).toBe('One');
    expectSilentUpdate(project);

    expect(project.bmad('update --rename other=same').code).toBe(1);
    expect(project.bmad('update --rename other=../x').code).toBe(2);
    project.write({ '_bmad/custom/other.toml': '' }).ok('update --rename other=third');
    expect([installed(project), project.files('_bmad/custom')]).toEqual([['same', 'third'], ['third.toml']]);
  });

  test("lets a team replace a bundled skill, which keeps the bundled one's place in the help", () => {
    const project = start(skill('ours/bmad-help', 'Ours'));
    project.ok('install');
    project.ok('remove bmad-help');
    project.ok('add ours');
    expectSilentUpdate(project);
    expect(bodyOf(project, 'bmad-help')).toBe('Ours');
    expect(project.read('_bmad/_config/bmad-help.csv').match(/^[^,]*,bmad-help,/gm)).toHaveLength(1);
    project.ok('doctor');
  });
});

test('what a plugin does not list comes only by name, and what is installed stays', () => {
  const internal = {
    'src/skills/inner/SKILL.md': '---\nname: inner\ndescription: d\nmetadata:\n  internal: true\n---\n',
  };
  const project = start({ ...skill('src/skills/a'), ...skill('src/old/early') });
  add(project, 'src');
  project.write({
    ...json('src/.claude-plugin/plugin.json', { name: 'kit', version: '2.0.0', skills: './more' }),
    ...{
      ...skill('src/more/b'),
      ...skill('src/old/late'),
      ...skill('src/.hidden/c'),
      ...skill('src/skills/a/d'),
      ...internal,
    },
  });
  expect(project.ok('update --json').json.modules).toMatchObject([{ code: 'src', version: '2.0.0' }]);
  expect(installed(project)).toEqual(['a', 'b', 'early']);
  add(project, 'src --skill c,d,inner');
  expect([installed(project), project.lock().modules.length]).toEqual([['a', 'b', 'c', 'd', 'early', 'inner'], 1]);
  expectSilentUpdate(project);
});

test('bare skills stay when one of them becomes a module', () => {
  const project = start({ ...skill('src/a'), ...skill('src/solo') });
  project.ok('add src');
  project.write({
    'src/solo/assets/module.yaml': 'code: so\n',
    'src/solo/assets/module-help.csv': `${HELP_HEADER}\n${helpLine('so', 'solo')}\n`,
  });
  expect(project.ok('update --json').json.skills.removed).toEqual([]);
  project.ok('add src');
  expect(project.lock().modules.slice(1)).toMatchObject([
    { code: 'so', skills: ['solo'] },
    { code: 'src', skills: ['a'] },
  ]);
});

test('each tool gets its own build, also when renamed or held, but not a stale installed copy', () => {
  const project = start({
    ...{ ...skill('src/.claude/skills/built', 'Claude'), ...skill('src/.agents/skills/built', 'Agents') },
    ...{
      ...skill('own/skills/plain', 'New'),
      ...skill('own/.claude/skills/plain', 'Old'),
      ...skill('own/.agents/skills/plain', 'Old'),
    },
  });
  add(project, 'src own --tools claude-code,codex --rename built=mine');
  const bodies = () =>
    ['.claude', '.agents'].flatMap((tool) => [bodyOf(project, 'mine', tool), bodyOf(project, 'plain', tool)]);
  expect(bodies()).toEqual(['Claude', 'New', 'Agents', 'New']);
  project.remove('src');
  expect(project.bmad('update --json').json.files).toEqual([]);
});

test('a plugin that lives elsewhere is fetched by name, and follows its marketplace', () => {
  const project = start({});
  const far = project.at('../far').write({ ...skill('kit/x', 'X1'), ...skill('kit/y') });
  const market = project.at('../anne/skills').write(skill('near/skills/near'));
  const publish = () => {
    const source = { source: 'git-subdir', url: far.url, path: 'kit', sha: far.commit() };
    const plugins = [
      { name: 'near', source: './near' },
      { name: 'far', source, skills: ['./x'] },
    ];
    market.write(json('.claude-plugin/marketplace.json', { plugins })).commit();
  };
  publish();
  expect(project.ok(`add ${market.url} --list`).stdout).toMatch(/1 plugin that .* elsewhere:\n {2}far\n/);
  expect(add(project, market.url).stderr).toMatch(/^warning: .* live elsewhere: far\..*\n$/);
  add(project, `${market.url} --modules far`);
  expect(installed(project)).toEqual(['near', 'x']);
  far.write(skill('kit/x', 'X2')).commit();
  expectSilentUpdate(project);
  publish();
  project.ok('update');
  expect(bodyOf(project, 'x')).toBe('X2');
  project.ok(`remove ${market.url}`);
  expect(installed(project)).toEqual([]);
});

test('add says once what is not installed, and which skills need it', () => {
  const project = start({
    ...json('src/.claude-plugin/plugin.json', { name: 'kit' }),
    ...json('src/.mcp.json', { mcpServers: { db: {} } }),
    'src/agents/code-critic.md': '',
    'src/RULES.txt': '',
    ...skill('src/skills/lead', 'Ask the code-critic agent, then use kit:helper and read ../../RULES.txt.'),
    ...skill('src/skills/helper', 'Run $CLAUDE_PLUGIN_ROOT/go.sh'),
  });
  const { warnings } = add(project, 'src --skill lead --json').json;
  expect(warnings.map(({ message }) => message)).toEqual([
    'only skills are installed, so these parts of ./src are left out: 1 subagent, 1 MCP server; lead may need them',
    "only a skill's own folder is installed, yet lead may need ../../RULES.txt",
    'lead may need skills that are not installed: helper',
  ]);
  expect(add(project, 'src').stderr).toMatch(/helper may need \$\{CLAUDE_PLUGIN_ROOT\}/);
  expectSilentUpdate(project);
});

test('repositories called skills get their codes from their owners', () => {
  const project = start({});
  const sources = ['anne', 'a-rather-long-owner'].map((owner) => project.at(`../${owner}/skills`).write(skill(owner)));
  for (const source of sources) source.commit();
  add(project, sources.map(({ url }) => url).join(' '));
  expect(project.lock().modules.map(({ code }) => code)).toEqual(['a-rather-long-owner', 'anne-skills']);
});

test('bare skills stay when their source is sorted into plugins', () => {
  const project = start({ ...skill('src/a'), ...skill('src/b') });
  add(project, 'src');
  project.remove('src');
  const plugins = ['p', 'q'].map((name) => ({ name, source: `./${name}` }));
  project.write({
    ...skill('src/p/skills/a', 'Moved'),
    ...skill('src/q/skills/b'),
    ...json('src/.claude-plugin/marketplace.json', { plugins }),
  });
  project.ok('update');
  expect([installed(project), bodyOf(project, 'a')]).toEqual([['a', 'b'], 'Moved']);
  expectSilentUpdate(project);
});

test('doctor asks no program of a skill that only teaches it', () => {
  const project = start(skill('src/teach', 'Then `uv run main.py`.'));
  add(project, 'src');
  expect(project.bmad('doctor --json', { env: { PATH: '' } }).json.findings).toEqual([]);
});

describe.runIf(HAS_TERMINAL)('on a terminal', () => {
  test('add in a new project has a picker, and offers skills alone first', async () => {
    const project = start({ ...skill('src/alpha'), ...skill('src/beta') });
    const screen = terminal(project, 'add src');
    await screen.answer('Which skills?', 'Down', 'Down', 'Space');
    await screen.answer('What else should be installed?');
    await screen.answer('Which AI tools?');
    await screen.answer('Go ahead?');
    expect(await screen.exitCode()).toBe(0);
    expect(project.lock().modules).toMatchObject([{ code: 'src', skills: ['beta'] }]);
  });

  test('an ambiguous --skill asks which', async () => {
    const project = start({ ...skill('one/a'), ...skill('src/m/same', 'M'), ...skill('src/z/same', 'Z') });
    add(project, 'one');
    const screen = terminal(project, 'add src --skill same');
    await screen.answer('Which "same"?', 'Down');
    expect([await screen.exitCode(), bodyOf(project, 'same')]).toEqual([0, 'Z']);
  });
});

test('an equal copy is no clash when it is picked from git and its folder has another name', () => {
  const files = { ...skill('folder', 'Same', 'same'), 'folder/notes.txt': 'Notes' };
  const project = start({});
  const sources = ['one', 'two'].map((name) => project.at(`../${name}`).write(files));
  for (const source of sources) source.commit(source.root);
  for (const { url } of sources) expect(add(project, `${url} --skill same`).stderr).toBe('');
  project.ok('remove one');
  expect(project.files('.claude/skills')).toEqual(['same/SKILL.md', 'same/notes.txt']);
});

// Only Linux lets a name be any bytes.
test.runIf(process.platform === 'linux').each(['caf\xe9.md', 'caf\xe9/notes.md'])(
  'a skill in a local folder is not installed without %s, whose name is not UTF-8',
  (name) => {
    const project = sandbox({ 'source/a/SKILL.md': skillText('a'), 'source/b/SKILL.md': skillText('b') });
    const inSkill = (file) =>
      Buffer.concat([Buffer.from(project.path('source/a/x').slice(0, -1)), Buffer.from(file, 'latin1')]);
    if (name.includes('/')) fs.mkdirSync(inSkill('caf\xe9'));
    fs.writeFileSync(inSkill(name), 'Text.\n');
    const { stderr } = project.bmad('add ./source --no-core --tools claude-code');
    expect(stderr).toMatch(/caf\ufffd.*name is not UTF-8/);
    expect(project.files('.claude/skills')).toEqual(['b/SKILL.md']);
  },
);
