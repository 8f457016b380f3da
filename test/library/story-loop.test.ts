import { expect, test } from 'vitest';
import { call, installedProject, method, stepOf, writeDocument } from './support.js';

const PLANS = '_bmad-output/planning-artifacts';

test('a planned project goes through its stories, and next names the right step at each point', () => {
  const project = installedProject().write({
    [`${PLANS}/prd.md`]: '- FR1: List.\n- FR2: Reserve.\n',
    [`${PLANS}/architecture.md`]: '# Architecture\n',
    [`${PLANS}/epics.md`]: '## Epic 1: Lend\n### Story 1.1: List\nCovers: FR1\n### Story 1.2: Reserve\nCovers: FR2\n',
    [`${PLANS}/readiness-report.md`]: '# Ready\n',
  });
  const next = () => {
    const step = method(project).next;
    return step && [step.code, step.story].join(' ').trim();
  };
  const set = (status) => call(project, 'sprint', 'set', '1.1', status);
  expect(next()).toBe('SP');
  call(project, 'sprint', 'plan');
  expect(next()).toBe('CS 1.1');

  const { file } = call(project, 'sprint', 'next', '--json').json.story;
  const boxes = { criteria: '- [ ] AC1 (FR1): Tools are listed.', tasks: '- [ ] T1 (AC1): List them.' };
  const vars = ['story_id=1.1', 'story_title=List'];
  expect(writeDocument(project, 'bmad-create-story', () => file, vars, boxes)).toBe('draft');
  call(project, 'coverage', '--ids-only', '--also', file);
  set('drafted');
  expect(next()).toBe('CS 1.1');
  set('ready-for-dev');
  expect(next()).toBe('DS 1.1');
  set('in-progress');
  expect(project.runtime('sprint set 1.1 review').stderr).toContain('2 unticked');
  project.write({ [file]: project.read(file).replaceAll('[ ]', '[x]') });
  set('review');
  expect(next()).toBe('CR 1.1');
  writeDocument(project, 'bmad-code-review', (w) => `${w.output_dir}/story-1.1-round-1.md`, ['subject=Story 1.1']);
  expect(next()).toBe('CR 1.1');
  set('done');
  expect(next()).toBe('CS 1.2');

  call(project, 'sprint', 'set', '1.2', 'blocked', '--note', 'No key');
  expect(method(project).next).toMatchObject({ state: 'blocked', story: '1.2' });
  call(project, 'sprint', 'set', '1.2', 'dropped');
  expect(next()).toBe(null);
  const [{ retrospective }] = call(project, 'sprint', 'status', '--json').json.epics;
  writeDocument(project, 'bmad-retrospective', () => retrospective.file, ['epic_id=1', 'epic_title=Lend']);
  expect(stepOf(project, 'bmad-retrospective').state).toBe('done');
});

test('every customizable skill of a default install starts with no warning', () => {
  const project = installedProject();
  const skills = project.files('.claude/skills').filter((file) => /^[^/]+\/customize\.toml$/.test(file));
  for (const file of skills) {
    const { stdout } = call(project, 'activate', '--skill', `.claude/skills/${file}`);
    expect(
      JSON.parse(stdout).facts.filter(({ text }) => text === undefined),
      file,
    ).toEqual([]);
  }
  expect(skills.length).toBeGreaterThan(12);
});
