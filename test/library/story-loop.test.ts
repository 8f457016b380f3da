import { expect, test } from 'vitest';
import { sandbox } from '../support/sandbox.js';

const PLANS = '_bmad-output/planning-artifacts';

function installedProject() {
  const project = sandbox();
  project.ok('install --yes --tools claude-code');
  return project;
}

function call(project, ...args) {
  const result = project.runtime(args);
  expect(result.stderr, args.join(' ')).toBe('');
  expect(result.code).toBe(0);
  return result;
}

/** Writes a workflow's document from its real template. Returns its step's state while it was a draft. */
function writeDocument(project, skill, fileOf, vars, texts = {}) {
  const { workflow } = call(project, 'activate', '--skill', skill).json;
  const file = fileOf(workflow);
  const flags = vars.flatMap((pair) => ['--var', pair]);
  call(project, 'doc', 'start', workflow.template, '--out', file, ...flags);
  const { slots } = call(project, 'doc', 'next', file, '--all', '--brief').json;
  const whileDraft = stepOf(project, skill).state;
  const textOf = ({ id, columns }) => texts[id] ?? (columns ? `| ${columns.map(() => 'x').join(' | ')} |` : 'Text.');
  project.write({ 'answers.json': JSON.stringify(Object.fromEntries(slots.map((slot) => [slot.id, textOf(slot)]))) });
  call(project, 'doc', 'fill', file, '--answers', 'answers.json');
  call(project, 'doc', 'finish', file);
  expect(project.read(file)).not.toMatch(/\{\{|<!--/);
  return whileDraft;
}

const method = (project) => call(project, 'next', '--json').json.modules.find(({ module }) => module === 'Method');

function stepOf(project, skill) {
  const { next, done, optional, later, anytime } = method(project);
  return [next ?? [], done, optional, later, anytime].flat().find((step) => step.skill === skill);
}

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

test.each([
  ['bmad-quick-dev', 'typo.md'],
  ['bmad-qa-generate-e2e-tests', 'e2e-lending.md'],
])('the document of %s is found where it is written', (skill, name) => {
  const project = installedProject();
  expect(writeDocument(project, skill, (w) => `${w.output_dir}/${name}`, ['subject=Lending'])).toBe('draft');
  expect(stepOf(project, skill).state).toBe('done');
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
