import * as prompts from '@clack/prompts';
import { explainLayers } from '../../config/explain.js';
import { keyText } from '../../config/line-finder.js';
import { itemKey } from '../../config/merge.js';
import { addItem, itemsAt, setValue } from '../../customize/edit/edit-draft.js';
import { type EditableLayer, type OverrideDraft, openDraft, valuesSoFar } from '../../customize/edit/override-draft.js';
import { reviewDraft } from '../../customize/edit/review-draft.js';
import { identifyingField, typedValue } from '../../customize/edit/typed-edits.js';
import { listCustomizable } from '../../customize/list-customizable.js';
import { locateSkill } from '../../customize/locate-skill.js';
import { BmadError } from '../../files/errors.js';
import { isTable, type Table, type Value, valueAt, valueText } from '../../files/values.js';
import { Cancelled } from '../conversation.js';
import { plural, stripControls, warn } from '../output.js';
import { answerTo } from '../wizard/ask.js';
import { finishDraft, type SaveOptions } from './finish-draft.js';
import { printSkillChoices } from './print-customizable.js';

const oneLine = (text: string): string => stripControls(text).replace(/\s+/g, ' ');

function summary(value: Value | undefined): string {
  const text = Array.isArray(value) ? plural(value.length, 'item') : oneLine(valueText(value ?? '')) || 'empty';
  return text.length > 40 ? `${text.slice(0, 39)}…` : text;
}

/** An empty answer keeps `present`, which may be too long to edit on one line. */
async function askValue(name: string, present: Value | undefined): Promise<Value | undefined> {
  const message = oneLine(name);
  if (typeof present === 'boolean') return answerTo(prompts.confirm({ message, initialValue: present }));
  const placeholder = present === undefined || present === '' ? undefined : `Enter keeps: ${summary(present)}`;
  const text = (await answerTo(prompts.text({ message, placeholder })))?.trim();
  return text ? typedValue(name, text, present) : present;
}

async function askKeyedItem(items: Value[], field: string, isMenu: boolean): Promise<Table | undefined> {
  const taken = oneLine(items.map((item) => itemKey(item, field)).join(', '));
  const id = await askValue(taken ? `${field}: a new one, or one of ${taken}` : field, '');
  if (!id) return undefined;
  const present = items.findLast((item) => String(itemKey(item, field)) === id);
  const item: Table = new Map(isTable(present) ? present : [[field, id]]);
  let keys = [...new Set(items.flatMap((other) => (isTable(other) ? [...other.keys()] : [])))];
  if (isMenu) {
    const options = [
      { value: 'prompt', label: 'Follow a prompt' },
      { value: 'skill', label: 'Run a skill' },
    ];
    const initialValue = item.has('skill') ? 'skill' : 'prompt';
    const action = await answerTo(prompts.select({ message: 'What does the item do?', options, initialValue }));
    item.delete(action === 'skill' ? 'prompt' : 'skill');
    keys = ['description', action];
  }
  for (const key of keys.filter((name) => name !== field)) {
    const value = await askValue(key, item.get(key));
    if (value !== undefined) item.set(key, value);
  }
  return item;
}

async function askEdit(draft: OverrideDraft, path: string[]): Promise<OverrideDraft> {
  const values = valuesSoFar(draft);
  const present = valueAt(values, path);
  if (!Array.isArray(present)) {
    const value = await askValue(keyText(path), present);
    return value === undefined || value === present ? draft : setValue(draft, path, value);
  }
  const items = itemsAt(values, path);
  if (items.length) prompts.log.message(items.map((item) => `- ${oneLine(valueText(item))}`).join('\n'));
  const field = identifyingField(values, path);
  const kinds = path.at(-1) === 'persistent_facts' ? ' (a sentence, or file:PATH)' : '';
  const item = field
    ? await askKeyedItem(items, field, keyText(path) === 'agent.menu')
    : await askValue(`Add to ${keyText(path)}${kinds}`, undefined);
  return item === undefined ? draft : addItem(draft, path, item);
}

async function askKey(draft: OverrideDraft): Promise<string[] | undefined> {
  const values = valuesSoFar(draft);
  const paths = explainLayers([...draft.below, draft.own]).map(({ path }) =>
    path.filter((key) => typeof key === 'string'),
  );
  const keys = new Map(paths.map((path) => [keyText(path), path]));
  for (const fixed of ['agent.name', 'agent.title']) keys.delete(fixed);
  const options = [...keys].map(([key, path]) => ({
    value: key,
    label: `${oneLine(key)}: ${summary(valueAt(values, path))}`,
  }));
  const message = 'What do you want to change?';
  return keys.get(
    await answerTo(prompts.select({ message, options: [...options, { value: '', label: 'Save and finish' }] })),
  );
}

async function askEdits(start: OverrideDraft): Promise<OverrideDraft> {
  let draft = start;
  for (let path = await askKey(draft); path; path = await askKey(draft)) {
    try {
      const next = await askEdit(draft, path);
      await reviewDraft(draft, next);
      draft = next;
    } catch (error) {
      if (!(error instanceof BmadError) || error instanceof Cancelled) throw error;
      prompts.log.error(stripControls(`${error.message}\n${error.diagnostic.hint}`));
    }
  }
  return draft;
}

function askLayer(): Promise<EditableLayer> {
  const options = [
    { value: 'team' as const, label: 'The team', hint: 'committed' },
    { value: 'user' as const, label: 'Only me, in this project', hint: 'git-ignored' },
    { value: 'home' as const, label: 'Only me, in all projects' },
  ];
  return answerTo(prompts.select({ message: 'Who is the change for?', options }));
}

/** Asks for edits one by one, and writes them together at the end. Cancelling writes nothing. */
export async function guidedEdit(
  root: string,
  skill: string | undefined,
  layer: EditableLayer | undefined,
  options: SaveOptions,
): Promise<void> {
  const choices = skill ? [] : listCustomizable(root).map(({ name }) => ({ value: name, label: oneLine(name) }));
  if (!skill && !choices.length) return printSkillChoices(root);
  prompts.intro('bmad customize');
  const name = skill ?? (await answerTo(prompts.select({ message: 'Which skill?', options: choices })));
  const location = locateSkill(name, root);
  const before = openDraft(location, layer ?? (await askLayer()), warn);
  const after = await askEdits(before);
  prompts.outro(oneLine(location.name));
  await finishDraft(before, after, options);
}
