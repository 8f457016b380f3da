import { isTable, type Value } from '../values.js';

/** Spelt as Python spells floats, so the output equals that of the Python resolver which skills were written for. */
function formatFloat(value: number): string {
  if (Number.isNaN(value)) return '"nan"';
  if (!Number.isFinite(value)) return value > 0 ? '"inf"' : '"-inf"';
  if (Object.is(value, -0)) return '-0.0';
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-4 || size >= 1e16)) return value.toExponential().replace(/(?<=e[+-])(?=\d$)/, '0');
  return Number.isInteger(value) ? `${value}.0` : String(value);
}

/** JSON with a two-space indent, keys in their order and integers digit for digit. */
export function formatJson(value: Value, indent = ''): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value === 'number') return formatFloat(value);
  if (typeof value !== 'object') return String(value);
  const inner = `${indent}  `;
  const [open, close] = isTable(value) ? '{}' : '[]';
  const items = isTable(value)
    ? [...value].map(([key, item]) => `${JSON.stringify(key)}: ${formatJson(item, inner)}`)
    : value.map((item) => formatJson(item, inner));
  return items.length ? `${open}\n${inner}${items.join(`,\n${inner}`)}\n${indent}${close}` : `${open}${close}`;
}

/** The same JSON on one line, with no spaces between its parts. */
export function formatCompactJson(value: Value): string {
  if (Array.isArray(value)) return `[${value.map(formatCompactJson).join(',')}]`;
  if (!isTable(value)) return formatJson(value);
  return `{${[...value].map(([key, item]) => `${JSON.stringify(key)}:${formatCompactJson(item)}`).join(',')}}`;
}
