import { parse } from 'smol-toml';
import type { KeyPath } from '../values.js';

/** Where one header, key or array item stands in a TOML text. Offsets are into that text. */
export interface TomlSpan {
  kind: 'header' | 'key' | 'item';
  /** The full path; an item of `[[a.b]]` or of an array has its index in it. */
  path: KeyPath;
  /** The path of the header, inline table or array that it was written in. Empty for a header. */
  parent: KeyPath;
  /** Whether it stands inside `[…]` or `{…}`. */
  inline: boolean;
  line: number;
  start: number;
  valueStart: number;
  end: number;
}

const SPACE = /(?:\s+|#.*)*/y;
const KEY_PART = /[ \t]*("(?:[^"\\]|\\.)*"|'[^']*'|[\w-]+)[ \t]*/y;
const BARE_VALUE = /[^,\]}#\n]*/y;

function stringEnd(text: string, start: number): number {
  const quote = text.charAt(start);
  const fence = text.startsWith(quote.repeat(3), start) ? quote.repeat(3) : quote;
  let at = start + fence.length;
  while (at < text.length && !text.startsWith(fence, at)) at += quote === '"' && text[at] === '\\' ? 2 : 1;
  at += fence.length;
  while (fence.length === 3 && text[at] === quote) at++;
  return at;
}

/** Lists every span in order. The parser gives values without positions; `text` must have passed it. */
export function locateToml(text: string): TomlSpan[] {
  const spans: TomlSpan[] = [];
  const arrayLengths = new Map<string, number>();
  let at = 0;
  let line = 1;
  let counted = 0;

  function take(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = at;
    const match = pattern.exec(text);
    if (match) at = pattern.lastIndex;
    return match;
  }

  function open(kind: TomlSpan['kind'], parent: KeyPath, inline: boolean): TomlSpan {
    for (; counted < at; counted++) if (text[counted] === '\n') line++;
    const span = { kind, path: parent, parent, inline, line, start: at, valueStart: at, end: at };
    spans.push(span);
    return span;
  }

  /** Reads a dotted key and the `=` or `]` after it. */
  function readKey(): string[] {
    const parts: string[] = [];
    do {
      const part = take(KEY_PART)?.[1] ?? '';
      parts.push(/^["']/.test(part) ? String(parse(`key = ${part}`).key) : part);
    } while (text[at++] === '.');
    return parts;
  }

  function readValue(span: TomlSpan): void {
    take(SPACE);
    span.valueStart = at;
    const first = text[at];
    if (first === '"' || first === "'") at = stringEnd(text, at);
    else if (first === '[' || first === '{') readMembers(span.path, first === '[' ? ']' : '}');
    else at = span.valueStart + (take(BARE_VALUE)?.[0].trimEnd().length ?? 0);
    span.end = at;
  }

  function readMembers(path: KeyPath, close: string): void {
    at++;
    for (let index = 0; take(SPACE) && at < text.length && text[at] !== close; index++) {
      const span = open(close === ']' ? 'item' : 'key', path, true);
      span.path = close === ']' ? [...path, index] : [...path, ...readKey()];
      readValue(span);
      take(SPACE);
      if (text[at] === ',') at++;
    }
    at++;
  }

  function readHeader(): KeyPath {
    const span = open('header', [], false);
    const isArray = text[at + 1] === '[';
    at += isArray ? 2 : 1;
    const keys = readKey();
    if (isArray) at++;
    const path: (string | number)[] = [];
    for (const [i, key] of keys.entries()) {
      path.push(key);
      const id = JSON.stringify(path);
      if (isArray && i === keys.length - 1) arrayLengths.set(id, (arrayLengths.get(id) ?? 0) + 1);
      const length = arrayLengths.get(id);
      if (length) path.push(length - 1);
    }
    Object.assign(span, { path, end: at });
    return path;
  }

  let table: KeyPath = [];
  while (take(SPACE) && at < text.length) {
    if (text[at] === '[') {
      table = readHeader();
    } else {
      const span = open('key', table, false);
      span.path = [...table, ...readKey()];
      readValue(span);
    }
  }
  return spans;
}

export function startsWithPath(path: KeyPath, prefix: KeyPath): boolean {
  return prefix.length <= path.length && prefix.every((key, i) => key === path[i]);
}

/** The first span at or below `path`. */
export function findSpan(spans: readonly TomlSpan[], path: KeyPath): TomlSpan | undefined {
  return spans.find((span) => startsWithPath(span.path, path));
}
