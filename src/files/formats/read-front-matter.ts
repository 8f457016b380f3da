// The one place that knows where front matter starts and ends. `parse-front-matter.ts` turns it into data.
import { BmadError } from '../errors.js';
import { lineAt } from '../read-text.js';

export interface FrontMatterParts {
  /** The YAML between the fences, and the line it starts on. */
  yaml: string;
  yamlLine: number;
  body: string;
  bodyLine: number;
}

/** Offsets into the text. `end` and `bodyStart` are missing when the front matter is never closed. */
type Fences = { opening: number; start: number } & ({ end: number; bodyStart: number } | { end?: undefined });

const OPENING = /^---[ \t]*(?:\r*\n|\r)/;
const CLOSING = /(?<![^\r\n])---[ \t]*(?:\r*\n|\r|$)/;

/** Takes text as it was saved, too: with a byte-order mark and any line ends. */
export function findFences(text: string): Fences | undefined {
  const opening = text.length - text.trimStart().length;
  const fence = OPENING.exec(text.slice(opening));
  if (!fence) return undefined;
  const start = opening + fence[0].length;
  const closing = CLOSING.exec(text.slice(start));
  if (!closing) return { opening, start };
  const end = start + closing.index;
  return { opening, start, end, bodyStart: end + closing[0].length };
}

/** Where the Markdown starts. Front matter that is never closed counts as Markdown. */
export function bodyStart(text: string): number {
  const fences = findFences(text);
  return fences?.end === undefined ? 0 : fences.bodyStart;
}

/** Splits decoded Markdown. Returns nothing when it does not open with a `---` line. */
export function splitFrontMatter(text: string, file: string): FrontMatterParts | undefined {
  const fences = findFences(text);
  if (!fences) return undefined;
  if (fences.end === undefined) {
    throw new BmadError({
      code: 'bad-front-matter',
      file,
      line: lineAt(text, fences.opening),
      message: 'the front matter is never closed',
      hint: 'End it with a line that holds only "---".',
    });
  }
  return {
    yaml: text.slice(fences.start, fences.end),
    yamlLine: lineAt(text, fences.start),
    body: text.slice(fences.bodyStart),
    bodyLine: lineAt(text, fences.bodyStart),
  };
}

/** One key of a map with the lines that belong to it, as offsets into the YAML. */
export interface Entry {
  key: string;
  start: number;
  /** Just after the colon. */
  valueStart: number;
  /** Before the last line's end. Comments and blank lines after the value are not part of it. */
  end: number;
}

const LINE = /([^\r\n]*)(?:\r*\n|\r|$)/g;
const KEY = /^(?:"([^"]*)"|'([^']*)'|([^\s"'#:[\]{}-][^:]{0,200}?))[ \t]*:(?=\s|$)/;
/** `name:demo`, which YAML takes for text. */
const CRAMPED_KEY = /^()()([a-z][\w-]*):(?!\/)/i;

/** The outermost keys, found by their indentation alone, so that a mistake in one value hides no other. */
export function findEntries(yaml: string): Entry[] {
  const entries: Entry[] = [];
  let margin: number | undefined;
  for (const { 1: line = '', index: start } of yaml.matchAll(LINE)) {
    const text = line.trimStart();
    const indent = line.length - text.length;
    const last = entries.at(-1);
    const isInBlockText = () => last && indent > (margin ?? 0) && /^\s*[|>]/.test(yaml.slice(last.valueStart, start));
    if (!text || (text.startsWith('#') && !isInBlockText())) continue;
    margin ??= indent;
    const key = indent <= margin ? (KEY.exec(text) ?? CRAMPED_KEY.exec(text)) : undefined;
    const end = start + line.length;
    if (key)
      entries.push({ key: key[3] ?? key[2] ?? key[1] ?? '', start, valueStart: start + indent + key[0].length, end });
    else if (last) last.end = end;
  }
  return entries;
}

/** An entry's value as it is typed, on one line and without quotes around it. */
export function entryText(yaml: string, { valueStart, end }: Entry): string {
  const lines = yaml.slice(valueStart, end).split('\n');
  const text = lines
    .map((line) => line.trim())
    .filter((line, index) => line && (index > 0 || !/^[|>][+-]?$/.test(line)));
  return text.join(' ').replace(/^(["'])(.*)\1$/s, '$2');
}

/** Whether the front matter has this key, however the rest of it is written. */
export function hasFrontMatterKey(text: string, key: string): boolean {
  const fences = findFences(text);
  return fences !== undefined && findEntries(text.slice(fences.start, fences.end)).some((entry) => entry.key === key);
}
