import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { formatTomlValue, reconcileToml, removeTomlValue, setTomlValue } from '../../src/files/formats/edit-toml.js';
import { appendTomlItem, removeTomlItem } from '../../src/files/formats/edit-toml-array.js';
import { formatJson } from '../../src/files/formats/format-json.js';
import { locateToml } from '../../src/files/formats/locate-toml.js';
import { parseToml } from '../../src/files/formats/read-toml.js';
import { sameValue, toPlain, valueAt } from '../../src/files/values.js';
import { table, toToml, value } from '../customize/arbitraries.js';

const parse = (text) => parseToml(text, 'x.toml');
const holds = (...parts) => fc.assert(fc.property(...parts), { numRuns: 400 });

function failure(text) {
  try {
    return parse(text);
  } catch (error) {
    return error.diagnostic;
  }
}

/** The same table with headers, or with inline values, and a comment above each line. */
const written = fc.tuple(table, fc.boolean()).map(([values, inline]) => {
  const text = inline
    ? [...values].map(([key, item]) => `${JSON.stringify(key)} = ${formatTomlValue(item)}\n`).join('')
    : toToml(values);
  return text
    .split('\n')
    .map((line, index) => `# note ${index}\n${line}`)
    .join('\n');
});
const comments = (text) => text.split('\n').filter((line) => line.startsWith('# note'));

describe('reading', () => {
  test('what is formatted reads back the same, in the same order', () => {
    holds(value, (item) => {
      expect(formatJson(parse(`v = ${formatTomlValue(item)}`).get('v'))).toBe(formatJson(item));
    });
  });

  test('each span covers the text of its value', () => {
    holds(written, (text) => {
      for (const { kind, path, line, start, valueStart, end } of locateToml(text)) {
        expect(line).toBe(text.slice(0, start).split('\n').length);
        if (kind === 'header') expect(valueAt(parse(text), path)).toBeInstanceOf(Map);
        else expect(parse(`v = ${text.slice(valueStart, end)}`).get('v')).toEqual(valueAt(parse(text), path));
      }
    });
  });

  test('damaged text gives a table or a placed error, never a crash', () => {
    const junk = fc.constantFrom('"', "'", '[', ']', '{', '=', '\\', '\n', '“', '.', '"""', '#');
    holds(written, fc.nat(), junk, (text, at, inserted) => {
      const cut = at % (text.length + 1);
      const result = failure(text.slice(0, cut) + inserted + text.slice(cut));
      if (result instanceof Map) return;
      expect(result).toMatchObject({ code: 'bad-toml', file: 'x.toml', line: expect.any(Number) });
    });
  });

  test('__proto__ is an ordinary key', () => {
    expect(formatJson(parse('[__proto__]\npolluted = true')).replace(/\s/g, '')).toBe(
      '{"__proto__":{"polluted":true}}',
    );
    expect({}.polluted).toBeUndefined();
  });

  test.each([
    ['role = “x”', 'curly quotes'],
    ['role = "x”', 'curly quotes'],
    ['facts = [‘x’]', 'curly quotes'],
    ['path = "C:\\Users\\x"', 'Windows path'],
    ['path = "D:\\docs"', 'Windows path'],
    ['role\u00a0= "x"', 'invisible character'],
    ['role: "x"', 'not ":"'],
    ['```toml', 'code fence'],
    ['a = 2', 'defined twice'],
    ['<<<<<<< HEAD', 'conflict markers'],
  ])('%s names its cause', (line, cause) => {
    expect(failure(`a = 1\n${line}\n`)).toMatchObject({ line: 2, message: expect.stringContaining(cause) });
  });

  test.each([
    ['arrays', `a = ${'['.repeat(100_000)}`],
    ['inline tables', `a = ${'{a = '.repeat(100_000)}`],
    ['headers', `[${'a.'.repeat(5000)}a]`],
  ])('deeply nested %s are refused', (_, text) => {
    expect(failure(text).code).toBe('too-deep');
  });
});

describe('editing', () => {
  const path = fc.array(fc.constantFrom('a', 'b', 'menu', 'two words'), { minLength: 1, maxLength: 3 });

  function changed(root, [key, ...rest], item) {
    if (key === undefined) return item;
    const copy = new Map(root instanceof Map ? root : []);
    return copy.set(key, changed(copy.get(key), rest, item));
  }

  function expectEdit(before, after, wanted) {
    expect(sameValue(parse(after), wanted), after).toBe(true);
    expect(comments(after)).toEqual(comments(before));
  }

  test('setting changes that one value and keeps every comment', () => {
    holds(written, path, value, (text, keys, item) => {
      expectEdit(text, setTomlValue(text, keys, item), changed(parse(text), keys, item));
    });
  });

  test('appending adds that one item and keeps every comment', () => {
    holds(written, path, value, (text, keys, item) => {
      const present = valueAt(parse(text), keys);
      const items = [...(Array.isArray(present) ? present : []), item];
      expectEdit(text, appendTomlItem(text, keys, item), changed(parse(text), keys, items));
    });
  });

  test('removing takes that one key and keeps every comment', () => {
    holds(written, fc.nat(), (text, pick) => {
      const wanted = parse(text);
      const key = [...wanted.keys()][pick % wanted.size] ?? 'absent';
      wanted.delete(key);
      expectEdit(text, removeTomlValue(text, [key]), wanted);
    });
  });

  test('reconciling reaches any table and keeps every comment', () => {
    holds(written, table, (text, wanted) => {
      expectEdit(text, reconcileToml(text, parse(text), wanted), wanted);
    });
  });

  test('a table that loses its last key stays', () => {
    const text = '[a.b]\nc = 1\n';
    expect(toPlain(parse(reconcileToml(text, parse(text), parse('[a]'))))).toEqual({ a: {} });
  });

  test.each([
    ['', 'a = [\n  "x",\n]\n'],
    ['a = []', 'a = ["x"]'],
    ['a = [1] # one', 'a = [1, "x"] # one'],
    ['a = [\n    1 # one\n]', 'a = [\n    1, # one\n    "x",\n]'],
    ['a = [ # none\n]', 'a = [ # none\n  "x",\n]'],
  ])('appending to %j follows its layout', (before, after) => {
    expect(appendTomlItem(before, ['a'], 'x')).toBe(after);
  });

  test.each([
    ['a = [1, 2, 3]', 'a = [1, 3]'],
    ['a = [1, 2]', 'a = [1]'],
    ['a = [\n  1, # one\n  2,\n  3,\n]', 'a = [\n  1, # one\n  3,\n]'],
    ['a = [\n  1,\n  2, # two\n]', 'a = [\n  1,\n  # two\n]'],
  ])('removing an item from %j keeps its layout', (before, after) => {
    expect(removeTomlItem(before, ['a', 1])).toBe(after);
    expect(toPlain(parse(after)).a).not.toContain(2);
  });
});
