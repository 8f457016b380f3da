import { BmadError, type Warn } from '../files/errors.js';
import { parseToml } from '../files/formats/read-toml.js';
import { parseYamlMap, readYamlMap } from '../files/formats/read-yaml.js';
import { suggest } from '../files/nearest.js';
import { readText } from '../files/read-text.js';
import { isRecord, toPlain } from '../files/values.js';
import type { Answer } from './draft/apply-answer.js';

const KEYS = ['text', 'vars', 'skip', 'repeat'];

/** A file of variables: YAML, JSON or TOML. */
export function readVariablesFile(file: string, warn: Warn): Map<string, unknown> {
  const data = /\.toml$/i.test(file) ? toPlain(parseToml(readText(file, warn), file)) : readYamlMap(file, warn).data;
  return new Map(Object.entries(data as object));
}

/** A YAML or JSON map from slot id to its text, or to `{text, vars, skip, repeat}`, in the order written. */
export function parseAnswers(source: string, file: string): Answer[] {
  const { data, document, lineOf } = parseYamlMap(source, file);
  const spelt = (path: string[], value: unknown) =>
    (typeof value === 'string' ? undefined : (document.getIn(path, true) as { source?: string })?.source) ??
    String(value);
  return Object.entries(data).map(([id, value]) => {
    const refuse = (cause: string, hint: string) =>
      new BmadError({
        code: 'bad-answers',
        file,
        line: lineOf([id]),
        message: `the answer for "${id}" ${cause}`,
        hint,
      });
    const asBlock = 'Write its text as a block: put | after the colon, and indent the lines below.';
    if (typeof value !== 'object') return { id, text: spelt([id], value) };
    if (!isRecord(value)) throw refuse('is not text', asBlock);
    const unknown = Object.keys(value).find((key) => !KEYS.includes(key));
    if (unknown) throw refuse(`has the unknown key "${unknown}"`, suggest(unknown, KEYS, asBlock));
    const { text, vars = {}, skip, repeat } = value;
    if (typeof text === 'object') throw refuse('is not text', asBlock);
    if (!isRecord(vars)) throw refuse('has vars that are not a map', 'Write them as {name: value}.');
    if (skip === true && (text !== undefined || repeat)) throw refuse('both skips and fills', 'Keep one of the two.');
    const words = text === undefined ? undefined : spelt([id, 'text'], text);
    return { id, text: words, vars: new Map(Object.entries(vars)), skip: skip === true, repeat: repeat === true };
  });
}
