import { isUtf8 } from 'node:buffer';
import { closeSync, openSync, readFileSync, readSync, type Stats, statSync } from 'node:fs';
import { BmadError, isMissing, type Warn } from './errors.js';
import { MAX_PARSED_BYTES } from './limits.js';

// Bytes 0x80 to 0x9F. Some Node releases decode the label "windows-1252" as Latin-1, which lacks these.
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

/** The 1-based line that holds the character at `offset`. */
export function lineAt(text: string, offset: number): number {
  let line = 1;
  for (let at = text.indexOf('\n'); at !== -1 && at < offset; at = text.indexOf('\n', at + 1)) line++;
  return line;
}

function utf16Order(bytes: Buffer): 'le' | 'be' | undefined {
  if (bytes.length < 2 || bytes.length % 2) return undefined;
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return 'be';
  return undefined;
}

const UTF8_SEQUENCE = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}/g;

/** `raw` has a character for each byte. In a file that is mostly UTF-8, only the stray bytes are Windows-1252. */
function decodeLegacy(raw: string): string {
  const as1252 = (part: string) =>
    part.replace(/[\x80-\x9f]/g, (char) => WINDOWS_1252.charAt(char.charCodeAt(0) - 0x80));
  const sequences = raw.match(UTF8_SEQUENCE) ?? [];
  const between = raw.split(UTF8_SEQUENCE);
  const strays = between.join('').replace(/[^\x80-\xff]+/g, '').length;
  if (sequences.length <= strays) return as1252(raw);
  return between.map((part, index) => as1252(part) + Buffer.from(sequences[index] ?? '', 'latin1').toString()).join('');
}

function decodeBytes(bytes: Buffer, file: string, warn: Warn): string {
  const order = utf16Order(bytes);
  if (order) return (order === 'le' ? bytes : Buffer.from(bytes).swap16()).toString('utf16le');
  const text = bytes.toString('utf8');
  const damaged = text.indexOf('\uFFFD');
  if (damaged === -1 || Buffer.from(text).equals(bytes)) return text;
  if (!bytes.includes(0)) {
    warn({
      code: 'not-utf8',
      file,
      line: lineAt(text, damaged),
      message: 'this file is not UTF-8, so it was read as Windows-1252',
      hint: 'Save it as UTF-8.',
    });
  }
  return decodeLegacy(bytes.toString('latin1', text.startsWith('\uFEFF') ? 3 : 0));
}

/** The one decoder for what people save. The result has no byte-order mark, and its lines end in LF. */
export function decodeText(bytes: Buffer, file: string, warn: Warn): string {
  let text = decodeBytes(bytes, file, warn);
  while (text.startsWith('\uFEFF')) text = text.slice(1);
  // DOS tools end a file with Ctrl-Z.
  if (text.endsWith('\x1a')) text = text.slice(0, -1);
  if (text.includes('\r')) text = text.replace(/\r{0,2}\n|\r/g, '\n');
  const nul = text.indexOf('\0');
  if (nul === -1) return text;
  throw new BmadError({
    code: 'not-text',
    file,
    line: lineAt(text, nul),
    message: 'this file holds NUL bytes: it is binary, UTF-32, or a mix of UTF-8 and UTF-16',
    hint: 'Save the whole file as UTF-8 text.',
  });
}

/** Gives the size of a file that can be parsed. */
function refuseUnparsable(file: string, stats = statSync(file)): number {
  if (!stats.isFile()) {
    throw new BmadError({
      code: 'not-a-file',
      file,
      message: `this is ${stats.isDirectory() ? 'a folder' : 'a pipe or device'}, where a text file is expected`,
      hint: 'Check the path, or move it away.',
    });
  }
  if (stats.size > MAX_PARSED_BYTES) {
    throw new BmadError({
      code: 'file-too-large',
      file,
      message: 'this file is over the limit of 8 MB for a parsed file',
      hint: 'Move long content into a file of its own and refer to that.',
    });
  }
  return stats.size;
}

/** The bytes of a file that is going to be parsed. */
export function readBytes(file: string): Buffer {
  refuseUnparsable(file);
  return readFileSync(file);
}

export function readText(file: string, warn: Warn, stats?: Stats): string {
  refuseUnparsable(file, stats);
  // Node reads UTF-8 in one native call. Where that leaves nothing to mend, the bytes are not needed.
  const text = readFileSync(file, 'utf8');
  const isClean = !['\0', '\r', '\x1a', '\uFEFF', '\uFFFD'].some((char) => text.includes(char));
  return isClean ? text : decodeText(readFileSync(file), file, warn);
}

const FENCE = '\n---\n';
const SMALL_BYTES = 128 * 1024;
let small: Buffer | undefined;

/**
 * As `readText`, but a file that opens with front matter may stop after it. A part of a string keeps the
 * whole in memory, so the description of each skill would otherwise keep all of its page.
 */
export function readFrontMatterText(file: string, warn: Warn): string {
  const size = refuseUnparsable(file);
  if (size >= SMALL_BYTES) return readText(file, warn);
  small ??= Buffer.allocUnsafeSlow(SMALL_BYTES);
  const descriptor = openSync(file, 'r');
  try {
    const bytes = small.subarray(0, readSync(descriptor, small, 0, size + 1, 0));
    const end =
      bytes.length === size && bytes.indexOf('---\n') === 0 && !bytes.includes(0) && isUtf8(bytes)
        ? bytes.indexOf(FENCE)
        : -1;
    return end === -1 ? readText(file, warn) : decodeText(bytes.subarray(0, end + FENCE.length), file, warn);
  } finally {
    closeSync(descriptor);
  }
}

export function readTextIfPresent(file: string, warn: Warn): string | undefined {
  try {
    const stats = statSync(file, { throwIfNoEntry: false });
    return stats && readText(file, warn, stats);
  } catch (error) {
    if (isMissing(error)) return undefined;
    throw error;
  }
}

const CONFLICT_MARKER = /^(<{7}|>{7})( |$)/m;

export const hasConflictMarkers = (text: string): boolean => CONFLICT_MARKER.test(text);

/** Turns a parse failure into its real cause when git left conflict markers in the text. */
export function refuseConflictMarkers(text: string, file: string, hint?: string): void {
  const marker = CONFLICT_MARKER.exec(text);
  if (!marker) return;
  throw new BmadError({
    code: 'merge-conflict',
    file,
    line: lineAt(text, marker.index),
    message: 'this file holds git conflict markers',
    hint:
      hint ??
      'Keep the lines you want and delete the <<<<<<<, ======= and >>>>>>> lines. If bmad wrote the file, `bmad install` mends it.',
  });
}
