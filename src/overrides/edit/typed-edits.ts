import { BmadError, UsageError } from '../../files/errors.js';
import { reconcileToml } from '../../files/formats/edit-toml.js';
import { parseToml } from '../../files/formats/read-toml.js';
import { fromPlain, isTable, type Table, type Value, valueAt } from '../../files/values.js';
import { keyText } from '../layers/line-finder.js';
import { itemKey, keyField } from '../layers/merge.js';
import { markOf } from '../mend/item-handle.js';
import { FRONT_MATTER_KEYS, SKILL_KEYS } from '../skill/skill-table.js';
import { addItem, itemsAt, removeValue, setValue } from './edit-draft.js';
import { type OverrideDraft, valuesSoFar, withText } from './override-draft.js';

/** A key as typed: `agent.role`, `role`, `menu.CP` or `menu.CP.description`. */
interface TypedKey {
  path: string[];
  /** For a key that goes on into an array: the item's code or id, and perhaps one of its keys. */
  item?: { field: string; id: string; key?: string };
}

const badEdit = (message: string, hint: string) => new UsageError({ code: 'bad-edit', message, hint });

/** What the `[skill]` table would hold if a skill had defaults for it. It gives typed text its type. */
const SKILL_SHAPE = fromPlain({
  skill: { prepend: [''], append: [''], replace: [], section: [], front_matter: {}, local: false },
});

const isSkillItems = (path: string[]): boolean => ['skill.replace', 'skill.section'].includes(keyText(path));

const shapeAt = (draft: OverrideDraft, path: string[]): Value | undefined =>
  valueAt(SKILL_SHAPE, path) ?? valueAt(draft.defaults.table, path) ?? valueAt(valuesSoFar(draft), path);

/** The tables that a short key stands in. The skill's own settings come before those that every skill has. */
function tablesAbove(draft: OverrideDraft, values: Table, parts: string[]): string[] {
  const [first = ''] = parts;
  const section = ['agent', 'workflow'].find((name) => draft.defaults.table.has(name));
  if (first === 'skill' || values.has(first)) return [];
  const owners = ['agent', 'workflow'].filter((name) => valueAt(values, [name, first]) !== undefined);
  if (draft.own.sharedWith && owners.length > 1)
    throw badEdit(
      `both agents and workflows have ${first}`,
      `Write agent.${first}, workflow.${first}, or each of them.`,
    );
  if (draft.own.sharedWith && owners.length) return owners;
  if (section && (first === 'menu' || valueAt(values, [section, first]) !== undefined)) return [section];
  if (SKILL_KEYS.includes(first)) return ['skill'];
  if (section && !draft.own.sharedWith) return parts.length === 1 ? [section] : [];
  return FRONT_MATTER_KEYS.includes(first) ? ['skill', 'front_matter'] : [];
}

/** The field by which the items of an array replace each other, if they do. */
export function identifyingField(values: Table, path: string[]): string | undefined {
  const items = itemsAt(values, path);
  if (isSkillItems(path)) return 'id';
  return keyText(path) === 'agent.menu' ? 'code' : items.length ? keyField(items, []) : undefined;
}

function findTarget(draft: OverrideDraft, key: string): TypedKey {
  const values = valuesSoFar(draft);
  const parts = key.split('.');
  if (parts.includes('')) throw badEdit(`"${key}" is not a key`, 'Write it as role or agent.role.');
  const full = [...tablesAbove(draft, values, parts), ...parts];
  for (let length = 1; length < full.length; length++) {
    const path = full.slice(0, length);
    const field = identifyingField(values, path);
    const [id = '', inner, ...rest] = full.slice(length);
    if (field && !rest.length) return { path, item: { field, id, key: inner } };
    const value = valueAt(values, path);
    if (value !== undefined && !isTable(value)) {
      throw badEdit(
        `${keyText(path)} is not a table, so it has no "${full.slice(length).join('.')}"`,
        'Check the key.',
      );
    }
  }
  return { path: full };
}

function tomlValue(text: string): Value | undefined {
  try {
    return parseToml(`value = [${text}\n]`, '').size === 1 ? parseToml(`value = ${text}`, '').get('value') : undefined;
  } catch (error) {
    if (error instanceof BmadError) return undefined;
    throw error;
  }
}

/** Typed text takes the type of the value that it stands in for. With none, it is text unless it is plainly not. */
export function typedValue(key: string, text: string, like: Value | undefined): Value {
  const parsed = tomlValue(text);
  const isNumber = (value: unknown) => typeof value === 'bigint' || typeof value === 'number';
  if (typeof like === 'boolean' && typeof parsed !== 'boolean') {
    throw badEdit(`${key} is true or false, not "${text}"`, 'Give one of the two.');
  }
  if (isNumber(like) && !isNumber(parsed)) throw badEdit(`${key} is a number, not "${text}"`, 'Give a number.');
  const isPlain = like === undefined && /^(true|false|0|-?[1-9]\d*|[[{].*)$/s.test(text);
  const isToml = /^".*"$/s.test(text) || isPlain || (like !== undefined && typeof like !== 'string');
  return isToml ? (parsed ?? text) : text;
}

const hasId = (item: Value, { field, id }: { field: string; id: string }) =>
  String(itemKey(item, field)) === id || (isTable(item) && id.startsWith('@') && markOf(item) === id);

/** An item with no id cannot be replaced by another, so it is changed where it stands. */
function setMarkedKey(
  draft: OverrideDraft,
  path: string[],
  item: Required<TypedKey>['item'],
  text: string,
): OverrideDraft {
  const { table, file } = draft.own;
  const index = draft.marked?.[item.id] ?? itemsAt(table, path).findLastIndex((other) => hasId(other, item));
  const [old, key] = [itemsAt(table, path)[index], item.key as string];
  if (!isTable(old)) {
    const hint = 'It has been changed since. `bmad update --dry-run` gives the command for it as it is now.';
    throw new BmadError({ code: 'not-overridden', file, message: `this file has no item ${item.id}`, hint });
  }
  const next = new Map(old).set(key, typedValue(key, text, key === 'all' ? false : ''));
  const marked = { ...draft.marked, [item.id]: index };
  return withText({ ...draft, marked }, reconcileToml(draft.own.text, old, next, [...path, index]));
}

/** An override replaces a whole item, so the rest of the item is copied along with the one key. */
function setItemKey(
  draft: OverrideDraft,
  path: string[],
  item: Required<TypedKey>['item'],
  text: string,
): OverrideDraft {
  const { field, id, key } = item;
  if (!key)
    throw badEdit(`${keyText(path)}.${id} is a whole item`, `Set one of its keys: ${keyText(path)}.${id}.KEY=VALUE.`);
  if (isSkillItems(path) && id.startsWith('@')) return setMarkedKey(draft, path, item, text);
  const present = itemsAt(valuesSoFar(draft), path).findLast((other) => hasId(other, item));
  const next: Table = new Map(isTable(present) ? present : [[field, id]]);
  if (keyText(path) === 'agent.menu' && (key === 'skill' || key === 'prompt'))
    next.delete(key === 'skill' ? 'prompt' : 'skill');
  const usual = isSkillItems(path) ? key !== 'all' && '' : undefined;
  return addItem(draft, path, next.set(key, typedValue(key, text, next.get(key) ?? usual)));
}

export function setTyped(draft: OverrideDraft, key: string, text: string): OverrideDraft {
  const { path, item } = findTarget(draft, key);
  if (item) return setItemKey(draft, path, item, text);
  const like = shapeAt(draft, path);
  const value = typedValue(keyText(path), text, like);
  if (isTable(like)) throw badEdit(`${keyText(path)} is a table`, `Set one of its keys: ${keyText(path)}.KEY=VALUE.`);
  if (Array.isArray(like) && !Array.isArray(value)) {
    throw badEdit(`${keyText(path)} is an array, to which an override adds`, `Use --add ${key}=VALUE.`);
  }
  return setValue(draft, path, value);
}

export function addTyped(draft: OverrideDraft, key: string, text: string): OverrideDraft {
  const { path, item } = findTarget(draft, key);
  const values = valuesSoFar(draft);
  const like = shapeAt(draft, path);
  if (item || (like !== undefined && !Array.isArray(like))) {
    throw badEdit(`${item ? key : keyText(path)} is not an array`, `Use --set ${key}=VALUE.`);
  }
  const field = identifyingField(values, path);
  const value = typedValue(
    key,
    text,
    field ? undefined : (itemsAt(values, path)[0] ?? valueAt(SKILL_SHAPE, [...path, 0])),
  );
  if (field && !isTable(value)) {
    const hint = `Give them as '${key}={ ${field} = "XY", … }', or one by one with --set ${key}.XY.KEY=VALUE.`;
    throw badEdit(`an item of ${keyText(path)} has several keys`, hint);
  }
  return addItem(draft, path, value);
}

/** Takes a key or a keyed item out of this file, so that the layers below show again. */
export function unsetTyped(draft: OverrideDraft, key: string): OverrideDraft {
  const { path, item } = findTarget(draft, key);
  const { table, file } = draft.own;
  const index = item && itemsAt(table, path).findLastIndex((other) => hasId(other, item));
  const place = index === undefined ? path : [...path, index, ...(item?.key ? [item.key] : [])];
  if (valueAt(table, place) !== undefined) return removeValue(draft, place);
  const hint = 'An override cannot delete a default. `--explain` on `bmad resolve` shows which file sets it.';
  throw new BmadError({ code: 'not-overridden', file, message: `this file does not set ${key}`, hint });
}
