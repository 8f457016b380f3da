import { expect, test } from 'vitest';
import { call, installedProject, method, stepOf, writeDocument } from './support.js';

const outputFile = (workflow) => workflow.output_file;
const inFolder = (name) => (workflow) => `${workflow.output_dir}/${name}`;

test('an empty project goes the required path with the real templates, and next names each step', () => {
  const project = installedProject();
  const next = () => method(project).next.code;
  const write = (skill, texts) =>
    expect(writeDocument(project, skill, outputFile, ['product=Shed'], texts)).toBe('draft');

  expect(next()).toBe('CP');
  write('bmad-create-prd', {
    'area.1': { vars: { area_name: 'Lending' }, text: 'A member can list tools.\nA member can reserve one.' },
    quality: 'A search answers within 500 ms.',
  });
  expect(call(project, 'coverage', '--ids-only').stdout).toBe('The PRD has 3 active requirements.\n');
  expect(next()).toBe('CA');
  write('bmad-create-architecture');
  expect(next()).toBe('CE');
  write('bmad-create-epics-and-stories', {
    'goal.1': { vars: { epic_title: 'Lend' }, text: 'Members borrow tools.' },
    'story.1.1': { vars: { story_title: 'Reserve' }, text: 'Covers: FR1, FR2, NFR1' },
  });
  expect(call(project, 'coverage').stdout).toBe('Stories cover 3 of 3 active requirements.\n');
  expect(next()).toBe('IR');
  write('bmad-check-implementation-readiness');

  const report = '_bmad-output/planning-artifacts/readiness-report.md';
  const passed = project.read(report);
  project.write({ [report]: '---\nstatus: blocked\n---\n# Not ready\n' });
  expect(method(project).next).toMatchObject({ code: 'IR', state: 'blocked' });
  project.write({ [report]: passed });
  expect(next()).toBe('SP');
  call(project, 'sprint', 'plan');
  expect(method(project).next).toMatchObject({ code: 'CS', story: '1.1' });
  expect(call(project, 'sprint', 'show', '1.1', '--json').json.story.title).toBe('Reserve');
});

test.each([
  ['bmad-product-brief', outputFile, ['product=Shed']],
  ['bmad-prfaq', outputFile, ['product=Shed'], { verdict: 'Build' }],
  ['bmad-validate-prd', outputFile, ['product=Shed']],
  ['bmad-create-ux-design', outputFile, []],
  ['bmad-document-project', outputFile, ['revision=abc1234']],
  ['bmad-market-research', inFolder('market-sheds.md'), ['subject=Sheds']],
  ['bmad-domain-research', inFolder('domain-sheds.md'), ['subject=Sheds']],
  ['bmad-technical-research', inFolder('technical-sheds.md'), ['subject=Sheds']],
  ['bmad-correct-course', inFolder('fines.md'), ['subject=Fines']],
  ['bmad-brainstorming', inFolder('names.md'), ['subject=Names']],
  ['bmad-quick-dev', inFolder('typo.md'), ['subject=Lending']],
  ['bmad-qa-generate-e2e-tests', inFolder('e2e-lending.md'), ['subject=Lending']],
])('the document of %s is found where it is written', (skill, fileOf, vars, texts = {}) => {
  const project = installedProject();
  expect(writeDocument(project, skill, fileOf, vars, texts)).toBe('draft');
  expect(stepOf(project, skill).state).toBe('done');
});

test("the UX workflow's script gives the contrast ratios of WCAG, rounded down", () => {
  const project = installedProject();
  const script = project.path('.claude/skills/bmad-create-ux-design/scripts/contrast.cjs');
  const contrast = (...colours) => project.run(process.execPath, [script, ...colours]);
  expect(contrast('000', '#fff', '767676', 'fff', 'fff', '777').json).toMatchObject([
    { ratio: 21 },
    { ratio: 4.54, reaches: { 4.5: true, 7: false } },
    { ratio: 4.47, reaches: { 3: true, 4.5: false } },
  ]);
  expect(contrast('grey', 'fff')).toMatchObject({ code: 2, stderr: expect.stringContaining('"grey"') });
  expect(contrast('fff').code).toBe(2);
});

test('doctor finds nothing in a full install', () => {
  const project = installedProject();
  project.ok('install --modules bmb --yes');
  expect(project.ok('doctor --json').json.findings).toEqual([]);
});
