import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { withBlock } from '../../src/change/entries/marked-block.js';
import { textContent } from '../../src/files/content.js';
import { spareLinters } from '../../src/install/outputs/linters/spare-linters.js';
import { takeSnapshot } from '../../src/project/snapshot.js';
import { projectPlace } from '../../src/targets/places.js';
import { sandbox } from '../support/sandbox.js';

describe('a marked block', () => {
  const text = fc.array(fc.constantFrom('dist', '# note', '\n', '\r\n', ' ', 'é')).map((parts) => parts.join(''));

  test('comes out again to the byte, and a second time changes nothing', () => {
    fc.assert(
      fc.property(fc.option(text, { nil: undefined }), (before) => {
        const added = withBlock(before, ['/a']);
        expect(withBlock(added, ['/a'])).toBe(added);
        expect(withBlock(withBlock(added, ['/b', '/c']), [])).toBe(before);
      }),
      { numRuns: 500 },
    );
  });

  test('keeps the lines that the user adds below it, each on a line of its own', () => {
    expect([undefined, 'a', 'a\n'].map((before) => withBlock(`${withBlock(before, ['/x'])}b\n`, []))).toEqual(
      ['b\n', 'a\nb', 'a\nb'].map((one) => `${one.trim()}\n`),
    );
    expect(withBlock(`${withBlock('a\n', ['/x'])}!b\n`, ['/y'])).toMatch(/\/y\n# bmad: end\n!b\n$/);
  });

  test('stays out of a file that says so', () => {
    expect(withBlock('# bmad: off\n', ['/x'])).toBe('# bmad: off\n');
  });
});

const INSTALLED = ['_bmad/scripts/bmad.cjs', '.claude/skills/pdf/SKILL.md', '.claude/skills/pdf/scripts/run.js'];

function plan(files, names = INSTALLED, records = {}) {
  const wanted = new Map(names.map((name) => [name, { kind: 'owned', content: textContent('x') }]));
  const notes = spareLinters(wanted, takeSnapshot(projectPlace(sandbox(files).root)), records);
  const written = [...wanted].filter(([name]) => !names.includes(name));
  const lines = (content) => content?.text.split('\n').filter((line) => line && !/^(#|\/\/)/.test(line));
  return { written: Object.fromEntries(written.map(([name, { content }]) => [name, lines(content)])), notes };
}

const dependingOn = (name, version = '9') => ({
  'package.json': JSON.stringify({ devDependencies: { [name]: version } }),
});

test.each([
  [{ 'package.json': '{ broken' }, []],
  [dependingOn('eslint-config-prettier'), []],
  [dependingOn('prettier'), ['.prettierignore']],
  [{ '.pre-commit-config.yaml': '- id: prettier' }, ['.prettierignore']],
  [{ '.eslintrc.json': '{}' }, ['.eslintignore']],
  [{ '.eslintrc.json': '{}', 'eslint.config.js': '' }, []],
  [dependingOn('markdownlint-cli'), ['.markdownlintignore']],
  [dependingOn('markdownlint-cli2'), ['_bmad/.markdownlint-cli2.jsonc', '.claude/skills/.markdownlint-cli2.jsonc']],
  [{ 'biome.json': '{}', '_bmad/biome.json': '{}' }, ['.claude/skills/biome.jsonc']],
  [dependingOn('@biomejs/biome', '^1.9.4'), []],
])('only a tool that the project has gets a file: %j', (files, expected) => {
  expect(Object.keys(plan(files).written)).toEqual(expected);
});

test("the block leaves the team's own skills to the formatter, and does not change with bmad's", () => {
  const files = { '.prettierrc': '{}', '.claude/skills/mine/SKILL.md': '' };
  const expected = ['/_bmad/*', '!/_bmad/custom/', '!/_bmad/docs/', '/.claude/skills/*', '!/.claude/skills/mine/'];
  expect(plan(files).written['.prettierignore']).toEqual(expected);
  expect(plan(files, [...INSTALLED, '.claude/skills/more/SKILL.md']).written['.prettierignore']).toEqual(expected);
});

test('a config that is code gets its line printed, once, and a file that is not UTF-8 is left alone', () => {
  const files = { 'eslint.config.js': 'export default [];' };
  expect(plan(files).notes[0].hint).toContain('{ ignores: ["_bmad/", ".claude/skills/"] },');
  expect(plan({ 'eslint.config.js': "[{ ignores: ['_bmad/**', '.claude'] }]" }).notes).toEqual([]);
  expect(
    plan(files, INSTALLED, { lock: { files: Object.fromEntries(INSTALLED.map((name) => [name, 'x'])) } }).notes,
  ).toEqual([]);
  expect(plan({ '.prettierignore': Buffer.from('caf\xe9\n', 'latin1') })).toMatchObject({
    written: {},
    notes: [{ code: 'ignore-by-hand' }],
  });
});

test.each([
  ['[Ss]cripts', ['!/pdf/scripts/']],
  ['**/[Ss]cripts/*', ['!/pdf/scripts/run.js']],
  ['pdf/\n*.js', ['!/pdf/', '!/pdf/scripts/run.js']],
  ['/scripts', undefined],
  ['.claude/\nscripts', undefined],
  ['.claude/skills/*/scripts', undefined],
  ['pd*\nscripts', undefined],
])('a .gitignore with %j is undone only where it hides a file by chance', (rules, lines) => {
  expect(plan({ '.gitignore': rules }).written['.claude/skills/.gitignore']).toEqual(lines);
});

test.each([
  ['{}', ['**', '!pdf', '!.markdownlint-cli2.jsonc', '!biome.jsonc']],
  ['{ "files": { "includes": ["src/**"] } }', ['!**']],
  ['{ "files": { "includes": ["**", "!.claude"] } }', ['!**']],
])("Biome with %s checks the team's own skill if it did before", (config, includes) => {
  const { written } = plan({ 'biome.json': config, '.claude/skills/mine/SKILL.md': '' });
  expect(JSON.parse(written['.claude/skills/biome.jsonc'].join('')).files).toEqual({ includes });
});

test('what may be a secret stays ignored, and is named', () => {
  const { written, notes } = plan({ '.gitignore': '.env' }, [...INSTALLED, '.claude/skills/pdf/.env']);
  expect([written, notes]).toMatchObject([{}, [{ code: 'install-ignored', file: expect.stringMatching(/\.env$/) }]]);
});
