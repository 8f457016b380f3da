// Nearly all front matter and module.yaml files keep to a small part of YAML. Loading the library and running it cold takes
// a tenth of an install, so that part is read here: block maps and lists, comments, one-line values and blocks of text.
// Any other text, valid or not, is left to the library, and a property test holds the two to the same data.

const MAX_LENGTH = 256 * 1024;
const MAX_DEPTH = 16;

/** Tabs, controls, and what some readers take for a line end. */
const UNUSUAL = /[^\n -~\xa0-\u2027\u202a-\ufefe\uff00-\ufffd]/;
const ENTRY = /^([A-Za-z_][\w-]{0,99}):(?: +|$)/;
const QUOTED = /^(?:"((?:[^"\\]|\\["\\nt])*)"|'((?:[^']|'')*)')(?: +#.*| *)$/;
const SIGN_FIRST = /^[-?:,[\]{}#&*!|>'"%@`<]/;
const KEYWORDS = new Map<string, boolean | null>([
  ...['true', 'True', 'TRUE'].map((word) => [word, true] as const),
  ...['false', 'False', 'FALSE'].map((word) => [word, false] as const),
  ...['null', 'Null', 'NULL', '~'].map((word) => [word, null] as const),
]);

/** Ends the reading. It is caught below, so it needs no stack. */
const NOT_PLAIN = Symbol('not plain');

function leave(): never {
  throw NOT_PLAIN;
}

function withoutEndSpaces(text: string): string {
  let end = text.length;
  while (text[end - 1] === ' ') end -= 1;
  return text.slice(0, end);
}

function readBare(text: string): unknown {
  if (!text || SIGN_FIRST.test(text) || text.includes(': ') || text.endsWith(':')) leave();
  if (KEYWORDS.has(text)) return KEYWORDS.get(text);
  if (/^(0|[1-9]\d{0,14})$/.test(text)) return Number(text);
  const mayBeNumber = /^[+.\d][\w.+-]*$/.test(text) && !/^\d+\.\d+\./.test(text);
  return mayBeNumber ? leave() : text;
}

/** A value that ends on its line. */
function readInline(line: string): unknown {
  const quoted = QUOTED.exec(line);
  if (quoted) return quoted[2]?.replaceAll("''", "'") ?? JSON.parse(`"${quoted[1]}"`);
  const comment = line.indexOf(' #');
  const text = withoutEndSpaces(comment === -1 ? line : line.slice(0, comment));
  if (text === '[]') return [];
  if (text === '{}') return {};
  const items = /^\[([^[\]{}#:]+)\]$/.exec(text)?.[1]?.split(',');
  return items ? items.map((item) => readInline(item.replace(/^ +/, ''))) : readBare(text);
}

const indentOf = (line: string): number => line.search(/[^ ]/);

class Reader {
  private at = 0;

  constructor(private readonly lines: string[]) {}

  /** Goes to the next line that holds data, and gives its indent, or -1 at the end. */
  nextIndent(): number {
    for (; this.at < this.lines.length; this.at++) {
      const line = this.lines[this.at] as string;
      const indent = indentOf(line);
      if (indent !== -1 && line[indent] !== '#') return indent;
    }
    return -1;
  }

  private isItem(indent: number): boolean {
    return this.lines[this.at]?.startsWith('- ', indent) ?? false;
  }

  map(indent: number, depth: number): Record<string, unknown> {
    if (depth > MAX_DEPTH) leave();
    const map: Record<string, unknown> = {};
    while (this.nextIndent() === indent) {
      const line = (this.lines[this.at++] as string).slice(indent);
      const entry = ENTRY.exec(line) ?? leave();
      const key = entry[1] as string;
      if (key in map || KEYWORDS.has(key)) leave();
      const rest = line.slice(entry[0].length);
      map[key] = rest === '' || rest[0] === '#' ? this.below(indent, depth) : this.value(rest, indent);
    }
    return map;
  }

  /** What stands under a key. A list may have the key's own indent. */
  private below(keyIndent: number, depth: number): unknown {
    const indent = this.nextIndent();
    if (indent >= keyIndent && this.isItem(indent)) return this.list(indent, depth + 1);
    return indent > keyIndent ? this.map(indent, depth + 1) : null;
  }

  private list(indent: number, depth: number): unknown[] {
    const list: unknown[] = [];
    while (this.nextIndent() === indent && this.isItem(indent)) {
      const rest = (this.lines[this.at] as string).slice(indent + 2);
      if (rest[0] === ' ') leave();
      const isMap = ENTRY.test(rest);
      if (isMap) this.lines[this.at] = ' '.repeat(indent + 2) + rest;
      else this.at += 1;
      list.push(isMap ? this.map(indent + 2, depth + 1) : this.value(rest, indent));
    }
    return list;
  }

  private value(rest: string, ownerIndent: number): unknown {
    if (!/^[|>]-?$/.test(rest)) return readInline(rest);
    const isFolded = rest[0] === '>';
    const indent = indentOf(this.lines[this.at] ?? '');
    if (indent <= ownerIndent) leave();
    let [text, gap] = ['', ''];
    for (; this.at < this.lines.length; this.at++) {
      const line = this.lines[this.at] as string;
      const own = indentOf(line);
      if (line && (own === -1 || (isFolded && own > indent))) leave();
      if (line && own < indent) break;
      if (line) [text, gap] = [text + (isFolded && gap ? gap.slice(1) || ' ' : gap) + line.slice(indent), ''];
      gap += '\n';
    }
    return rest.endsWith('-') ? text : `${text}\n`;
  }
}

/** The data of a YAML map that keeps to the plain forms. Nothing for any other text. */
export function readPlainYaml(yaml: string): Record<string, unknown> | undefined {
  if (yaml.length > MAX_LENGTH || !yaml.endsWith('\n') || UNUSUAL.test(yaml)) return undefined;
  const reader = new Reader(yaml.split('\n'));
  try {
    const data = reader.map(0, 0);
    return reader.nextIndent() === -1 ? data : undefined;
  } catch (error) {
    if (error === NOT_PLAIN) return undefined;
    throw error;
  }
}
