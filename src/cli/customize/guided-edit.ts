import * as prompts from '@clack/prompts';
import { BmadError } from '../../files/errors.js';
import { fromPlain, isTable, type Table, type Value, valueAt, valueText } from '../../files/values.js';
import { addItem, itemsAt, setValue } from '../../overrides/edit/edit-draft.js';
import { type EditableLayer, type OverrideDraft, openDraft, valuesSoFar } from '../../overrides/edit/override-draft.js';
import { reviewDraft } from '../../overrides/edit/review-draft.js';
import { identifyingField, typedValue } from '../../overrides/edit/typed-edits.js';
import { explainLayers } from '../../overrides/layers/explain.js';
import { keyText } from '../../overrides/layers/line-finder.js';
import { itemKey } from '../../overrides/layers/merge.js';
import { listCustomizable } from '../../overrides/list-customizable.js';
import type { SkillLocation } from '../../overrides/locate-skill.js';
import type { Place } from '../../project/place.js';
import { takeSnapshot } from '../../project/snapshot.js';
import { Cancelled } from '../conversation.js';
import { plural, stripControls, warn } from '../output.js';
import { answerTo } from '../wizard/ask.js';
import { finishEdit, type SaveOptions } from './finish-draft.js';
import { printSkillChoices } from './print-customizable.js';

/** What is offered for any skill, beside its own values. */
const SKILL_OFFERS = fromPlain({
  skill: { prepend: [], append: [], front_matter: { description: '' }, replace: [], section: [] },
}) as Table;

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

async function askKeyedItem(items: Value[], field: string, path: string[]): Promise<Table | undefined> {
  const taken = oneLine(items.map((item) => itemKey(item, field)).join(', '));
  const id = await askValue(taken ? `${field}: a new one, or one of ${taken}` : field, '');
  if (!id) return undefined;
  const present = items.findLast((item) => String(itemKey(item, field)) === id);
  const item: Table = new Map(isTable(present) ? present : [[field, id]]);
  let keys = [...new Set(items.flatMap((other) => (isTable(other) ? [...other.keys()] : [])))];
  if (keyText(path) === 'agent.menu') {
    const options = [
      { value: 'prompt', label: 'Follow a prompt' },
      { value: 'skill', label: 'Run a skill' },
    ];
    const initialValue = item.has('skill') ? 'skill' : 'prompt';
    const action = await answerTo(prompts.select({ message: 'What does the item do?', options, initialValue }));
    item.delete(action === 'skill' ? 'prompt' : 'skill');
    keys = ['description', action];
  }
  if (keyText(path) === 'skill.replace') keys = ['find', 'with'];
  if (keyText(path) === 'skill.section')
    keys = ['heading', ['with', 'prepend'].find((key) => item.has(key)) ?? 'append'];
  for (const key of keys.filter((name) => name !== field)) {
    const value = await askValue(key, item.get(key) ?? (path[0] === 'skill' ? '' : undefined));
    if (value !== undefined) item.set(key, value);
  }
  return item;
}

async function askEdit(draft: OverrideDraft, path: string[]): Promise<OverrideDraft> {
  const values = valuesSoFar(draft);
  const present = valueAt(values, path) ?? valueAt(SKILL_OFFERS, path);
  if (!Array.isArray(present)) {
    const value = await askValue(keyText(path), present);
    return value === undefined || value === present ? draft : setValue(draft, path, value);
  }
  const items = itemsAt(values, path);
  if (items.length) prompts.log.message(items.map((item) => `- ${oneLine(valueText(item))}`).join('\n'));
  const field = identifyingField(values, path);
  const kinds = path.at(-1) === 'persistent_facts' ? ' (a sentence, or file:PATH)' : '';
  const item = field
    ? await askKeyedItem(items, field, path)
    : await askValue(`Add to ${keyText(path)}${kinds}`, path[0] === 'skill' ? '' : undefined);
  return item === undefined || item === '' ? draft : addItem(draft, path, item);
}

async function askKey(draft: OverrideDraft): Promise<string[] | undefined> {
  const values = valuesSoFar(draft);
  const paths = explainLayers([
    draft.defaults,
    { ...draft.own, table: SKILL_OFFERS },
    ...draft.below.slice(1),
    draft.own,
  ]).map(({ path }) => path.filter((key) => typeof key === 'string'));
  const keys = new Map(paths.map((path) => [keyText(path), path]));
  for (const fixed of ['agent.name', 'agent.title']) keys.delete(fixed);
  const options = [...keys].map(([key, path]) => ({
    value: key,
    label: `${oneLine(key)}: ${summary(valueAt(values, path) ?? valueAt(SKILL_OFFERS, path))}`,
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
  place: Place,
  locate: (skill: string) => SkillLocation,
  skill: string | undefined,
  layer: EditableLayer | undefined,
  options: SaveOptions,
): Promise<void> {
  const root = place.global ? undefined : place.root;
  const choices = skill ? [] : listCustomizable(root).map(({ name }) => ({ value: name, label: oneLine(name) }));
  if (!skill && !choices.length) return printSkillChoices(root);
  prompts.intro('bmad customize');
  const name = skill ?? (await answerTo(prompts.select({ message: 'Which skill?', options: choices })));
  const location = locate(name);
  const target = { place, location, layer: layer ?? (await askLayer()) };
  const before = openDraft(takeSnapshot(place), location, target.layer, warn);
  const after = await askEdits(before);
  prompts.outro(oneLine(location.name));
  await finishEdit(
    target,
    ({ own }) => {
      if (own.text === before.own.text) return { after };
      const message = 'this file was changed while it was being edited here';
      throw new BmadError({
        code: 'changed-meanwhile',
        file: own.file,
        message,
        hint: 'Nothing was written. Run the command again.',
      });
    },
    options,
  );
}
