import type { Warn } from '../../files/errors.js';
import type { KeyPath } from '../../files/values.js';
import type { Layer } from '../layers/layers.js';
import { lineFinder } from '../layers/line-finder.js';

/** Reports a mistake at a key or item of the file being checked. */
export type MistakeReporter = (path: KeyPath, code: string, message: string, hint: string) => void;

export function reporter({ file, text }: Layer, warn: Warn): MistakeReporter {
  const lineOf = lineFinder(text);
  return (path, code, message, hint) => warn({ code, file, line: lineOf(path), message, hint });
}

export function reportMisspelt(report: MistakeReporter, path: KeyPath, real: string): void {
  const message = `nothing reads "${path.at(-1)}", which looks like "${real}"`;
  report(
    path,
    'misspelt-key',
    message,
    `Rename it to ${real}. If it is a key of your own, give it a more distinct name.`,
  );
}
