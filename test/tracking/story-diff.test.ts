import { expect, test } from 'vitest';
import { plannedProject, SPRINT, storyPath } from './planned-project.js';

const READY = 'format: 1\nstories:\n  story-1.1: ready-for-dev\n  story-1.2: backlog\n  story-2.1: ready-for-dev\n';
const FILES = { [SPRINT]: READY, [storyPath('1.1')]: 'x', [storyPath('2.1')]: 'x', 'old.js': 'old\n' };

const changes = (project, id) =>
  project.ok(`sprint diff ${id} --stat --json`).json.files.map(({ change, file }) => `${change} ${file}`);

function buildTwoStories(project) {
  project.ok('sprint set 1.1 in-progress');
  project.write({ 'a.js': 'one\n', '.gitignore': 'secret\n', secret: 'x', [storyPath('1.1')]: 'y' });
  project.ok('sprint set 1.1 review');
  project.ok('sprint set 2.1 in-progress');
  project.write({ 'a.js': 'one\ntwo\n', 'größe [1].js': 'b\n' }).remove('old.js');
  expect(changes(project, '1.1')).toEqual(['added .gitignore', 'added a.js']);
  expect(changes(project, '2.1')).toEqual(['changed a.js', 'added größe [1].js', 'deleted old.js']);
  expect(project.ok('sprint diff 2.1 a.js').stdout).toMatch(/^diff --git a\/a\.js b\/a\.js\n.*\n one\n\+two\n$/s);
}

test('each story has a diff of its own with nothing committed, and the repository keeps every byte', () => {
  const project = plannedProject(FILES);
  project.git('init -q');
  project.commit();
  const before = project.snapshot('.git');
  buildTwoStories(project);
  expect(project.snapshot('.git')).toEqual(before);
  expect(project.git('status --porcelain')).not.toContain('.state');

  expect(project.bmad('sprint diff 1.1 ../other').stderr).toContain('outside the project');
  project.ok('sprint set 1.1 in-progress');
  expect(project.ok('sprint diff 1.1').stderr).toContain('work on 2.1 began in the meantime');
});

test('a project in a folder of its repository has diffs of its own files', () => {
  const outer = plannedProject();
  outer.git('init -q');
  const inner = plannedProject(FILES);
  outer.write(Object.fromEntries(inner.files().map((file) => [`app/${file}`, inner.read(file)])));
  buildTwoStories(outer.at('app'));
});

test('a story that began with no repository keeps its diff when it makes one', () => {
  const project = plannedProject(FILES);
  project.ok('sprint set 1.1 in-progress');
  project.write({ 'a.js': 'a\n', 'node_modules/x/index.js': 'x' });
  expect(changes(project, '1.1')).toEqual(['added a.js']);
  project.remove('node_modules');
  project.git('init -q');
  project.commit();
  expect(changes(project, '1.1')).toEqual(['added a.js']);
  expect(project.bmad('sprint diff 2.1 --json').json.error.code).toBe('no-story-start');
});

test('without git a story starts all the same', () => {
  const project = plannedProject(FILES);
  const { stderr, stdout } = project.ok('sprint set 1.1 in-progress', { env: { PATH: '' } });
  expect([stderr, stdout]).toEqual([
    expect.stringContaining('git is not installed'),
    expect.stringContaining('is in-'),
  ]);
});
