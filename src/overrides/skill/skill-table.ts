// The keys of the `[skill]` table, and what makes an item of it unusable.
import { isContainedPath } from '../../files/paths.js';
import type { Table } from '../../files/values.js';

export const SKILL_FILE = 'SKILL.md';
/** Holds one person's `prepend` and `append` beside a SKILL.md that git tracks. */
export const LOCAL_FILE = 'SKILL.local.md';

/** Codex passes over `disable-model-invocation`, and reads its opposite at this key of a file of its own. */
export const CODEX_FILE = 'agents/openai.yaml';
export const CODEX_KEY = ['policy', 'allow_implicit_invocation'];

export const SKILL_KEYS = ['prepend', 'append', 'front_matter', 'replace', 'section', 'local'];

/** Those that tools commonly read. Any other may be set as well. */
export const FRONT_MATTER_KEYS = [
  'description',
  'allowed-tools',
  'argument-hint',
  'disable-model-invocation',
  'user-invocable',
  'compatibility',
  'metadata',
  'license',
];

export const ITEM_KEYS = {
  replace: ['id', 'file', 'find', 'with', 'all'],
  section: ['id', 'file', 'heading', 'with', 'prepend', 'append'],
};

export interface ItemProblem {
  /** The key that is wrong, unless one is missing. */
  key?: string;
  message: string;
  hint: string;
}

function valueProblem(key: string, value: unknown): Omit<ItemProblem, 'key'> | undefined {
  if (key === 'id') return undefined;
  if (key === 'all') {
    return typeof value === 'boolean'
      ? undefined
      : { message: 'all is true or false', hint: 'Write all = true, without quotes.' };
  }
  if (typeof value !== 'string') {
    return {
      message: `${key} is one text here`,
      hint: `Write ${key} = "…". Text of several lines goes between ''' and '''.`,
    };
  }
  if (key === 'file' && !isContainedPath(value.replace(/^\.\//, ''))) {
    return {
      message: `"${value}" is no path inside the skill`,
      hint: 'Write it with forward slashes, such as references/style.md.',
    };
  }
  if ((key === 'find' && !value) || (key === 'heading' && !value.trim())) {
    return { message: `${key} is empty`, hint: `Give the ${key === 'find' ? 'text' : 'heading'} as the skill has it.` };
  }
  return undefined;
}

export function itemProblem(kind: keyof typeof ITEM_KEYS, item: Table): ItemProblem | undefined {
  for (const key of ITEM_KEYS[kind].filter((known) => item.has(known))) {
    const problem = valueProblem(key, item.get(key));
    if (problem) return { key, ...problem };
  }
  const lacks = (key: string, hint: string) =>
    item.has(key) ? undefined : { message: `this item has no ${key}`, hint };
  if (kind === 'replace') {
    return (
      lacks('find', 'Add find = "the text to replace".') ??
      lacks('with', 'Add with = "the new text", or with = "" to remove the text.')
    );
  }
  if (item.has('heading') && !['with', 'prepend', 'append'].some((key) => item.has(key))) {
    return { message: 'this item says nothing to do', hint: 'Add append, prepend or with.' };
  }
  return lacks('heading', 'Add heading = "the words of a heading".');
}
