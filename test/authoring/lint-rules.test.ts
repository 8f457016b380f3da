import path from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { lint } from '../../src/authoring/lint/lint.js';
import { RULES } from '../../src/authoring/lint/rules.js';
import { peer } from '../../tools/peers.mjs';
import { sandbox, skillText } from '../support/sandbox.js';
import { RULE_CASES } from './rule-cases.js';

const brief = ({ findings }) => findings.map(({ rule, location }) => `${rule} ${location.file}:${location.line}`);
const found = (files) => brief(lint(sandbox(files).root));
const inBody = (body, files = {}) => found({ 'demo/SKILL.md': skillText('demo', body), ...files });

describe.each(Object.keys(RULES))('%s', (rule) => {
  test('fires, and alone', () => {
    const [broken, place] = RULE_CASES[rule];
    expect(found(broken)).toEqual([`${rule} ${place}`]);
  });

  test('does not fire on the nearest sound case', () => {
    expect(found(RULE_CASES[rule][2])).toEqual([]);
  });
});

test('--rules lists each rule with its category, its severity and what it finds', () => {
  const project = sandbox();
  const { rules } = project.ok('lint --rules --json').json;
  expect(Object.fromEntries(rules.map(({ rule, category, severity }) => [rule, [category, severity]]))).toEqual(RULES);
  expect(project.ok('lint --rules').stdout).toMatch(/^skill-long +size +medium +`SKILL.md` over 500 lines$/m);
});

test.each([
  ['a code block', '```markdown\nRead [it](references/a.md) in /Users/robin/x/ and {no_such}.\n```'],
  ['a block inside a list', '1. Write:\n   ````\n   ```\n   See references/a.md\n   ```\n   ````'],
  ['an example in the sentence', 'Name a file, e.g. `references/finance.md`.'],
  ['a list of examples', 'For example:\n\n- `references/a.md`\n- /Users/robin/notes/a.md'],
  ['a section of examples', '## Examples\n\n### One\n\nRead `references/a.md`.'],
  ['an example on wrapped lines', '- Examples: `references/a.md` for one thing,\n  `references/b.md` for another'],
  ['a wrapped sentence about an output', 'Save the notes to\n`references/notes.md`.'],
  ['a supposed file', 'A `references/a.md` would help there.'],
  ["anyone's home on Windows", 'Run "C:\\Users\\%USERNAME%\\app.exe".'],
  ["another client's word for the skill's folder", 'Look in {baseDir}/ first.'],
  ['a path whose root is named apart', 'Load `_bmad/config.toml` from `{project-root}`.'],
  ['a comment', '<!--\nRead references/a.md\n-->'],
  ['a file that it creates', 'Save the notes to `references/notes.md`.'],
  ['a file that it creates and reads again', 'Create `references/notes.md`.\n\nLater, read `references/notes.md`.'],
  ['a file that may be absent', 'Read `references/local.md` if it exists.'],
  ["the project's files", "Read `src/index.ts`, `docs/a.md` and the project's `scripts/build.sh`."],
  ['a pattern', 'Read `references/step-NN.md`, `references/<topic>.md` or `references/*.md`.'],
  ['an address', 'See [the docs](https://a.test/references/a.md) and [more](a.com/b.html).'],
  ['other kinds of braces', 'Fill {{team_size}}, $' + '{HOME_DIR} and {topic}.'],
  ['a variable that it sets', 'Set `{run_folder}` to a new folder. Write {run_folder}/a.md.'],
])('no false alarm for %s', (_, body) => {
  expect(inBody(body)).toEqual([]);
});

test.each([
  ['a sentence after an example', 'Pick a topic, such as tax.\nThen read `references/a.md`.'],
  ['a link', 'Details are in [the guide](guide.md#top).'],
  ['a table', '| Topic | File |\n|---|---|\n| Forms | `references/forms.md` |'],
  ['a command', '```sh\nnode "{skill-root}/scripts/gone.mjs"\n```'],
  ['a template to write from', 'Create the report from `{skill-root}/assets/report.md`.'],
  ['the section after the examples', '## Examples\n\nNone.\n\n## Work\n\nRead `references/a.md`.'],
])('a missing file is found in %s', (_, body) => {
  expect(inBody(body)).toEqual([expect.stringMatching(/^file-missing demo\/SKILL.md/)]);
});

test('a path in the wrong case is missing on every system, and the right one is suggested', () => {
  const folder = sandbox({
    'demo/SKILL.md': skillText('demo', 'Read `references/Guide.md`.'),
    'demo/references/guide.md': 'A.',
  });
  expect(lint(folder.root).findings[0]).toMatchObject({
    rule: 'file-missing',
    fix: 'Did you mean references/guide.md?',
  });
});

test('one skill of a module is checked with the variables and skills of the modules around it', () => {
  const folder = sandbox({
    'acme/module.yaml': 'code: acme\nreports_folder:\n  default: r\n',
    'acme/demo/SKILL.md': skillText('demo', 'Show {agent.menu}. Save in {reports_folder}.'),
    'acme/demo/customize.toml': '[[agent.menu]]\ncode = "A"\nskill = "other"\n',
    'base/module.yaml': 'code: base\n',
    'base/other/SKILL.md': skillText('other'),
  });
  expect(brief(lint(folder.path('acme/demo/SKILL.md')))).toEqual([]);
});

test('a file reads the same as UTF-16 with CRLF', () => {
  const text = skillText('demo', 'One.\nRead `references/a.md`.').replaceAll('\n', '\r\n');
  expect(found({ 'demo/SKILL.md': Buffer.from(`\uFEFF${text}`, 'utf16le') })).toEqual(['file-missing demo/SKILL.md:7']);
});

test('any text gives findings inside the file, never a crash', () => {
  const folder = sandbox();
  const pieces = [
    '\n',
    '```',
    '`',
    '{',
    '}',
    '{skill-root}/',
    'references/',
    '../',
    'a.md',
    '01-a.md',
    '](',
    '[',
    ' ',
    'Read ',
    '{agent.x}',
    '# ',
    '---',
    '\\',
    '%',
    '\ud83d',
    '\0',
  ];
  const text = fc.array(fc.constantFrom(...pieces), { maxLength: 60 }).map((parts) => parts.join(''));
  fc.assert(
    fc.property(text, text, (body, stage) => {
      const files = {
        'SKILL.md': skillText('project', body),
        'references/01-a.md': stage,
        'references/02-b.md': stage,
      };
      for (const { location } of lint(folder.write(files).root).findings) {
        expect(location.line).toBeLessThanOrEqual(files[location.file].split('\n').length);
      }
    }),
  );
});

test.each(['bmad-method', 'bmad-method-6.11'])(
  '%s fails only for the file that one of its skills lacks',
  (id) => {
    const { findings, skills } = lint(path.join(peer(id), 'src'));
    expect(skills.length).toBeGreaterThan(40);
    const failing = findings.filter(({ severity }) => severity === 'critical' || severity === 'high');
    expect(failing.map(({ location, issue }) => `${location.file.split('/').slice(-2).join('/')}: ${issue}`)).toEqual(
      Array(2).fill('bmad-create-story/checklist.md: ./workflow.md is named, but the skill has no such file'),
    );
  },
  120_000,
);
