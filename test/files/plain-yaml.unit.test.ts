import fc from 'fast-check';
import { expect, test } from 'vitest';
import { stringify } from 'yaml';
import { readPlainYaml } from '../../src/files/formats/read-plain-yaml.js';
import { parseYaml, parseYamlMap } from '../../src/files/formats/read-yaml.js';

const RUNS = Number(process.env.RUNS ?? 10_000);

const piece = fc.oneof(
  { weight: 6, arbitrary: fc.constantFrom('a', 'Use it', 'é', '😀', 'true', 'NULL', 'No', '1', '0', '1.2.', 'e', ' ') },
  fc.constantFrom(...':#\'"\\-,[]{}&*!|>%@`?~./_+=\n\t\r\u00a0\u0085\u2028\ufeff\ud800'),
  fc.constantFrom("''", ': ', ' #', '<<', '---', '\\n', '0x', '.inf', '2026-01-02', ', '),
);
const text = fc.array(piece, { maxLength: 4 }).map((pieces) => pieces.join(''));
const key = fc.oneof(
  { weight: 9, arbitrary: fc.constantFrom('name', 'a-b', 'c', 'd', '_e', 'f_g') },
  fc.constantFrom('Null', 'on', 'e1', 'constructor', '__proto__', '1', 'a b'),
);
const { map: data } = fc.letrec((tie) => ({
  value: fc.oneof(
    { depthSize: 'small', maxDepth: 3 },
    { weight: 3, arbitrary: text },
    fc.constantFrom(null, true, 0, -0, -3, 12, 1.5, 1e21, 'one\ntwo\n\nthree', 'text\n'),
    fc.array(tie('value'), { maxLength: 2 }),
    tie('map'),
  ),
  map: fc.dictionary(key, tie('value'), { maxKeys: 2, noNullPrototype: true }),
}));

/** Returns how many of the texts were plain. */
function compareReaders(texts) {
  let read = 0;
  const agrees = (yaml) => {
    const plain = readPlainYaml(yaml);
    if (!plain) return;
    read++;
    const [ours, theirs] = [parseYamlMap(yaml, 'module.yaml', 2), parseYaml(yaml, 'module.yaml', 2)];
    expect(plain).toStrictEqual(theirs.data ?? {});
    for (const name of ['name', 'c', 'f_g']) expect(ours.lineOf([name])).toBe(theirs.lineOf([name]));
  };
  fc.assert(fc.property(texts, agrees), { numRuns: RUNS });
  return read;
}

test('the usual front matter and module.yaml are read without the library', () => {
  const yaml = `# A module
name: 'Says "it''s C#": twice' # why
version: 6.12.0
tools: [Read, "Grep"]
description: >-
  Two
  lines.

level: # asked once
  prompt:
  - "First\\nSecond"
  single-select:
    - value: 1
      label: Beginner - explain
`;
  expect(readPlainYaml(yaml)).toEqual({
    name: `Says "it's C#": twice`,
    version: '6.12.0',
    tools: ['Read', 'Grep'],
    description: 'Two lines.',
    level: { prompt: ['First\nSecond'], 'single-select': [{ value: 1, label: 'Beginner - explain' }] },
  });
  expect(parseYamlMap(yaml, 'module.yaml').lineOf(['level', 'single-select', 0, 'label'])).toBe(14);
});

test('whatever lines it reads, the library reads the same', () => {
  const quoted = fc.tuple(fc.constantFrom('', '', "'", '"'), text).map(([quote, inner]) => quote + inner + quote);
  const value = fc.oneof(
    quoted,
    fc.constantFrom('', '', 'a', '|', '>', '>-', '|-', '# c', '[]'),
    quoted.map((item) => `[a, ${item}]`),
  );
  const entry = fc.tuple(key, value).map(([name, rest]) => `${name}:${rest && ' '}${rest}`);
  const line = fc.tuple(fc.constantFrom('', '', '  ', '  ', ' ', '    ', '- ', '  - '), fc.oneof(entry, value));
  const texts = fc.tuple(entry, fc.array(line, { maxLength: 4 }));
  const joined = texts.map(([first, lines]) => `${[first, ...lines.map((parts) => parts.join(''))].join('\n')}\n`);
  expect(compareReaders(joined)).toBeGreaterThan(RUNS / 20);
});

test('so it is with whole documents, and with a slip in them', () => {
  const style = fc.record({
    indentSeq: fc.boolean(),
    indent: fc.constantFrom(2, 2, 4),
    blockQuote: fc.constantFrom('folded', 'literal'),
  });
  const slip = fc.constantFrom('', '', ' ', '  ', '\n', '# c\n', '  # c\n', '    \n', '- ', '  a\n');
  const texts = fc.tuple(data, style, slip, fc.nat()).map(([value, options, inserted, at]) => {
    const lines = stringify(value, options).split(/^/m);
    return lines.toSpliced(at % (lines.length + 1), 0, inserted).join('');
  });
  expect(compareReaders(texts)).toBeGreaterThan(RUNS / 10);
});
