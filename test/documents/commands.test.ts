import fs from 'node:fs';
import { expect, test } from 'vitest';
import { sandbox } from '../support/sandbox.js';

const CONFIG =
  '[core]\nproject_name = "Tide"\nuser_name = "Al"\n[modules.bmm]\nplanning_artifacts = "{project-root}/plans"\n';
const TWO = 'sections:\n  - { id: a, title: A }\n  - { id: b, title: B }\n';

test('a half-filled draft, edited by hand, resumes in a new process', () => {
  const project = sandbox({ 't.yaml': TWO, 'brief.md': '', '_bmad/config.toml': CONFIG });
  const file = '{planning_artifacts}/d.md';
  expect(project.ok(`doc start t.yaml --out ${file} --input brief.md --json`).json.slots).toMatchObject([{ id: 'a' }]);
  expect(project.ok(`doc fill ${file} --id a --json`, { input: 'From stdin\r\n' }).json).toMatchObject({
    filled: ['a'],
    slots: [{ id: 'b' }],
  });
  expect(project.read('plans/d.md')).toMatch(
    /^---\nstatus: draft\ndraft_format: 1\ntemplate: t.yaml\ninputs:\n {2}- brief.md\nvariables: \{\}\n/,
  );
  project.write({ 'plans/d.md': project.read('plans/d.md').replace('From stdin', 'By hand') });

  const elsewhere = project.at('plans');
  expect(elsewhere.ok('doc next d.md').json).toMatchObject({
    inputs: ['brief.md'],
    written: ['a'],
    preview: '## A\n\nBy hand\n\n## B\n\n[to write: b]',
  });
  expect(elsewhere.bmad('doc finish d.md --json')).toMatchObject({ code: 1, json: { error: { code: 'open-slots' } } });
  expect(project.bmad(`doc start t.yaml --out ${file} --json`).json.error.code).toBe('draft-exists');
  elsewhere.ok('doc fill d.md --id b --text -5');
  elsewhere.ok('doc finish d.md');
  expect(project.bmad(`doc start t.yaml --out ${file} --json`).json.error.code).toBe('exists');
  expect(project.bmad(`doc next ${file} --json`).json.error.code).toBe('not-a-draft');
  expect(project.read('plans/d.md')).toBe('## A\n\nBy hand\n\n## B\n\n-5\n');
});

test('parallel fills of one batch all land', async () => {
  const numbers = [1, 2, 3, 4, 5, 6, 7, 8];
  const project = sandbox({ 't.md': `# T\n\n${'<1, 1, 9>\n'.repeat(8)}` });
  project.ok('doc start t.md --out d.md');
  const results = await Promise.all(
    numbers.map((n) => project.start(`doc fill d.md --id slot-${n} --text text-${n}`).done),
  );
  expect(results.map(({ code }) => code)).toEqual(numbers.map(() => 0));
  project.ok('doc finish d.md');
  expect(project.read('d.md')).toBe(`# T\n\n${numbers.map((n) => `text-${n}\n`).join('')}`);
  expect(fs.readdirSync(project.root).sort()).toEqual(['d.md', 't.md']);
});

test('an interrupted fill, and answers of which one is refused, change nothing', async () => {
  const project = sandbox({ 't.yaml': TWO });
  project.ok('doc start t.yaml --out d.md');
  const before = project.read('d.md');
  const { child, done } = project.start('doc fill d.md --id a');
  // More than a pipe holds, so the callback comes only once the command is reading.
  child.stdin.on('error', () => {}).write('half '.repeat(200_000), () => child.kill('SIGKILL'));
  await done;
  expect(project.bmad('doc fill d.md --id a --id b --skip').code).toBe(2);
  expect(project.bmad('doc fill d.md --answers -', { input: 'a: Fine\nc: No such slot' }).code).toBe(1);
  expect(project.bmad('doc fill d.md --id a --skip --text x').code).toBe(2);
  expect(project.read('d.md')).toBe(before);
});

test("a template's output path takes tokens and variables, and stays in the project", () => {
  const template = (output) => ({ 't.yaml': `template: { id: t, output: { ${output} } }\n${TWO}` });
  const project = sandbox({ '_bmad/config.toml': CONFIG, 'v.toml': 'topic = "../A/B c"' });
  const start = (output, flags = '') => project.write(template(output)).bmad(`doc start t.yaml --json${flags}`).json;
  expect(start('location: "{planning_artifacts}", naming: "{{project_name}}-{{topic}}"', ' --vars v.toml').file).toBe(
    project.path('plans/Tide-..-A-B c.md'),
  );
  expect(start('filename: "{{topic}}.md", naming: kebab-case', ' --vars v.toml').file).toBe(project.path('a-b-c.md'));
  expect(start('format: json').file).toBe(project.path('_bmad-output/t.json'));
  expect(start('filename: "{{topic}}.md"').error.code).toBe('missing-variable');
  expect(start('filename: "{nowhere}/d.md"').error.code).toBe('unknown-token');
  expect(start('filename: "{project-root}/../d.md"').error.code).toBe('outside-project');
});

test('named templates and contexts', () => {
  const project = sandbox({ 'post.md': '# T\n\n<1, 1, 9, voice>\n', 'v.txt': 'Be plain.', 'bad.md': '<1, 9, 1>' });
  project.ok('doc add post.md');
  expect(project.bmad('doc start post --out d.md')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('post.md:3: there is no context "voice"'),
  });
  expect(project.exists('d.md')).toBe(false);
  project.ok('doc add v.txt --context --name voice');
  expect(project.ok('doc validate post').stdout).toContain('slot-1  batch 1, 1 to 9 characters, context voice');
  expect(project.ok('doc list --json').json).toMatchObject({
    templates: [{ name: 'post' }],
    contexts: [{ name: 'voice' }],
  });
  expect(project.ok('doc show voice').stdout).toBe('Be plain.\n');
  expect(project.bmad('doc validate bad.md --json').json.problems).toHaveLength(2);
  const refusals = ['add post.md', 'add bad.md', 'add post.md --name ../x', 'remove ../../../post.md'];
  expect(refusals.map((args) => project.bmad(`doc ${args} --json`).json.error.code)).toEqual([
    'exists',
    'bad-template',
    'bad-name',
    'no-such-template',
  ]);
  project.ok('doc remove post');
  expect(project.files('_bmad')).toEqual(['custom/contexts/voice.txt']);
});

test("the installed runtime writes a document from the skill's own example", () => {
  const project = sandbox();
  project.ok('install --yes --tools claude-code');
  const skill = '.claude/skills/bmad-create-doc';
  expect(project.runtime(`activate --skill ${skill}`).json).toMatchObject({ warnings: [] });
  expect(project.runtime(`discover --skill ${skill} --json`).json.inputs).toEqual([]);
  project.write({ 'decision.yaml': /```yaml\n(.*?)```/s.exec(project.read(`${skill}/references/templates.md`))[1] });
  project.runtime('doc add decision.yaml');
  const { file } = project.runtime('doc start decision --var topic=queue --json').json;
  const input =
    'problem: Slow\noption: { text: Cheap, vars: { option_name: Wait } }\nchoice: Wait\nmigration: { skip: true }';
  project.runtime(['doc', 'fill', file, '--answers', '-'], { input });
  project.runtime(['doc', 'finish', file]);
  expect(project.read('_bmad-output/decisions/queue.md')).toBe(
    '# Decision: queue\n\n## Problem\n\nSlow\n\n## Option 1: Wait\n\nCheap\n\n## Choice\n\nWait\n',
  );
});

test("templates and contexts in the home folder serve every project, and a project's own come first", () => {
  const project = sandbox({ 'post.md': '# T\n\n<1, 1, 9, voice>\n', 'mine.md': 'Mine', 'ours.md': 'Ours' });
  project.ok('doc add post.md --global');
  project.ok('doc add mine.md --context --name voice --global');
  expect(project.exists('_bmad')).toBe(false);
  expect(project.ok('doc start post --out d.md --json').json.slots[0].context).toEqual([
    { name: 'voice', text: 'Mine' },
  ]);
  project.ok('doc add ours.md --context --name voice');
  expect(project.ok('doc show voice').stdout).toBe('Ours\n');
  expect(project.ok('doc list --json').json.contexts.map(({ scope }) => scope)).toEqual(['project', 'global']);
  expect(project.bmad('doc remove post').stderr).toContain('Add --global');
  project.ok('doc remove voice --global');
  expect(project.ok('doc list --json').json).toMatchObject({
    templates: [{ name: 'post' }],
    contexts: [{ scope: 'project' }],
  });
});
