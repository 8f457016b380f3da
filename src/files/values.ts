/**
 * Parsed TOML. Tables are Maps, so any key is an ordinary key and keeps its place. A `bigint` is an integer and a
 * `number` is a float, so `1` and `1.0` stay apart. Dates and times are ISO strings.
 */
export type Value = string | boolean | bigint | number | Value[] | Table;
export type Table = Map<string, Value>;

/** Table keys and array indexes, from the root down. */
export type KeyPath = readonly (string | number)[];

export function isTable(value: unknown): value is Table {
  return value instanceof Map;
}

/** Whether parsed YAML or JSON is a map. */
export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function valueAt(root: Value | undefined, path: KeyPath): Value | undefined {
  let value = root;
  for (const key of path) {
    if (typeof key === 'number') value = Array.isArray(value) ? value[key] : undefined;
    else value = isTable(value) ? value.get(key) : undefined;
  }
  return value;
}

/** The table at `path`, or a new empty one. */
export function tableAt(root: Value | undefined, path: KeyPath): Table {
  const value = valueAt(root, path);
  return isTable(value) ? value : new Map();
}

/** Plain objects and numbers. An integer too large for a `number` stays a `bigint`. */
export function toPlain(value: Value): unknown {
  if (isTable(value)) return Object.fromEntries([...value].map(([key, item]) => [key, toPlain(item)]));
  if (Array.isArray(value)) return value.map(toPlain);
  return typeof value === 'bigint' && Number.isSafeInteger(Number(value)) ? Number(value) : value;
}

/** From parsed YAML or JSON. TOML has no null, so that becomes an empty string. */
export function fromPlain(value: unknown): Value {
  if (Array.isArray(value)) return value.map(fromPlain);
  if (value instanceof Date) return value.toISOString();
  if (isRecord(value)) return new Map(Object.entries(value).map(([key, item]) => [key, fromPlain(item)]));
  if (typeof value === 'number') return Number.isSafeInteger(value) ? BigInt(value) : value;
  return typeof value === 'boolean' || typeof value === 'bigint' ? value : String(value ?? '');
}

/** Deep equality that ignores key order, and counts `1` and `1.0` as equal. */
export function sameValue(a: Value | undefined, b: Value | undefined): boolean {
  if (isTable(a) && isTable(b)) return a.size === b.size && [...a].every(([key, item]) => sameValue(item, b.get(key)));
  if (Array.isArray(a) && Array.isArray(b)) return a.length === b.length && a.every((item, i) => sameValue(item, b[i]));
  if (typeof a === 'bigint' && typeof b === 'number') return Number(a) === b;
  if (typeof a === 'number' && typeof b === 'bigint') return a === Number(b);
  return Object.is(a, b);
}

/** A value as it reads inside a sentence or a path. */
export function valueText(value: Value): string {
  if (isTable(value)) return [...value].map(([key, item]) => `${key}: ${valueText(item)}`).join(', ');
  return Array.isArray(value) ? value.map(valueText).join(', ') : String(value);
}

/** `Map.groupBy`, which Node 20 lacks. */
export function groupBy<Item, Key>(items: Iterable<Item>, keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return groups;
}

/** For a record that leaves out an empty list or map. */
export const unlessEmpty = <Held extends object>(value: Held): Held | undefined =>
  Object.keys(value).length ? value : undefined;
