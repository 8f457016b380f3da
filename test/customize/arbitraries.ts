import fc from 'fast-check';
import { stringify } from 'smol-toml';

// Few keys and few codes, so that two generated tables often meet.
const key = fc.constantFrom('a', 'b', 'menu', 'code', 'id', '2', '1', 'two words', 'é', '__proto__', 'constructor');
const itemKey = fc.constantFrom('A', 'B', 'C', 'D', 1n, 2n);

export const text = fc.oneof(
  fc.string({ unit: 'grapheme', maxLength: 8 }),
  fc.constantFrom('', 'a "b"', "it's", 'C:\\x', 'one\ntwo', '\t\x1b\x7f', '# [x] = {', '{project-root}/x', '\u2028'),
);

export const scalar = fc.oneof(
  text,
  fc.boolean(),
  fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n }),
  fc.double({ noNaN: true, noDefaultInfinity: true }),
);

export const tableOf = (item) => fc.array(fc.tuple(key, item), { maxLength: 4 }).map((pairs) => new Map(pairs));

export const keyedItems = (field, keys = itemKey) =>
  fc.array(
    fc.tuple(keys, tableOf(text)).map(([id, rest]) => new Map([...rest, [field, id]])),
    { maxLength: 4 },
  );

const valueOfDepth = (depth) =>
  depth
    ? fc.oneof(
        scalar,
        fc.array(valueOfDepth(depth - 1), { maxLength: 3 }),
        tableOf(valueOfDepth(depth - 1)),
        keyedItems('code'),
      )
    : scalar;

export const value = valueOfDepth(2);
export const table = tableOf(value);

function plain(item) {
  if (item instanceof Map) return Object.fromEntries([...item].map(([name, child]) => [name, plain(child)]));
  return Array.isArray(item) ? item.map(plain) : item;
}

/** Written by the library, with headers, and not by the code under test. */
export const toToml = (values) => stringify(plain(values), { numbersAsFloat: true });
