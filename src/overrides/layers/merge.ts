import { BmadError } from '../../files/errors.js';
import { isRecord, isTable, type Table, type Value } from '../../files/values.js';

/** The key that identifies `item` under `field`, if it has a usable one. */
export function itemKey(item: Value, field: string): string | bigint | undefined {
  const key = isTable(item) ? item.get(field) : undefined;
  return typeof key === 'string' || typeof key === 'bigint' ? key : undefined;
}

/** The field by which two arrays merge, or nothing when the second is just appended. */
export function keyField(base: Value[], override: Value[]): 'code' | 'id' | undefined {
  const items = [...base, ...override];
  return (['code', 'id'] as const).find((field) => items.every((item) => itemKey(item, field) !== undefined));
}

/** The index that each item of `override` takes in the merged array. */
export function placeItems(base: Value[], override: Value[]): number[] {
  const field = keyField(base, override);
  if (!field) return override.map((_, index) => base.length + index);
  const places = new Map(base.map((item, index) => [itemKey(item, field), index]));
  let length = base.length;
  return override.map((item) => {
    const key = itemKey(item, field);
    const place = places.get(key) ?? length++;
    places.set(key, place);
    return place;
  });
}

function mergeArrays(base: Value[], override: Value[]): Value[] {
  const merged = [...base];
  for (const [index, place] of placeItems(base, override).entries()) merged[place] = override[index] as Value;
  return merged;
}

function mergeTables(base: Table, override: Table): Table {
  const merged = new Map(base);
  for (const [key, value] of override) merged.set(key, merge(base.get(key), value));
  return merged;
}

/** Shape decides, never a field's name. Neither argument is changed. */
export function merge(base: Value | undefined, override: Value): Value {
  if (isTable(base) && isTable(override)) return mergeTables(base, override);
  if (Array.isArray(base) && Array.isArray(override)) return mergeArrays(base, override);
  if ([base, override].some((value) => isRecord(value) && !isTable(value))) {
    const hint = 'Give each table as a Map, such as new Map(Object.entries(table)).';
    throw new BmadError({ code: 'not-a-table', message: 'merge was given a plain object', hint });
  }
  return override;
}

/** Merges tables in order; later ones win. */
export function mergeLayers(layers: readonly { table: Table }[]): Table {
  return layers.reduce<Table>((merged, { table }) => mergeTables(merged, table), new Map());
}
