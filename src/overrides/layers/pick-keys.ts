import type { Warn } from '../../files/errors.js';
import { suggest } from '../../files/text/nearest.js';
import { isTable, type Table, valueAt } from '../../files/values.js';

function dottedKeys(table: Table, prefix = ''): string[] {
  return [...table].flatMap(([key, value]) => [
    prefix + key,
    ...(isTable(value) ? dottedKeys(value, `${prefix}${key}.`) : []),
  ]);
}

/** The values of dotted keys, under the keys as given. With no keys, the whole table. */
export function pickKeys(table: Table, keys: readonly string[], warn: Warn): Table {
  if (!keys.length) return table;
  const picked: Table = new Map();
  for (const key of keys) {
    const value = valueAt(table, key.split('.'));
    if (value !== undefined) picked.set(key, value);
    else warn({ code: 'no-such-key', message: `there is no key "${key}"`, hint: suggest(key, dottedKeys(table)) });
  }
  return picked;
}
