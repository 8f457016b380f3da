import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { briefSteps } from '../../src/catalog/brief-steps.js';
import { findNext } from '../../src/catalog/find-next.js';
import { helpRow } from '../../src/catalog/help-row.js';
import { evidenceReader } from '../../src/catalog/read-progress.js';
import { discoverInputs } from '../../src/method/documents/discover-inputs.js';
import { briefCoverage } from '../../src/method/tracking/coverage/brief-coverage.js';
import { checkCoverage } from '../../src/method/tracking/coverage/check-coverage.js';
import { asRanges, listedIds } from '../../src/method/tracking/ids.js';
import { planSprint } from '../../src/method/tracking/plan-sprint.js';
import { nextStory, readBoard } from '../../src/method/tracking/read-board.js';
import { readEpics } from '../../src/method/tracking/read-epics.js';
import { setStatus } from '../../src/method/tracking/set-status.js';
import { readSprint } from '../../src/method/tracking/sprint-file.js';
import { sprintProgress } from '../../src/method/tracking/sprint-progress.js';
import { sandbox } from '../support/sandbox.js';

const SPRINT = 'work/sprint-status.yaml';

function open(files) {
  const folder = sandbox(files);
  const warnings = [];
  const warn = (warning) => warnings.push(warning);
  const project = { root: folder.root, planning: folder.path('plan'), implementation: folder.path('work'), warn };
  return { folder, project, warnings, board: () => readBoard(project, readSprint(project)) };
}

const epicsOf = (...headings) => headings.map((heading) => `### Story ${heading}\n\nText.\n`).join('\n');
const rows = (...lines) => `development_status:\n${lines.map((line) => `  ${line}\n`).join('')}`;
const statuses = ({ stories }) => stories.map(({ id, status }) => `${id} ${status}`);

describe("bmad-method's sprint file", () => {
  // The second line is no valid YAML, as in many real files.
  const theirs = `# generated
story_location: {project-root}/work

development_status:
    epic-1: backlog
    1-1-log-in:   backlog     # first
    1-3-reset: "backlog"
    epic-1-retrospective: optional
owner: Sam
`;

  test.each(['\n', '\r\n'])('is written in place, and keeps every other byte (%j)', async (end) => {
    const saved = (text) => text.replaceAll('\n', end);
    const epics = epicsOf('1.1: Log in', '1.2: Log out', '1.3: Reset', '2.1: 404 page', '2.2: Search');
    const { folder, project } = open({ [SPRINT]: saved(theirs), 'plan/epics.md': epics, 'work/1-1-log-in.md': 'x' });
    expect((await planSprint(project)).added).toEqual(['1.2', '2.1', '2.2']);
    await setStatus(project, '1-1-log-in', 'ready-for-dev', {});
    await setStatus(project, '1.3', 'blocked', { note: 'key: from ops' });
    expect(readSprint(project).entries[2]).toMatchObject({ note: 'key: from ops', blockedFrom: 'backlog' });
    await setStatus(project, '1.3', 'dropped', {});
    expect(folder.read(SPRINT)).toBe(
      saved(`# generated
story_location: {project-root}/work

development_status:
    epic-1: in-progress
    1-1-log-in:   ready-for-dev     # first
    1-2-log-out: backlog
    1-3-reset: "dropped"
    epic-1-retrospective: optional

    epic-2: backlog
    2-1-page: backlog
    2-2-search: backlog
    epic-2-retrospective: optional
owner: Sam
`),
    );
  });

  test('plan adds the missing stories in the order of the epics, whichever are missing', async () => {
    const all = ['1.1', '1.2', '1.3', '2.1', '2.2', '3.1'];
    const { folder, project, board } = open({ 'plan/epics.md': epicsOf(...all.map((id) => `${id}: Do`)) });
    const property = fc.asyncProperty(fc.subarray(all), async (present) => {
      const keys = (epic) => present.filter((id) => id[0] === epic).map((id) => `${id.replace('.', '-')}-do: done`);
      folder.write({ [SPRINT]: rows('epic-1: done', ...keys('1'), 'epic-2: done', ...keys('2'), ...keys('3')).trim() });
      await planSprint(project);
      expect(statuses(board())).toEqual(all.map((id) => `${id} ${present.includes(id) ? 'done' : 'backlog'}`));
    });
    await fc.assert(property, { numRuns: 40 });
  });

  test('other words are understood or warned of, and rows that the epics lack are kept and named', async () => {
    const text = rows(
      '1-1-a: Completed',
      '1-2-b: cancelled',
      '1-3-c: deferred',
      '2-1-d: qa',
      'spike-cache: done (May)',
    );
    const { folder, project, board, warnings } = open({ [SPRINT]: text, 'plan/epics.md': epicsOf('1.1: A') });
    expect(statuses(board())).toEqual(['1.1 done', '1.2 dropped', '1.3 blocked', '2.1 blocked', 'spike-cache done']);
    expect(board().epics[0]).toMatchObject({ status: 'done', total: 1 });
    expect(warnings[0]).toMatchObject({ code: 'unknown-status', line: 5 });
    expect(await planSprint(project)).toMatchObject({
      unplanned: ['1.3', '2.1'],
      closed_unplanned: ['1.2', 'spike-cache'],
    });
    expect(folder.read(SPRINT)).toBe(text);
  });

  test('a third number belongs to the id only if something says so', () => {
    const keys = ['7-5-drift', 'epic-7-5', '7-5-1-ldap', '2-1-404-page', '3-1-2-part', 'r1-2a-fix', '6-glance'];
    const { board } = open({
      [SPRINT]: rows(...keys.map((key) => `${key}: done`)),
      'plan/epics.md': epicsOf('3.1.2: P'),
    });
    expect(
      board()
        .stories.map(({ id, epic }) => `${id} in ${epic}`)
        .join(),
    ).toBe('7.5 in 7,7.5.1 in 7.5,2.1 in 2,3.1.2 in 3.1,R1.2a in R1,6-glance in 6');
  });

  test('story files and retrospectives are found under their names', () => {
    const names = ['1-1-log-in', '1-10-old-name', '2-1-code-review', 'epic-1-retro-2026-05-01', 'epic-2-5-retro-x'];
    const { board } = open({
      [SPRINT]: rows('1-1-log-in: done', '1-10-new: done', '2-1-b: done', '3-1-c: done', 'epic-3-retrospective: done'),
      ...Object.fromEntries(names.map((name) => [`work/${name}.md`, 'x'])),
    });
    expect(board().stories.map(({ file, file_state }) => `${file} ${file_state}`)).toEqual([
      'work/1-1-log-in.md written',
      'work/1-10-old-name.md written',
      'work/2-1-b.md missing',
      'work/3-1-c.md missing',
    ]);
    expect(nextStory(board()).retrospectives_due).toEqual(['2']);
  });

  test('a file with both sets, as an earlier release left it, opens whole and stays in step', async () => {
    const own = 'format: 1\nstories:\n  story-1.1:\n    title: A\n    status: review\n  story-1.2: backlog\n';
    const { folder, project, board, warnings } = open({
      [SPRINT]: rows('1-1-a: backlog', '1-2-b: completed', '1-3-c: done') + own,
    });
    expect(statuses(board())).toEqual(['1.1 review', '1.2 backlog', '1.3 done']);
    expect(warnings[0].message).toMatch(/further on for 1\.2$/);
    await setStatus(project, '1.1', 'done', { force: true });
    expect(folder.read(SPRINT)).toBe(
      rows('1-1-a: done', '1-2-b: completed', '1-3-c: done') + own.replace('review', 'done'),
    );
  });
});

test('story headings of every numbering are read, and any other is warned of', () => {
  const { folder, project, warnings } = open({
    'epics.md': `## Epic 2: Two
${epicsOf('7.5.1: A', 'R1.1: B', '2a.1: C', 'se1-1: D', '6-glance: E', '4.13: [REMOVED]')}
###\u00a0Story 2.1: F
## Story 3.4: Split
Covers: FR1
### Story 3.4a: G
## Story 3.5: H
Depends on: 3.4, v1.2
## Epic 5: Five
### Story List
### Story 3: No epic number
### História 5.1: Portuguese
`,
  });
  const { stories } = readEpics([folder.path('epics.md')], project.warn);
  expect(stories.map(({ id }) => id).join(' ')).toBe('7.5.1 R1.1 2a.1 SE1.1 6-glance 2.1 3.4a 3.5');
  expect(stories.slice(-2)).toMatchObject([{ covers: ['FR1'] }, { dependsOn: ['3.4a'] }]);
  expect(warnings.map(({ message }) => message.split('"')[1])).toEqual([
    'Story 3: No epic number',
    'História 5.1: Portuguese',
  ]);
});

describe('coverage', () => {
  const prdOf = (count) => Array.from({ length: count }, (_, index) => `- FR${index + 1}: Do it.\n`).join('');
  const uncovered = (epics) =>
    checkCoverage(open({ 'plan/prd.md': prdOf(4), 'plan/epics.md': epics }).project, {}).uncovered;
  const EPIC = '\n## Epic 1: One\n\n### Story 1.1: A\n';

  test.each([
    '## FR Coverage Map\nFR1: Epic 1 - unlike FR4\nFR2-3: Epic 1\nFR4: deferred, was Epic 1\n',
    '## FR Coverage Map\n```\nFR1, FR2, FR3 → Epic 1\nFR4 → Epic 9\n```\n',
    '## FR Coverage Map\n| FR | Epic | Note |\n|---|---|---|\n| FR1–FR3 | 1 | x |\n| FR4 | none | 1 |\n',
    '## Epic List\n### Epic 1: One\nFR4 is for later.\n**FRs covered:** FR1, 2 (partly),\n3\n',
    '### Story 2.1: B\nCovers: FR1,\nFR2\nFR3\nFR4 is left to others.\n',
    '### Story 2.1: B\nCovers: FR1, 2 and 3, 4 screens\n',
  ])('reads %j', (text) => {
    expect(uncovered(text + EPIC)).toEqual(['FR4']);
  });

  test("an epic's claim does not hide a gap between stories that each say what they cover", () => {
    expect(uncovered('## Epic 1: One\nCovers: FR1-FR4\n### Story 1.1: A\nCovers: FR1-FR3\n')).toEqual(['FR4']);
  });

  test('a heading above dotted requirements is a group, and --also says what it checked', () => {
    const { folder, project } = open({
      'plan/prds/prd-x-2026-01-01/prd.md': '- FR9: Old.\n',
      'plan/prds/prd-a-2026-02-01/prd.md': '### FR-1: Input\n- FR-1.1: A\n- FR-1.2: B\n- FR-1.3: C\n',
      'plan/epics.md': '### Story 1.1: A\nCovers: FR-1.1-1.3\n',
      'ux.md': 'For FR1.2, FR1.2 and FR1.',
    });
    const { status, checked, requirements } = checkCoverage(project, { also: [folder.path('ux.md')] });
    expect([status, requirements.length, checked.also]).toEqual(['pass', 3, [{ file: 'ux.md', cited: 2 }]]);
  });

  test('the brief form stays within 3,000 bytes and says how much it left out', () => {
    const epics = epicsOf(...Array.from({ length: 400 }, (_, n) => `1.${n + 1}: For FR${2 * n + 1} and NFR${n}`));
    const brief = briefCoverage(checkCoverage(open({ 'plan/prd.md': prdOf(800), 'plan/epics.md': epics }).project, {}));
    expect(JSON.stringify(brief).length).toBeLessThan(3000);
    expect(brief).toMatchObject({ status: 'fail', active: 800, covered: 400 });
    expect(brief.uncovered.length + brief.unknown.length + brief.cut).toBe(800);
  });

  test('ranges read back as the ids that they were made from', () => {
    const all = ['FR', 'NFR', 'FR2.', 'NFR-SEC-'].flatMap((stem) => [7, 8, 9, 10, 11].map((n) => stem + n));
    fc.assert(fc.property(fc.subarray(all), (ids) => void expect(listedIds(asRanges(ids).join(', '))).toEqual(ids)));
  });
});

describe('a row that names an epic', () => {
  const file = rows(
    'epic-1: done',
    '1-1-log-in: done',
    'epic-1-retrospective: done',
    'epic-2: in-progress',
    '2-1-search: backlog',
    'epic-2-hardening: backlog',
    'epic-1-retro-item-1-check-logs: in-progress',
    'epic-1-retro-item-2-shorten-the-retro: open',
    'epic-1-action-3: backlog',
    'retro-1-item-4: backlog',
  );

  test('belongs to that epic, and an action item neither holds it open nor comes next', () => {
    const { board, warnings } = open({ [SPRINT]: file });
    expect(board().epics.map(({ id, done, total }) => `${id}: ${done}/${total}`)).toEqual(['1: 1/1', '2: 0/2']);
    const actions = board().stories.filter((story) => story.action_item);
    expect(actions.map(({ epic }) => epic)).toEqual(['1', '1', '1', '1']);
    expect(actions[0]).toMatchObject({ id: 'epic-1-retro-item-1-check-logs', title: 'Retro item 1 check logs' });
    expect(nextStory(board())).toMatchObject({ story: { id: '2.1' }, retrospectives_due: [] });
    expect(warnings).toEqual([]);
  });

  test('is set by its key, with no story file', async () => {
    const { folder, project } = open({ [SPRINT]: file });
    await setStatus(project, 'epic-1-retro-item-1-check-logs', 'done', {});
    expect(folder.read(SPRINT)).toBe(file.replace('logs: in-progress', 'logs: done'));
  });
});

test.each([rows('1-1-a: drafted'), 'format: 1\nstories:\n  story-1.1: drafted\n'])(
  'a note lasts as long as its status, and an approval until the story is drafted again (%#)',
  async (file) => {
    const { project, board } = open({ [SPRINT]: file, 'work/stories/story-1.1.md': 'x' });
    await setStatus(project, '1.1', 'ready-for-dev', { note: 'Start on Monday', approvedBy: 'Ana, in advance' });
    expect(board().stories[0]).toMatchObject({ note: 'Start on Monday', approved_by: 'Ana, in advance' });
    expect(await setStatus(project, '1.1', 'in-progress', {})).toMatchObject({ cleared_note: 'Start on Monday' });
    expect(board().stories[0]).toMatchObject({ note: undefined, approved_by: 'Ana, in advance' });
    await setStatus(project, '1.1', 'drafted', {});
    expect(board().stories[0].approved_by).toBeUndefined();
  },
);

describe('next', () => {
  const row = (skill, outputs, phase = '1-plan', required = 'true') =>
    helpRow({ module: 'M', skill, outputs, phase, required, 'output-location': './plan' });

  function stepsOf(catalog, files) {
    const { project } = open(files);
    const [found, withSprint] = [evidenceReader(project.root, catalog, new Map()), sprintProgress(project, catalog)];
    return findNext(catalog, (one) => withSprint(one, found(one)));
  }

  test.each([
    ['prd.md', 'prds/prd-x-2026-01-05/prd.md'],
    ['architecture.md', 'architecture/architecture-x-2026-01-05/ARCHITECTURE-SPINE.md'],
    ['architecture.md', 'ARCHITECTURE-SPINE.md'],
    ['ux-design.md', 'ux-design-specification.md'],
    ['readiness-report.md', 'implementation-readiness-report-2026-01-05.md'],
  ])('and discover take %s under the name %s', (ours, theirs) => {
    const files = { [`plan/${theirs}`]: 'x', 'plan/prd-validation-report.md': 'x' };
    expect(stepsOf([row('a', ours)], files)[0].done).toMatchObject([{ evidence: [`plan/${theirs}`] }]);
    const { folder, project } = open(files);
    const inputs = [new Map(Object.entries({ id: 'a', whole: `{planning_artifacts}/${ours}` }))];
    const [{ files: found }] = discoverInputs(new Map([['inputs', inputs]]), { ...project, lookup: () => 'plan' });
    expect(found.map(({ path }) => path)).toEqual([folder.path(`plan/${theirs}`)]);
  });

  test('shows a guess as one', () => {
    const catalog = ['market', 'domain'].map((kind) =>
      row(`bmad-${kind}-research`, 'research documents', '1-a', 'false'),
    );
    const files = { 'plan/research/README.md': 'x', 'plan/research/market-tools-research-2026-01-05.md': 'x' };
    const [{ done, unsure }] = briefSteps(stepsOf(catalog, files)).modules;
    expect([done, unsure]).toEqual([
      [expect.stringMatching(/^bmad-market/)],
      [expect.stringMatching(/^bmad-domain.*README/)],
    ]);
  });

  test.each(['done', 'review', 'in-progress'])('does not send a team with a story in %s back to a draft', (status) => {
    const loop = ['bmad-sprint-planning', 'bmad-create-story', 'bmad-dev-story', 'bmad-code-review'];
    const catalog = [row('prd', 'prd.md'), ...loop.map((skill) => row(skill, '', '2-build'))];
    const prd = { 'plan/prd.md': '---\nstatus: draft\n---\n' };
    expect(stepsOf(catalog, { ...prd, [SPRINT]: rows('8-1-a: backlog') })[0].next.skill).toBe('prd');
    const [{ next }] = stepsOf(catalog, { ...prd, [SPRINT]: rows(`8-1-a: ${status}`, '8-2-b: backlog') });
    expect(next.story).toMatch(/^8\./);
  });

  test('is sure that nothing is built while there is no sprint', () => {
    const [{ unsure, later }] = briefSteps(
      stepsOf([row('prd', 'prd.md'), row('bmad-dev-story', '', '2-build')], {}),
    ).modules;
    expect([unsure, later]).toEqual([undefined, ['bmad-dev-story']]);
  });

  test('a report that says NOT READY holds the work back, until stories are done all the same', () => {
    const loop = ['bmad-sprint-planning', 'bmad-create-story'].map((skill) => row(skill, '', '2-build'));
    const catalog = [row('check', 'readiness-report.md'), row('prd', 'prd.md'), ...loop];
    const report = {
      'plan/implementation-readiness-report-2026-01-05.md': '### Overall Readiness Status\n\n**❌ NOT READY**',
    };
    expect(stepsOf(catalog, report)[0].next).toMatchObject({ skill: 'check', state: 'blocked' });
    const [{ next }] = stepsOf(catalog, { ...report, [SPRINT]: rows('1-1-a: done', '1-2-b: backlog') });
    expect(next).toMatchObject({ skill: 'bmad-create-story', story: '1.2' });
  });

  test('the brief form of a huge catalog stays within 3,000 bytes', () => {
    const catalog = Array.from({ length: 600 }, (_, n) => ({ ...row(`skill-${n}`, 'a.md'), module: `M${n % 5}` }));
    const brief = briefSteps(stepsOf(catalog, {}));
    expect(JSON.stringify(brief).length).toBeLessThan(3000);
    expect(brief.modules.map(({ next }) => next.skill)).toEqual([0, 1, 2, 3, 4].map((n) => `skill-${n}`));
  });
});
