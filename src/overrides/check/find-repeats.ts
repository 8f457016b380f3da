import { isTable, type KeyPath, sameValue, type Table, type Value } from '../../files/values.js';
import { keyField } from '../layers/merge.js';

export interface Repeat {
  path: KeyPath;
  /** An appended item, which the merged array then holds twice. */
  doubles: boolean;
}

/** The values and array items in which `override` only repeats `base`, in the order of the file's tables. */
export function findRepeats(base: Value | undefined, override: Value, path: KeyPath = []): Repeat[] {
  if (isTable(base) && isTable(override)) {
    return [...override].flatMap(([key, value]) => findRepeats(base.get(key), value, [...path, key]));
  }
  if (Array.isArray(base) && Array.isArray(override) && override.length) {
    const doubles = !keyField(base, override);
    return override.flatMap((item, index) =>
      base.some((other) => sameValue(other, item)) ? { path: [...path, index], doubles } : [],
    );
  }
  return sameValue(base, override) ? [{ path, doubles: false }] : [];
}

/** Three repeats or more, making up over half of the defaults. Fewer may be values pinned on purpose. */
export function isFullCopy(defaults: Table, repeats: Repeat[]): boolean {
  return repeats.length >= 3 && repeats.length * 2 > findRepeats(defaults, defaults).length;
}
