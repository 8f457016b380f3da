import { isMap, isScalar, isSeq, type Scalar } from 'yaml';
import { BmadError } from '../../../files/errors.js';
import { formatYaml } from '../../../files/formats/format-yaml.js';
import { parseYamlMap, type YamlFile } from '../../../files/formats/read-yaml.js';

// bmad-method keeps its statuses as rows under this key: `epic-1: done`, `1-2-log-out: review`.
export const ROWS = 'development_status';
/** A row holds only a status, so what else bmad knows of a story goes under this key. */
export const NOTES = 'story_notes';
export const EPICS_PATH = 'epics_path';

export interface Row {
  key: string;
  /** The status as it is written. */
  word: string;
  line: number;
  /** Offsets in the text: of the key, of the status, and of the end of the row's value. */
  start: number;
  status: [from: number, to: number];
  end: number;
}

/** As it was typed, because YAML reads the story 1.10 as the number 1.1. */
export function typed(node: unknown): string {
  if (isSeq(node)) return node.items.map(typed).join(', ');
  return isScalar(node) && node.value !== null ? (node.source ?? String(node.value)) : '';
}

/** A top-level key with the lines that belong to it. */
const TOP_BLOCK = /^[^\s#].*(?:\n(?:[ \t#].*|(?=\n)))*/gm;

/**
 * A model writes bmad-method's file and no program has to parse it, so lines such as `story_location: {project-root}/x`
 * are often no valid YAML. Only the keys that bmad reads have to be. Offsets and lines hold either way.
 */
export function parseSprintText(text: string, file: string): YamlFile<Record<string, unknown>> {
  try {
    return parseYamlMap(text, file);
  } catch (error) {
    const isMethodFile = text.match(new RegExp(`^${ROWS}:`, 'm')) && !/^format:/m.test(text);
    if (!(error instanceof BmadError) || error.code !== 'bad-yaml' || !isMethodFile) throw error;
    const isRead = (block: string) => [ROWS, NOTES, EPICS_PATH].some((key) => block.startsWith(`${key}:`));
    return parseYamlMap(
      text.replace(TOP_BLOCK, (block) => (isRead(block) ? block : block.replace(/./g, ' '))),
      file,
    );
  }
}

export function readRows({ document, lineOf, file }: YamlFile): Row[] {
  const rows = document.get(ROWS, true);
  if (!isMap(rows)) {
    if (!typed(rows) && !isSeq(rows)) return [];
    const [message, hint] = [`${ROWS} is not a map`, 'Write one indented "1-2-log-out: backlog" for each story.'];
    throw new BmadError({ code: 'bad-sprint', file, line: lineOf([ROWS]), message, hint });
  }
  return rows.items.map(({ key, value }): Row => {
    const [name, line] = [typed(key), lineOf([ROWS, String(key)])];
    const status: unknown = isMap(value) ? value.get('status', true) : value;
    if (!isScalar(key) || !isScalar(status) || !status.range || !key.range) {
      const hint = `Write it as "${name}: backlog", and check the indentation below it.`;
      throw new BmadError({ code: 'bad-sprint', file, line, message: `"${name}" has no status`, hint });
    }
    const [from, to] = status.range;
    const end = (value as Scalar).range?.[1] ?? to;
    return { key: name, word: typed(status), line, start: key.range[0], status: [from, to], end };
  });
}

// The edits below change the text itself, so that every other byte stays as bmad-method's skills left it.

export function withRowStatus(text: string, file: string, key: string, status: string): string {
  const row = readRows(parseSprintText(text, file)).find((one) => one.key === key);
  if (!row) return text;
  const [from, to] = row.status;
  const quote = /^["']/.exec(text.slice(from, to))?.[0] ?? '';
  const before = text.slice(0, from).replace(/:$/, ': ');
  return `${before}${quote}${status}${quote}${text[to] === '#' ? ' ' : ''}${text.slice(to)}`;
}

export interface NewRow {
  key: string;
  status: string;
  /** The key of the row above it, which may be a new one. Without it, the row goes to the end. */
  after?: string;
}

export function withRows(given: string, file: string, added: readonly NewRow[]): string {
  const text = given.replace(new RegExp(`^(${ROWS}:) *(\\{ *\\}|null|~)`, 'm'), '$1').replace(/(?<!\n)$/, '\n');
  const parsed = parseSprintText(text, file);
  const map = parsed.document.get(ROWS);
  if (isMap(map) && map.flow) {
    const [message, hint] = [`stories cannot be added to ${ROWS} in braces`, 'Write each row on a line of its own.'];
    throw new BmadError({ code: 'bad-sprint', file, line: parsed.lineOf([ROWS]), message, hint });
  }
  const rows = readRows(parsed);
  const lineEnd = (offset: number) => text.indexOf('\n', offset - 1) + 1;
  const [first, last] = [rows[0], rows.at(-1)];
  const indent = first ? text.slice(text.lastIndexOf('\n', first.start) + 1, first.start) : '  ';
  const end = lineEnd(last?.end ?? text.search(new RegExp(`^${ROWS}:`, 'm')) + ROWS.length);
  const offsets = new Map(rows.map((row) => [row.key, lineEnd(row.end)]));
  const inserts = new Map<number, NewRow[]>();
  for (const row of added) {
    const offset = offsets.get(row.after ?? '') ?? end;
    const list = inserts.get(offset) ?? [];
    list.splice(row.after ? list.findIndex(({ key }) => key === row.after) + 1 : list.length, 0, row);
    inserts.set(offset, list);
    offsets.set(row.key, offset);
  }
  const lineOf = ({ key, status, after }: NewRow) => `${after ? '' : '\n'}${indent}${key}: ${status}\n`;
  return [...inserts]
    .sort(([a], [b]) => b - a)
    .reduce((edited, [at, list]) => edited.slice(0, at) + list.map(lineOf).join('') + edited.slice(at), text);
}

/** Sets one of bmad's own top-level keys, or with no value removes it. */
export function withTopKey(text: string, key: string, value: unknown): string {
  const block = value === undefined ? '' : formatYaml({ [key]: value });
  const present = new RegExp(`^${key}:.*(?:\n+[ \t].*)*\n?`, 'm');
  return present.test(text) ? text.replace(present, () => block) : block ? text.replace(/\n?$/, '\n') + block : text;
}
