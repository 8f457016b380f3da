import fc from 'fast-check';
import { expect, test } from 'vitest';
import { editFrontMatter } from '../../src/files/formats/edit-front-matter.js';
import { parseFrontMatter } from '../../src/files/formats/parse-front-matter.js';
import { chooseSkillName } from '../../src/modules/read-skill.js';

const read = (yaml) => parseFrontMatter(`---\n${yaml}\n---\nBody\n`, 'f');

test.each([
  ['argument-hint: [file] [mode]', { 'argument-hint': '[file] [mode]' }, 'unquoted'],
  ['compatibility: Needs: git', { compatibility: 'Needs: git' }, 'unquoted'],
  ['description: [Beta] Reads\n  two lines', { description: '[Beta] Reads two lines' }, 'unquoted'],
  ['description: `git` helper', { description: '`git` helper' }, 'unquoted'],
  ['description: *Bold* claims', { description: '*Bold* claims' }, 'unquoted'],
  ['description: "Say "hi" first"', { description: 'Say "hi" first' }, 'misquoted'],
  ['description:tight', { description: 'tight' }, 'unquoted'],
  ['license: a\nlicense: b', { license: 'b' }, 'repeated'],
  ['metadata:\n  internal: true\n  note: a: b', { metadata: { internal: true, note: 'a: b' } }, 'unquoted'],
  ['metadata:\n\tinternal: true', { metadata: { internal: true } }, 'layout'],
])('%j is read as a client reads it, and so are its neighbours', (yaml, expected, kind) => {
  const { data, slips, lineOf } = read(`name: demo\n${yaml}\ntools:\n- a\n- b`);
  expect(data).toEqual({ name: 'demo', ...expected, tools: ['a', 'b'] });
  expect(slips.map((slip) => slip.kind)).toEqual([kind]);
  expect(lineOf(['tools'])).toBe(3 + yaml.split('\n').length);
});

test('strict YAML has no slips, and conflict markers are not forgiven', () => {
  expect(read('a: [1, 2]\nb: |\n  x: y').slips).toEqual([]);
  expect(() => read('<<<<<<< ours\na: 1\n=======\na: 2\n>>>>>>> theirs')).toThrow('conflict markers');
});

test.each([
  ['pdf', 'other', 'pdf'],
  ['写作助手', 'writer', 'writer'],
  ['写作助手', '写作助手', '写作助手'],
  ['Git 提交', 'Git_提交', 'git-提交'],
  ['', 'Café Menu', 'cafe-menu'],
  ['con', 'con', undefined],
])('the name %j in the folder %j installs as %j', (given, folder, name) => {
  expect(chooseSkillName(given, folder)).toBe(name);
});

test.each([
  ['name: old  # why\nb: [x] [y]\n', { name: 'new' }, 'name: new  # why\nb: [x] [y]\n'],
  ['"name" : "a # b"\n', { name: 'new' }, '"name" : new\n'],
  ['a: |\n  one\n  # two\n\n# about b\nb: 1\n', { a: false }, 'a: false\n\n# about b\nb: 1\n'],
  ['a:\n- 1\nb: 1\n', { a: ['x'], c: { d: 'no' } }, 'a:\n  - x\nb: 1\nc:\n  d: "no"\n'],
  ['name: a\nname: b\n', { name: 'c' }, 'name: c\nname: c\n'],
  ['a: 1\nb:\n  c: 2\nd: 3\n', { b: undefined, e: undefined }, 'a: 1\nd: 3\n'],
  ["a: 'same'\n", { a: 'same' }, "a: 'same'\n"],
  ['  a: 1\n', { b: [2] }, '  a: 1\n  b:\n    - 2\n'],
])('editing %j with %j keeps every other byte', (before, values, after) => {
  for (const lineEnd of ['\n', '\r\n']) {
    const saved = (yaml) => `${`\uFEFF---\n${yaml}--- \n`.replaceAll('\n', lineEnd)}name: body\r\n---\n`;
    expect(editFrontMatter(saved(before), values, 'f')).toBe(saved(after));
  }
});

test('a file without front matter gets some, and an edit that would change another key is refused', () => {
  expect(editFrontMatter('# Title\r\n', { a: 1 }, 'f')).toBe('---\r\na: 1\r\n---\r\n# Title\r\n');
  expect(() => editFrontMatter('---\na: &x 1\nb: *x\n---\n', { a: 2 }, 'f')).toThrow('cannot be set');
  expect(() => editFrontMatter('---\n{a: 1, b: 2}\n---\n', { a: 2 }, 'f')).toThrow('cannot be set');
});

test('any value that is set reads back, beside lines that are not YAML', () => {
  const text = fc.string({ unit: fc.constantFrom(...'ab #:-"\'\n[|', '---') });
  const value = fc.oneof(text, fc.boolean(), fc.integer(), fc.array(text), fc.record({ inner: text }));
  fc.assert(
    fc.property(fc.constantFrom('name', 'hint', 'fresh'), value, (key, given) => {
      const before = { name: 'a', hint: '[x] [y]', last: 'Needs: git' };
      const edited = editFrontMatter(
        '---\nname: a # c\nhint: [x] [y]\n\nlast: Needs: git\n---\nB',
        { [key]: given },
        'f',
      );
      expect(parseFrontMatter(edited, 'f')).toMatchObject({ data: { ...before, [key]: given }, body: 'B' });
    }),
    { numRuns: 150 },
  );
});
