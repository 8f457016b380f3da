import { stringify } from 'csv-stringify/sync';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatCsv, splitAnyCsv, splitPlainCsv } from '../../src/files/formats/csv.js';

const RUNS = Number(process.env.RUNS ?? 10_000);
const textOf = (...pieces) => fc.array(fc.constantFrom(...pieces), { maxLength: 12 }).map((all) => all.join(''));

test('whatever is read without the library, the library reads the same', () => {
  const filled = (rows) =>
    rows.map(([cells, line]) => [cells.map((cell) => cell.trim()), line]).filter(([cells]) => cells.some(Boolean));
  let read = 0;
  const agrees = (text) => {
    const plain = splitPlainCsv(text);
    if (!plain) return;
    read++;
    const rows = [];
    splitAnyCsv(text, ',', (...row) => rows.push(row));
    expect(filled(plain)).toEqual(filled(rows));
  };
  const text = textOf(
    'a',
    'é',
    ' ',
    '\t',
    '\u00a0',
    '\r',
    '#',
    ',',
    ',',
    '\n',
    '\n',
    '"',
    '""',
    ',"a\nb",',
    '\n"a""",',
  );
  fc.assert(fc.property(text, agrees), { numRuns: RUNS });
  expect(read).toBeGreaterThan(RUNS / 10);
});

test('a table is written as csv-stringify writes it, so no manifest changes', () => {
  const cell = textOf(...'aé ,;"\n\r|').map((text) => text.replace(/^\r+/, ''));
  const agrees = (rows, delimiter) => {
    expect(formatCsv(rows, delimiter)).toBe(stringify(rows, { delimiter }));
  };
  const table = fc.array(fc.array(cell, { minLength: 1, maxLength: 3 }), { maxLength: 3 });
  fc.assert(fc.property(table, fc.constantFrom(',', ';', '|'), agrees), { numRuns: RUNS / 5 });
});
