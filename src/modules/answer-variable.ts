import path from 'node:path';
import { isInside, relativePath } from '../files/paths.js';
import { expandTokens } from '../files/text/expand-tokens.js';
import { suggest } from '../files/text/nearest.js';
import { isTable, type Value, valueText } from '../files/values.js';
import type { Variable } from './module.js';

const ROOT = '{project-root}';

export type Lookup = (name: string) => string | undefined;
export type Checked = { value: Value; problem?: undefined } | { problem: string; hint: string };

function checkChoices(variable: Variable, raw: Value): Checked {
  const many = variable.kind === 'multi-select';
  const split = (text: string) => text.replace(/^\[|\]$/g, '').split(',');
  const listed = Array.isArray(raw)
    ? raw.map(valueText)
    : split(valueText(raw)).map((item) => item.trim().replace(/^"|"$/g, ''));
  const allowed = new Map(variable.choices.map(({ value }) => [valueText(value), value]));
  const values: Value[] = [];
  for (const item of many ? new Set(listed.filter(Boolean)) : [valueText(raw)]) {
    const value = allowed.get(item);
    if (value === undefined)
      return { problem: `"${item}" is not one of its choices`, hint: suggest(item, allowed.keys()) };
    values.push(value);
  }
  return { value: many ? values : (values[0] as Value) };
}

function checkText(variable: Variable, raw: Value): Checked {
  const text = valueText(raw);
  const example = variable.example ? ` For example: ${variable.example}` : '';
  if (variable.regex && text && !new RegExp(variable.regex).test(text)) {
    return { problem: `"${text}" does not match ${variable.regex}`, hint: `Give a value of that form.${example}` };
  }
  if (typeof variable.default === 'bigint' && /^-?\d+$/.test(text)) return { value: BigInt(text) };
  if (typeof variable.default === 'number' && /^-?\d+(\.\d+)?$/.test(text)) return { value: Number(text) };
  return { value: raw };
}

export function isEmptyAnswer(value: Value): boolean {
  return !isTable(value) && !valueText(value).trim();
}

/** Turns what a person typed into the value that the question takes, or says why it cannot be one. */
export function checkAnswer(variable: Variable, raw: Value): Checked {
  if (variable.required && isEmptyAnswer(raw)) return { problem: 'it cannot be empty', hint: 'Give a value.' };
  if (variable.kind === 'text') return checkText(variable, raw);
  if (variable.kind !== 'confirm') return checkChoices(variable, raw);
  const text = valueText(raw);
  if (/^(true|false|yes|no|y|n|on|off|1|0)$/i.test(text)) return { value: /^(t|y|on|1)/i.test(text) };
  return { problem: `"${text}" is neither yes nor no`, hint: 'Give true or false.' };
}

/** The answer that pressing Enter gives, before the result template. */
export function defaultAnswer(variable: Variable, lookup: Lookup): Value {
  const expand = (value: Value): Value => (typeof value === 'string' ? expandTokens(value, lookup) : value);
  if (variable.default !== undefined) {
    return Array.isArray(variable.default) ? variable.default.map(expand) : expand(variable.default);
  }
  if (variable.kind === 'confirm') return false;
  return variable.kind === 'multi-select' ? [] : (variable.choices[0]?.value ?? '');
}

function templateParts(variable: Variable, lookup: Lookup): string[] {
  return expandTokens(variable.result, (name) => (name === 'value' ? undefined : lookup(name))).split('{value}');
}

/** A path as it is stored: with forward slashes, and below `{project-root}` if it is absolute and in the project. */
function storedPath(text: string, projectRoot: string): string {
  const inside = path.isAbsolute(text) && isInside(projectRoot, text);
  const spelt = inside ? `${ROOT}/${relativePath(projectRoot, text)}` : text.replaceAll('\\', '/');
  return spelt.replace(/^(\.\/)+/, '').replace(/(?<=.)\/$/, '');
}

/** Applies the result template. A value that has been through it already comes out the same. */
export function renderAnswer(variable: Variable, value: Value, lookup: Lookup, projectRoot: string): Value {
  const [prefix = '', ...rest] = templateParts(variable, lookup);
  if (!rest.length) return prefix;
  if (variable.result === '{value}') return typeof value === 'string' ? expandTokens(value, lookup) : value;
  const rooted = prefix.startsWith(ROOT);
  const expanded = expandTokens(valueText(value), lookup);
  const text = rooted ? storedPath(expanded, projectRoot) : expanded;
  const suffix = rest.join(text);
  if (rooted && (text.startsWith(ROOT) || path.win32.isAbsolute(text)))
    return text.endsWith(suffix) ? text : text + suffix;
  return expandTokens(prefix + text + suffix, () => undefined);
}

/** The answer behind a stored value, to offer when the question is asked again. */
export function unrenderAnswer(variable: Variable, stored: Value, lookup: Lookup): Value {
  const [prefix = '', suffix = ''] = templateParts(variable, lookup);
  if (typeof stored !== 'string' || !stored.startsWith(prefix) || !stored.endsWith(suffix)) return stored;
  const answer = stored.slice(prefix.length, stored.length - suffix.length);
  const checked = checkAnswer(variable, answer);
  return checked.problem === undefined ? checked.value : answer;
}
