import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { findChangedSources } from '../../src/install/gather/find-changed-sources.js';
import { inspectInstall } from '../../src/install/inspect/inspect-install.js';
import { readReview } from '../../src/install/inspect/read-for-review.js';
import { readRecords } from '../../src/project/records.js';
import { kit } from '../plugins/kit.js';
import { sandbox, skillText } from '../support/sandbox.js';
import { plannedProject, skills } from './planner.js';

const FILE = '_bmad/bmad.toml';
const SOURCES = {
  ...skills('aa', 'x', 'y'),
  ...skills('bb', 'z'),
  ...skills('market/one/skills', 'p'),
  ...skills('market/two/skills', 'q'),
  'market/.claude-plugin/marketplace.json': JSON.stringify({
    name: 'market',
    plugins: ['one', 'two'].map((name) => ({ name, source: `./${name}` })),
  }),
};
const add = (source, choices = {}) => ({ sources: [`./${source}`], tools: ['claude-code', 'codex'], ...choices });
const take = (name, ...tools) => ({ withhold: { names: [name], tools } });
const give = (name, ...tools) => ({ include: [name], tools });
const write = (files) => (project) => project.write(files);
const says = (entry, tools = '"claude-code", "codex"') =>
  write({ [FILE]: `tools = [${tools}]\n[sources]\n${entry}\n` });
const entriesOf = (project) => project.read(FILE).split('[sources]\n')[1].trim();
const namesIn = (project, folder) => (project.exists(folder) ? fs.readdirSync(project.path(folder)).join(' ') : '');
const skillsOf = (project) =>
  ['.claude/skills', '.agents/skills'].map((folder) => namesIn(project, folder)).join(' | ');
const codes = (diagnostics) => diagnostics.map(({ code }) => code);

/** A clone has no receipt, so it shows what the lock alone says. */
async function expectSettled(project) {
  project.remove('_bmad/.state');
  const records = readRecords({ ...project.place }, () => {});
  expect(inspectInstall({ ...project.place }, records, () => {})).toEqual({ missing: [], edited: [], outdated: [] });
  expect(await findChangedSources({ ...project.place }, records.lock)).toEqual([]);
  const { plan } = await project.plan({ frozen: true });
  expect(plan.changes.filter(({ name }) => !name.startsWith('_bmad/.state/'))).toEqual([]);
}

test.each([
  [[take('x', 'codex')], 'aa = { from = "./aa", exclude_from = { codex = ["x"] } }', 'x y | y'],
  [[take('x', 'claude-code')], 'aa = { from = "./aa", exclude_from = { claude-code = ["x"] } }', 'y | x y'],
  [[take('aa', 'codex')], 'aa = { from = "./aa", tools = ["claude-code"] }', 'x y | '],
  [[take('x', 'codex'), give('x', 'codex')], 'aa = "./aa"', 'x y | x y'],
  [[take('x', 'codex'), give('x')], 'aa = "./aa"', 'x y | x y'],
  [[take('aa', 'codex'), give('aa', 'codex')], 'aa = "./aa"', 'x y | x y'],
  [[take('x', 'codex'), { remove: ['x'] }], 'aa = { from = "./aa", exclude = ["x"] }', 'y | y'],
  [
    [take('x', 'codex'), { renames: [['x', 'n']] }],
    'aa = { from = "./aa", exclude_from = { codex = ["n"] }, rename = { x = "n" } }',
    'n y | y',
  ],
  [
    [{ remove: ['aa'] }, add('market'), take('two', 'codex')],
    'market = { from = "./market", modules = ["one", "two"], exclude_from = { codex = ["two:*"] } }',
    'p q | p',
  ],
  [
    [says('market = { from = "./market", exclude_from = { codex = ["*"] } }'), {}, give('q', 'codex')],
    'market = { from = "./market", exclude_from = { codex = ["p"] } }',
    'p q | q',
  ],
])('%j', async (steps, entry, expected) => {
  const project = plannedProject(SOURCES);
  await project.play(add('aa'), ...steps);
  expect(entriesOf(project)).toBe(entry);
  expect(skillsOf(project)).toBe(expected);
  await expectSettled(project);
});

test.each([
  [[take('x', 'codex', 'claude-code')], 'last-tool'],
  [[take('x', 'cursor')], 'tool-not-installed'],
  [[take('nope', 'codex')], 'unknown-skill'],
  [[says('aa = { from = "./aa", exclude_from = { codex = ["nope"] } }'), {}], 'unknown-skill'],
  [[says('aa = { from = "./aa", tools = [] }'), {}], 'bad-project-file'],
  [[write({ '_bmad/custom/config.toml': '[policy]\nrequire = ["x"]\n' }), take('x', 'codex')], 'skill-required'],
  [[write({ '_bmad/custom/config.toml': '[policy]\nrequire = ["x"]\n' }), take('aa', 'codex')], 'skill-required'],
])('%j is refused', async (steps, code) => {
  const project = plannedProject(SOURCES);
  await expect(project.play(add('aa'), ...steps)).rejects.toMatchObject({ code });
  expect(skillsOf(project)).toBe('x y | x y');
});

test('tools that share a folder cannot be told apart, which is said once', async () => {
  const project = plannedProject(SOURCES);
  const { notes } = await project.play(add('aa', { tools: ['claude-code', 'codex', 'cursor'] }), take('x', 'codex'));
  expect(notes.map(({ message }) => message)).toContain(
    'codex still finds x, because it shares .agents/skills with cursor',
  );
  expect(skillsOf(project)).toBe('x y | x y');
  expect((await project.play({})).notes).toEqual([]);
  await project.play(take('x', 'cursor'));
  expect(skillsOf(project)).toBe('x y | y');
});

test('an entry for a tool that the project lacks reaches none, until that tool comes', async () => {
  const project = plannedProject({ ...SOURCES, '_bmad/custom/x.toml': '[skill]\nappend = ["Rule."]\n' });
  const { notes } = await project.play(says('aa = { from = "./aa", tools = ["codex"] }', '"claude-code"'), {});
  expect(codes(notes)).toContain('no-tool-gets-it');
  await expectSettled(project);
  await project.play({ tools: ['codex'] });
  expect(skillsOf(project)).toBe(' | x y');
  expect(project.read('.agents/skills/x/SKILL.md')).toContain('Rule.');
});

test('a skill that the first folder lacks gets personal text, is reviewed, and outlasts its source', async () => {
  const project = plannedProject({ ...SOURCES, '_bmad/custom/x.user.toml': '[skill]\nappend = ["Mine."]\n' });
  await project.play(add('aa'), take('x', 'claude-code'), write({ 'aa/x/run.sh': '#!/bin/sh\n' }));
  expect(skillsOf(project)).toBe('y | x y');
  expect(project.read('.agents/skills/x/SKILL.md')).toContain('Mine.');
  const review = await readReview(await project.plan({ refresh: true }), project.pool());
  expect(review).toMatchObject({ skills: { changed: ['x'] }, scripts: [{ path: '.agents/skills/x/run.sh' }] });
  await project.play(() => project.remove('aa'), {});
  expect(skillsOf(project)).toBe('y | x y');
});

test('a pointer goes with its skill, and the manifests name a copy that is there', async () => {
  const agent = { 'aa/x/customize.toml': '[agent]\nname = "X"\n' };
  const project = plannedProject({ ...SOURCES, ...agent });
  await project.play(
    add('aa', { core: undefined, tools: ['claude-code', 'github-copilot'] }),
    take('x', 'claude-code'),
  );
  expect(project.exists('.github/agents/x.agent.md')).toBe(true);
  expect(project.read('_bmad/_config/skill-manifest.csv')).toContain('.agents/skills/x/SKILL.md');
  await project.play(give('x'), take('x', 'github-copilot'), take('bmad-help', 'github-copilot'));
  expect(project.exists('.github/agents/x.agent.md')).toBe(false);
  expect(project.exists('.agents/skills/bmad-help')).toBe(false);
  await expectSettled(project);
});

describe('a whole plugin', () => {
  const COPY = '.claude/skills/harbour';
  async function harbour(...steps) {
    const project = plannedProject(kit());
    await project.play(add('kit', { whole: true, allowRun: true }));
    const before = project.snapshot();
    await project.play(...steps);
    const gone = Object.keys(before).filter((name) => !name.startsWith('_bmad') && !project.exists(name));
    await expectSettled(project);
    return { project, gone: gone.filter((name) => name.includes('.', 1)) };
  }

  test.each([
    ['moor', 'codex', '.agents/skills/moor/SKILL.md'],
    ['harbour:moor', 'claude-code', `${COPY}/skills/moor/SKILL.md`],
    ['pilot', 'codex', '.codex/agents/pilot.toml'],
    ['pilot', 'claude-code', `${COPY}/agents/pilot.md`],
    ['depth', 'codex', '.codex/config.toml'],
    ['depth', 'claude-code', `${COPY}/.mcp.json`],
  ])('%s leaves %s alone', async (part, tool, file) => {
    expect((await harbour(take(part, tool))).gone).toEqual([file]);
    expect((await harbour(take(part, tool), give(part))).gone).toEqual([]);
  });

  test('leaves a tool with its entries, and its copy moves to where that tool does not look', async () => {
    const { project } = await harbour(take('harbour', 'claude-code'));
    expect(project.exists('.claude')).toBe(false);
    expect(project.read('.codex/config.toml')).toContain('.agents/plugins/harbour');
  });
});

test("a baseline's tools hold, the team can only add to `exclude_from`, and not for a required skill", async () => {
  const repo = sandbox();
  const house = repo.at('../house');
  house.write({
    ...skills('aa', 'x', 'y'),
    ...skills('bb', 'z'),
    [FILE]: 'tools = ["claude-code", "codex"]\n[sources]\naa = "./aa"\nbb = { from = "./bb", tools = ["codex"] }\n',
    '_bmad/custom/config.toml': '[policy]\nrequire = ["z"]\n',
  });
  house.git('init -q -b main');
  house.ok('install');
  house.commit();
  repo.ok(`add ${house.url} --extend`);
  const hint = /`bmad (install .*)` takes that back/.exec(repo.ok('remove aa --tools codex').stdout)[1];
  expect(entriesOf(repo)).toBe('aa = { exclude_from = { codex = ["aa:*"] } }');
  expect(skillsOf(repo)).toBe('x y | z');
  expect(repo.ok('list --json').json.skills.map(({ tools }) => tools.join())).toEqual([
    'claude-code',
    'claude-code',
    'codex',
  ]);
  expect(repo.ok('status').stdout).toContain('codex without x, y');
  repo.ok('doctor');
  repo.ok(hint);
  expect(skillsOf(repo)).toBe('x y | x y z');
  repo.write({ [FILE]: `${repo.read(FILE)}bb = { exclude_from = { codex = ["z"] } }\n` });
  expect(repo.bmad('install').stderr).toContain('requires the skill z, which codex would not get');
});

describe('a path as a tool', () => {
  test('gets the skills beside what is there, and is removed like any tool', async () => {
    const project = plannedProject({ ...SOURCES, ...skills('ai/prompts', 'mine') });
    await project.play(add('aa', { tools: ['claude-code', 'ai\\prompts/'] }), take('y', './ai/prompts'));
    expect(project.read(FILE)).toContain('tools = ["./ai/prompts", "claude-code"]');
    expect(namesIn(project, 'ai/prompts')).toBe('mine x');
    await expectSettled(project);
    await project.play({ removeTools: ['./ai/prompts'] });
    expect(namesIn(project, 'ai/prompts')).toBe('mine');
  });

  test.each([
    '.',
    './',
    '../out',
    '/abs',
    '~/x',
    'C:\\x',
    './.git/x',
    './_bmad/x',
    './.claude',
    './.claude/skills/x',
    './aa',
  ])('%s is refused', async (tool) => {
    const project = plannedProject(SOURCES);
    const before = project.snapshot();
    await expect(project.play(add('aa', { tools: [tool] }))).rejects.toHaveProperty('diagnostic.hint');
    expect(project.snapshot()).toEqual(before);
  });

  test.each([
    ['a folder that only the lock names', 'own', 'own/x/SKILL.md', []],
    ['a folder that is no skill', 'src', 'src/x/SKILL.md.ts', ['./src']],
    ['a loose file', 'src', 'src/main.ts', ['./src']],
  ])('an edited lock cannot claim %s', async (_, folder, file, tools) => {
    const project = plannedProject({ ...SOURCES, [file]: skillText('z', 'From bb.') });
    const { lock } = await project.play(add('bb', { tools: ['codex', ...tools] }));
    const edited = JSON.parse(project.read('_bmad/bmad.lock'));
    edited.tools.push(`./${folder}`);
    edited.files[file] = lock.files['.agents/skills/z/SKILL.md'];
    await project.play(write({ '_bmad/bmad.lock': JSON.stringify(edited) }), { force: true });
    expect(project.exists(file)).toBe(true);
    expect(codes(project.warnings)).toContain('doubtful-claim');
  });
});
