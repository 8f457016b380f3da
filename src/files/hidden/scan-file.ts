import { isAscii } from 'node:buffer';
import { closeSync, openSync, readSync } from 'node:fs';
import type { Diagnostic } from '../errors.js';
import { lineAt } from '../read-text.js';
import { escapeHidden } from './escape-hidden.js';
import { describeHidden, findHiddenText, findInLine, type HiddenText, mayHide } from './find-hidden.js';

const CHUNK_BYTES = 256 * 1024;
const LONGEST_LINE = 4 * 1024 * 1024;
const MOST_NAMED = 5;

/** A stray NUL must not let a file of instructions pass for a picture. */
const TEXT_NAME = /\.(mdx?|markdown|txt|toml|ya?ml|json|csv|xml|html?|[cm]?[jt]sx?|py|rb|sh|ps1)$/i;

let chunk: Buffer | undefined;

function encodingOf(start: Buffer, name: string): string | undefined {
  if (start[0] === 0xff && start[1] === 0xfe) return 'utf-16le';
  if (start[0] === 0xfe && start[1] === 0xff) return 'utf-16be';
  return start.includes(0) && !TEXT_NAME.test(name) ? undefined : 'utf-8';
}

/** As `findInFile`, for a file whose bytes are at hand. */
export function findInBytes(bytes: Buffer, name: string): HiddenText[] {
  const encoding = isAscii(bytes) ? undefined : encodingOf(bytes, name);
  if (!encoding || (encoding === 'utf-8' && !mayHide(bytes))) return [];
  return findHiddenText(new TextDecoder(encoding).decode(bytes));
}

/** Leaves the file's own position where it is. */
const readAt = (descriptor: number, buffer: Buffer, position: number): Buffer =>
  buffer.subarray(0, readSync(descriptor, buffer, 0, buffer.length, position));

/** ASCII hides nothing, and telling so is many times faster than decoding it. */
function isAllAscii(descriptor: number, buffer: Buffer): boolean {
  for (let position = 0; ; ) {
    const bytes = readAt(descriptor, buffer, position);
    if (!bytes.length || !isAscii(bytes)) return !bytes.length;
    position += bytes.length;
  }
}

/** Reads in pieces, so memory does not grow with the file. A binary file has no text to hide any in. */
export function findInFile(file: string): HiddenText[] {
  chunk ??= Buffer.allocUnsafeSlow(CHUNK_BYTES);
  const buffer = chunk;
  const descriptor = openSync(file, 'r');
  try {
    const read = () => buffer.subarray(0, readSync(descriptor, buffer));
    const encoding = encodingOf(readAt(descriptor, buffer, 0), file);
    if (!encoding || isAllAscii(descriptor, buffer)) return [];
    let bytes = read();
    const decoder = new TextDecoder(encoding);
    const found: HiddenText[][] = [];
    let [open, line] = ['', 1];
    for (; bytes.length; bytes = read()) {
      const text = open + decoder.decode(bytes, { stream: true });
      const end = text.length > LONGEST_LINE ? text.length : text.lastIndexOf('\n') + 1;
      found.push(findHiddenText(text.slice(0, end), line));
      line += lineAt(text, end) - 1;
      open = text.slice(end);
    }
    return [...found.flat(), ...findHiddenText(open, line)];
  } finally {
    closeSync(descriptor);
  }
}

/** One diagnostic for each of the first few finds in `file`, and one if its own `name` hides something. */
export function reportHidden(file: string, name: string, found: readonly HiddenText[], hint: string): Diagnostic[] {
  const inName = findInLine(name);
  if (!found.length && !inName.length) return [];
  const shown = { code: 'hidden-text', file: escapeHidden(file), hint };
  const more = found.length > MOST_NAMED ? `; ${found.length - MOST_NAMED} more such places follow` : '';
  return [
    ...inName.map((one) => ({ ...shown, message: `its name has ${describeHidden(one)}` })),
    ...found.slice(0, MOST_NAMED).map((one, index) => ({
      ...shown,
      line: one.line,
      column: one.column,
      message: describeHidden(one) + (index === MOST_NAMED - 1 ? more : ''),
    })),
  ];
}
