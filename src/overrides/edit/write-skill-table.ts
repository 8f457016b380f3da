import { reconcileToml, removeTomlValue, setTomlValue } from '../../files/formats/edit-toml.js';
import { appendTomlItem, removeTomlItem } from '../../files/formats/edit-toml-array.js';
import { isTable, sameValue, type Table, tableAt, type Value } from '../../files/values.js';
import { type OverrideDraft, withText } from './override-draft.js';

function writeList(start: string, path: string[], old: Value[], items: Value[]): string {
  let text = start;
  if (old.length === items.length) {
    for (const [index, item] of items.entries()) {
      const present = old[index];
      if (sameValue(present, item)) continue;
      text =
        isTable(present) && isTable(item)
          ? reconcileToml(text, present, item, [...path, index])
          : setTomlValue(text, [...path, index], item);
    }
    return text;
  }
  // The items that stay are the first ones of the new list, in their order.
  let staying = 0;
  const going: number[] = [];
  for (const [index, item] of old.entries()) {
    if (sameValue(item, items[staying])) staying++;
    else going.push(index);
  }
  for (const index of going.reverse()) text = removeTomlItem(text, [...path, index]);
  return items.slice(staying).reduce<string>((result, item) => appendTomlItem(result, path, item), text);
}

/** Edits the draft until its `[skill]` table is `table`. Comments, and the items that stay, keep their text. */
export function writeSkillTable(draft: OverrideDraft, table: Table): OverrideDraft {
  const present = tableAt(draft.own.table, ['skill']);
  let { text } = draft.own;
  for (const key of new Set(['prepend', 'append', 'front_matter', ...present.keys(), ...table.keys()])) {
    const [old, value, path] = [present.get(key), table.get(key), ['skill', key]];
    if (sameValue(old, value)) continue;
    if (value === undefined || (Array.isArray(value) && old !== undefined && !Array.isArray(old)))
      text = removeTomlValue(text, path);
    if (Array.isArray(value)) text = writeList(text, path, Array.isArray(old) ? old : [], value);
    else if (isTable(value)) text = reconcileToml(text, tableAt(present, [key]), value, path);
  }
  return withText(draft, text);
}
