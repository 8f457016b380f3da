import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { formatFlowMap, formatYaml } from '../../src/files/formats/format-yaml.js';
import { parseYaml } from '../../src/files/formats/read-yaml.js';

const QUOTED = [
  ...['=', '<<', 'yes', 'Off', '1_000', '1:30', '0b1', '2026-01-02', '2026-1-2 10:20:30 -5'].map((text) => [
    text,
    `"${text}"`,
  ]),
  ['a\tb', '"a\\tb"'],
  ['a\u2028b', '"a\\u2028b"'],
  ['a\u0085b\x7f', '"a\\u0085b\\u007f"'],
];

test.each(QUOTED)('%j is written so that YAML 1.1 reads it as text', (text, written) => {
  expect(formatYaml({ [text]: text })).toBe(`${written}: ${written}\n`);
  expect(formatFlowMap({ key: text })).toBe(`{ key: ${written} }`);
  const { document } = parseYaml('kept: yes\n', 'a.yaml');
  document.set('key', text);
  expect(String(document)).toBe(`kept: yes\nkey: ${written}\n`);
});

test('ordinary text gets no quotes', () => {
  expect(formatYaml({ version: '6.12.0', note: 'Why? a = b', folder: '{project-root}/docs' })).toBe(
    'version: 6.12.0\nnote: Why? a = b\nfolder: "{project-root}/docs"\n',
  );
  expect(formatFlowMap({ version: null, source: 'https://a.example/b?c' })).toBe(
    '{ version: null, source: "https://a.example/b?c" }',
  );
});

test('any text comes back in both versions of YAML, and a map in braces takes one line', () => {
  const piece = fc.constantFrom('a', 'no', '1', '2026-01-02', ...' :#\'"\\-,[{&*!|>?~._=\n\t\r\u0085\u2028');
  const comesBack = (pieces) => {
    const data = { key: pieces.join('') };
    const texts = [formatYaml(data), formatFlowMap(data)];
    expect(texts[1]).not.toContain('\n');
    for (const version of ['1.1', '1.2']) for (const text of texts) expect(parse(text, { version })).toEqual(data);
  };
  fc.assert(fc.property(fc.array(piece, { maxLength: 4 }), comesBack), { numRuns: 1000 });
});
