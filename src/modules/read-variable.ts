import { fromPlain, isRecord, sameValue, type Value, valueText } from '../files/values.js';
import type { Choice, Variable } from './module.js';

/** Personal whatever a module says, because they would name a person in a committed file. */
export const ALWAYS_PERSONAL = ['user_name', 'communication_language'];

const MARKERS = ['prompt', 'result', 'default', 'inherit'];

export interface FieldProblems {
  fail(field: string, message: string, hint: string): never;
  warn(field: string, message: string, hint: string): void;
}

export function isVariableData(data: unknown): data is Record<string, unknown> {
  return isRecord(data) && MARKERS.some((marker) => Object.hasOwn(data, marker));
}

/** Text, or a list of lines. YAML reads an unquoted `{name}` as a map, so that is turned back. */
export function readTextField(data: unknown): string | undefined {
  if (data == null) return undefined;
  if (Array.isArray(data)) return data.map(readTextField).join('\n');
  return isRecord(data) ? (unquotedToken(data) ?? valueText(fromPlain(data))) : String(data);
}

function unquotedToken(data: unknown): string | undefined {
  const [first, second] = isRecord(data) ? Object.entries(data) : [];
  return first && !second && first[1] === null ? `{${first[0]}}` : undefined;
}

export const readFlag = (data: unknown): boolean => /^(true|yes|on)$/i.test(String(data));

function readChoices(data: unknown, field: string, problems: FieldProblems): Choice[] {
  if (!Array.isArray(data) || !data.length) {
    problems.fail(field, `${field} is not a list of choices`, 'List plain values, or items with a value and a label.');
  }
  return data.map((item) => {
    const value = isRecord(item) ? item.value : item;
    if (value == null) problems.fail(field, `a choice in ${field} has no value`, 'Give each item a "value".');
    return { value: fromPlain(value), label: readTextField((isRecord(item) && item.label) || value) ?? '' };
  });
}

/** Published modules do have defaults that are not among their own choices. */
function chosenDefault(variable: Variable, given: Value, problems: FieldProblems): Value | undefined {
  const find = (item: Value) =>
    variable.choices.find(({ value }) => sameValue(value, item) || valueText(value) === valueText(item))?.value;
  const items = Array.isArray(given) ? given : [given].filter((item) => item !== '');
  const known = items.flatMap((item) => find(item) ?? (/\{.+\}/.test(valueText(item)) ? [item] : []));
  if (known.length < items.length) {
    problems.warn('default', `the default of ${variable.key} is not among its choices`, 'Name one of the values.');
  }
  return variable.kind === 'multi-select' ? known : known[0];
}

export function readVariable(key: string, data: Record<string, unknown>, problems: FieldProblems): Variable {
  const select = (['single-select', 'multi-select'] as const).find((field) => data[field] !== undefined);
  const confirms = typeof data.default === 'boolean' || Object.hasOwn(data, 'confirm') || data.type === 'confirm';
  const variable: Variable = {
    key,
    kind: select ?? (confirms ? 'confirm' : 'text'),
    prompt: readTextField(data.prompt === false ? undefined : data.prompt) || undefined,
    result: readTextField(data.result) ?? '{value}',
    required: readFlag(data.required),
    regex: readTextField(data.regex),
    example: readTextField(data.example),
    choices: select ? readChoices(data[select], select, problems) : [],
    inherit: readTextField(data.inherit),
    personal: data.scope === 'user' || readFlag(data.user_setting) || ALWAYS_PERSONAL.includes(key),
  };
  try {
    if (variable.regex) new RegExp(variable.regex);
  } catch (error) {
    problems.fail('regex', (error as Error).message, 'Write a JavaScript regular expression, in single quotes.');
  }
  if (data.default == null) return variable;
  const given = unquotedToken(data.default) ?? fromPlain(data.default);
  variable.default = select ? chosenDefault(variable, given, problems) : confirms ? readFlag(given) : given;
  return variable;
}
