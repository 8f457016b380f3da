import { expect, test } from 'vitest';
import { kit, TOOLS } from '../plugins/kit.js';
import { sandbox, skillText } from '../support/sandbox.js';
import { plannedProject, skills } from './planner.js';

const FILE = '_bmad/bmad.toml';
const switchTo = (value) => (project) =>
  project.write({ [FILE]: `gitignore = ${value}\n${project.read(FILE).replace(/^gitignore.*\n/, '')}` });
const trackedOf = (project) => project.git('ls-files').split('\n');

test('a project switches it on, a clone gets everything back, and switching it off restores each byte', () => {
  const project = sandbox({ ...skills('aa', 'x'), ...skills('.claude/skills', 'own') });
  project.ok('add ./aa --tools claude-code,opencode');
  const first = project.commit();
  const installed = Object.keys(project.lock().files);
  switchTo(true)(project);
  const [{ code, hint }] = project.ok('install --json').json.warnings;
  expect(code).toBe('installed-file-tracked');
  expect(project.bmad('doctor --json').json.findings).toMatchObject([{ code }]);
  project.git(hint.split('run: git ')[1]);
  project.write({ '.claude/skills/new/SKILL.md': skillText('new') }).commit();
  project.ok('doctor');
  const tracked = trackedOf(project);
  expect(tracked.filter((name) => installed.includes(name) || /^_bmad\/(_config|scripts|core)\//.test(name))).toEqual(
    [],
  );
  expect(tracked).toEqual(
    expect.arrayContaining(['.claude/skills/own/SKILL.md', '.claude/skills/new/SKILL.md', '_bmad/config.toml']),
  );

  project.git('clone -q . ../clone');
  const clone = project.at('../clone');
  clone.ok('install --frozen');
  expect(clone.snapshot()).toEqual(project.snapshot());
  expect(clone.git('status --porcelain')).toBe('');

  project.git(`checkout ${first} -- ${FILE}`);
  project.remove('.claude/skills/new');
  project.ok('install');
  project.commit();
  expect(project.git(`diff --stat ${first}`)).toBe('');
});

test("it covers a whole plugin's files, and holds against a rule that would let some back in", async () => {
  const project = plannedProject({ ...kit(), '.gitignore': 'hooks/\n!.claude/**\n' });
  const { lock } = await project.play({ sources: ['./kit'], whole: true, tools: TOOLS }, switchTo(true), {});
  project.commit();
  expect(trackedOf(project).filter((name) => lock.files[name])).toEqual([]);
});

test('personal text comes in the run that switches it on, and goes in the one that switches it off', async () => {
  const project = plannedProject({ ...skills('aa', 'x'), '_bmad/custom/x.user.toml': '[skill]\nappend = ["Mine."]\n' });
  project.git('init -q');
  await project.play({ sources: ['./aa'] }, switchTo(true), {});
  expect(project.read('.claude/skills/x/SKILL.md')).toContain('Mine.');
  await project.play(switchTo(false), {});
  expect(project.read('.claude/skills/x/SKILL.md')).not.toContain('Mine.');
  expect(project.files('.claude/skills')).toEqual(['x/SKILL.md']);
});

test('two branches that each add a skill merge', () => {
  const project = sandbox({ ...skills('aa', 'x'), ...skills('bb', 'y'), ...skills('cc', 'z') });
  project.write({ [FILE]: 'gitignore = true\ntools = ["claude-code"]\n[sources]\naa = "./aa"\n' }).ok('install');
  project.commit();
  for (const [branch, source] of [
    ['-b topic', './bb'],
    ['main', './cc'],
  ]) {
    project.git(`checkout -q ${branch}`);
    project.ok(['add', source]);
    project.commit();
  }
  project.run('git', ['merge', 'topic']);
  project.ok('install');
  project.commit();
  expect(project.files('.claude/skills').filter((name) => name.includes('/'))).toHaveLength(3);
  expect(trackedOf(project).filter((name) => name.startsWith('.claude'))).toEqual([
    '.claude/skills/.gitattributes',
    '.claude/skills/.gitignore',
  ]);
  expect(project.read('.claude/skills/.gitignore')).not.toContain('<<<');
});
