import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { csvRecords, formatCsv, parseCsv } from '../../src/files/formats/csv.js';
import { formatYaml } from '../../src/files/formats/format-yaml.js';
import { splitFrontMatter } from '../../src/files/formats/read-front-matter.js';
import { parseJson } from '../../src/files/formats/read-json.js';
import { parseYaml, parseYamlMap } from '../../src/files/formats/read-yaml.js';
import { expandTokens } from '../../src/files/text/expand-tokens.js';
import { nearest, suggest } from '../../src/files/text/nearest.js';

function failure(read) {
  try {
    read();
  } catch (error) {
    return error.diagnostic;
  }
  return undefined;
}

describe('YAML', () => {
  test('text stays text', () => {
    const text = fc.oneof(
      fc.string({ unit: 'grapheme' }),
      fc.constantFrom('no', '1.10', '2026-03-01', '{x}', 'a: b', '~'),
    );
    fc.assert(fc.property(text, (word) => parseYamlMap(formatYaml({ word }), 'f').data.word === word));
  });

  test('lines are counted from where the YAML starts in its file', () => {
    expect(parseYaml('a:\n  b:\n    - x\n    - y\n', 'f', 10).lineOf(['a', 'b', 1])).toBe(13);
  });

  const levels = Array.from({ length: 9 }, (_, i) => `l${i + 1}: &l${i + 1} [${`*l${i},`.repeat(9)}]`);
  test.each([
    ['a: 1\na: 2', { code: 'bad-yaml', line: 2, hint: 'Keep one of the two keys.' }],
    ['a: 1\nb: "C:\\Users"', { line: 2, hint: expect.stringContaining('Windows path') }],
    ['a: 1\n<<<<<<< HEAD\nb: 1', { code: 'merge-conflict', line: 2 }],
    ['```yaml\na: 1\n```', { hint: expect.stringContaining('code fence') }],
    ['a:\u00a0x\nb: 1', { hint: expect.stringContaining('no-break space') }],
    ['just words', { message: expect.stringContaining('not a map') }],
    [`l0: &l0 x\n${levels.join('\n')}`, { code: 'bad-yaml', hint: expect.stringContaining('aliases') }],
    ['a: &a [*a]', { code: 'too-deep' }],
    [`a: ${'['.repeat(5000)}${']'.repeat(5000)}`, { code: 'too-deep' }],
  ])('refusal %#', (text, expected) => {
    expect(failure(() => parseYamlMap(text, 'f'))).toMatchObject({ file: 'f', ...expected });
  });
});

describe('CSV', () => {
  const COLUMNS = ['skill', 'menu-code'];
  const read = (text) => csvRecords(parseCsv(text, 'f', COLUMNS));

  test('what is written reads back, and no cell is a formula', () => {
    const cell = fc
      .string({ unit: fc.constantFrom(...'a,;"\'=+-@\n é'), minLength: 1 })
      .filter((text) => text === text.trim());
    fc.assert(
      fc.property(fc.array(fc.tuple(cell, cell)), fc.constantFrom(',', ';', '\t'), (rows, delimiter) => {
        const text = formatCsv([COLUMNS, ...rows], delimiter);
        expect(parseCsv(text, 'f', COLUMNS).rows.map(({ cells }) => cells)).toEqual(rows);
      }),
    );
    expect(formatCsv([['=1+1', '@x']])).toBe("'=1+1,'@x\n");
  });

  test.each([
    'skill;menu-code\na;B\n',
    'sep=;\nskill;menu-code\na;B',
    'Our help rows\n\nskill\tmenu-code\n\na\tB\n\t\n',
    ' Menu Code , "SKILL"\n B , a \n,\n',
  ])('%j reads as the clean table', (text) => {
    expect(read(text)).toEqual([{ skill: 'a', 'menu-code': 'B' }]);
  });

  test('an open quote and a missing header are named with their line', () => {
    expect(failure(() => read('skill,menu-code\na,B\n"b,C\n'))).toMatchObject({ code: 'bad-csv', line: 3 });
    expect(failure(() => read('a,B\n'))).toMatchObject({ line: 1, message: 'no header row was found' });
  });
});

test('JSON errors have a line, and deep nesting is refused', () => {
  expect(failure(() => parseJson('{\n"a": 1,\n}', 'f'))).toMatchObject({ code: 'bad-json', line: 3 });
  expect(failure(() => parseJson('['.repeat(100) + ']'.repeat(100), 'f'))).toMatchObject({ code: 'too-deep' });
});

test('front matter is split with its line numbers', () => {
  expect(splitFrontMatter('\n---\na: 1\n--- \nBody\n---\n', 'f')).toEqual({
    yaml: 'a: 1\n',
    yamlLine: 3,
    body: 'Body\n---\n',
    bodyLine: 5,
  });
  expect(splitFrontMatter('# Title\n---\n', 'f')).toBeUndefined();
  expect(failure(() => splitFrontMatter('---\na: 1\n', 'f'))).toMatchObject({ code: 'bad-front-matter', line: 1 });
});

test('tokens expand through each other; unknown, circular and doubled ones stay', () => {
  const values = { 'project-root': '/$&', out: '{project-root}/out', loop: '{loop}!' };
  const expand = (text) => expandTokens(text, (name) => values[name]);
  expect(expand('{project-root}/{out}/{other}/{{out}}/{loop}')).toBe('/$&/out/{other}/{{out}}/{loop}!');
});

test('one slip of any kind is near, and suggestions come closest first', () => {
  const slips = (word, at) => [
    word.slice(0, at) + word.slice(at + 1),
    `${word.slice(0, at)}x${word.slice(at)}`,
    word.slice(0, at) + word[at + 1] + word[at] + word.slice(at + 2),
  ];
  fc.assert(
    fc.property(fc.stringMatching(/^[a-z]{3,12}$/), fc.nat(), (word, at) =>
      slips(word, at % (word.length - 1)).every((slip) => nearest(slip, [word], 1).length === 1),
    ),
  );
  expect(suggest('principals', ['icon', 'principles', 'principal'])).toBe('Did you mean principal or principles?');
  expect(suggest('zzz', ['icon', 'role'])).toBe('Choose from: icon, role.');
});
