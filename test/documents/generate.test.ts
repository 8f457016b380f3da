import { expect, test } from 'vitest';
import { sandbox } from '../support/sandbox.js';

/** The model: it logs each call, and `reply` is the body of an async function of `slot`, `prompt` and `log`. */
const model = (reply) => `
import fs from 'node:fs';
const slot = process.env.BMAD_SLOT;
const prompt = fs.readFileSync(0, 'utf8');
const log = () => fs.readFileSync('log', 'utf8');
const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
fs.appendFileSync('prompts', JSON.stringify({ slot, prompt }) + '\\n');
fs.appendFileSync('log', '+' + slot + '\\n');
const text = await (async () => { ${reply} })();
fs.appendFileSync('log', '-' + slot + '\\n');
console.log(text);`;

const command = (template, ...flags) => [
  'doc',
  'generate',
  template,
  '--out',
  'out/d.md',
  '--with',
  `"${process.execPath}" model.mjs`,
  ...flags,
];
const lines = (project, file) => project.read(file).trim().split('\n');
const prompts = (project) => lines(project, 'prompts').map((line) => JSON.parse(line));
const metadata = (project) => JSON.parse(project.read('out/metadata.json'));

test('batches go in order, two calls at once, and later ones see the earlier text', () => {
  const project = sandbox({
    't.md': '# <2, 1, 20>\n\n<1, 1, 20, voice>\n<1, 1, 20>\n<1, 1, 20>\n',
    '_bmad/custom/contexts/voice.md': 'Be plain.',
    'brief.md': 'The brief',
    'why.txt': 'A launch',
    // No call ends until two have begun, so one call at a time would time out.
    'model.mjs': model("while (log().split('+').length < 3) await pause(10); return 'text of ' + slot;"),
  });
  const { stderr } = project.ok(
    command('t.md', '--concurrency', '2', '--timeout', '20', '--prompt-file', 'why.txt', '--input', 'brief.md'),
  );
  expect(project.read('out/d.md')).toBe('# text of slot-1\n\ntext of slot-2\ntext of slot-3\ntext of slot-4\n');
  const log = lines(project, 'log');
  expect(log.slice(0, 3).map((event) => event[0])).toEqual(['+', '+', '-']);
  expect(log.slice(-2)).toEqual(['+slot-1', '-slot-1']);
  const promptOf = (id) => prompts(project).find(({ slot }) => slot === id).prompt;
  for (const part of ['A launch', 'The brief', 'Be plain.', '1 to 20 characters'])
    expect(promptOf('slot-2')).toContain(part);
  expect(promptOf('slot-1')).toContain('text of slot-2\ntext of slot-3\ntext of slot-4');
  expect(stderr).toContain('batch 2, slot-1: 14 characters');
  expect(metadata(project)).toMatchObject({ metadata_format: 1, document: 'out/d.md', status: 'finished' });
  expect(metadata(project).slots[3]).toEqual({
    id: 'slot-1',
    batch: 2,
    bounds: { min: 1, max: 20 },
    length: 14,
    tries: 1,
    time_ms: expect.any(Number),
    status: 'filled',
  });
});

test('text out of bounds goes back, and the draft is kept when the retries run out', () => {
  const reply = "return /Shorten/.test(prompt) ? 'x' : /Lengthen/.test(prompt) ? 'fits' : 'far too long';";
  const project = sandbox({ 't.md': '# T\n\n<1, 3, 5>\n', 'model.mjs': model(reply) });
  const failed = project.bmad(command('t.md', '--retries', '1'));
  expect(failed).toMatchObject({ code: 1, stderr: expect.stringContaining('2 under the minimum of 3') });
  expect(project.read('out/d.md')).toContain('status: draft');
  expect(metadata(project)).toMatchObject({ status: 'failed', slots: [{ tries: 2, status: 'failed' }] });
  project.ok(command('t.md'));
  expect(prompts(project)[1].prompt).toMatch(/far too long.*7 over the maximum of 5/s);
  expect(project.read('out/d.md')).toBe('# T\n\nfits\n');
  expect(metadata(project).slots).toMatchObject([{ tries: 3, length: 4 }]);
});

test('a time-out ends the call and keeps what was written, and the next run goes on', () => {
  const project = sandbox({
    't.md': '# T\n\n<1, 1, 9> <2, 1, 9>\n',
    'model.mjs': model(
      "if (slot === 'slot-2') for (let i = 0; i < 1000; i++) { fs.writeFileSync('alive', ''); await pause(20); } return 'first';",
    ),
  });
  expect(project.bmad(command('t.md', '--timeout', '3', '--json')).json.error.code).toBe('model-timeout');
  project.remove('alive');
  project.write({ 'model.mjs': "console.error('not logged in'); process.exit(7);" });
  expect(project.bmad(command('t.md')).stderr).toContain('exited with code 7: not logged in');
  project.write({ 'model.mjs': model("return 'second';") });
  project.ok(command('out/d.md'));
  expect(project.read('out/d.md')).toBe('# T\n\nfirst second\n');
  expect(metadata(project).slots.map(({ id }) => id)).toEqual(['slot-1', 'slot-2']);
  // The call would write this file again if it still ran.
  expect(project.exists('alive')).toBe(false);
});

test('the model names, repeats and skips sections', () => {
  const project = sandbox({
    't.yaml': `sections:
  - { id: app, title: App, condition: There is an app }
  - { id: web, title: Web, condition: There is a site, instruction: Be brief., sections: [{ id: pages }] }
  - { id: api, condition: There is an API, sections: [{ id: call, title: "{{verb}}", repeatable: true }] }
  - { id: epic, title: "Epic {{epic_number}}: {{name}}", repeatable: true }`,
    'model.mjs': model(`if (slot === 'epic:another') return prompt.includes('Epic 2') ? 'No.' : 'Yes.';
      return { app: 'SKIP', api: 'No.', 'call:another': 'Yes.', web: 'Yes, because of the brief.' }[slot] ?? slot;`),
  });
  project.ok(command('t.yaml'));
  expect(project.read('out/d.md')).toBe(
    '## Web\n\npages\n\n## Epic 1: epic.1:name\n\nepic.1\n\n## Epic 2: epic.2:name\n\nepic.2\n',
  );
});

test("someone else's metadata.json stops the run before any work", () => {
  const project = sandbox({ 't.md': '# T\n\n<1, 1, 9>\n', 'out/metadata.json': '{"mine": true}' });
  expect(project.bmad(command('t.md', '--json')).json.error.code).toBe('exists');
  expect(project.snapshot('out')).toEqual({ 'metadata.json': '{"mine": true}' });
});
