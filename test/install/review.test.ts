import { expect, test } from 'vitest';
import { formatReview } from '../../src/cli/print/print-review.js';
import { readReview } from '../../src/install/inspect/read-for-review.js';
import { comparePage } from '../../src/sources/git/list-commits.js';
import { plannedProject } from './planner.js';

const page = (name, body, description = 'Does it.') =>
  `---\nname: ${name}\ndescription: ${description}\n---\n${body}\n`;
const rule = (text) => `[skill]\nappend = "${text}"\n`;

async function setUp(names, overrides = {}) {
  const project = plannedProject(overrides);
  const source = project.at('../kit');
  for (const name of [...names, 'other']) source.write({ [`${name}/SKILL.md`]: page(name, 'One.\nTwo.') });
  source.commit();
  await project.play({ sources: [source.url], skills: names, tools: ['claude-code', 'codex'] });
  const review = async (request = { refresh: true }) => readReview(await project.plan(request), project.pool());
  return { project, source, review };
}

test.each([
  ['the copies on disk', () => {}],
  [
    'the source, in a clone with no copies',
    (project) => ['.claude', '.agents'].map((folder) => project.remove(folder)),
  ],
])('lines are counted for one copy, from %s', async (_, prepare) => {
  const { project, source, review } = await setUp(['a', 'b'], { '_bmad/custom/b.toml': rule('Ours.') });
  source.write({ 'a/SKILL.md': page('a', 'One.\nTwo.', 'Does more.'), 'a/new.md': '1\n2\n', 'a/logo.png': '\0\n' });
  source.write({ 'b/SKILL.md': page('b', 'Two.') }).commit();
  prepare(project);
  const cause = { bySource: true, byOverride: false };
  expect((await review()).details).toEqual([
    {
      skill: 'a',
      files: 3,
      lines: { added: 3, removed: 1 },
      description: { from: 'Does it.', to: 'Does more.' },
      ...cause,
    },
    { skill: 'b', files: 1, lines: { added: 0, removed: 1 }, description: null, ...cause },
  ]);
});

test('a change is laid to the source, to our rule, or to both', async () => {
  const rules = (text, ...names) => Object.fromEntries(names.map((name) => [`_bmad/custom/${name}.toml`, rule(text)]));
  const { project, source, review } = await setUp(['a', 'b', 'c', 'd'], rules('Old.', 'a', 'b'));
  project.write(rules('New.', 'a', 'b', 'c', 'd'));
  source.write({ 'b/new.md': 'New', 'd/new.md': 'New' }).commit();
  expect((await review()).details.map(({ bySource, byOverride }) => [bySource, byOverride])).toEqual([
    [false, true],
    [true, true],
    [false, true],
    [true, true],
  ]);
});

test('the commits that touch what is installed are listed to a limit, and can add nothing to a pull request', async () => {
  const { project, source, review } = await setUp(['a']);
  for (let n = 0; n < 15; n++) source.write({ 'a/n.md': `${n}` }).commit(`Step ${n}`);
  source.write({ 'a/n.md': 'last' }).commit('Thank @all `x` ![](y) \x1b[2J\u202e');
  source.write({ 'other/n.md': '' }).commit('Not ours');
  const found = await review();
  expect(found.history).toMatchObject([{ hasMore: true, compare: null, subjects: { length: 15, 1: 'Step 14' } }]);
  const text = formatReview({ root: project.root, review: found, notes: [], warnings: [], errors: [] });
  expect(text).toContain('- `` Thank @all `x` ![](y) <U+001B>[2J<U+202E> ``\n- `Step 14`');
  expect(text).toContain('- `a` (+1 -0 in 1 file, by its source)');
});

test('going back to an earlier commit lists none as new', async () => {
  const { project, source, review } = await setUp(['a']);
  const earlier = source.write({ 'a/n.md': '1' }).commit();
  source.write({ 'a/n.md': '2' }).commit();
  await project.play({ refresh: true });
  expect((await review({ pins: [['kit', earlier]] })).history).toMatchObject([{ to: earlier, subjects: [] }]);
});

test.each([
  ['https://me:s3cret@github.com/o/r.git', 'https://github.com/o/r/compare/a...b'],
  ['git@gitlab.com:g/s/r.git', 'https://gitlab.com/g/s/r/-/compare/a...b'],
  ['https://bitbucket.org/o/r', 'https://bitbucket.org/o/r/branches/compare/b%0Da'],
  ['https://git.example.test/o/r', undefined],
  ['https://github.com/o/r)[x](y', undefined],
])('the commits of %s are compared at %s', (url, expected) => expect(comparePage(url, 'a', 'b')).toBe(expected));
