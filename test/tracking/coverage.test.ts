import fc from 'fast-check';
import { expect, test } from 'vitest';
import { requirementIdsIn } from '../../src/method/tracking/ids.js';
import { readEpics } from '../../src/method/tracking/read-epics.js';
import { sandbox } from '../support/sandbox.js';
import { EPICS, PRD, plannedProject, THREE_STORIES } from './planned-project.js';

const FOUR = '# PRD\n\n- FR1: List.\n- FR2: Reserve.\n- FR3: Return.\n- NFR1: Quick.\n';
const idsIn = (text) => requirementIdsIn(text).map(({ id }) => id);

function storiesOf(text) {
  const { stories } = readEpics([sandbox({ 'epics.md': text }).path('epics.md')], () => {});
  return stories.map(({ id, title, covers, dependsOn }) => [id, title, covers.join(), dependsOn.join()]);
}

test('a plan that covers everything passes', () => {
  const project = plannedProject({ [PRD]: `${FOUR}- FR4: (deferred) Queue.\n- ~~FR5: Fines.~~\n` });
  expect(project.ok('coverage').stdout).toBe('Stories cover 4 of 4 active requirements.\n');
  const { requirements } = project.ok('coverage --json').json;
  expect(requirements[1]).toEqual({
    id: 'FR2',
    text: 'Reserve.',
    state: 'active',
    file: PRD,
    line: 4,
    stories: ['1.2'],
  });
});

test('each kind of gap is named with its place, and the exit code is 1', () => {
  const project = plannedProject({
    [PRD]: `${FOUR.replace('Return.', '(withdrawn) Return.')}- FR4: Remind.\n- FR1: Again.\n`,
    [EPICS]: `FR4 is for epic 2.\n${THREE_STORIES}### Story 2.2: Fine\nCovers: FR9\nNot FR4.\n### Story 2.3: Tidy\n`,
  });
  expect(project.bmad('coverage')).toMatchObject({
    code: 1,
    stdout: `${PRD}:5: FR3 is withdrawn, but story 2.1 covers it
${PRD}:7: no story covers FR4: Remind.
${EPICS}:21: the PRD does not define FR9
${PRD}:8: FR1 is defined a second time
Stories that cover no requirement: 2.3
Stories cover 3 of 4 active requirements.
`,
  });
});

test('--ids-only checks another document before there are epics', () => {
  const project = sandbox({ '_bmad/config.toml': '', [PRD]: FOUR, 'design.md': 'For FR1.\nFor NFR7.\n' });
  expect(project.bmad('coverage --json').json.error.code).toBe('no-epics');
  expect(project.bmad('coverage --ids-only --also design.md --json').json).toMatchObject({
    status: 'fail',
    uncovered: [],
    unknown: [{ id: 'NFR7', file: 'design.md', line: 2 }],
  });
});

test('requirements are read from lists, tables and headings, and not from examples or cross-references', () => {
  const prd = `---
note: "FR7: no"
---
| FR3 | journey 2 |
1. **FR-001:** One
### FR2 Two
| NFR1 | Quick |
- FR3 (must): Three
- FR1, FR2 and FR3 ship together.
<!-- - FR8: no -->
\`\`\`
- FR9: no
\`\`\`
`;
  const { requirements } = plannedProject({ [PRD]: prd }).ok('coverage --json').json;
  expect(requirements.map(({ id, line }) => `${id}:${line}`).sort()).toEqual(['FR1:5', 'FR2:6', 'FR3:8', 'NFR1:7']);
});

test.each([
  ['FR1, FR-02 and NFR 3', ['FR1', 'FR2', 'NFR3']],
  ['FR1-FR3, NFR1–2, FR7 to FR8', ['FR1', 'FR2', 'FR3', 'NFR1', 'NFR2', 'FR7', 'FR8']],
  ['FR1.2, FR4a, NFR-SEC-01, NFR-P2.', ['FR1.2', 'FR4a', 'NFR-SEC-1', 'NFR-P-2']],
  ['FR1 - 3 tries, FR2 to 10 users', ['FR1', 'FR2']],
  ['FRs, CFR21, FRAME1, fr1, FR1-FR99999', ['FR1', 'FR99999']],
])('the ids in %j', (text, ids) => {
  expect(idsIn(text)).toEqual(ids);
});

test('stories are read from the forms that people write', () => {
  expect(
    storiesOf(`## Story 1-1 – **Sign in**
**Requirements:**
- FR1
- FR2

Not FR3.
#### Notes
- **Depends on**: Story 1.10 and 2.1a
## Story 01.10. Sign out
As FR4 says.
## Coverage map
FR5
**Story 2.1a: Bold**

Covers: none, see FRs
- Story 3.1: only mentioned
`),
  ).toEqual([
    ['1.1', 'Sign in', 'FR1,FR2', '1.10,2.1a'],
    ['1.10', 'Sign out', 'FR4', ''],
    ['2.1a', 'Bold', '', ''],
  ]);
});

test('any list of ids reads back, however it is spelt', () => {
  const id = fc.tuple(
    fc.constantFrom('FR', 'NFR'),
    fc.constantFrom('', '-', ' ', '-00'),
    fc.integer({ min: 1, max: 999 }),
  );
  fc.assert(
    fc.property(fc.array(id), fc.constantFrom(', ', '; ', ' and ', '/', ') ('), (ids, separator) => {
      expect(idsIn(ids.map((parts) => parts.join('')).join(separator))).toEqual(ids.map(([kind, , n]) => kind + n));
    }),
  );
});

test('a dropped story covers nothing, and the stories that needed it are named', () => {
  const project = plannedProject({ [PRD]: FOUR });
  project.ok('sprint plan');
  expect(project.ok('sprint set 1.1 dropped').stderr).toContain('story 1.1 is needed by 1.2');
  expect(project.bmad('coverage --json').json).toMatchObject({ status: 'fail', uncovered: ['FR1'] });
});

test('stories that wait for each other, and one that builds what is deferred, are warned of', () => {
  const project = plannedProject({
    [PRD]: FOUR.replace('Return.', '(deferred) Return.'),
    [EPICS]: THREE_STORIES.replace('Covers: FR1', 'Covers: FR1\nDepends on: 1.2'),
  });
  const { stderr } = project.ok('coverage');
  expect(stderr).toContain('the stories 1.1, 1.2 depend on each other');
  expect(stderr).toContain('story 2.1 covers FR3, which is deferred');
  project.write({ [EPICS]: THREE_STORIES.replace('Covers: FR1', 'Covers: FR1\nDepends on: 2.1') });
  expect(project.ok('coverage').stderr).not.toContain('each other');
});

test('a comment inside a heading, as in a draft, leaves no gap', () => {
  expect(storiesOf('### Story <!-- -->1<!-- -->.<!-- -->2<!-- -->: List\nCovers: FR1\n')).toEqual([
    ['1.2', 'List', 'FR1', ''],
  ]);
});
