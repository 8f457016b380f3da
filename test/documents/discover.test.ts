import path from 'node:path';
import { expect, test } from 'vitest';
import { sandbox, skillText } from '../support/sandbox.js';

const input = (keys) => `[[workflow.inputs]]\nid = "doc"\n${keys}\n`;

/** The folder's name has glob characters, which must not count as such. */
function projectWith(inputs, files) {
  return sandbox()
    .at('work (old) [x]')
    .write({
      '_bmad/config.toml': '[core]\nout = "{project-root}/o(u)t"\n[modules.m]\nplans = "{out}/plans"\n',
      '.claude/skills/flow/SKILL.md': '',
      '.claude/skills/flow/customize.toml': `[workflow]\n${inputs}`,
      ...Object.fromEntries(Object.entries(files).map(([name, text]) => [`o(u)t/plans/${name}`, text])),
    });
}
const discover = (project, flags = '') => project.ok(`discover --skill flow --json${flags}`).json.inputs[0];
const names = (files) => files.map((file) => path.basename(file.path));

test('shards come before the whole, the index first and the rest in natural order', () => {
  const project = projectWith(input('whole = "{plans}/*prd*.md"\nsharded = "{project-root}/{plans}/*prd*/*.md"'), {
    'PRD.md': '---\nstatus: draft\n---\n# Whole\n',
    'prd/part-10.md': '',
    'prd/part-2.md': '',
    'prd/index.md': '',
    'prd/about.md': '',
  });
  expect(names(discover(project).files)).toEqual(['index.md', 'about.md', 'part-2.md', 'part-10.md']);
  project.remove('o(u)t/plans/prd');
  expect(discover(project, ' --content')).toMatchObject({
    source: 'whole',
    files: [{ path: project.path('o(u)t/plans/PRD.md'), draft: true, content: '---\nstatus: draft\n---\n# Whole\n' }],
  });
  expect(project.ok('activate --skill flow').json.inputs).toEqual([discover(project)]);
  project.remove('o(u)t');
  expect(project.ok('discover --skill flow').stdout).toBe('doc: nothing found\n');
});

test('a variable picks its shard and no other, and a missing one is named', () => {
  const project = projectWith(input('sharded = "{plans}/epic-{{epic_num}}*.md"\nstrategy = "SELECTIVE_LOAD"'), {
    'epic-1-login.md': '',
    'epic-10.md': '',
  });
  expect(names(discover(project, ' --var epic_num=1').files)).toEqual(['epic-1-login.md']);
  expect(discover(project, ' --var epic_num=*').found).toBe(false);
  expect(discover(project)).toMatchObject({ missing: ['epic_num'], files: [], shards: [{}, {}] });
});

test('an index gives the title and size of each shard that it links', () => {
  const long = `# Données\n${'é'.repeat(3000)}`;
  const project = projectWith(input('sharded = "{plans}/arch/*.md"\nstrategy = "INDEX_GUIDED"'), {
    'arch/index.md':
      '[b](./my%20b.md#top) [a][r] [web](https://example.com/a.md) [x](gone.md)\n`[c](c.md)`\n\n[r]: a.md\n',
    'arch/a.md': '```\n# Code\n```\n## Real',
    'arch/my b.md': long,
    'arch/c.md': '',
  });
  const { json, stderr } = project.ok('discover --skill flow --json');
  expect(names(json.inputs[0].files)).toEqual(['index.md']);
  expect(json.inputs[0].shards).toMatchObject([{ title: 'Données', size: Buffer.byteLength(long) }, { title: 'Real' }]);
  expect(stderr).toContain('links to gone.md');
});

test('a team overrides an input, and cannot reach outside the project', () => {
  const project = projectWith(input('whole = "{plans}/a.md"'), { 'a.md': '' });
  project.write({ '_bmad/custom/flow.toml': input('whole = "docs/*.md"'), 'docs/ours.md': '', '../secret.md': 'key' });
  expect(names(discover(project).files)).toEqual(['ours.md']);
  project.write({ '_bmad/custom/flow.toml': input('whole = "{project-root}/../*.md"') });
  expect(project.ok('discover --skill flow --content')).toMatchObject({
    stdout: 'doc: nothing found\n',
    stderr: expect.stringContaining('outside the project'),
  });
  project.write({ '_bmad/custom/flow.toml': input('whole = "a"\nstrategy = "FULL_LAOD"') });
  expect(project.bmad('discover --skill flow')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('Did you mean FULL_LOAD?'),
  });
});

test('an unfinished or blocked shard is marked before it is opened', () => {
  const project = sandbox({
    '_bmad/config.toml': '',
    'w/SKILL.md': skillText('w'),
    'w/customize.toml': '[[workflow.inputs]]\nid = "r"\nsharded = "r/*.md"\nstrategy = "INDEX_GUIDED"\n',
    'r/a.md': '---\nstatus: draft\n---\n# A\n',
    'r/b.md': '---\nstatus: blocked\n---\n# B\n',
  });
  const [{ shards }] = project.ok('discover --skill w --json').json.inputs;
  expect(shards).toMatchObject([
    { title: 'A', draft: true },
    { title: 'B', blocked: true },
  ]);
});
