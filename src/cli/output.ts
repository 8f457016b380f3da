import { fstatSync, writeSync } from 'node:fs';
import path from 'node:path';
import { BmadError, type Diagnostic, diagnose, systemCode, type Warn } from '../files/errors.js';
import { formatCompactJson, formatJson } from '../files/formats/format-json.js';
import { isInside } from '../files/paths.js';
import type { Value } from '../files/values.js';
import { sleepSync } from '../files/write-file.js';
import { LikeWarnings } from './print/like-warnings.js';

type Stream = 1 | 2;

const STYLES = { bold: '1', dim: '2', red: '31', green: '32', yellow: '33', cyan: '36' };
const STYLE_CODES = ['0', ...Object.values(STYLES)];

// A style travels as a Unicode noncharacter, so that real control characters can be dropped from the whole text.
const mark = (code: string): string => String.fromCharCode(0xfdd0 + STYLE_CODES.indexOf(code));

/** Marks text for `print` and `printError`. It shows in colour only on a terminal. */
export function style(name: keyof typeof STYLES, text: string): string {
  return mark(STYLES[name]) + text + mark('0');
}

/** Drops the control characters with which text from a module could drive the terminal. */
export function stripControls(text: string): string {
  // biome-ignore lint/suspicious/noControlCharactersInRegex: they are what is removed
  return text.replace(/[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]/g, '');
}

/** Loading node:tty, or opening `process.stdout`, costs milliseconds, so a pipe or a file never does. */
export function isTerminal(descriptor: 0 | Stream): boolean {
  return (
    fstatSync(descriptor).isCharacterDevice() && (require('node:tty') as typeof import('node:tty')).isatty(descriptor)
  );
}

/** Writes the text exactly as it is. */
export function writeRaw(text: string, stream: Stream = 1): void {
  if (stream === 1) flushWarnings();
  // A Windows console needs the stream to turn UTF-8 into its own encoding.
  if (process.platform === 'win32' && isTerminal(stream)) {
    (stream === 1 ? process.stdout : process.stderr).write(text);
    return;
  }
  const bytes = Buffer.from(text);
  for (let written = 0; written < bytes.length; ) {
    try {
      written += writeSync(stream, bytes, written);
    } catch (error) {
      if (systemCode(error) === 'EPIPE') return;
      if (systemCode(error) !== 'EAGAIN') throw error;
      sleepSync(1);
    }
  }
}

function writeLine(text: string, stream: Stream): void {
  const colour = !process.env.NO_COLOR && process.env.TERM !== 'dumb' && isTerminal(stream);
  const styled = stripControls(text).replace(/[\ufdd0-\ufdd6]/g, (char) =>
    colour ? `\x1b[${STYLE_CODES[char.charCodeAt(0) - 0xfdd0]}m` : '',
  );
  writeRaw(`${styled}\n`, stream);
}

export const print = (text = ''): void => writeLine(text, 1);
export const printError = (text: string): void => writeLine(text, 2);

let aim: ((text: string) => string) | undefined;

/** From now on, each hint passes through `rewrite`. */
export function aimHints(rewrite: (text: string) => string): void {
  aim = rewrite;
}

/** For advice that is no diagnostic: the text with its commands as they have to be typed after this run. */
export const aimed = (text: string): string => aim?.(text) ?? text;

const aimingHints = (key: string, value: unknown) =>
  key === 'hint' && typeof value === 'string' ? aimed(value) : value;

/** Indented for a person at a terminal. A program or a model gets one line, which costs less to read. */
export function printJson(data: unknown): void {
  writeRaw(`${JSON.stringify(data, aim && aimingHints, isTerminal(1) ? 2 : 0)}\n`);
}

/** As `printJson`, for values read from TOML, whose key order and numbers must arrive exactly. */
export function printValue(value: Value): void {
  writeRaw(`${isTerminal(1) ? formatJson(value) : formatCompactJson(value)}\n`);
}

/** Prints rows with their columns lined up. */
export function printTable(rows: readonly (readonly string[])[], indent = ''): void {
  const width = (cell: string) => cell.replace(/[\ufdd0-\ufdd6]/g, '').length;
  const widths: number[] = [];
  for (const row of rows) for (const [i, cell] of row.entries()) widths[i] = Math.max(widths[i] ?? 0, width(cell));
  const line = (row: readonly string[]) => row.map((cell, i) => cell + ' '.repeat((widths[i] ?? 0) - width(cell)));
  if (rows.length) print(rows.map((row) => (indent + line(row).join('  ')).trimEnd()).join('\n'));
}

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

/** Relative when the file is below the working directory, so that it is short and can still be opened. */
export function displayPath(file: string): string {
  return path.isAbsolute(file) && isInside(process.cwd(), file) ? path.relative(process.cwd(), file) || '.' : file;
}

export function formatDiagnostic(level: 'error' | 'warning' | 'note', diagnostic: Diagnostic): string {
  const { file, line, column, message, hint } = diagnostic;
  const place = file ? `${[displayPath(file), line, line && column].filter(Boolean).join(':')}: ` : '';
  const colour = ({ error: 'red', warning: 'yellow', note: 'cyan' } as const)[level];
  return `${style(colour, `${level}:`)} ${place}${message}${hint ? `\n  ${aimed(hint)}` : ''}`;
}

const warned = new Set<string>();

/** Prints each distinct warning once, however many are like it. */
export const printWarning: Warn = (diagnostic) => {
  const text = formatDiagnostic('warning', diagnostic);
  if (!warned.has(text)) printError(text);
  warned.add(text);
};

const likeWarnings = new LikeWarnings(printWarning);

/** Prints the first few warnings of a kind, and counts the rest. */
export const warn: Warn = (diagnostic) => {
  if (!process.listeners('exit').includes(flushWarnings)) process.on('exit', flushWarnings);
  likeWarnings.add(diagnostic);
};

/** Says what `warn` has held back. That happens by itself before a result or a failure is printed, and at the end. */
export function flushWarnings(): void {
  likeWarnings.flush();
}

/** For `--verbose`. */
export function showEveryWarning(): void {
  likeWarnings.examples = Infinity;
}

/** The one place where a failure becomes a message and an exit code. */
export function reportFailure(error: unknown, { debug = false, json = false } = {}): void {
  const diagnostic = diagnose(error);
  flushWarnings();
  printError(formatDiagnostic('error', diagnostic));
  if (json) printJson({ status: 'error', error: diagnostic });
  for (let cause = error; debug && cause instanceof Error; cause = cause.cause) printError(cause.stack ?? '');
  process.exitCode = error instanceof BmadError ? error.exitCode : 1;
}
