import type { Document, Pair, YAMLError } from 'yaml';
import { BmadError, type Warn } from '../errors.js';
import { checkNesting, tooDeep } from '../limits.js';
import { lineAt, readText, refuseConflictMarkers } from '../read-text.js';
import { isRecord, type KeyPath } from '../values.js';
import { quoteForOlderReaders } from './quote-yaml.js';
import { readPlainYaml } from './read-plain-yaml.js';
import { yamlLibrary } from './yaml-library.js';

export interface YamlFile<Data = unknown> {
  file: string;
  data: Data;
  /** For edits that keep comments. */
  document: Document;
  /** The line of `path`, or of the nearest part of it that exists. */
  lineOf(path: KeyPath): number;
  /** The node at `path` as it was read, found without a search. */
  nodeAt(path: KeyPath): unknown;
}

const QUOTE_IT = 'Put the value in double quotes if it holds ": " or starts with a symbol.';
const HINTS: Partial<Record<YAMLError['code'], string>> = {
  BLOCK_AS_IMPLICIT_KEY: QUOTE_IT,
  BAD_SCALAR_START: QUOTE_IT,
  UNEXPECTED_TOKEN: QUOTE_IT,
  BAD_DQ_ESCAPE: 'A backslash in double quotes starts an escape. For a Windows path use single quotes or "/".',
  DUPLICATE_KEY: 'Keep one of the two keys.',
  MULTIPLE_DOCS: 'Remove the "---" line: the file must hold one document.',
  TAB_AS_INDENT: 'Indent with spaces.',
};

/** What text pasted from a web page or a chat brings along. */
function pasteHint(text: string): string | undefined {
  if (/^```/m.test(text)) return 'Delete the ``` lines: they are a Markdown code fence, not YAML.';
  const hasFalseSpace = /^[ \t]*(?:[\w-]+:|-)?[\u00a0\u202f\u3000]/m.test(text);
  return hasFalseSpace
    ? 'There is a no-break space at an indent or after a key. Retype it as an ordinary space.'
    : undefined;
}

/** Each map's pairs by key. The library's own check for duplicates, and its look-ups, are quadratic in a large map. */
function indexKeys(document: Document): Map<unknown, Map<string, Pair>> {
  const { isMap, isScalar, isSeq, YAMLParseError } = yamlLibrary();
  const index = new Map<unknown, Map<string, Pair>>();
  const nodes: unknown[] = [document.contents];
  for (const node of nodes) {
    if (isSeq(node)) for (const item of node.items) nodes.push(item);
    if (!isMap(node)) continue;
    const pairs = new Map<string, Pair>();
    index.set(node, pairs);
    for (const pair of node.items) {
      nodes.push(pair.value);
      if (!isScalar(pair.key) || typeof pair.key.value === 'symbol') continue;
      const [name, at] = [String(pair.key.value), pair.key.range?.[0] ?? 0];
      if (pairs.has(name))
        document.errors.push(new YAMLParseError([at, at + 1], 'DUPLICATE_KEY', 'Map keys must be unique'));
      pairs.set(name, pair);
    }
  }
  return index;
}

/** `firstLine` is the line of `file` where `text` starts, for YAML that is only a part of it. */
export function parseYaml(text: string, file: string, firstLine = 1): YamlFile {
  const { isMap, isNode, isSeq, LineCounter, parseDocument } = yamlLibrary();
  const lineCounter = new LineCounter();
  const lineAtOffset = (offset: number) => Math.max(1, lineCounter.linePos(offset).line) + firstLine - 1;
  const document = parseDocument(text, {
    lineCounter,
    prettyErrors: false,
    merge: true,
    customTags: quoteForOlderReaders,
    logLevel: 'error',
    uniqueKeys: false,
  });
  const keys = indexKeys(document);
  const [error] = document.errors;
  if (error) {
    refuseConflictMarkers('\n'.repeat(firstLine - 1) + text, file);
    if (error.code === 'RESOURCE_EXHAUSTION') throw tooDeep(file);
    throw new BmadError({
      code: 'bad-yaml',
      file,
      line: lineAtOffset(error.pos[0]),
      column: lineCounter.linePos(error.pos[0]).col,
      message: `invalid YAML: ${error.message}`,
      hint: pasteHint(text) ?? HINTS[error.code] ?? 'Check the indentation and the quotes at this place.',
    });
  }

  let data: unknown;
  try {
    data = document.toJS({ maxAliasCount: 100 });
  } catch (cause) {
    if (cause instanceof RangeError) throw tooDeep(file);
    const message = `invalid YAML: ${(cause as Error).message}`;
    const hint = 'Write the values out instead of using aliases, and quote a value that starts with "*".';
    throw new BmadError({ code: 'bad-yaml', file, message, hint }, { cause });
  }
  checkNesting(data, file);

  const childOf = (node: unknown, key: string | number) =>
    isSeq(node) ? node.items[Number(key)] : keys.get(node)?.get(String(key))?.value;
  const nodeAt = (path: KeyPath) => path.reduce<unknown>(childOf, document.contents);

  function lineOf(path: KeyPath): number {
    if (!path.length) return firstLine;
    const parent = nodeAt(path.slice(0, -1));
    const node = isMap(parent) ? keys.get(parent)?.get(String(path.at(-1)))?.key : nodeAt(path);
    return isNode(node) && node.range ? lineAtOffset(node.range[0]) : lineOf(path.slice(0, -1));
  }
  return { file, data, document, lineOf, nodeAt };
}

function parseMapFully(text: string, file: string, firstLine: number): YamlFile<Record<string, unknown>> {
  const parsed = parseYaml(text, file, firstLine);
  const data = parsed.data ?? {};
  if (isRecord(data)) return { ...parsed, data };
  throw new BmadError({
    code: 'bad-yaml',
    file,
    line: firstLine,
    message: 'this YAML is not a map of keys and values',
    hint: 'Write one "key: value" per line, with a space after the colon.',
  });
}

/** YAML whose top level is a map. An empty text is an empty map. Of plain YAML, the nodes are made only if asked for. */
export function parseYamlMap(text: string, file: string, firstLine = 1): YamlFile<Record<string, unknown>> {
  const data = readPlainYaml(text);
  if (!data) return parseMapFully(text, file, firstLine);
  let parsed: YamlFile | undefined;
  const full = () => {
    parsed ??= parseYaml(text, file, firstLine);
    return parsed;
  };
  // In plain YAML only an outermost key starts a line. One that is missing has the first line.
  const lineOfOutermost = (key: unknown) => firstLine + lineAt(text, `\n${text}`.indexOf(`\n${key}:`)) - 1;
  return {
    file,
    data,
    get document() {
      return full().document;
    },
    lineOf: (path) => (path.length === 1 ? lineOfOutermost(path[0]) : full().lineOf(path)),
    nodeAt: (path) => full().nodeAt(path),
  };
}

export function readYamlMap(file: string, warn: Warn): YamlFile<Record<string, unknown>> {
  return parseYamlMap(readText(file, warn), file);
}
