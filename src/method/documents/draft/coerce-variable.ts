import { BmadError } from '../../../files/errors.js';
import { isRecord } from '../../../files/values.js';
import type { Template } from '../template/template.js';
import { splitList } from './scope.js';

function asJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** The value in the declared type, or nothing when it is not one. A type that is not known takes any value. */
function convert(value: unknown, type: string): unknown {
  const text = typeof value === 'object' ? undefined : String(value).trim();
  if (/^(number|integer|int|float)$/.test(type)) {
    const number = text ? Number(text) : Number.NaN;
    return (type.startsWith('int') ? Number.isInteger(number) : Number.isFinite(number)) ? number : undefined;
  }
  if (/^bool(ean)?$/.test(type))
    return text && /^(true|yes|1|false|no|0)$/i.test(text) ? /^[ty1]/i.test(text) : undefined;
  if (/^(array|list)$/.test(type)) {
    const list = text === undefined ? value : text.startsWith('[') ? asJson(text) : splitList(text);
    return Array.isArray(list) ? list : undefined;
  }
  if (!/^(object|map)$/.test(type)) return value;
  const map = text === undefined ? value : asJson(text);
  return isRecord(map) ? map : undefined;
}

/** A value from the command line is text. This gives it the type that the template declares. */
export function coerceVariable({ variables, file }: Template, name: string, value: unknown): unknown {
  const { type = '', line } = variables.get(name) ?? {};
  const converted = convert(value, type);
  if (converted !== undefined) return converted;
  throw new BmadError({
    code: 'bad-variable',
    file,
    line,
    message: `the variable ${name} has the type ${type}, which ${JSON.stringify(value)} is not`,
    hint: 'Write a number in digits, a boolean as true or false, a list as a,b or JSON, and an object as JSON.',
  });
}
