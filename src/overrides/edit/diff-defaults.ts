import { formatTomlValue } from '../../files/formats/edit-toml.js';
import { isTable, sameValue, type Table, type Value } from '../../files/values.js';
import { keyText } from '../layers/line-finder.js';
import { itemKey, keyField, merge } from '../layers/merge.js';

export interface Difference {
  /** The smallest override that gives the edited values, as far as one can. */
  override: Table;
  /** The edits that no override can make, in words. */
  inexpressible: string[];
}

const holds = (items: Value[], item: Value): boolean => items.some((other) => sameValue(other, item));

function diffArrays(key: string, original: Value[], edited: Value[], inexpressible: string[]): Value[] {
  const added = edited.filter((item) => !holds(original, item));
  const field = keyField(original, added);
  const merged = merge(original, added) as Value[];
  const removed = merged.filter((item) => !holds(edited, item));
  for (const item of removed) {
    inexpressible.push(`removing ${formatTomlValue((field && itemKey(item, field)) ?? item)} from ${key}`);
  }
  const remaining = merged.filter((item) => holds(edited, item));
  if (!sameValue(remaining, edited)) inexpressible.push(`the order of ${key}`);
  return added;
}

/** Turns hand edits of a skill's defaults into an override. */
export function diffDefaults(original: Table, edited: Table, path: string[] = []): Difference {
  const removed = [...original.keys()].filter((key) => !edited.has(key));
  const inexpressible = removed.map((key) => `removing ${keyText([...path, key])}`);
  const override: Table = new Map();
  for (const [key, value] of edited) {
    const old = original.get(key);
    if (isTable(old) && isTable(value)) {
      const inner = diffDefaults(old, value, [...path, key]);
      if (inner.override.size) override.set(key, inner.override);
      inexpressible.push(...inner.inexpressible);
    } else if (Array.isArray(old) && Array.isArray(value)) {
      const added = diffArrays(keyText([...path, key]), old, value, inexpressible);
      if (added.length) override.set(key, added);
    } else if (!sameValue(old, value)) {
      override.set(key, value);
    }
  }
  return { override, inexpressible };
}
