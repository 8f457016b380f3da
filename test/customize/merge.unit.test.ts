import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatJson } from '../../src/files/formats/format-json.js';
import { fromPlain, toPlain } from '../../src/files/values.js';
import { merge, mergeLayers } from '../../src/overrides/layers/merge.js';
import { keyedItems, scalar, table, value } from './arbitraries.js';

const holds = (...parts) => fc.assert(fc.property(...parts), { numRuns: 300 });
const merged = (base, override) => toPlain(merge(fromPlain(base), fromPlain(override)));
const codes = (items) => items.map((item) => item.get('code'));

test('tables keep every key, in order, and merge the ones they share', () => {
  holds(table, table, (base, override) => {
    const result = merge(base, override);
    expect([...result.keys()]).toEqual([...new Set([...base.keys(), ...override.keys()])]);
    for (const [key, item] of result) {
      expect(item).toEqual(override.has(key) ? merge(base.get(key), override.get(key)) : base.get(key));
    }
  });
});

test('a keyed item replaces its whole namesake in place, and a new one goes last', () => {
  const distinct = keyedItems('code').filter((items) => new Set(codes(items)).size === items.length);
  holds(distinct, keyedItems('code'), (base, override) => {
    const result = merge(base, override);
    expect(codes(result)).toEqual([...new Set(codes([...base, ...override]))]);
    for (const item of result) {
      expect(item).toBe([...base, ...override].findLast((other) => other.get('code') === item.get('code')));
    }
  });
});

test('one item without a key makes the whole array append', () => {
  holds(keyedItems('code'), keyedItems('code'), scalar, (base, override, loose) => {
    expect(merge(base, [...override, loose])).toEqual([...base, ...override, loose]);
    expect(merge([loose, ...base], override)).toEqual([loose, ...base, ...override]);
  });
});

test('where the shapes differ, the override wins', () => {
  holds(value, scalar, table, fc.array(scalar), (base, single, map, list) => {
    expect(merge(base, single)).toBe(single);
    expect(merge(list, map)).toBe(map);
    expect(merge(map, list)).toBe(list);
  });
});

test('merging changes neither argument, and an empty layer changes nothing', () => {
  holds(table, table, (base, override) => {
    const before = formatJson([base, override]);
    const result = merge(base, override);
    expect(formatJson([base, override])).toBe(before);
    const layers = [new Map(), base, new Map(), override].map((layer) => ({ table: layer }));
    expect(formatJson(mergeLayers(layers))).toBe(formatJson(result));
  });
});

test('code outranks id, and id serves when an item lacks code', () => {
  expect(merged([{ code: 'a', id: 1 }], [{ code: 'b', id: 1 }])).toHaveLength(2);
  expect(merged([{ code: 'a', id: 1 }], [{ id: 1, new: true }])).toEqual([{ id: 1, new: true }]);
});

test('the string "1" and the integer 1 are different keys', () => {
  expect(merged([{ id: 1 }], [{ id: '1' }])).toEqual([{ id: 1 }, { id: '1' }]);
});

test('a plain object is refused, at any depth, and not taken for a value that replaces', () => {
  expect(() => merge({ a: ['x'] }, { a: ['y'] })).toThrow('plain object');
  expect(() => merge(new Map([['t', { a: 'x' }]]), new Map([['t', new Map()]]))).toThrow('plain object');
});
