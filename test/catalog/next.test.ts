import fs from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { findNext } from '../../src/catalog/find-next.js';
import { helpRow } from '../../src/catalog/help-row.js';
import { peer } from '../../tools/peers.mjs';
import { sandbox } from '../support/sandbox.js';

const HEADER = 'module,skill,display-name,menu-code,phase,after,before,required,output-location,outputs\n';
const CATALOG = '_bmad/_config/bmad-help.csv';
const DRAFT = '---\ntitle: [broken\nStatus: "Draft"\n---\n';
const config = `[core]
output_folder = "{project-root}/out"
[modules.bmm]
planning_artifacts = "{project-root}/out/plan"
implementation_artifacts = "{project-root}/out/build"
`;

const projectWith = (rows, files = {}) => sandbox({ '_bmad/config.toml': config, [CATALOG]: HEADER + rows, ...files });
const lastModule = (project) => project.ok('next --json').json.modules.at(-1);
const skills = (steps) => steps.map(({ skill }) => skill);

const ROWS = `M,build,Build,B,2-make,,,true,out/build,*.zip
M,idea,Idea,I,1-plan,,,false,planning_artifacts,idea.md
M,spec,Spec,S,1-plan,idea,,true,{output_folder}/plan,spec.md|spec/index.md
M,check,Check,C,1-plan,spec,,false,,
M,chat,Chat,H,anytime,,,false,,
`;

test('a draft is not done, and a finished file opens the next phase', () => {
  const project = projectWith(ROWS, { 'out/plan/SPEC.md': DRAFT });
  expect(project.ok('next').stdout).toBe(`M
  Next      S  Spec   spec   draft: out/plan/SPEC.md
  Optional  I  Idea   idea
  Later     B  Build  build  after spec
`);
  project.write({ 'out/plan/SPEC.md': '# Spec\n\nstatus: draft\n' });
  expect(lastModule(project)).toMatchObject({
    phases: ['1-plan', '2-make'],
    next: { code: 'B', skill: 'build', state: 'todo', location: ['out/build'] },
    done: [{ skill: 'spec', evidence: ['out/plan/SPEC.md'] }],
    optional: [{ skill: 'idea' }, { skill: 'check', state: 'unknown' }],
    anytime: [{ skill: 'chat' }],
  });
  project.write({ 'out/build/app.zip': Buffer.from([1, 0, 0]) });
  expect(project.ok('next').stdout).toContain('No required step is left.');
});

test.each([
  ['', 'draft'],
  ['---\nstatus: blocked\n---\n', 'blocked'],
  [Buffer.from(`\uFEFF${DRAFT.replaceAll('\n', '\r\n')}`, 'utf16le'), 'draft'],
])('an empty, blocked or UTF-16 draft file keeps its step next: %#', (content, state) => {
  expect(lastModule(projectWith(ROWS, { 'out/plan/spec.md': content })).next).toMatchObject({ skill: 'spec', state });
});

test('a required step that cannot be judged gates nothing', () => {
  const project = projectWith('M,a,,,1-x,,,true,repo root,rules\nM,b,,,2-y,a,,true,output_folder,b.md\n');
  expect(lastModule(project)).toMatchObject({ next: { skill: 'b', waiting_for: [] }, later: [{ state: 'unknown' }] });
});

test('the shared help table stands in for the catalog, and adds modules that registered themselves', () => {
  const project = projectWith(ROWS, { '_bmad/module-help.csv': `${HEADER}Own,mine,,,anytime,,,false,,\n` });
  expect(project.ok('next --json').json.modules.map(({ module }) => module)).toEqual(['M', 'Own']);
  project.remove('_bmad/_config');
  expect(project.ok('next --json').json.catalog).toBe('_bmad/module-help.csv');
  project.remove('_bmad/module-help.csv');
  expect(project.bmad('next --json')).toMatchObject({ code: 1, json: { error: { code: 'no-catalog' } } });
});

test('the catalog of bmad-method 6.12.0 leads from the PRD to the build', () => {
  const catalog = fs.readFileSync(path.join(peer('bmad-method'), 'src/bmm-skills/module-help.csv'));
  const project = sandbox({ '_bmad/config.toml': config, [CATALOG]: catalog });
  const nextAfter = (files) => lastModule(project.write(files)).next?.skill;
  const start = lastModule(project);
  expect(start.phases).toEqual(['plan', '2-planning', 'ship']);
  expect(skills(start.optional)).toEqual(['bmad-brainstorming', 'bmad-product-brief', 'bmad-prfaq']);
  expect(nextAfter({ 'out/plan/prd-validation.md': 'x' })).toBe('bmad-prd');
  expect(nextAfter({ 'out/plan/prds/prd-x/prd.md': DRAFT, 'out/plan/prds/prd-x/notes.md': 'x' })).toBe('bmad-prd');
  expect(nextAfter({ 'out/plan/prds/prd-x/prd.md': '# PRD' })).toBe('bmad-architecture');
  expect(nextAfter({ 'out/plan/architecture/spine.md': 'x' })).toBe('bmad-create-epics-and-stories');
  expect(nextAfter({ 'out/plan/epics.md': 'x', 'out/plan/ux-notes.md': 'x' })).toBe('bmad-sprint-planning');
  expect(lastModule(project).optional.at(-1)).toMatchObject({ skill: 'bmad-ux', state: 'unknown' });
  expect(nextAfter({ 'out/build/sprint-status.yaml': 'development_status:\n  1-1-a: done\n' })).toBe('bmad-build');
});

test('files in another step’s subfolder are not taken for this step’s', () => {
  const rows = 'M,r,,,anytime,,,false,out/research,research report\nM,a,,,1-x,,,true,out,architecture\n';
  const steps = lastModule(projectWith(rows, { 'out/research/architecture-research.md': 'x' }));
  expect([steps.next.skill, skills(steps.done)]).toEqual(['a', ['r']]);
});

test('in any catalog, circular ones too, each row is listed once and an unmet required one gives a next step', () => {
  const name = fc.constantFrom('', 's0', 's1', 's2', 's3', 's4:x');
  const cells = fc.record({
    phase: fc.constantFrom('1-a', '2-b', 'plan', 'ship', 'anytime'),
    'preceded-by': name,
    'followed-by': name,
    required: fc.constantFrom('true', 'false'),
    outputs: fc.constantFrom('todo', 'done', 'draft', 'unknown'),
  });
  fc.assert(
    fc.property(fc.array(cells, { minLength: 1, maxLength: 6 }), (list) => {
      const rows = list.map((one, index) => helpRow({ ...one, module: 'M', skill: `s${index}` }));
      const [{ next, done, optional, later, anytime }] = findNext(rows, ({ outputs }) => ({ state: outputs }));
      const listed = [next ?? [], done, optional, later, anytime].flat();
      expect(skills(listed).sort()).toEqual(skills(rows));
      const isUnmet = ({ required, state }) => required && ['todo', 'draft'].includes(state);
      expect(next !== null && isUnmet(next)).toBe(listed.some(isUnmet));
    }),
  );
});
