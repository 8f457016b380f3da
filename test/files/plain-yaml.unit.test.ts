import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readPlainYaml } from '../../src/files/formats/read-plain-yaml.js';
import { parseYamlMap } from '../../src/files/formats/read-yaml.js';

test('the usual front matter is read without the YAML library', () => {
  const yaml = `name: pdf\ndescription: 'Says "it''s C#": twice'\nmetadata:\n  lifecycle: shim\nlicense: "MIT"\n`;
  expect(readPlainYaml(yaml)).toEqual({
    name: 'pdf',
    description: `Says "it's C#": twice`,
    metadata: { lifecycle: 'shim' },
    license: 'MIT',
  });
});

test('whatever it reads, the library reads the same', () => {
  const piece = fc.oneof(
    { weight: 6, arbitrary: fc.constantFrom('a', 'Use it', 'é', '😀', 'true', 'NULL', 'False', '1', ' ') },
    fc.constantFrom(...':#\'"\\-,[]{}&*!|>%@`?~\t\r\u00a0\u0085\u2028\ufeff', "''", ': ', ' #', '<<', '---'),
  );
  const text = fc.array(piece, { maxLength: 4 }).map((pieces) => pieces.join(''));
  const value = fc.tuple(fc.constantFrom('', '', "'", '"'), text).map(([quote, inner]) => ` ${quote}${inner}${quote}`);
  const line = fc.tuple(
    fc.constantFrom('', '', '', '  ', '  ', ' '),
    fc.constantFrom('name:', 'a-b:', 'c:', 'd:', 'Null:', 'constructor:', '__proto__:'),
    fc.oneof({ weight: 3, arbitrary: value }, fc.constant('')),
    fc.constant('\n'),
  );
  let read = 0;
  const agrees = (lines) => {
    const yaml = lines.flat().join('');
    const data = readPlainYaml(yaml);
    if (!data) return;
    read++;
    expect(data).toStrictEqual(parseYamlMap(yaml, 'SKILL.md').data);
  };
  fc.assert(fc.property(fc.array(line, { minLength: 1, maxLength: 3 }), agrees), { numRuns: 50_000 });
  expect(read).toBeGreaterThan(2000);
});
