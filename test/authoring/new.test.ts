import fc from 'fast-check';
import { expect, test } from 'vitest';
import { lint } from '../../src/authoring/lint/lint.js';
import { createAgent } from '../../src/authoring/new/create-agent.js';
import { createSkill } from '../../src/authoring/new/create-skill.js';
import { menuCode } from '../../src/authoring/new/derive-rows.js';
import { readStatus } from '../../src/files/formats/read-status.js';
import { parseToml } from '../../src/files/formats/read-toml.js';
import { readSkillHeader } from '../../src/modules/read-skill.js';
import { sandbox } from '../support/sandbox.js';

test.each([
  ['skill notes --type utility', ['SKILL.md']],
  ['skill notes', ['SKILL.md', 'customize.toml']],
  [
    'skill notes --type staged',
    [
      'SKILL.md',
      'customize.toml',
      'references/01-understand.md',
      'references/02-draft.md',
      'references/03-review.md',
      'references/04-polish.md',
    ],
  ],
  ['agent notes', ['SKILL.md', 'customize.toml']],
  ['agent notes --memory', ['SKILL.md', 'customize.toml']],
  ['agent notes --headless', ['SKILL.md', 'assets/memory/index.md', 'customize.toml']],
])('new %s makes a skill whose only fault is its generic text', (command, files) => {
  const project = sandbox();
  const { json } = project.ok(`new ${command} --out my/skills --json`);
  expect(project.files()).toEqual(files.map((file) => `my/skills/notes/${file}`));
  expect(json.files_created.toSorted()).toEqual(files.map((file) => project.path(`my/skills/notes/${file}`)));
  const { status, findings } = lint(project.path('my/skills'));
  expect([status, ...new Set(findings.map(({ rule }) => rule))]).toEqual(['warning', 'scaffold-unedited']);
  expect(project.read('my/skills/notes/SKILL.md').includes('{project-root}/_bmad/memory/notes/')).toBe(
    /memory|headless/.test(command),
  );
});

test('a new agent activates', () => {
  const project = sandbox({ '_bmad/config.toml': '[core]\nuser_name = "Robin"' });
  project.ok('new agent release-manager --name Rae --icon 🚀');
  expect(project.ok('activate --skill ./release-manager').json).toMatchObject({
    agent: { name: 'Rae', title: 'Release Manager', icon: '🚀' },
    warnings: [],
  });
});

test('a document that starts as a staged workflow says is a draft to bmad next', () => {
  const project = sandbox();
  createSkill('notes', { type: 'staged', out: project.root });
  const [, frontMatter] = /```yaml\n(.*?)```/s.exec(project.read('notes/SKILL.md'));
  expect(readStatus(project.write({ 'out.md': `${frontMatter}# Notes` }).path('out.md'))).toBe('draft');
  expect(frontMatter).toContain('inputs: []');
  expect(project.read('notes/references/04-polish.md')).toContain('`status: complete`');
});

test('a converted agent can be headless too, and keeps the notes that it came with', () => {
  const project = sandbox({
    'rae.agent.yaml': 'agent:\n  metadata: { name: Rae }',
    'rae-sidecar/index.md': 'Mine',
  });
  createAgent('rae', { out: project.root, from: project.path('rae.agent.yaml'), headless: true }, () => {});
  expect(
    project
      .read('rae/SKILL.md')
      .match(/^## .*/gm)
      .slice(0, 3),
  ).toEqual(['## Start', '## Memory', '## Headless']);
  expect(project.read('rae/assets/memory/index.md')).toBe('Mine');
});

test('nothing is overwritten, though an empty folder may be filled', () => {
  const project = sandbox({ 'notes/mine.txt': 'mine', file: 'mine' });
  for (const name of ['notes', 'file']) {
    expect(project.bmad(`new skill ${name}`)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('never overwritten'),
    });
  }
  expect(project.snapshot()).toEqual({ 'notes/mine.txt': 'mine', file: 'mine' });
  project.remove('notes/mine.txt');
  expect(project.bmad('new skill notes').code).toBe(0);
});

test.each([
  [['skill', 'My Skill'], 'such as my-skill'],
  [['skill', '../up'], 'not a valid skill name'],
  [['agent', 'con'], 'reserved name'],
  [['skill', 'a', '--type', 'huge'], 'utility, workflow, staged'],
  [['skill', 'a', '--description', ' '], '1 to 1,024'],
])('new %j is wrong usage', (args, message) => {
  const project = sandbox();
  const { code, stderr } = project.bmad(['new', ...args]);
  expect([code, stderr, project.files('..')]).toEqual([2, expect.stringContaining(message), []]);
});

test('any description and icon are read back as they were given', () => {
  const project = sandbox();
  const text = fc
    .string({ unit: fc.constantFrom('"', "'", ': ', '#', '\\', '\n', '---', 'no', '{', '😀'), minLength: 1 })
    .filter((given) => given.trim());
  let count = 0;
  fc.assert(
    fc.property(text, text, (description, icon) => {
      const name = String(++count);
      createAgent(name, { out: project.root, description, icon }, () => {});
      const header = readSkillHeader(project.path(`${name}/SKILL.md`), name, ({ message }) => expect.fail(message));
      expect(header.description).toBe(description.trim());
      expect(
        parseToml(project.read(`${name}/customize.toml`), '')
          .get('agent')
          .get('icon'),
      ).toBe(icon);
    }),
  );
});

test('menu codes recall the title and never repeat', () => {
  const taken = new Set();
  const next = (title) => [...taken.add(menuCode(title, taken))].at(-1);
  expect(['Release Notes', 'Release Notes', 'Go', 'Go', 'Go', '日本'].map(next)).toEqual([
    'RN',
    'RE',
    'GO',
    'G1',
    'G2',
    'X1',
  ]);
});
