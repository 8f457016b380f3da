import { parse, TomlError } from 'smol-toml';
import { BmadError, type Warn } from '../errors.js';
import { refuseConflict } from '../find-conflict.js';
import { MAX_NESTING, tooDeep } from '../limits.js';
import { readTextIfPresent, refuseConflictMarkers } from '../read-text.js';
import type { KeyPath, Table, Value } from '../values.js';
import { locateToml, type TomlSpan } from './locate-toml.js';

export interface TomlFile {
  file: string;
  /** The decoded text, for finding lines with `locateToml`. */
  text: string;
  table: Table;
}

/** The parser's own words name a symptom; these name the mistakes that people really make. */
function likelyCause(reason: string, line: string, column: number): [message: string, hint: string] {
  // Curly quotes, as escapes: one such character in the built file makes Node hold all of it at two bytes a character.
  if (
    /[\u2018-\u201e]/.test(line.slice(Math.max(0, column - 2), column + 1)) ||
    /^[^"']*["'][^"']*[\u2018-\u201d]\W*$/.test(line)
  ) {
    return ['curly quotes are not TOML quotes', 'Retype them as straight quotes: "text".'];
  }
  if (/escape/.test(reason)) {
    return [
      'a backslash in a double-quoted string starts an escape, so a Windows path cannot be written that way',
      "Use single quotes, as in 'C:\\Users\\x', or forward slashes.",
    ];
  }
  if (/[\u00a0\u200b\u202f\u3000\uFEFF]/.test(line.slice(Math.max(0, column - 2), column + 1))) {
    return ['there is an invisible character here, such as a no-break space', 'Retype it as an ordinary space.'];
  }
  if (/^\s*```/.test(line)) return ['this is a Markdown code fence, not TOML', 'Delete the ``` lines.'];
  if (/redefine/.test(reason)) return ['this key or table is defined twice', 'Merge the two into one.'];
  if (/^\s*[\w.-]+\s*:/.test(line)) return ['TOML uses "=" after a key, not ":"', 'Write key = "value".'];
  if (/^\s*[\w.-]+\s*=\s*[^\s"'[{\d+-]/.test(line)) return [reason, 'Put text in double quotes: key = "text".'];
  return [reason, 'Mend the TOML at this place; the mistake may be an unclosed quote or bracket just before it.'];
}

function syntaxError(error: TomlError, text: string, file: string): BmadError {
  refuseConflictMarkers(text, file);
  const { line, column } = error;
  const reason = (error.message.split('\n')[0] ?? '').replace('Invalid TOML document: ', '');
  if (reason.includes('excessively nested')) return tooDeep(file, line);
  const [message, hint] = likelyCause(reason, text.split('\n')[line - 1] ?? '', column);
  return new BmadError({ code: 'bad-toml', file, line, column, message, hint }, { cause: error });
}

export function parseToml(text: string, file: string): Table {
  // JavaScript moves keys like "2" to the front of an object and rounds or rolls over dates; both come from the text.
  let spans: Map<string, TomlSpan> | undefined;
  function spanOf(path: KeyPath): TomlSpan | undefined {
    if (!spans) {
      spans = new Map();
      for (const span of locateToml(text).reverse()) {
        for (let n = 1; n <= Math.min(span.path.length, MAX_NESTING + 1); n++) {
          spans.set(JSON.stringify(span.path.slice(0, n)), span);
        }
      }
    }
    return spans.get(JSON.stringify(path));
  }

  function convert(value: unknown, path: KeyPath): Value {
    if (typeof value !== 'object' || value === null) return value as Value;
    if (path.length > MAX_NESTING) throw tooDeep(file, spanOf(path)?.line);
    if (Array.isArray(value)) return value.map((item, index) => convert(item, [...path, index]));
    if (value instanceof Date) {
      const span = spanOf(path);
      return text.slice(span?.valueStart, span?.end).replace(' ', 'T').toUpperCase();
    }
    const entries = Object.entries(value);
    if (entries.length > 1 && /^\d+$/.test(entries[0]?.[0] ?? '')) {
      const starts = new Map(entries.map(([key]) => [key, spanOf([...path, key])?.start ?? 0]));
      entries.sort(([a], [b]) => (starts.get(a) ?? 0) - (starts.get(b) ?? 0));
    }
    return new Map(entries.map(([key, item]) => [key, convert(item, [...path, key])]));
  }

  // Inside a string of several lines, the markers would parse.
  if (/'''|"""/.test(text)) refuseConflict(text, file);
  try {
    return convert(parse(text, { integersAsBigInt: true, maxDepth: MAX_NESTING }), []) as Table;
  } catch (error) {
    throw error instanceof TomlError ? syntaxError(error, text, file) : error;
  }
}

export function readTomlIfPresent(file: string, warn: Warn): TomlFile | undefined {
  const text = readTextIfPresent(file, warn);
  return text === undefined ? undefined : { file, text, table: parseToml(text, file) };
}
