import fs from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { checkLocalSources } from '../../src/doctor/check-local-sources.js';
import { kit, TOOLS } from '../plugins/kit.js';
import { moduleFiles } from '../support/modules.js';
import { sandbox, skillText } from '../support/sandbox.js';
import { plannedProject, skills } from './planner.js';

const [FILE, USER] = ['_bmad/bmad.toml', '_bmad/bmad.user.toml'];
const SOURCES = { ...skills('aa', 'x', 'y', 'w'), ...skills('bb', 'z'), ...skills('ab', 'x', 'r') };
const add = (source, choices = {}) => ({ sources: [`./${source}`], ...choices });
const mine = (request) => ({ ...request, user: true });
const write = (files) => (project) => project.write(files);
const says = (...entries) => write({ [USER]: `[sources]\n${entries.join('\n')}\n` });
const commit = (project) => project.commit();
const install = {};
const entriesOf = (project) => project.read(USER).split('[sources]')[1].trim();
const status = (project) => project.git('status --porcelain');
const skillsIn = (project, folder = '.claude/skills') =>
  project
    .files(folder)
    .flatMap((file) => /^([^/]+)\/SKILL\.md$/.exec(file)?.[1] ?? [])
    .join(' ');
const codes = ({ warnings }) => warnings.map(({ code }) => code);

/** A committed project whose team has `x` and `y` of `aa`. */
async function team({ top = '', files = {}, entry = '{ from = "./aa", skills = ["x", "y"] }' } = {}) {
  const text = `${top}\ntools = ["claude-code"]\n[sources]\naa = ${entry}\n`;
  const project = plannedProject({ ...SOURCES, ...files, [FILE]: text });
  await project.play(install, commit);
  return project;
}
const IGNORING = { top: 'gitignore = true' };

describe.each([
  [[add('bb')], 'bb = "./bb"', 'x y z'],
  [[add('bb'), { remove: ['bb'] }], '', 'x y'],
  [[add('aa', { skills: ['w'] })], 'aa = { skills = ["w"] }', 'w x y'],
  [[add('aa', { skills: ['w'] }), { remove: ['w'] }], '', 'x y'],
  [[add('ab', { renames: [['x', 'n']] })], 'ab = { from = "./ab", rename = { x = "n" } }', 'n r x y'],
  [[{ remove: ['x'] }], 'aa = { exclude = ["x"] }', 'y'],
  [[{ remove: ['aa'] }], 'aa = false', ''],
  [[{ remove: ['aa'] }, add('aa')], '', 'x y'],
  [[{ remove: ['aa'] }, add('aa', { skills: ['x'] })], 'aa = { exclude = ["y"] }', 'x'],
  [[{ remove: ['x'] }, add('ab')], 'aa = { exclude = ["x"] }\nab = "./ab"', 'r x y'],
])('%j with --user', (requests, entries, expected) => {
  test("is written into the user's file, and the same by hand gives the same skills", async () => {
    const [project, byHand] = [await team(IGNORING), await team(IGNORING)];
    await project.play(...requests.map(mine));
    expect(entriesOf(project)).toBe(entries);
    expect(skillsIn(project)).toBe(expected);
    await byHand.play(says(entries), install);
    expect(byHand.snapshot('.claude')).toEqual(project.snapshot('.claude'));
    expect([status(project), status(byHand)]).toEqual(['', '']);
    expect((await project.plan()).plan.changes).toEqual([]);
  });
});

test('the user layer changes no tracked byte', async () => {
  const skill = fc.constantFrom('x', 'y', 'w', 'z', 'r', 'n');
  const source = fc.constantFrom('aa', 'bb', 'ab');
  const choice = fc.oneof(
    source.map((name) => add(name)),
    fc.constantFrom(['aa', 'w'], ['aa', 'x'], ['ab', 'r']).map(([name, pick]) => add(name, { skills: [pick] })),
    fc.constantFrom('aa', 'bb').map((name) => add(name, { link: true })),
    skill.map((name) => ({ withhold: { names: [name], tools: ['claude-code'] } })),
    fc.constant(add('ab', { renames: [['x', 'n']] })),
    fc.oneof(skill, source).map((name) => ({ remove: [name] })),
    fc.constantFrom('codex', './my/skills', 'github-copilot').map((tool) => add('bb', { tools: [tool] })),
    fc.constantFrom('codex', './my/skills').map((tool) => ({ removeTools: [tool] })),
  );
  const command = fc.oneof(choice.map(mine), choice.map(mine), choice, fc.constant({ refresh: true }));
  const files = { '.prettierrc': '{}', 'biome.json': '{}', '.claude/skills/own/SKILL.md': skillText('own') };
  const attempt = (project, request) =>
    project.play(request).catch((error) => (error.diagnostic ? undefined : Promise.reject(error)));
  const treeOf = (project) => project.git(['rev-parse', `${project.commit()}^{tree}`]);
  await fc.assert(
    fc.asyncProperty(fc.boolean(), fc.array(command, { minLength: 3, maxLength: 7 }), async (ignores, commands) => {
      const setting = { ...(ignores && IGNORING), files };
      const [project, teammate] = [await team(setting), await team(setting)];
      for (const request of commands) {
        await attempt(project, request);
        if (!request.user) await attempt(teammate, request);
        expect(treeOf(project)).toBe(treeOf(teammate));
      }
      expect((await project.plan()).plan.changes).toEqual([]);
    }),
    { numRuns: Number(process.env.USER_RUNS ?? 8) },
  );
});

describe('taking away', () => {
  const policy = { '_bmad/custom/config.toml': '[policy]\nrequire = ["x"]\n' };
  test.each([
    ['git tracks the files', {}],
    ['requires it', { ...IGNORING, files: policy }],
  ])('is refused where %s', async (cause, setting) => {
    const project = await team(setting);
    await expect(project.play(mine({ remove: ['x'] }))).rejects.toThrow(cause);
    expect(project.exists(USER)).toBe(false);
    await project.play(says('aa = { exclude = ["x"] }'), install);
    expect(project.warnings.at(-1)).toMatchObject({ code: 'not-taken-away', line: 2 });
    expect([skillsIn(project), status(project)]).toEqual(['x y', '']);
  });

  test('leaves a new skill that is about to be committed', async () => {
    const project = await team({ entry: '"./aa"' });
    await project.play(says('aa = false'), write(skills('aa', 'v')), { refresh: true });
    expect(skillsIn(project)).toBe('v w x y');
  });
});

describe("a clash with the team's skill", () => {
  test('is an error for a skill that is asked for, and is otherwise said once', async () => {
    const project = await team();
    await expect(project.play(mine(add('ab', { skills: ['x'] })))).rejects.toThrow('the team has another skill');
    await project.play(mine(add('ab')), install);
    expect(codes(project)).toEqual(['duplicate-skill']);
    expect([skillsIn(project), status(project)]).toEqual(['r x y', '']);
    await project.play({ remove: ['x'] }, commit, install);
    expect(project.read('.claude/skills/x/SKILL.md')).toContain('From ab.');
  });

  test.each([
    ['installed', (other) => other.play(add('cc'))],
    ['written by hand', (other) => other.write(skills('.claude/skills', 'z'))],
  ])('goes to a skill that a pull brings, %s', async (_, bring) => {
    const project = await team({ files: { ...skills('cc', 'z'), 'bb/z/notes.md': 'Mine.' } });
    project.git('checkout -q -b theirs');
    await bring(project);
    project.commit();
    const theirs = project.snapshot('.claude');
    project.git('checkout -q main');
    await project.play(install, mine(add('bb')), () => project.git('merge -q theirs'), install);
    expect(codes(project)).toEqual(['duplicate-skill']);
    expect(project.snapshot('.claude')).toEqual(theirs);
    expect(status(project)).toBe('');
  });

  test("does not carry a hand edit into the team's file", async () => {
    const project = await team({ files: { 'cc/z/SKILL.md': skillText('z', 'From bb.').replace('Does', 'Makes') } });
    const edit = () => project.append('.claude/skills/z/SKILL.md', '\nMy secret.\n');
    const { plan } = await project.play(mine(add('bb')), edit, add('cc'));
    expect(project.read('.claude/skills/z/SKILL.md')).toBe(project.read('cc/z/SKILL.md'));
    expect(project.read(plan.changes.find(({ backup }) => backup).backup)).toContain('My secret.');
  });
});

test("more skills of a team's entry are at the team's revision, and move with it", async () => {
  const project = plannedProject({});
  const source = project.at('../kit').write(skills('skills', 'x', 'w'));
  source.commit();
  await project.play({ sources: [source.url], skills: ['x'] }, commit);
  source.write({ 'skills/w/SKILL.md': skillText('w', 'Later.') }).commit();
  await project.play(mine({ sources: [source.url], skills: ['w'] }));
  expect(project.read('.claude/skills/w/SKILL.md')).toContain('From skills.');
  await project.play({ refresh: true });
  expect(project.read('.claude/skills/w/SKILL.md')).toContain('Later.');
});

test('a skill that the team leaves out of a module can be personal, and brings no second core', async () => {
  const project = await team({ entry: '{ from = "bundled:bmm", exclude = ["bmad-agent-pm"] }' });
  const { lock } = await project.play(mine({ sources: ['bundled:bmm'], skills: ['bmad-agent-pm'] }));
  expect(lock.modules.filter(({ user }) => user)).toMatchObject([{ code: 'bmm', skills: ['bmad-agent-pm'] }]);
  expect(status(project)).toBe('');
  expect((await project.plan()).plan.changes).toEqual([]);
});

test("a tool of one's own gets all skills, with every layer's text, and gives them up again", async () => {
  const files = { '_bmad/custom/_shared/all.toml': 'applies_to = ["*"]\n[skill]\nappend = ["Never push."]\n' };
  const agent = { 'aa/x/customize.toml': '[agent]\nname = "X"\ntitle = "Helper"\n' };
  const project = await team({ files: { ...files, ...agent } });
  project.write({ '_bmad/custom/z.user.toml': '[skill]\nappend = ["Be brief."]\n' });
  await project.play(mine(add('bb', { tools: ['github-copilot'] })));
  expect(skillsIn(project, '.agents/skills')).toBe('x y z');
  expect(project.read('.agents/skills/x/SKILL.md')).toContain('Never push.');
  expect(project.read('.claude/skills/z/SKILL.md')).toMatch(/Never push\.\s+Be brief\./);
  expect([project.files('.github'), status(project), codes(project)]).toEqual([['agents/x.agent.md'], '', []]);
  await expect(project.play(mine({ removeTools: ['claude-code'] }))).rejects.toThrow("one of the team's tools");
  await project.play(mine({ removeTools: ['github-copilot'] }));
  expect([project.files('.agents'), project.files('.github')]).toEqual([[], []]);
});

test("a tool whose folder is a link to the team's puts nothing into the team's skills", async () => {
  const project = await team();
  fs.mkdirSync(project.path('.agents'));
  fs.symlinkSync('../.claude/skills', project.path('.agents/skills'), 'dir');
  await project.play(commit, mine(add('bb', { tools: ['codex'] })));
  expect(project.files('.claude/skills')).toEqual(['x/SKILL.md', 'y/SKILL.md', 'z/.gitignore', 'z/SKILL.md']);
});

test("a whole plugin can be personal, unless it needs the team's settings", async () => {
  const project = await team({ files: kit() });
  await expect(project.play(mine(add('kit', { whole: true, allowRun: true, tools: TOOLS })))).rejects.toThrow(
    'which the team shares',
  );
  await project.play(mine(add('kit', { whole: true, tools: ['codex'] })));
  expect([project.exists('.claude/skills/harbour/agents/pilot.md'), status(project)]).toEqual([true, '']);
  expect((await project.plan()).plan.changes).toEqual([]);
});

const ALLOWING = { '_bmad/custom/config.toml': '[policy]\nallow_sources = ["./aa"]\n' };
test.each([
  ['a baseline cannot be personal', {}, [mine(add('bb', { extend: true }))]],
  ['a baseline cannot be personal', {}, [write({ [USER]: 'extends = ["./bb"]' }), install]],
  ['its help rows', moduleFiles('notes'), [mine(add('modules/notes'))]],
  ['allow', ALLOWING, [mine(add('bb'))]],
  ['no skill called "nope"', {}, [says('aa = { skills = ["nope"] }'), install]],
  ['is not up to date', {}, [write(skills('aa', 'x/more')), commit, mine(add('bb'))]],
])('says "%s", and changes nothing', async (message, files, steps) => {
  const project = await team({ files });
  await expect(project.play(...steps)).rejects.toThrow(message);
  expect([skillsIn(project), status(project)]).toEqual(['x y', '']);
});

test('a missing file removes nothing, and a lost lock is made again from the file', async () => {
  const project = await team({ files: { '.prettierrc': '{}' } });
  await project.play(mine(add('bb')), () => project.remove(USER), install);
  expect(entriesOf(project)).toBe('bb = "./bb"');
  await project.play(() => project.remove('_bmad/.state'), install);
  expect([skillsIn(project), status(project)]).toEqual(['x y z', '']);
});

test('`uninstall --keep-skills` keeps personal skills too, and out of git', async () => {
  const project = await team();
  await project.play(mine(add('bb')), { uninstall: true, keepSkills: true });
  expect(skillsIn(project)).toBe('x y z');
  expect(status(project)).not.toContain('.claude');
});

test('a personal source with a module.yaml counts as changed only once it has', async () => {
  const project = await team({ files: { 'bb/module.yaml': 'code: bb\n' } });
  await project.play(mine(add('bb')));
  expect(await checkLocalSources(project.place)).toEqual([]);
  project.append('bb/z/SKILL.md', 'More.\n');
  expect(await checkLocalSources(project.place)).toMatchObject([{ code: 'source-changed' }]);
});

test("a linked worktree follows the main one's file, with a source that lies outside", async () => {
  const project = await team({ files: skills('../mine', 'm') });
  await project.play(mine(add('../mine')));
  project.git('worktree add -q ../trees/one');
  const linked = project.at('../trees/one');
  linked.ok('install --yes');
  expect([skillsIn(linked), status(linked), linked.exists(USER)]).toEqual(['m x y', '', false]);
});

test('a repository with no install gets none, and shows nothing', () => {
  const project = sandbox(skills('../mine', 'm'));
  project.commit();
  project.ok('add ../mine --user --tools claude-code');
  for (const command of ['install --yes', 'update', 'doctor', 'customize m --user --add skill.append=Brief.'])
    project.ok(command);
  expect(project.read('.claude/skills/m/SKILL.md')).toContain('Brief.');
  expect(status(project)).toBe('');
  project.ok('uninstall --yes');
  expect([project.files('.claude'), status(project)]).toEqual([[], '']);
});

test('the commands know personal skills', () => {
  const project = sandbox(SOURCES);
  const source = project.at('../mine').write(skills('skills', 'm'));
  source.commit();
  project.ok('add ./aa --tools claude-code');
  project.commit();
  project.ok(['add', source.url, '--user', '--tools', 'codex']);
  project.ok('customize m --user --add skill.append=Brief.');
  expect(project.ok('status --json').json).toMatchObject({
    clean: true,
    modules: [{ code: 'core' }, { code: 'aa', layer: 'team' }, { code: 'mine', layer: 'user' }],
  });
  expect(project.ok('list').stdout).toMatch(/^m +mine \(user\) +user /m);
  project.ok('doctor');

  source.write({ 'skills/m/SKILL.md': skillText('m', 'Later.\u{E0041}\u{E0042}') }).commit();
  expect(project.ok('outdated --json').json.sources.at(-1)).toMatchObject({ layer: 'user', status: 'outdated' });
  expect(project.ok('diff m').stdout).toContain('+Later.');
  expect(project.ok('update m --summary ../summary.md').stderr).toContain('hidden');
  expect(project.read('../summary.md')).toContain('Everything is up to date.');
  expect(project.read('.agents/skills/m/SKILL.md')).toMatch(/Later[\s\S]*Brief/);
  project.ok('rollback --yes');
  expect(project.read('.agents/skills/m/SKILL.md')).not.toContain('Later');

  project.remove('.claude/skills/m');
  project.append(USER, 'bb = "./bb"\n');
  const found = project.bmad('doctor --json').json.findings.map(({ code }) => code);
  expect([...new Set(found)].sort()).toEqual(['file-missing', 'project-file-changed']);
  expect(status(project)).toBe('');
  project.ok('uninstall --yes');
  expect([project.files('.claude'), project.files('.agents'), project.exists(USER)]).toEqual([[], [], false]);
});
