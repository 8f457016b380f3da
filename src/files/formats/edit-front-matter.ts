import { isDeepStrictEqual } from 'node:util';
import { BmadError } from '../errors.js';
import { YAML_OPTIONS, YAML_STYLE } from './format-yaml.js';
import { parseFrontMatter } from './parse-front-matter.js';
import { type Entry, findEntries, findFences } from './read-front-matter.js';
import { yamlLibrary } from './yaml-library.js';

/** A one-line value with a comment after it. */
const COMMENTED = /^[ \t]*(?:"(?:[^"\\\r\n]|\\.)*"|'(?:[^'\r\n]|'')*'|(?:[^\s"'#][^\r\n]*?)??)([ \t]+#[^\r\n]*)/;
const LINE_END = /\r*\n|\r/;

const dataOf = (text: string, file: string) =>
  parseFrontMatter(text.replace(/\r*\n|\r/g, '\n'), file)?.data ?? ({} as Record<string, unknown>);

/** `key: value` as YAML writes it, in the indentation and line ends of its neighbours. */
function formatEntry(key: string, value: unknown, margin: string, lineEnd: string): string {
  const { Document, visit } = yamlLibrary();
  const document = new Document({ [key]: value }, YAML_OPTIONS);
  // A block of text would swallow the blank lines that follow it in the file.
  visit(document, {
    Scalar(_, node) {
      if (typeof node.value === 'string' && /\n|^---/.test(node.value)) node.type = 'QUOTE_DOUBLE';
    },
  });
  const lines = document
    .toString({ ...YAML_STYLE, doubleQuotedAsJSON: true })
    .trimEnd()
    .split('\n');
  return lines.map((line) => margin + line).join(lineEnd);
}

function replaceEntry(yaml: string, { key, start, valueStart, end }: Entry, value: unknown, lineEnd: string): string {
  if (value === undefined) return yaml.slice(0, start) + yaml.slice(end).replace(LINE_END, '');
  const margin = /^[ \t]*/.exec(yaml.slice(start))?.[0] ?? '';
  const formatted = formatEntry(key, value, margin, lineEnd);
  const [first, ...rest] = formatted.slice(findEntries(formatted)[0]?.valueStart).split(lineEnd);
  const comment = COMMENTED.exec(yaml.slice(valueStart, end))?.[1] ?? '';
  return yaml.slice(0, valueStart) + [first + comment, ...rest].join(lineEnd) + yaml.slice(end);
}

function setKey(yaml: string, key: string, value: unknown, lineEnd: string): string {
  const entries = findEntries(yaml);
  const own = entries.filter((entry) => entry.key === key);
  // Tools differ on which of two equal keys counts, so each gets the value.
  if (own.length) return own.reduceRight((edited, entry) => replaceEntry(edited, entry, value, lineEnd), yaml);
  if (value === undefined) return yaml;
  const margin = /^[ \t]*/.exec(yaml.slice(entries[0]?.start ?? yaml.length))?.[0] ?? '';
  return yaml + formatEntry(key, value, margin, lineEnd) + lineEnd;
}

/**
 * Sets the outermost keys of a Markdown file's front matter, and removes those whose value is `undefined`. `text` is as
 * it was saved, and need not be strict YAML. Every byte outside the changed values stays: comments, line ends and a
 * byte-order mark too. A new key goes last. `file` is only for errors.
 */
export function editFrontMatter(text: string, values: Record<string, unknown>, file: string): string {
  const before = dataOf(text, file);
  const changes = Object.entries(values).filter(([key, value]) => !isDeepStrictEqual(before[key], value));
  if (!changes.length) return text;
  const lineEnd = LINE_END.exec(text)?.[0] ?? '\n';
  const whole = findFences(text) ? text : text.replace(/^\uFEFF?/, (mark) => `${mark}---${lineEnd}---${lineEnd}`);
  const { start, end } = findFences(whole) as { start: number; end: number };
  const yaml = changes.reduce((sum, [key, value]) => setKey(sum, key, value, lineEnd), whole.slice(start, end));
  const edited = whole.slice(0, start) + yaml + whole.slice(end);

  const after = dataOf(edited, file);
  const isAsMeant = (key: string) =>
    Object.hasOwn(values, key)
      ? Object.hasOwn(after, key) === (values[key] !== undefined)
      : isDeepStrictEqual(after[key], before[key]);
  if (Object.keys({ ...before, ...after, ...values }).every(isAsMeant)) return edited;
  throw new BmadError({
    code: 'front-matter-not-editable',
    file,
    message: `${changes.map(([key]) => key).join(', ')} cannot be set without changing the rest of this front matter`,
    hint: 'This needs front matter with one "key: value" to a line, and no YAML anchor on the key.',
  });
}
