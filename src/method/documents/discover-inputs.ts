import { closeSync, openSync, readSync, statSync } from 'node:fs';
import path from 'node:path';
import querystring from 'node:querystring';
import { BmadError, ignoreWarnings } from '../../files/errors.js';
import { findConflict } from '../../files/find-conflict.js';
import { bodyStart } from '../../files/formats/read-front-matter.js';
import { readStatus } from '../../files/formats/read-status.js';
import { isFile } from '../../files/probe.js';
import { decodeText, readText } from '../../files/read-text.js';
import { suggest } from '../../files/text/nearest.js';
import { linkTargets, scanMarkdown } from '../../files/text/scan-markdown.js';
import { isTable, type Table, type Value } from '../../files/values.js';
import { matchFiles, matchMethodFiles, mayRead, missingNames, type Search } from './match-files.js';

const STRATEGIES = ['FULL_LOAD', 'SELECTIVE_LOAD', 'INDEX_GUIDED'] as const;
const KEYS = ['id', 'whole', 'sharded', 'strategy', 'description'];

export interface InputFile {
  /** Absolute. */
  path: string;
  /** In bytes. */
  size: number;
  /** The file says `status: draft`. */
  draft?: true;
  /** The file says `status: blocked`. */
  blocked?: true;
  title?: string;
  content?: string;
}

interface Declaration {
  id: string;
  strategy: (typeof STRATEGIES)[number];
  whole?: string;
  sharded?: string;
}

export interface DiscoveredInput extends Pick<Declaration, 'id' | 'strategy'> {
  found: boolean;
  source?: 'sharded' | 'whole';
  /** The files to read. */
  files: InputFile[];
  /** Files to choose from: those that an index links, or those that a missing variable would pick among. */
  shards?: InputFile[];
  /** Variables and tokens of the globs that have no value. */
  missing?: string[];
}

export interface DiscoverOptions extends Search {
  /** Include the text of `files`. */
  content?: boolean;
}

function badInput(message: string, hint: string): BmadError {
  return new BmadError({ code: 'bad-input', message: `[[workflow.inputs]] ${message}`, hint });
}

function readDeclaration(entry: Value, index: number, { warn }: Search): Declaration {
  const id = isTable(entry) ? entry.get('id') : undefined;
  if (!isTable(entry) || typeof id !== 'string') {
    throw badInput(`number ${index + 1} has no id`, 'Give it one, such as id = "prd".');
  }
  for (const key of [...entry.keys()].filter((name) => !KEYS.includes(name))) {
    warn({ code: 'unknown-key', message: `input "${id}" has the unknown key "${key}"`, hint: suggest(key, KEYS) });
  }
  const [whole, sharded, named = 'FULL_LOAD'] = ['whole', 'sharded', 'strategy'].map((key) => {
    const value = entry.get(key);
    if (value === undefined || typeof value === 'string') return value || undefined;
    throw badInput(
      `"${id}" has a ${key} that is not a string`,
      'Write one value in quotes. {a,b} in a glob is either.',
    );
  });
  const strategy = STRATEGIES.find((name) => name === named.toUpperCase());
  if (!strategy) throw badInput(`"${id}" has the unknown strategy "${named}"`, suggest(named, STRATEGIES));
  if (!whole && !sharded) {
    throw badInput(
      `"${id}" has neither whole nor sharded`,
      'An override replaces the whole item, so repeat its globs.',
    );
  }
  if (strategy === 'SELECTIVE_LOAD' && sharded && !sharded.includes('{{')) {
    const hint = 'Put one in the glob, such as epics/epic-{{epic_num}}.md.';
    warn({ code: 'no-selector', message: `input "${id}" has no variable to pick a shard, so all are listed`, hint });
  }
  return { id, strategy, whole, sharded };
}

/** The start of a file. A PDF or an image may match a glob too, and has no text. */
function headOf(file: string): string {
  const buffer = Buffer.alloc(4096);
  const descriptor = openSync(file, 'r');
  try {
    const size = readSync(descriptor, buffer);
    // Half a UTF-8 character at the end would make all of it read as Windows-1252. UTF-16 may be cut anywhere.
    const isWhole = size < buffer.length || buffer.includes(0);
    return decodeText(buffer.subarray(0, isWhole ? size : buffer.lastIndexOf(10) + 1), file, ignoreWarnings);
  } catch (error) {
    if (error instanceof BmadError) return '';
    throw error;
  } finally {
    closeSync(descriptor);
  }
}

function listFile(file: string): InputFile {
  const status = readStatus(file);
  return {
    path: file,
    size: statSync(file).size,
    ...((status === 'draft' || status === 'blocked') && { [status]: true }),
  };
}

function describeFile(file: string, { content, warn }: DiscoverOptions): InputFile {
  const found = listFile(file);
  try {
    if (content) found.content = readText(file, warn);
    const conflict = findConflict(found.content, file);
    if (conflict) warn(conflict);
  } catch (error) {
    if (!(error instanceof BmadError)) throw error;
    warn({ ...error.diagnostic, hint: 'It is listed without its text.' });
  }
  return found;
}

function describeShard(file: string): InputFile {
  const head = headOf(file);
  const [heading] = scanMarkdown(head.slice(bodyStart(head))).headings;
  return { ...listFile(file), title: heading?.text || path.parse(file).name };
}

function linkedShards(index: string, pattern: string, search: Search): string[] {
  const local = linkTargets(readText(index, search.warn))
    .filter((target) => !/^(#|\/\/|[a-z][\w+.-]+:)/i.test(target))
    .map((target) => path.resolve(path.dirname(index), querystring.unescape(target.replace(/[#?].*/s, ''))));
  return [...new Set(local)].filter((file) => {
    if (isFile(file)) return file !== index && mayRead(file, pattern, search);
    const message = `this index links to ${path.relative(path.dirname(index), file)}, which is not a file`;
    search.warn({ code: 'broken-link', file: index, message, hint: 'Mend or remove the link.' });
    return false;
  });
}

const isIndex = (file: string): boolean => path.basename(file).toLowerCase() === 'index.md';

function findShards(pattern: string, strategy: Declaration['strategy'], search: Search) {
  const matches = matchFiles(pattern, search);
  if (missingNames(pattern, search).length) return { files: [], shards: matches };
  if (strategy !== 'INDEX_GUIDED')
    return { files: [...matches.filter(isIndex), ...matches.filter((f) => !isIndex(f))] };
  const beside = [...new Set(matches.map((file) => path.join(path.dirname(file), 'index.md')))];
  const files = matches.some(isIndex)
    ? matches.filter(isIndex)
    : beside.filter((file) => isFile(file) && mayRead(file, pattern, search));
  const linked = files.flatMap((index) => linkedShards(index, pattern, search));
  return { files, shards: files.length ? [...new Set(linked)] : matches };
}

function discoverInput({ id, strategy, whole, sharded }: Declaration, options: DiscoverOptions): DiscoveredInput {
  const missing = [...new Set(missingNames(`${sharded ?? ''}/${whole ?? ''}`, options))];
  const { files: shardFiles = [], shards = [] } = sharded ? findShards(sharded, strategy, options) : {};
  const isSharded = shardFiles.length + shards.length > 0;
  const ours = isSharded || !whole || missingNames(whole, options).length ? shardFiles : matchFiles(whole, options);
  const files = isSharded || ours.length ? ours : matchMethodFiles(whole ?? sharded ?? '', options);
  const found = isSharded || files.length > 0;
  return {
    id,
    strategy,
    found,
    ...(found && { source: isSharded ? 'sharded' : 'whole' }),
    files: files.map((file) => describeFile(file, options)),
    ...(shards.length > 0 && { shards: shards.map(describeShard) }),
    ...(missing.length > 0 && { missing }),
  };
}

/** Finds the files for each `[[workflow.inputs]]` of a resolved `[workflow]` table whose tokens are not expanded. */
export function discoverInputs(workflow: Table, options: DiscoverOptions): DiscoveredInput[] {
  const entries = workflow.get('inputs') ?? [];
  if (!Array.isArray(entries)) throw badInput('is not a list', 'Write its header with double brackets.');
  return entries.map((entry, index) => discoverInput(readDeclaration(entry, index, options), options));
}
