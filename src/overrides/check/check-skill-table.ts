import { isTable, type KeyPath, type Table, type Value, valueAt } from '../../files/values.js';
import { itemKey } from '../layers/merge.js';
import { FRONT_MATTER_KEYS, ITEM_KEYS, itemProblem, SKILL_KEYS } from '../skill/skill-table.js';
import { type MistakeReporter, reportMisspelt } from './layer-check.js';
import { lookalike } from './lookalike.js';

/** Words that people try, which no spelling check would lead to the real ones. */
const OTHER_NAMES = new Map([
  ['frontmatter', 'front_matter'],
  ['before', 'prepend'],
  ['after', 'append'],
  ['search', 'find'],
  ['old', 'find'],
  ['from', 'find'],
  ['new', 'with'],
  ['to', 'with'],
  ['replace', 'with'],
  ['replacement', 'with'],
  ['body', 'with'],
  ['title', 'heading'],
  ['path', 'file'],
]);

function reportUnknown(report: MistakeReporter, path: KeyPath, real: string[], hint: string): void {
  const key = String(path.at(-1));
  const meant = real.find((name) => name === OTHER_NAMES.get(key)) ?? lookalike(key, real);
  report(
    path,
    meant ? 'misspelt-key' : 'unknown-key',
    `nothing reads "${key}"${meant ? `, which looks like "${meant}"` : ' here'}`,
    meant ? `Rename it to ${meant}.` : hint,
  );
}

function checkItem(report: MistakeReporter, path: KeyPath, kind: keyof typeof ITEM_KEYS, item: Table): void {
  const unknown = [...item.keys()].filter((key) => !ITEM_KEYS[kind].includes(key));
  for (const key of unknown) {
    const isOuter = SKILL_KEYS.includes(key) && key !== 'replace';
    const hint = isOuter
      ? `Move it above the first [[skill.${kind}]], below [skill].`
      : `An item takes ${ITEM_KEYS[kind].join(', ')}.`;
    reportUnknown(report, [...path, key], ITEM_KEYS[kind], hint);
  }
  const problem = itemProblem(kind, item);
  // A misspelt key is the cause of the missing one.
  if (!problem || (unknown.length && !problem.key)) return;
  report(
    problem.key ? [...path, problem.key] : path,
    'bad-skill-item',
    `${problem.message}, so the item is not applied`,
    problem.hint,
  );
}

function checkItems(
  report: MistakeReporter,
  kind: keyof typeof ITEM_KEYS,
  items: Value,
  lower: Value | undefined,
): void {
  const path = ['skill', kind];
  if (!Array.isArray(items) || !items.every(isTable)) {
    const hint = `Write each item under the header [[skill.${kind}]], with double brackets.`;
    report(path, 'not-an-array', `skill.${kind} is a list of items, so this is not applied`, hint);
    return;
  }
  const all = [lower ?? [], items].flat();
  const ids = all.map((item) => itemKey(item, 'id'));
  for (const [index, item] of items.entries()) {
    checkItem(report, [...path, index], kind, item);
    const id = itemKey(item, 'id');
    const first = id === undefined ? -1 : ids.indexOf(id);
    const offset = all.length - items.length;
    if (first >= offset && first < offset + index) {
      report([...path, index, 'id'], 'duplicate-item', `two items have the id "${id}"`, 'Give each item its own id.');
    } else if (first !== -1 && first < offset && ids.includes(undefined)) {
      const message = `this item does not replace the lower layer's "${id}", because another item of skill.${kind} has no id`;
      report([...path, index, 'id'], 'item-without-key', message, 'Give every item an id, in each layer.');
    }
  }
}

function checkTexts(report: MistakeReporter, key: string, value: Value): void {
  if (!Array.isArray(value)) {
    const message = `skill.${key} is an array, so this single value replaces what other layers add`;
    report(['skill', key], 'not-an-array', message, `Put the value in brackets: ${key} = ["…"].`);
  }
  for (const [index, item] of (Array.isArray(value) ? value : []).entries()) {
    if (typeof item !== 'string')
      report(['skill', key, index], 'bad-skill-item', `an item of skill.${key} is a text`, 'Put it in quotes.');
  }
}

function checkFrontMatter(report: MistakeReporter, table: Value): void {
  const path = ['skill', 'front_matter'];
  if (!isTable(table)) {
    report(
      path,
      'not-a-table',
      'skill.front_matter is a table',
      'Write the header [skill.front_matter], and put the keys below it.',
    );
    return;
  }
  for (const [key, value] of table) {
    const here = [...path, key];
    const meant = FRONT_MATTER_KEYS.includes(key) ? undefined : lookalike(key, FRONT_MATTER_KEYS);
    if (key === 'name') {
      report(
        here,
        'fixed-name',
        "an override cannot set a skill's name",
        'Delete this line, and use `bmad add SOURCE --rename OLD=NEW`.',
      );
    } else if (SKILL_KEYS.includes(key)) {
      const message = `"${key}" is written below [skill.front_matter], so it became a key of the front matter`;
      report(here, 'misplaced-key', message, 'Move it directly below [skill].');
    } else if (meant) {
      reportMisspelt(report, here, meant);
    } else if (key === 'description' && (typeof value !== 'string' || !value.trim())) {
      report(
        here,
        'bad-skill-item',
        'a description is a text, and tools skip a skill without one',
        'Say what the skill does and when to use it.',
      );
    } else if (typeof value === 'string' && /^(true|false)$/i.test(value)) {
      report(
        here,
        'quoted-boolean',
        `in quotes, ${value} is text`,
        `Write ${key} = ${value.toLowerCase()}, without quotes.`,
      );
    }
  }
}

/** Checks the `[skill]` table of one override. `below` is the merge of the layers under it. */
export function checkSkillTable(report: MistakeReporter, table: Value, below: Table, isPersonal: boolean): void {
  if (!isTable(table)) {
    report(['skill'], 'not-a-table', 'skill is a table', 'Write the header [skill], with single brackets.');
    return;
  }
  for (const [key, value] of table) {
    if (key === 'replace' || key === 'section') checkItems(report, key, value, valueAt(below, ['skill', key]));
    else if (key === 'prepend' || key === 'append') checkTexts(report, key, value);
    else if (key === 'front_matter') checkFrontMatter(report, value);
    else if (key !== 'local') {
      const isHeader = [...FRONT_MATTER_KEYS, 'name', 'model'].includes(key);
      reportUnknown(
        report,
        ['skill', key],
        SKILL_KEYS,
        isHeader ? 'Move it below [skill.front_matter].' : `[skill] takes ${SKILL_KEYS.join(', ')}.`,
      );
    } else if (typeof value !== 'boolean') {
      report(['skill', key], 'quoted-boolean', 'local is true or false', 'Write local = true, without quotes.');
    } else if (isPersonal) {
      report(
        ['skill', key],
        'misplaced-key',
        'only the team can set local, because it changes a tracked file',
        "Move it to the team's override.",
      );
    }
  }
}
