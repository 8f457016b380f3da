import { isTable, type KeyPath, type Table, type Value } from '../../files/values.js';
import { keyText } from '../layers/line-finder.js';
import { itemKey, keyField } from '../layers/merge.js';
import { type MistakeReporter, reportMisspelt } from './layer-check.js';
import { lookalike } from './lookalike.js';

const MENU_FIELDS = ['code', 'description', 'skill', 'prompt', 'hidden'];

function checkItemKeys(
  report: MistakeReporter,
  path: KeyPath,
  item: Table,
  fields: string[],
  outerFields: string[],
): void {
  for (const key of item.keys()) {
    if (fields.includes(key)) continue;
    const meant = outerFields.includes(key) ? undefined : lookalike(key, fields);
    if (meant) {
      reportMisspelt(report, [...path, key], meant);
    } else if (lookalike(key, outerFields)) {
      const header = `[[${keyText(path.slice(0, -1))}]]`;
      const message = `"${key}" is written below ${header}, so it became part of that item`;
      const hint = `Move it above the first ${header}, below [${keyText(path.slice(0, -2))}].`;
      report([...path, key], 'misplaced-key', message, hint);
    }
  }
}

function checkIdentifiers(report: MistakeReporter, path: KeyPath, field: string, base: Value[], items: Value[]): void {
  const inBase = new Set(base.map((item) => itemKey(item, field)));
  const seen = new Map([...inBase].map((id) => [String(id).toLowerCase(), id]));
  const inThisFile = new Set<unknown>();
  for (const [index, item] of items.entries()) {
    const id = itemKey(item, field);
    const twin = seen.get(String(id).toLowerCase());
    if (id === undefined) {
      const message = `this item has no ${field}, so all of ${keyText(path)} is appended and no item replaces another`;
      const hint = `Write it as [[${keyText(path)}]] with ${field} = "…".`;
      report([...path, index], 'item-without-key', message, hint);
      continue;
    }
    if (inThisFile.has(id)) {
      const message = `two items have the ${field} "${id}", so only the last one counts`;
      report([...path, index, field], 'duplicate-item', message, `Give each item its own ${field}.`);
    } else if (twin !== undefined && twin !== id && !inBase.has(id)) {
      const message = `the ${field} "${id}" is not written as "${twin}" is, so both items stay`;
      const hint = `Write it exactly as the other to replace that item, or choose another ${field}.`;
      report([...path, index, field], 'duplicate-item', message, hint);
    }
    inThisFile.add(id);
    seen.set(String(id).toLowerCase(), id);
  }
}

function checkMenuAction(report: MistakeReporter, path: KeyPath, item: Table): void {
  const hidden = item.get('hidden') ?? false;
  if (typeof hidden !== 'boolean') {
    const hint = 'Write hidden = true, without quotes.';
    report([...path, 'hidden'], 'menu-hidden', 'hidden must be true or false, so this item is still shown', hint);
    return;
  }
  if (hidden || item.has('skill') !== item.has('prompt')) return;
  const [which, hint] = item.has('skill')
    ? ['both skill and prompt', 'Keep one of the two.']
    : [
        'neither skill nor prompt',
        'Add one of the two, or hidden = true. An item replaces the whole item of that code, so repeat all its keys.',
      ];
  report(path, 'menu-action', `this menu item has ${which}`, hint);
}

/** Checks the items that an override gives for an array. `outerFields` are the keys of the table that holds it. */
export function checkItems(
  report: MistakeReporter,
  path: KeyPath,
  base: Value[],
  items: Value[],
  outerFields: string[],
): void {
  const isMenu = keyText(path) === 'agent.menu';
  const field = isMenu ? 'code' : base.length ? keyField(base, []) : undefined;
  if (!field) return;
  // A lower layer may hold the very mistake, so the menu's fields are never taken from one.
  const fields = isMenu ? MENU_FIELDS : [...new Set(base.flatMap((item) => (isTable(item) ? [...item.keys()] : [])))];
  checkIdentifiers(report, path, field, base, items);
  for (const [index, item] of items.entries()) {
    if (!isTable(item)) continue;
    checkItemKeys(report, [...path, index], item, fields, outerFields);
    if (isMenu) checkMenuAction(report, [...path, index], item);
  }
}
