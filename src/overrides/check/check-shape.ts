import { isTable, type KeyPath, type Value } from '../../files/values.js';
import { keyText } from '../layers/line-finder.js';
import type { MistakeReporter } from './layer-check.js';

/** Reports a value whose shape keeps it from merging with `base` as its writer meant. */
export function checkShape(report: MistakeReporter, path: KeyPath, base: Value, value: Value): void {
  const key = keyText(path);
  if (Array.isArray(base) && Array.isArray(value)) {
    if (value.length || !base.length) return;
    const hint =
      'Delete this line. An override can add items, and replace those that have a code or id, but not remove any.';
    report(path, 'empty-array', `an empty array does not clear ${key}: its items all stay`, hint);
  } else if (Array.isArray(base)) {
    const loss = base.length ? ', so this single value replaces all its items' : ', not a single value';
    const hint = isTable(value)
      ? `Write the header with double brackets: [[${key}]].`
      : `Put the value in brackets: ${path.at(-1)} = ["…"].`;
    report(path, 'not-an-array', `${key} is an array${loss}`, hint);
  } else if (isTable(base) && !isTable(value)) {
    const hint = `Write the header [${key}], with single brackets, and put the keys below it.`;
    report(path, 'not-a-table', `${key} is a table, so this value replaces all its keys`, hint);
  } else if (typeof base === 'boolean' && typeof value === 'string' && /^(true|false)$/i.test(value)) {
    const hint = `Write ${path.at(-1)} = ${value.toLowerCase()}, without quotes.`;
    report(path, 'quoted-boolean', `${key} is true or false, but in quotes it is text`, hint);
  }
}
