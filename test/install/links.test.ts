import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import path from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { carryOut } from '../../src/change/apply/carry-out.js';
import { planRollback } from '../../src/change/plan-rollback.js';
import { findChangedSources } from '../../src/install/gather/find-changed-sources.js';
import { inspectInstall } from '../../src/install/inspect/inspect-install.js';
import { readAllRecords, readRecords } from '../../src/project/records.js';
import { kit } from '../plugins/kit.js';
import { CHECKOUT, sandbox, skillText } from '../support/sandbox.js';
import { plannedProject, skills } from './planner.js';

const [FILE, LOCK] = ['_bmad/bmad.toml', '_bmad/bmad.lock'];
const SOURCES = { ...skills('ours', 'x', 'y'), 'ours/x/docs/more.md': 'More.\n', ...skills('bb', 'z') };
const RULE = '[skill]\nappend = ["Rule."]\n';
const add = (source, choices = {}) => ({ sources: [`./${source}`], tools: ['claude-code', 'codex'], ...choices });
const link = add('ours', { link: true });
const write = (files) => (project) => project.write(files);
const remove = (name) => (project) => project.remove(name);
const ignore = () => {};
const codes = (diagnostics) => diagnostics.map(({ code }) => code);
const driftOf = ({ place }) => inspectInstall({ ...place }, readRecords({ ...place }, ignore), ignore);
const rollBack = ({ place }) =>
  carryOut({ ...place }, () => planRollback({ ...place }), { warn: ignore, command: 'rollback' });

/** The names in a folder, each link with an @ after it. */
const outline = (project, folder = '.claude/skills') =>
  (project.exists(folder) ? fs.readdirSync(project.path(folder), { withFileTypes: true }) : [])
    .map((entry) => entry.name + (entry.isSymbolicLink() ? '@' : ''))
    .join(' ');

async function expectSettled(project) {
  expect(driftOf(project)).toEqual({ missing: [], edited: [], outdated: [] });
  expect((await project.plan({ frozen: true })).plan.changes).toEqual([]);
  expect((await project.plan()).plan.changes).toEqual([]);
}

function forbidLinks() {
  const refuse = () => {
    throw Object.assign(new Error('EPERM'), { code: 'EPERM', syscall: 'symlink' });
  };
  const spy = vi.spyOn(fs, 'symlinkSync').mockImplementation(refuse);
  const allow = () => {
    spy.mockRestore();
    syncBuiltinESMExports();
  };
  syncBuiltinESMExports();
  onTestFinished(allow);
  return allow;
}

test('each skill is a relative link, and an edit needs no run', async () => {
  const project = plannedProject(SOURCES);
  await project.play({ ...link, core: undefined });
  expect(project.read(FILE)).toContain('ours = { from = "./ours", link = true }');
  expect(fs.readlinkSync(project.path('.agents/skills/x')).replaceAll('\\', '/')).toBe('../../ours/x');
  project.write({ 'ours/x/SKILL.md': skillText('x', 'Edited.'), 'ours/x/new.md': '' });
  expect(project.read('.claude/skills/x/SKILL.md')).toContain('Edited.');
  expect(await findChangedSources(project.place, readRecords(project.place, ignore).lock)).toEqual([]);
  await expectSettled(project);
});

const overridden = write({ '_bmad/custom/x.toml': RULE });
const personal = write({ '_bmad/custom/x.user.toml': RULE });

describe.each([
  ['copies become links', [add('ours')], link, 'x@ y@'],
  ['links become copies', [link], add('ours', { link: false }), 'x y'],
  ['an override makes a copy', [link, overridden], {}, 'x y@'],
  ['it is a link again without it', [overridden, link, remove('_bmad/custom/x.toml')], {}, 'x@ y@'],
  ['personal text makes a copy', [link, personal], {}, 'x y@'],
  ['it is a link again without that', [personal, link, remove('_bmad/custom/x.user.toml')], {}, 'x@ y@'],
  ['a new name makes a copy', [link], { renames: [['x', 'n']] }, 'n y@'],
  ['another source takes the name', [link, write(skills('cc', 'x')), { remove: ['x'] }], add('cc'), 'x y@'],
  ['a skill goes', [link], { remove: ['x'] }, 'y@'],
  ['one tool loses it', [link], { withhold: { names: ['x'], tools: ['claude-code'] } }, 'y@'],
  ['the entry goes in a clone', [link, add('bb'), remove('_bmad/.state')], { remove: ['ours'] }, 'z'],
  ['a missing link is restored', [link, remove('.claude/skills/x')], {}, 'x@ y@'],
  ['all is uninstalled', [link], { uninstall: true }, ''],
  ['the skills are kept', [link], { uninstall: true, keepSkills: true }, 'x@ y@'],
])('%s', (_, steps, request, expected) => {
  test('with nothing written through a link, and rollback takes it back', async () => {
    const project = plannedProject(SOURCES);
    const originals = project.snapshot('ours');
    await project.play(...steps);
    const before = project.snapshot();
    const options = { warn: ignore, command: request.uninstall ? 'uninstall' : 'install' };
    const { plan } = await carryOut({ ...project.place }, (snapshot) => project.plan(request, snapshot), options);
    expect(outline(project)).toBe(expected);
    expect(plan.changes.filter(({ backup }) => backup)).toEqual([]);
    expect(project.snapshot('ours')).toEqual(originals);
    if (!request.uninstall) await expectSettled(project);
    await rollBack(project);
    expect(project.snapshot()).toEqual(before);
  });
});

test('personal text is in the copy, and not in the lock', async () => {
  const project = plannedProject(SOURCES);
  await project.play(link);
  const lock = project.read(LOCK);
  await project.play(personal, {});
  expect(project.files('.claude/skills/x')).toEqual(['SKILL.md', 'docs/more.md']);
  expect(project.read('.claude/skills/x/SKILL.md')).toContain('Rule.');
  expect(project.read(LOCK)).toBe(lock);
  project.write({ 'ours/x/SKILL.md': skillText('x', 'Edited.') });
  expect(driftOf(project).outdated).toContain('.claude/skills/x/SKILL.md');
});

test('an edit of a copy is saved before a link takes its place, and a file of your own stops that', async () => {
  const project = plannedProject(SOURCES);
  await project.play(add('ours'), write({ '.claude/skills/x/SKILL.md': 'Mine.', '.claude/skills/y/own.md': 'Own.' }));
  await expect(project.play(link)).rejects.toMatchObject({ code: 'in-the-way' });
  const { plan } = await project.play({ ...link, force: true });
  expect(plan.changes.flatMap(({ backup }) => (backup ? project.read(backup) : [])).sort()).toEqual(['Mine.', 'Own.']);
  expect(outline(project)).toBe('x@ y@');
});

test.each([
  ['is broken', write({ 'ours/x/SKILL.md': '---\nname: [\n---\n' })],
  ['has lost its whole folder', remove('ours')],
])('a skill that %s keeps its link', async (_, change) => {
  const project = plannedProject(SOURCES);
  await project.play(link, change, {}, {});
  expect(outline(project)).toBe('x@ y@');
});

test('doctor reports a link that leads nowhere, and a linked skill has no patch', () => {
  const project = sandbox(SOURCES);
  project.ok('add ./ours --link --no-core --tools claude-code');
  expect(project.ok('diff x --patch').stderr).not.toContain('warning');
  fs.renameSync(project.path('ours/x'), project.path('ours/moved'));
  expect(codes(project.bmad('doctor --json').json.findings)).toContain('link-broken');
  project.ok('install');
  project.ok('doctor');
});

test('where links cannot be made there are copies, under the same lock', async () => {
  const [project, other] = [plannedProject(SOURCES), plannedProject(SOURCES)];
  await other.play(link);
  const allow = forbidLinks();
  expect(codes((await project.play(link)).notes)).toContain('links-copied');
  expect(project.snapshot('.claude/skills')).toEqual(project.snapshot('ours'));
  expect(project.read(LOCK)).toBe(other.read(LOCK));
  await expectSettled(project);
  project.write({ 'ours/x/docs/more.md': 'Edited.' });
  expect(driftOf(project).outdated).toContain('.claude/skills/x/docs/more.md');
  expect((await project.play({ frozen: true })).notes).toEqual([]);
  expect(project.read('.claude/skills/x/docs/more.md')).toBe('Edited.');
  allow();
  await project.play(remove('_bmad/.state'), {});
  expect(outline(project)).toBe('x@ y@');
});

test.each([
  ['links', false, 'x@ y@'],
  ['copies', true, 'x y'],
])('the plain files that git makes of links become %s', async (_, isForbidden, expected) => {
  const project = plannedProject(SOURCES);
  await project.play(link, remove('_bmad/.state'), remove('.claude'), remove('.agents'));
  project.write({ '.claude/skills/x': '../../ours/x', '.claude/skills/y': '../../ours/y' });
  if (isForbidden) forbidLinks();
  expect(driftOf(project)).toMatchObject({ edited: [], outdated: ['.claude/skills/x', '.claude/skills/y'] });
  const { plan } = await project.play({ frozen: true });
  expect(plan.changes.filter(({ backup }) => backup)).toEqual([]);
  expect(outline(project)).toBe(expected);
  await expectSettled(project);
});

describe("a tool's own folder", () => {
  const own = add('.claude/skills', { link: true });
  const project = () => plannedProject({ ...SOURCES, ...skills('.claude/skills', 'mine'), ...kit() });

  test('is linked for the other tools, and what bmad installs there is no part of it', async () => {
    const repo = project();
    await expect(repo.play(add('.claude/skills'))).rejects.toHaveProperty(
      'diagnostic.hint',
      expect.stringContaining('--link'),
    );
    await repo.play(add('bb'), link, own, add('kit', { whole: true }), write(skills('.claude/skills', 'next')));
    const { lock } = await repo.play({ refresh: true });
    expect(lock.modules.find(({ source }) => source === './.claude/skills').skills).toEqual(['mine', 'next']);
    expect(outline(repo, '.agents/skills')).toBe('dock harbour honk mine@ moor next@ x@ y@ z');
    expect(repo.warnings).toEqual([]);
    await expectSettled(repo);
    await repo.play({ uninstall: true });
    expect(repo.files('.claude')).toEqual(['skills/mine/SKILL.md', 'skills/next/SKILL.md']);
  });

  test('keeps its original under an override and a new name, and says so', async () => {
    const repo = project();
    const original = repo.snapshot('.claude');
    await repo.play(own, write({ '_bmad/custom/mine.toml': RULE }), {});
    expect(repo.read('.agents/skills/mine/SKILL.md')).toContain('Rule.');
    expect(codes(repo.warnings)).toContain('original-not-overridden');
    expect(codes((await repo.play({ renames: [['mine', 'n']] })).notes)).toContain('shared-folder');
    await expectSettled(repo);
    expect(repo.snapshot('.claude')).toEqual(original);
  });

  test('may become a link to the source, where the copies were', async () => {
    const repo = plannedProject(SOURCES);
    const originals = repo.snapshot('ours');
    await repo.play(add('ours'), remove('.claude/skills'));
    fs.symlinkSync('../ours', repo.path('.claude/skills'), 'dir');
    await repo.play(link);
    expect(outline(repo, '.agents/skills')).toBe('x@ y@');
    await repo.play({ uninstall: true });
    expect(repo.snapshot('ours')).toEqual(originals);
  });
});

test.each([
  ['a folder outside the project', { sources: ['../out'], link: true }],
  ['a whole plugin', add('kit', { link: true, whole: true })],
])('%s cannot be linked', async (_, request) => {
  const project = plannedProject({ ...skills('../out', 'x'), ...kit() });
  await expect(project.play(request)).rejects.toMatchObject({ code: 'cannot-link' });
});

test('in git: a clone without links is mended, and personal text needs an ignored link', () => {
  const repo = sandbox(SOURCES);
  repo.git('init -q -b main');
  repo.ok('add ./ours --link --no-core --tools claude-code');
  repo.commit();
  const clone = repo.at('../clone');
  repo.git(['clone', '-q', '-c', 'core.symlinks=false', '.', clone.root]);
  expect(clone.bmad('doctor --json').json.findings.map(({ code }) => code)).toContain('file-outdated');
  clone.ok('doctor --fix');
  expect(outline(clone)).toBe('x@ y@');
  expect(clone.git('status --porcelain')).toBe('');

  repo.write({ '_bmad/custom/x.user.toml': RULE });
  expect(repo.ok('install').stderr).toContain('git does not ignore .claude/skills/x');
  expect(repo.git('status --porcelain')).toBe('');
  repo.git('rm -q -r --cached .claude');
  repo.write({ '.gitignore': '.claude/skills/\n' }).ok('install');
  expect(outline(repo)).toBe('x y@');
  repo.ok('doctor');
  repo.ok('customize y --add skill.append=Ours.');
  expect(repo.read('.claude/skills/y/SKILL.md')).toContain('Ours.');
  expect(repo.git('status --porcelain ours')).toBe('');
});

test('a run that turns a link into a copy and a copy into a link can be killed at any write', () => {
  const start = sandbox({ ...SOURCES, 'ours/y/docs/more.md': 'More.\n', '_bmad/custom/y.toml': RULE });
  start.ok('add ./ours --link --no-core --tools claude-code');
  start.remove('_bmad/custom/y.toml');
  start.write({ '_bmad/custom/x.toml': RULE });
  const hook = JSON.stringify(path.join(CHECKOUT, 'test/support/inject-fault.cjs'));
  function installWith(fault) {
    const copy = start.at(`../${fault.replace(' ', '-')}/project`);
    fs.cpSync(start.root, copy.root, { recursive: true, verbatimSymlinks: true });
    return { copy, ...copy.bmad('install', { env: { FAULT: fault, NODE_OPTIONS: `--require ${hook}` } }) };
  }
  const whole = installWith('count 0');
  const states = { 'x@ y': start.snapshot(), 'x y@': whole.copy.snapshot() };
  const seen = new Set();
  for (let n = 1; n <= Number(/writes: (\d+)/.exec(whole.stderr)[1]); n++) {
    const { copy } = installWith(`SIGKILL ${n}`);
    expect(copy.snapshot('ours')).toEqual(start.snapshot('ours'));
    copy.ok('status');
    expect(copy.snapshot(), `killed at write ${n}`).toEqual(states[outline(copy)]);
    seen.add(outline(copy));
  }
  expect([...seen]).toEqual(Object.keys(states));
});

describe('beside the user layer', () => {
  const mine = (request) => ({ ...request, user: true });
  const commit = (project) => project.commit();
  const take = (name, tool) => ({ withhold: { names: [name], tools: [tool] } });

  async function expectUnseen(project) {
    await project.play({});
    expect(project.git('status --porcelain')).toBe('');
    expect(inspectInstall({ ...project.place }, readAllRecords({ ...project.place }, ignore), ignore)).toEqual({
      missing: [],
      edited: [],
      outdated: [],
    });
    expect((await project.plan()).plan.changes).toEqual([]);
  }

  test("a person's own links and tools show in no status, and follow the team's entries", async () => {
    const project = plannedProject(SOURCES);
    await project.play(link, take('x', 'codex'), commit);
    await project.play(mine(add('bb', { link: true, tools: ['./own/skills'] })), take('z', 'codex'));
    expect(['own/skills', '.claude/skills', '.agents/skills'].map((folder) => outline(project, folder))).toEqual([
      'x@ y@ z@',
      'x@ y@ z@',
      'y@',
    ]);
    await expectUnseen(project);
    await project.play({ include: ['z'], tools: ['codex'] });
    expect(outline(project, '.agents/skills')).toBe('y@ z@');
    await expect(project.play(mine(take('y', 'codex')))).rejects.toMatchObject({ code: 'not-personal' });
    await project.play(mine({ remove: ['bb'], removeTools: ['./own/skills'] }));
    expect([outline(project), outline(project, 'own/skills')]).toEqual(['x@ y@', '']);
    await expectUnseen(project);
    expect(project.snapshot()).toMatchObject(SOURCES);
  });

  test('`gitignore = true` covers a link, so it can be taken away or hold personal text', async () => {
    const project = plannedProject({ ...SOURCES, [FILE]: 'gitignore = true\ntools = []\n[sources]\n' });
    await project.play(link, commit, mine({ remove: ['y'] }));
    expect(project.git('ls-files .claude')).not.toContain('skills/x');
    expect(outline(project)).toBe('.gitattributes .gitignore x@');
    await expectUnseen(project);
    await project.play(personal, {});
    expect(project.read('.claude/skills/x/SKILL.md')).toContain('Rule.');
    await expectUnseen(project);
  });
});
