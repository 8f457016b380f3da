import fc from 'fast-check';
import { expect, test } from 'vitest';
import { checkSkillTable } from '../../src/overrides/check/check-skill-table.js';
import { renderSkill } from '../../src/overrides/skill/render-skill.js';
import { CHECK, filesOf, layerOf, read, render } from './support.js';

const SOURCE = { 'SKILL.md': CHECK, 'refs/a.md': 'one one\n' };
const replace = (keys) => `[[skill.replace]]\n${keys}\n`;
const section = (keys) => `[[skill.section]]\n${keys}\n`;

const CHANGES = [
  ['prepend', '[skill]\nprepend = ["One.", "Two."]', '---\n\n# Check', '---\n\nOne.\n\nTwo.\n\n# Check'],
  ['append', '[skill]\nappend = ["One.", "Two."]', 'passed.\n', 'passed.\n\nOne.\n\nTwo.\n'],
  [
    'an item that goes on a list',
    '[skill]\nappend = ["- Name the ticket."]',
    'passed.\n',
    'passed.\n- Name the ticket.\n',
  ],
  ['replace', replace('find = "npm test"\nwith = "make $& check"'), 'npm test', 'make $& check'],
  ['replace over lines', replace('find = "failed.\\n- Say"\nwith = "failed, and"'), 'failed.\n- Say', 'failed, and'],
  ['a removal', replace('find = ", then run npm test"\nwith = ""'), ', then run npm test', ''],
  [
    "a section's end, past a code block",
    section('heading = "Style"\nappend = "British."'),
    '```\n\n## Report',
    '```\n\nBritish.\n\n## Report',
  ],
  [
    "a section's start",
    section('heading = "## style"\nprepend = "First."'),
    'Write plainly.',
    'First.\n\nWrite plainly.',
  ],
  [
    "a section's body",
    section('heading = "Report"\nwith = "Be brief."'),
    '- Say what failed.\n- Say what passed.',
    'Be brief.',
  ],
  ['an emptied section', section('heading = "Style"\nwith = ""'), '\nWrite plainly.\n\n```sh\n# Report\n```\n', ''],
  [
    'a description',
    '[skill.front_matter]\ndescription = "Ours: strict."',
    'Reviews a change. Use before a merge.',
    '"Ours: strict."',
  ],
  [
    'a new key',
    '[skill.front_matter]\ndisable-model-invocation = true',
    'ask\n---',
    'ask\ndisable-model-invocation: true\n---',
  ],
  ['a key in a map', '[skill.front_matter.metadata]\nteam = "web"', 'ask\n---', 'ask\n  team: web\n---'],
];

test.each(CHANGES)('%s changes that and no other byte, with either line end', (_, override, from, to) => {
  const expected = CHECK.replace(from, () => to);
  expect(expected).not.toBe(CHECK);
  expect(render(SOURCE, override)).toMatchObject({ text: expected, stranded: [] });
  const saved = (text) => `\uFEFF${text.replaceAll('\n', '\r\n')}`;
  expect(render({ 'SKILL.md': saved(CHECK) }, override).text).toBe(saved(expected));
});

test('a later layer adds to arrays, and replaces an item by its id', () => {
  const team = `[skill]\nappend = ["Team."]\n${replace('id = "t"\nfind = "npm test"\nwith = "make check"')}`;
  const user = `[skill]\nappend = ["Mine."]\n${replace('id = "t"\nfind = "npm test"\nwith = "just test"')}`;
  expect(render(SOURCE, team, user).text).toBe(`${CHECK.replace('npm test', 'just test')}\nTeam.\n\nMine.\n`);
});

test('the kinds are applied in their order, however they are written', () => {
  const override = `[skill]\nappend = ["npm test"]\n${section('heading = "Voice"\nwith = "Calm."')}${replace('find = "## Style"\nwith = "## Voice"')}${replace('find = "npm test"\nwith = "x"')}`;
  const { text, stranded } = render(SOURCE, override);
  expect(stranded).toEqual([]);
  expect(text).toMatch(/run x\.\n\n## Voice\n\nCalm\.\n\n## Report[\s\S]*\nnpm test\n$/);
});

test('a heading right below a tag is found, and one in a comment is not', () => {
  const text = '---\nname: x\n---\n<rules>\n## Style\nPlain.\n</rules>\n\n<!--\n## Style\n-->\n';
  expect(render({ 'SKILL.md': text }, section('heading = "Style"\nprepend = "First."')).text).toContain(
    '## Style\nFirst.\n\nPlain.',
  );
});

test.each([
  [
    replace('find = "then run yarn test"\nwith = ""'),
    'is not in SKILL.md',
    'line 11: "Read the diff, then run npm test."',
  ],
  [replace('file = "refs/a.md"\nfind = "one"\nwith = "two"'), 'stands 2 times in refs/a.md', 'all = true'],
  [replace('file = "ref/a.md"\nfind = "x"\nwith = ""'), 'has no file ref/a.md', 'Did you mean refs/a.md?'],
  [replace('find = "name: check"\nwith = "name: other"'), 'name would change', '--rename'],
  [section('heading = "Styles"\nappend = "x"'), 'has no heading "Styles"', 'line 13: "Style"'],
])('what does not fit is stranded with the nearest text, and changes nothing: %s', (override, cause, nearest) => {
  const { text, stranded } = render(SOURCE, `\n${override}`);
  expect(text).toBe(CHECK);
  expect(stranded).toMatchObject([
    {
      cause: expect.stringContaining(cause),
      nearest: expect.stringContaining(nearest),
      item: { file: 'team.toml', line: 2 },
    },
  ]);
});

test('all = true replaces each', () => {
  const { files } = render(SOURCE, replace('file = "refs/a.md"\nfind = "one"\nwith = "two"\nall = true'));
  expect(files.get('refs/a.md').text).toBe('two two\n');
});

test("with no override, or an empty one, each file is the source's", () => {
  fc.assert(
    fc.property(fc.dictionary(fc.constantFrom('SKILL.md', 'a', 'b/c.md'), fc.uint8Array()), (files) => {
      const source = filesOf(files);
      const rendered = renderSkill(source, [], read).files;
      expect([...rendered]).toEqual([...source]);
    }),
  );
  expect(render(SOURCE, '[skill]\nappend = []\n[skill.front_matter]\n').text).toBe(CHECK);
});

test.each([
  ['[skill]\napend = ["x"]', ['skill', 'apend'], 'Rename it to append.'],
  ['[skill]\ndescription = "x"', ['skill', 'description'], 'Move it below [skill.front_matter].'],
  ['[skill]\nappend = "x"', ['skill', 'append'], 'brackets'],
  ['[skill.frontmatter]\na = 1', ['skill', 'frontmatter'], 'Rename it to front_matter.'],
  ['[skill.front_matter]\nname = "x"', ['skill', 'front_matter', 'name'], '--rename'],
  ['[skill.front_matter]\nallowed_tools = "x"', ['skill', 'front_matter', 'allowed_tools'], 'allowed-tools'],
  ['[skill.front_matter]\nappend = ["x"]', ['skill', 'front_matter', 'append'], 'directly below [skill]'],
  ['[skill.replace]\nfind = "a"\nwith = "b"', ['skill', 'replace'], 'double brackets'],
  [replace('find = "a"'), ['skill', 'replace', 0], 'with = ""'],
  [replace('find = "a"\nreplace = "b"'), ['skill', 'replace', 0, 'replace'], 'Rename it to with.'],
  [replace('find = "a"\nwith = "b"\nappend = ["x"]'), ['skill', 'replace', 0, 'append'], 'Move it above'],
  [replace('find = "a"\nwith = "b"\nfile = "../x"'), ['skill', 'replace', 0, 'file'], 'forward slashes'],
  [replace('id = "a"\nfind = "a"\nwith = "b"').repeat(2), ['skill', 'replace', 1, 'id'], 'its own id'],
  [section('heading = "a"'), ['skill', 'section', 0], 'Add append'],
  [section('heading = "a"\nappend = ["x"]'), ['skill', 'section', 0, 'append'], 'append = "…"'],
])('a mistake is caught with its place and its fix: %s', (override, path, hint) => {
  const found = [];
  checkSkillTable((...report) => found.push(report), layerOf(override).table.get('skill'), new Map(), false);
  expect(found).toEqual([[path, expect.any(String), expect.any(String), expect.stringContaining(hint)]]);
});
