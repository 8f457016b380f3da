import { describe, expect, test } from 'vitest';
import { filesHolding } from '../support/modules.js';
import { diverge, teamProject } from '../support/team.js';
import { HAS_TERMINAL, terminal } from '../support/terminal.js';

const merge = (project) => project.run('git', ['merge', '--no-edit', 'topic']);
const answersOf = (project) => project.ok('config --key modules.kit').json['modules.kit'];

test('unrelated changes merge in git alone, and leave an install nothing to commit', () => {
  const { copy } = teamProject();
  for (const [ours, theirs] of [
    ['add sources/alpha', 'add sources/shelf --skill shelf-b'],
    ['remove kit-a', 'remove shelf'],
    ['config set kit.tone=dry', 'add sources/alpha'],
  ]) {
    const project = copy();
    diverge(project, [ours], [theirs]);
    expect([ours, merge(project).code]).toEqual([ours, 0]);
    expect(project.bmad('doctor --json --ignore program-missing').json.findings).toEqual([]);
    project.ok('install');
    expect(project.git('status --porcelain')).toBe('');
  }
});

test.each([
  ['add sources/alpha', 'add sources/beta', /alpha = .*\nbeta = /],
  ['add sources/shelf --skill shelf-c', 'add sources/shelf --skill shelf-b', /\["shelf-a", "shelf-c", "shelf-b"\]/],
  ['add sources/shelf', 'add sources/shelf --skill shelf-b', /^shelf = "\.\/sources\/shelf"$/m],
  ['remove kit-a', 'remove kit-c', /exclude = \["kit-a", "kit-c"\]/],
])('`%s` and `%s` conflict in the project file, and an install keeps both', (ours, theirs, merged) => {
  const { project } = teamProject();
  project.append('_bmad/bmad.toml', '# Ours to keep.\n');
  project.commit();
  diverge(project, [ours], [theirs]);
  expect(merge(project).stdout).toContain('Merge conflict in _bmad/bmad.toml');
  project.ok('install');
  expect(project.read('_bmad/bmad.toml')).toMatch(merged);
  expect(project.read('_bmad/bmad.toml')).toContain('# Ours to keep.');
  expect(project.bmad('doctor --json --ignore program-missing').json.findings).toEqual([]);
});

describe('two answers to one question', () => {
  function disputed() {
    const { project } = teamProject();
    diverge(project, ['config set kit.tone=dry', 'add sources/extra'], ['config set kit.tone=warm kit.depth=deep']);
    expect(merge(project).code).toBe(1);
    return project;
  }

  test('stop the run until one is chosen, and all else is kept', () => {
    const project = disputed();
    const before = project.snapshot();
    expect(project.bmad('install')).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/disagree: kit\.tone is "dry" \(ours\) or "warm" \(theirs\)\n.*--prefer/),
    });
    expect(project.bmad('install --frozen').stderr).toContain('Run `bmad install`');
    expect(project.snapshot()).toEqual(before);

    project.ok('install --set kit.tone=third');
    expect(answersOf(project)).toEqual({ tone: 'third', depth: 'deep' });
    expect(project.exists('.claude/skills/extra-a')).toBe(true);
    project.ok('rollback');
    expect(project.snapshot()).toEqual(before);
  });

  test('may be settled by hand, and in a checkout with CRLF whose conflict was committed', () => {
    const project = disputed();
    const config = project.read('_bmad/config.toml');
    project.write({ '_bmad/config.toml': config.replace(/<{7}[\s\S]*>{7}.*\n/, 'tone = "mine"\ndepth = "deep"\n') });
    project.commit();
    project.git('clone -q -c core.autocrlf=true . ../clone');
    const clone = project.at('../clone');
    clone.ok('install');
    expect(answersOf(clone)).toEqual({ tone: 'mine', depth: 'deep' });
    expect(filesHolding(clone, '<<<<<<< HEAD')).toEqual([]);
  });

  test.runIf(HAS_TERMINAL)('are the only thing that a terminal asks about', async () => {
    const project = disputed();
    const screen = terminal(project, 'install');
    await screen.answer('The two sides disagree on kit.tone', 'Down');
    await screen.answer('Go ahead?');
    expect(await screen.exitCode()).toBe(0);
    expect(answersOf(project)).toEqual({ tone: 'warm', depth: 'deep' });
  });
});

test('two pins are a disagreement; the files follow the choice, and a hand edit in them is saved', () => {
  const { project } = teamProject();
  const edit = () => project.append('.claude/skills/kit-b/SKILL.md', 'Mine.\n');
  diverge(project, ['install --pin kit=r2', edit], ['install --pin kit=r3']);
  merge(project);
  expect(project.bmad('install').stderr).toMatch(/kit is \S+#r2 .*\(ours\) or \S+#r3/);
  const { files } = project.ok('install --prefer ours --json').json;
  expect(filesHolding(project, 'Release 3', '.claude')).toEqual([]);
  expect(project.files('.claude/skills/kit-a')).toEqual(['SKILL.md', 'since-1.md', 'since-2.md']);
  const saved = files.filter(({ backup }) => backup);
  expect(saved.map(({ path }) => path)).toEqual(['.claude/skills/kit-b/SKILL.md']);
  expect(project.read(saved[0].backup)).toContain('Mine.');
});

test('skills that both sides customized are made again from the merged overrides', () => {
  const { project } = teamProject();
  const file = '_bmad/custom/kit-a.toml';
  const appending = (text) => () => {
    project.write({ [file]: `[skill]\nappend = ["${text}"]\n` });
    project.ok('install');
  };
  diverge(project, [appending('Ours.')], [appending('Theirs.')]);
  merge(project);
  expect(project.bmad('install').stderr).toMatch(/kit-a\.toml:2: .*conflict markers/);
  project.write({ [file]: '[skill]\nappend = ["Ours.", "Theirs."]\n' });
  project.ok('install');
  expect(project.read('.claude/skills/kit-a/SKILL.md')).toMatch(/Release 1\.\s+Ours\.\s+Theirs\.\s*$/);
  expect(project.exists('_bmad/backups')).toBe(false);
  project.ok('doctor --ignore program-missing');
});

test("a tool's folder follows what the other branch did to the skills", () => {
  const { project, release } = teamProject();
  release(2);
  diverge(project, ['update kit', 'remove old'], ['install --tools cline']);
  merge(project);
  expect(project.ok('install --json').json.kept).toEqual([]);
  expect(project.snapshot('.cline/skills')).toEqual(project.snapshot('.claude/skills'));

  project.commit();
  project.git('branch -D topic');
  diverge(project, ['remove --tools cline'], ['add sources/alpha']);
  project.remove('_bmad/.state');
  expect(merge(project).code).toBe(0);
  project.ok('install');
  expect(project.exists('.cline')).toBe(false);
});
