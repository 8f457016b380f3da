import { startsWithPath } from '../../files/formats/locate-toml.js';
import { isTable, type KeyPath, type Table, type Value } from '../../files/values.js';
import type { Layer, LayerName } from './layers.js';
import { type LineFinder, lineFinder } from './line-finder.js';
import { placeItems } from './merge.js';

export interface LayerValue {
  value: Value;
  layer: LayerName;
  file: string;
  package?: string;
  line?: number;
}

/** One final value or array item. */
export interface Explained extends LayerValue {
  /** Its place in the merged result. */
  path: KeyPath;
  /** What it took the place of, lowest layer first. */
  replaced: LayerValue[];
  /** For an item of `[skill]` that is not in the installed copies, why not. */
  notApplied?: string;
}

/** A value as one layer wrote it; `path` is its place in that file. */
interface Written {
  value: Value;
  path: KeyPath;
  layer: Layer;
  lineOf: LineFinder;
}

const layerValueOf = ({ value, path, layer: { layer, file, package: folder }, lineOf }: Written): LayerValue => ({
  value,
  layer,
  file,
  ...(folder && { package: folder }),
  line: lineOf(path),
});

const child = (parent: Written, key: string | number, value: Value): Written => ({
  ...parent,
  value,
  path: [...parent.path, key],
});

function winner(path: KeyPath, rivals: Written[]): Explained {
  return { path, ...layerValueOf(rivals.at(-1) as Written), replaced: rivals.slice(0, -1).map(layerValueOf) };
}

function explainTables(path: KeyPath, tables: Written[]): Explained[] {
  const byKey = new Map<string, Written[]>();
  for (const table of tables) {
    for (const [key, value] of table.value as Table)
      byKey.set(key, [...(byKey.get(key) ?? []), child(table, key, value)]);
  }
  return [...byKey].flatMap(([key, rivals]) => explainValue([...path, key], rivals));
}

function explainArrays(path: KeyPath, arrays: Written[]): Explained[] {
  const slots: Written[][] = [];
  for (const array of arrays) {
    const items = array.value as Value[];
    const merged = slots.map((rivals) => (rivals.at(-1) as Written).value);
    const places = array === arrays[0] ? [...items.keys()] : placeItems(merged, items);
    for (const [index, place] of places.entries()) {
      slots[place] ??= [];
      slots[place].push(child(array, index, items[index] as Value));
    }
  }
  return slots.map((rivals, index) => winner([...path, index], rivals));
}

function explainValue(path: KeyPath, rivals: Written[]): Explained[] {
  const last = rivals.at(-1)?.value;
  if (typeof last !== 'object') return [winner(path, rivals)];
  const hasLastShape = isTable(last) ? isTable : Array.isArray;
  const firstMerged = rivals.findLastIndex(({ value }) => !hasLastShape(value)) + 1;
  const parts = (isTable(last) ? explainTables : explainArrays)(path, rivals.slice(firstMerged));
  if (!parts[0]) return [winner(path, rivals)];
  parts[0].replaced.unshift(...rivals.slice(0, firstMerged).map(layerValueOf));
  return parts;
}

/** Every value and array item of the merged layers, in order, with where it came from. */
export function explainLayers(layers: readonly Layer[]): Explained[] {
  return explainTables(
    [],
    layers.map((layer) => ({ value: layer.table, path: [], layer, lineOf: lineFinder(layer.text) })),
  );
}

/** The entries at or below any of `paths`. */
export function explainedBelow(entries: Explained[], paths: readonly KeyPath[]): Explained[] {
  return entries.filter(({ path }) => paths.some((prefix) => startsWithPath(path, prefix)));
}
