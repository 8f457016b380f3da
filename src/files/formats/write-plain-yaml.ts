// The counterpart of `read-plain-yaml.ts`: the very text that the library would write, for the data that most runs have.
import { isRecord } from '../values.js';

const USUAL = /^[ -~\xa1-\u2027\u202a-\ud7ff\ue000-\ufefe\uff00-\ufffd\u{10000}-\u{10ffff}]*$/u;
const KEY = /^[A-Za-z_][\w-]{0,99}$/;
/** No number, date or sign of YAML starts like this. */
const TEXT_START = /^(?:[A-Za-z_/]|\.{1,2}\/|\d+\.\d+\.\d)/;
/** What YAML 1.1 or 1.2 takes for a boolean or for null, in some spelling. */
const KEYWORD = /^(?:y|n|yes|no|on|off|true|false|null)$/i;

const looksLikeExponent = (text: string): boolean => /^[eE][-+]?\d+$/.test(text);

/** A value on one line, inside `{ }` if `isInFlow`. Nothing if the library has to decide how it is written. */
export function plainScalar(value: unknown, isInFlow = false): string | undefined {
  if (value === null || typeof value === 'boolean') return String(value);
  if (typeof value === 'number')
    return Number.isSafeInteger(value) && !Object.is(value, -0) ? String(value) : undefined;
  if (typeof value !== 'string' || !USUAL.test(value)) return undefined;
  const isBareStart = TEXT_START.test(value) && !KEYWORD.test(value) && !looksLikeExponent(value);
  const hasSign = /: | #|[: ]$/.test(value) || (isInFlow && /[[\]{},]/.test(value));
  if (isBareStart && !hasSign) return value;
  const needsQuotes = hasSign || /^(?:$|[{[@*&!#])/.test(value);
  return needsQuotes && !/["\\]/.test(value) ? `"${value}"` : undefined;
}

const isMap = (value: unknown): value is Record<string, unknown> =>
  isRecord(value) && Object.getPrototypeOf(value) === Object.prototype;

/** The lines of a map or a list that is not empty, each with its indent and line end. */
function formatBlock(data: Record<string, unknown> | unknown[], margin: string): string | undefined {
  let text = '';
  for (const key of Object.keys(data)) {
    const value = (data as Record<string, unknown>)[key];
    const isItem = Array.isArray(data);
    if (value === undefined && !isItem) continue;
    if (!isItem && (!KEY.test(key) || plainScalar(key) !== key)) return undefined;
    const lead = margin + (isItem ? '-' : `${key}:`);
    const isCollection = Array.isArray(value) || isMap(value);
    const inner = isCollection ? formatBlock(value, `${margin}  `) : plainScalar(value);
    if (inner === undefined) return undefined;
    if (!isCollection) text += `${lead} ${inner}\n`;
    else if (!inner) text += `${lead} ${Array.isArray(value) ? '[]' : '{}'}\n`;
    else text += isItem ? lead + inner.slice(lead.length) : `${lead}\n${inner}`;
  }
  return text;
}

/** Nothing unless the data is a map whose every value is plain. */
export function writePlainYaml(data: unknown): string | undefined {
  return (isMap(data) && formatBlock(data, '')) || undefined;
}
