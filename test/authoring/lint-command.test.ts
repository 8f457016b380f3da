import { expect, test } from 'vitest';
import { sandbox, skillText } from '../support/sandbox.js';

const withBody = (body) => sandbox({ 'skills/demo/SKILL.md': skillText('demo', body) });

test('a failure names the place, the issue and the fix, and exits 1', () => {
  const { code, stdout } = withBody('Read `references/a.md`.').bmad('lint skills');
  expect(
    stdout.replaceAll('\\', '/'),
  ).toBe(`skills/demo/SKILL.md:6: high references/a.md is named, but the skill has no such file [file-missing]
  Add the file, or remove the reference.
fail: 1 skill checked, 1 high
`);
  expect(code).toBe(1);
});

test('a warning passes unless --strict', () => {
  const project = withBody('Load `_bmad/config.toml`.');
  const [lenient, strict] = [project.bmad('lint skills --json'), project.bmad('lint skills --json --strict')];
  expect([lenient.code, lenient.json.status, strict.code, strict.json.status]).toEqual([0, 'warning', 1, 'fail']);
  expect(lenient.json.summary).toEqual({ critical: 0, high: 0, medium: 1, low: 0, info: 0 });
  expect(Object.keys(lenient.json.findings[0])).toEqual(['rule', 'severity', 'category', 'location', 'issue', 'fix']);
});

test('-o writes the JSON, with the token estimates', () => {
  const project = withBody('Work.');
  expect(project.ok('lint skills -o out/report.json').stdout).toBe('pass: 1 skill checked, no findings\n');
  const tokens = Math.ceil(skillText('demo', 'Work.').length / 4);
  expect(JSON.parse(project.read('out/report.json')).skills).toEqual([
    { name: 'demo', path: 'demo', tokens: { activation: tokens, total: tokens, files: { 'SKILL.md': tokens } } },
  ]);
});

test.each([
  ['lint nowhere', 'there is no such folder'],
  ['lint empty', 'there is no SKILL.md or module.yaml here'],
  ['lint empty --format dot', 'Add --graph'],
])('%s is an error with exit 2', (command, message) => {
  const { code, stderr } = sandbox({ 'empty/notes.txt': '' }).bmad(command);
  expect([code, stderr]).toEqual([2, expect.stringContaining(message)]);
});

test('--format github prints annotations with their special characters escaped', () => {
  const project = sandbox({ 'a,b/demo/SKILL.md': skillText('demo', '{if-module}') });
  expect(
    project.bmad('lint a,b --format github', { env: { GITHUB_WORKSPACE: project.root } }).stdout.split('\n')[0],
  ).toBe(
    '::error file=a%2Cb/demo/SKILL.md,line=6,title=scaffold-token::{if-module} is left over from a scaffold%0AWrite the text it stands for, or delete it.',
  );
});

test('--graph prints the calls in three forms', () => {
  const project = sandbox({
    'boss/SKILL.md': skillText('boss'),
    'boss/customize.toml': '[agent]\nmenu = [{ code = "P", skill = "plan" }, { code = "H", skill = "bmad-help" }]',
    'plan/SKILL.md': skillText('plan', 'Tell the boss, then invoke `end`.'),
    'end/SKILL.md': skillText('end'),
  });
  expect(project.ok('lint . --graph').stdout).toBe(`flowchart LR
  s0(["boss"])
  s1["end"]
  s2["plan"]
  s3[/"bmad-help"/]
  s0 -->|"P"| s2
  s0 -->|"H"| s3
  s2 -.-> s1
`);
  expect(project.ok('lint . --graph dot').stdout).toContain('  "boss" -> "plan" [label="P"];\n');
  expect(project.ok('lint . --graph --json').json.edges.at(-1)).toEqual({ from: 'plan', to: 'end' });
});

test('--against reports the changes, and which of them strand overrides', () => {
  const project = sandbox({
    'old/demo/SKILL.md': skillText('demo'),
    'old/demo/gone.md': 'x',
    'old/demo/customize.toml':
      '[agent]\ntone = "a"\nrules = []\nmenu = [{ code = "A", prompt = "a" }, { code = "B", prompt = "b" }]',
    'old/before/SKILL.md': skillText('before'),
    'old/before/customize.toml': 'a = 1',
    'old/same/SKILL.md': skillText('same'),
    'new/module.yaml': 'code: acme',
    'new/retired.toml': 'renamed = [{ from = "before", to = "after" }]',
    'new/demo/SKILL.md': skillText('demo').replace('Does', 'Really does'),
    'new/demo/customize.toml': '[agent]\nrules = "x"\nmenu = [{ code = "A", prompt = "z" }]',
    'new/after/SKILL.md': skillText('after'),
    'new/after/customize.toml': 'a = 1',
    'new/same/SKILL.md': skillText('same').replaceAll('\n', '\r\n'),
  });
  const { status, skills } = project.ok('lint new --against old --json').json;
  expect(status).toBe('breaking');
  expect(skills).toMatchObject([
    { name: 'after', change: 'renamed', renamed_from: 'before', stranded: [] },
    {
      name: 'demo',
      front_matter: { changed: ['description'] },
      capabilities: { removed: ['B'], changed: ['A'] },
      files: { removed: ['gone.md'], changed: ['SKILL.md', 'customize.toml'] },
      stranded: ['agent.tone is gone', 'agent.menu[B] is gone', 'agent.rules is now a single value'],
    },
  ]);
  const strict = project.bmad('lint new --against old --strict');
  expect([strict.code, strict.stdout]).toEqual([1, expect.stringMatching(/strands overrides +agent.tone is gone/)]);
});

test('--against refuses a version that it cannot read, whose keys would all look removed', () => {
  const project = sandbox({
    'old/demo/SKILL.md': skillText('demo'),
    'new/demo/SKILL.md': skillText('demo'),
    'new/demo/customize.toml': 'a =',
  });
  const { code, stderr } = project.bmad('lint new --against old');
  expect([code, stderr]).toEqual([2, expect.stringContaining('customize.toml:1')]);
});
