import { log } from '@clack/prompts';
import type { Edit } from '../../customize/plan-override.js';
import { isTable, type Table, type Value, valueAt, valueText } from '../../files/values.js';
import { addItem, itemsAt, setValue } from '../../overrides/edit/edit-draft.js';
import { type OverrideDraft, valuesSoFar } from '../../overrides/edit/override-draft.js';
import { identifyingField } from '../../overrides/edit/typed-edits.js';
import { explainLayers } from '../../overrides/layers/explain.js';
import { keyText } from '../../overrides/layers/line-finder.js';
import { itemKey } from '../../overrides/layers/merge.js';
import { type Change, editOf } from './ask-text-change.js';
import { type Form, oneLine, summary } from './form.js';

async function askKeyedItem(form: Form, items: Value[], field: string, path: string[]): Promise<Table | undefined> {
  const taken = oneLine(items.map((item) => itemKey(item, field)).join(', '));
  const id = await form.value(taken ? `${field}: a new one, or one of ${taken}` : field, '');
  if (!id) return undefined;
  const present = items.findLast((item) => String(itemKey(item, field)) === id);
  const item: Table = new Map(isTable(present) ? present : [[field, id]]);
  let keys = [...new Set(items.flatMap((other) => (isTable(other) ? [...other.keys()] : [])))];
  if (keyText(path) === 'agent.menu') {
    const options = [
      { value: 'prompt', label: 'Follow a prompt' },
      { value: 'skill', label: 'Run a skill' },
    ];
    const action = await form.choice('What does the item do?', options, item.has('skill') ? 'skill' : 'prompt');
    item.delete(action === 'skill' ? 'prompt' : 'skill');
    keys = ['description', action];
  }
  for (const key of keys.filter((name) => name !== field)) {
    const value = await form.value(key, item.get(key));
    if (value !== undefined) item.set(key, value);
  }
  return item;
}

async function askValue(form: Form, values: Table, path: string[]): Promise<Edit | undefined> {
  const present = valueAt(values, path);
  if (!Array.isArray(present)) {
    const value = await form.value(keyText(path), present);
    return value === undefined || value === present ? undefined : editOf((draft) => setValue(draft, path, value));
  }
  const items = itemsAt(values, path);
  if (items.length) log.message(items.map((item) => `- ${oneLine(valueText(item))}`).join('\n'));
  const field = identifyingField(values, path);
  const kinds = path.at(-1) === 'persistent_facts' ? ' (a sentence, or file:PATH)' : '';
  const item = field
    ? await askKeyedItem(form, items, field, path)
    : await form.value(`Add to ${keyText(path)}${kinds}`, undefined);
  return item === undefined ? undefined : editOf((draft) => addItem(draft, path, item));
}

/** One for each value that the skill reads when it starts. */
export function valueChanges(draft: OverrideDraft): Change[] {
  const values = valuesSoFar(draft);
  const paths = explainLayers([...draft.below, draft.own])
    .map(({ path }) => path.filter((key) => typeof key === 'string'))
    .filter(([first]) => first !== 'skill');
  const keys = new Map(paths.map((path) => [keyText(path), path]));
  for (const fixed of ['agent.name', 'agent.title']) keys.delete(fixed);
  return [...keys].map(([key, path]) => ({
    label: `${oneLine(key)}: ${summary(valueAt(values, path))}`,
    ask: (form) => askValue(form, values, path),
  }));
}
