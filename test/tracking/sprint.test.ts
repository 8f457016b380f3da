import fs from 'node:fs';
import { expect, test } from 'vitest';
import { EPICS, plannedProject, SPRINT, storyPath, THREE_STORIES } from './planned-project.js';

const sprintOf = (statuses) =>
  `format: 1\nstories:\n${Object.entries(statuses)
    .map(([id, status]) => `  story-${id}: ${status}\n`)
    .join('')}`;
const statuses = (project) =>
  project.ok('sprint status --json').json.stories.map(({ id, status }) => `${id} ${status}`);
const refusal = (project, args) => project.bmad(`${args} --json`).json.error;

test('plan writes every story as backlog, and a second run touches nothing', () => {
  const project = plannedProject();
  expect(project.ok('sprint plan --json').json).toMatchObject({ file: SPRINT, added: ['1.1', '1.2', '2.1'] });
  expect(project.read(SPRINT)).toContain(
    'format: 1\nstories:\n  story-1.1:\n    title: List tools\n    status: backlog\n',
  );
  const written = fs.statSync(project.path(SPRINT)).mtimeMs;
  expect(project.ok('sprint plan').stdout).toContain('3 in all, none added');
  expect(fs.statSync(project.path(SPRINT)).mtimeMs).toBe(written);
  expect(project.files('_bmad-output/implementation-artifacts')).toEqual(['sprint-status.yaml']);
});

test('a refresh keeps order, comments, extra keys and stories added by hand', () => {
  const byHand = `format: 1
# Goal: returns first
stories:
  story-2.1:
    title: Return a tool
    status: In Progress # Sam has it
    points: 3
  1.10: backlog
  story-1.1:
    title: Old name
    status: done
`;
  const project = plannedProject({ [SPRINT]: byHand });
  const { json, stderr } = project.ok('sprint plan --json');
  expect(json).toMatchObject({ added: ['1.2'], unplanned: ['1.10'], retitled: [{ id: '1.1', from: 'Old name' }] });
  expect(stderr).toContain('If stories were renumbered');
  const added = '  story-1.2:\n    title: Reserve a day\n    status: backlog\n';
  expect(project.read(SPRINT)).toBe(byHand.replace('Old name', 'List tools') + added);
  project.ok('sprint set 2.1 review --force');
  expect(project.read(SPRINT)).toContain('    status: review # Sam has it\n    points: 3\n');
});

test('plan reads shards, remembers --epics, and keeps the statuses of bmad-method', () => {
  const project = plannedProject({
    'plan/epic-10.md': '# Story 10.1: Late',
    'plan/epic-2.md': '# Story 2.1: Early',
    [SPRINT]: 'development_status:\n  epic-2: done\n  2-1-early: done\n',
  });
  project.ok('sprint plan --epics plan');
  project.ok('sprint plan');
  expect(statuses(project)).toEqual(['2.1 done', '10.1 backlog']);
  expect(project.read(SPRINT)).toContain('2-1-early: done');
});

test('a story reaches done only through its file, approval, its dependencies and ticked boxes', () => {
  const project = plannedProject({ [SPRINT]: sprintOf({ 1.1: 'review', 1.2: 'backlog', 2.1: 'backlog' }) });
  expect(refusal(project, 'sprint set 1.2 drafted').code).toBe('no-story-file');
  project.write({ [storyPath('1.2')]: '---\nstatus: draft\n---\n' });
  expect(refusal(project, 'sprint set 1.2 drafted').message).toContain('a draft');
  project.write({ [storyPath('1.2')]: '# Story\n\n```\n- [ ] example\n```\n- [x] AC1\n- [ ] AC2\n' });
  project.ok('sprint set 1.2 drafted');
  expect(refusal(project, 'sprint set 1.2 in-progress').code).toBe('illegal-move');
  project.ok('sprint set story-1-2 ready_for_dev');
  expect(refusal(project, 'sprint set 1.2 in-progress').code).toBe('unmet-dependency');
  project.ok('sprint set 1.1 done --force');
  project.ok('sprint set 1.2 in-progress');
  expect(refusal(project, 'sprint set 1.2 review')).toMatchObject({ code: 'open-items', line: 7 });
  project.write({ [storyPath('1.2')]: '- [x] AC2\n' });
  project.ok('sprint set 1.2 review');
  expect(project.ok('sprint set 1.2 done --json').json).toEqual({ id: '1.2', from: 'review', to: 'done' });
});

test('blocking needs a reason and is no way round approval', () => {
  const project = plannedProject({ [SPRINT]: sprintOf({ 1.1: 'drafted # mine' }), [storyPath('1.1')]: '# Story' });
  expect(refusal(project, 'sprint set 1.1 blocked').code).toBe('no-reason');
  project.ok(['sprint', 'set', '1.1', 'blocked', '--note', 'key: from "ops"']);
  expect(project.ok('sprint show 1.1 --json').json.story.note).toBe('key: from "ops"');
  expect(refusal(project, 'sprint set 1.1 in-progress').code).toBe('illegal-move');
  project.ok('sprint set 1.1 drafted');
  expect(project.read(SPRINT)).toBe('format: 1\nstories:\n  story-1.1:\n    status: drafted # mine\n');
});

test.each([
  [['backlog', 'backlog', 'backlog'], '', { story: { id: '1.1', skill: 'bmad-create-story', covers: ['FR1'] } }],
  [['in-progress', 'backlog', 'review'], '', { story: { id: '2.1', skill: 'bmad-code-review' } }],
  [['in-progress', 'backlog', 'review'], ' --status in-progress', { story: { id: '1.1', skill: 'bmad-dev-story' } }],
  [['blocked', 'ready-for-dev', 'backlog'], '', { story: { id: '2.1' }, held: [{ id: '1.1' }, { id: '1.2' }] }],
  [['blocked', 'backlog', 'done'], '', { story: null, reason: 'stuck', retrospectives_due: ['2'] }],
  [['backlog', 'backlog', 'done'], ' --status review', { story: null, reason: 'none-in-status' }],
  [['dropped', 'done', 'dropped'], '', { story: null, reason: 'all-done', retrospectives_due: ['1'] }],
])('next among %j%s', ([a, b, c], flags, expected) => {
  const project = plannedProject({ [SPRINT]: sprintOf({ 1.1: a, 1.2: b, 2.1: c }) });
  expect(project.ok(`sprint next --json${flags}`).json).toMatchObject(expected);
});

test('status prints the board, and says when the epics have moved on', () => {
  const project = plannedProject({ [SPRINT]: sprintOf({ 1.1: 'review', 1.2: 'backlog' }) });
  const { stdout, stderr } = project.ok('sprint status');
  expect(stdout).toBe(`Epic 1: Reserve (0 of 2 done)
  1.1  review   List tools
  1.2  backlog  Reserve a day  after 1.1
`);
  expect(stderr).toContain('lacks: 2.1');
});

test.each([
  [{ [SPRINT]: sprintOf({ 1.1: 'done', 1.2: 'reveiw' }) }, { line: 4, hint: 'Did you mean review?' }],
  [{ [SPRINT]: 'stories:\n  story-1.1: done\n  1-1: done\n' }, { line: 3, message: 'story 1.1 is listed twice' }],
  [{ [SPRINT]: 'stories:\n  - 1.1\n' }, { code: 'bad-sprint', line: 1 }],
  [{ [SPRINT]: 'format: 2\n' }, { code: 'newer-format' }],
  [
    { [SPRINT]: 'stories:\n<<<<<<< HEAD\n  story-1.1: done\n=======\n>>>>>>> x\n' },
    { code: 'merge-conflict', line: 2 },
  ],
  [{ [EPICS]: `${THREE_STORIES}### Story 1.1: Again\n` }, { code: 'duplicate-story', line: 19 }],
  [{ [EPICS]: '# Epics\n' }, { code: 'no-stories' }],
])('bad input is refused and nothing is written: %#', (files, expected) => {
  const project = plannedProject(files);
  const before = project.snapshot();
  expect(refusal(project, 'sprint plan')).toMatchObject(expected);
  expect(project.snapshot()).toEqual(before);
});

test('files saved as UTF-16 with CRLF read as the clean ones do', () => {
  const saved = (text) => Buffer.from(`\uFEFF${text.replaceAll('\n', '\r\n')}`, 'utf16le');
  const project = plannedProject({ [EPICS]: saved(THREE_STORIES), [SPRINT]: saved(sprintOf({ 1.1: 'done' })) });
  project.ok('sprint plan');
  expect(statuses(project)).toEqual(['1.1 done', '1.2 backlog', '2.1 backlog']);
});

test('changes made at the same time all land', async () => {
  const project = plannedProject();
  project.ok('sprint plan');
  await Promise.all(['1.1', '1.2', '2.1'].map((id) => project.start(`sprint set ${id} dropped`).done));
  expect(statuses(project)).toEqual(['1.1 dropped', '1.2 dropped', '2.1 dropped']);
});
