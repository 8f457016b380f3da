import { visit } from 'yaml';
import { BmadError, ignoreWarnings, type Warn } from '../../files/errors.js';
import { parseToml } from '../../files/formats/read-toml.js';
import { parseYamlMap } from '../../files/formats/read-yaml.js';
import { lineAt, readText } from '../../files/read-text.js';
import { suggest } from '../../files/text/nearest.js';
import { isRecord, toPlain } from '../../files/values.js';
import type { SlotInput } from './draft/apply-answer.js';

const KEYS = ['text', 'vars', 'skip', 'repeat'];

/** YAML ends `Fix issue #42 first` at the `#`. Here a `#` is text, unless a space follows it as in a comment. */
function parseKeepingHashes(source: string, file: string, warn: Warn): ReturnType<typeof parseYamlMap> {
  const yaml = parseYamlMap(source, file);
  const comment = /[ \t]+#.*/y;
  visit(yaml.document, {
    Scalar(key, node) {
      const end = node.range?.[1] ?? 0;
      comment.lastIndex = end;
      const rest = node.type === 'PLAIN' && key !== 'key' && comment.exec(source)?.[0];
      if (!rest) return;
      if (/^\s*#\S/.test(rest) && typeof node.value !== 'boolean') node.value = `${node.source}${rest}`.trim();
      else if (typeof node.value === 'string') {
        const hint = 'If it is part of the text, put the text in quotes or in a | block.';
        warn({
          code: 'cut-at-comment',
          file,
          line: lineAt(source, end),
          message: `"${rest.trim()}" is read as a comment`,
          hint,
        });
      }
    },
  });
  return { ...yaml, data: yaml.document.toJS() ?? {} };
}

/** A file of variables: YAML, JSON or TOML. */
export function readVariablesFile(file: string, warn: Warn): Map<string, unknown> {
  const text = readText(file, warn);
  // Comments are at home in this file, so none is warned of.
  const data = /\.toml$/i.test(file)
    ? toPlain(parseToml(text, file))
    : parseKeepingHashes(text, file, ignoreWarnings).data;
  return new Map(Object.entries(data as object));
}

/** A YAML or JSON map from slot id to its text, or to `{text, vars, skip, repeat}`, in the order written. */
export function parseAnswers(source: string, file: string, warn: Warn): SlotInput[] {
  const { data, document, lineOf } = parseKeepingHashes(source, file, warn);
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
