import { reconcileToml, removeTomlValue, setTomlValue } from '../../files/formats/edit-toml.js';
import { appendTomlItem, removeTomlItem } from '../../files/formats/edit-toml-array.js';
import { locateToml } from '../../files/formats/locate-toml.js';
import { isTable, type KeyPath, sameValue, type Table, type Value, valueAt } from '../../files/values.js';
import { findRepeats } from '../check/find-repeats.js';
import { itemKey, keyField } from '../layers/merge.js';
import { type OverrideDraft, valuesSoFar, withText } from './override-draft.js';

export function itemsAt(table: Table, path: KeyPath): Value[] {
  const value = valueAt(table, path);
  return Array.isArray(value) ? value : [];
}

export function setValue(draft: OverrideDraft, path: string[], value: Value): OverrideDraft {
  const { text, table } = draft.own;
  return sameValue(valueAt(table, path), value) ? draft : withText(draft, setTomlValue(text, path, value));
}

/** Adds an item, unless it is there already. One with the code or id of an item in this file takes its place. */
export function addItem(draft: OverrideDraft, path: string[], item: Value): OverrideDraft {
  const { text, table } = draft.own;
  if (itemsAt(valuesSoFar(draft), path).some((other) => sameValue(other, item))) return draft;
  const present = valueAt(table, path);
  // A lone value where an array belongs was meant as its first item.
  if (present !== undefined && !Array.isArray(present)) {
    return addItem(withText(draft, appendTomlItem(text, path, present)), path, item);
  }
  const items = present ?? [];
  const field = keyField(items, [item]);
  const index = field ? items.findLastIndex((other) => itemKey(other, field) === itemKey(item, field)) : -1;
  const old = items[index];
  if (!isTable(old) || !isTable(item)) return withText(draft, appendTomlItem(text, path, item));
  return withText(draft, reconcileToml(text, old, item, [...path, index]));
}

/** Removes a key or an item, and then the array that this leaves empty. */
export function removeValue(draft: OverrideDraft, path: KeyPath): OverrideDraft {
  const removed = withText(draft, removeTomlItem(draft.own.text, path));
  const array = path.slice(0, -1);
  const isEmptied = typeof path.at(-1) === 'number' && !itemsAt(removed.own.table, array).length;
  return isEmptied ? withText(draft, removeTomlValue(removed.own.text, array)) : removed;
}

/** Writes each value and item of a sparse table into the draft. */
export function applyOverride(draft: OverrideDraft, override: Table, path: string[] = []): OverrideDraft {
  return [...override].reduce((result, [key, value]) => {
    const here = [...path, key];
    if (isTable(value) && value.size) return applyOverride(result, value, here);
    if (!Array.isArray(value) || !value.length) return setValue(result, here, value);
    return value.reduce<OverrideDraft>((added, item) => addItem(added, here, item), result);
  }, draft);
}

/** Comments that came with the copy explain keys that are gone, and say not to edit the file. */
function dropCopiedComments(text: string, original: string): string {
  const copied = new Set(original.split('\n').map((line) => line.trim()));
  const strings = locateToml(text).filter(({ valueStart }) =>
    /^("""|''')/.test(text.slice(valueStart, valueStart + 3)),
  );
  const isInString = (at: number) => strings.some(({ valueStart, end }) => valueStart < at && at < end);
  const kept = text.replace(/(?:^[ \t]*(?:#.*)?\n)+/gm, (block: string, at: number) => {
    if (isInString(at)) return block;
    const lines = block.split(/(?<=\n)/).filter((line) => !line.trim() || !copied.has(line.trim()));
    return lines
      .join('')
      .replace(/^\n+/, '\n')
      .replace(/\n{3,}/g, '\n\n');
  });
  return kept.trim() ? `${kept.trim()}\n` : '';
}

/** Removes all that only repeats the defaults. */
export function trimDraft(draft: OverrideDraft): OverrideDraft {
  const repeats = findRepeats(draft.defaults.table, draft.own.table);
  if (!repeats.length) return draft;
  const { text } = repeats.reduceRight((result, { path }) => removeValue(result, path), draft).own;
  return withText(draft, dropCopiedComments(text, draft.defaults.text));
}
