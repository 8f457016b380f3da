import path from 'node:path';
import { readStatus } from '../files/formats/read-status.js';
import { globFiles, plainFilter } from '../files/glob.js';
import { isInside, relativePath } from '../files/paths.js';
import { isFolder } from '../files/probe.js';
import { expandTokens } from '../files/text/expand-tokens.js';
import type { Lookup } from '../overrides/config/config-tokens.js';
import { type HelpRow, listCell } from './help-row.js';
import { matchWords } from './match-words.js';
import { DESCRIBED_DOCUMENTS, methodFiles, saysNotReady } from './method-names.js';

export type StepState = 'todo' | 'draft' | 'blocked' | 'done' | 'unknown';

export interface Evidence {
  state: StepState;
  /** The files that show the state, relative to the project. */
  evidence: string[];
  /** The folders that were looked in. */
  location: string[];
  /** Why a report of bmad-method counts as blocked. */
  verdict?: 'not ready';
}

const WORD_SEARCH_DEPTH = 4;

const isGlob = (output: string): boolean => !/\s/.test(output) && /\*|\.(\w+|\{[\w,]+\})$/.test(output);

/** The folders that a row's `output-location` names. Prose such as "repo root" names none. */
export function outputFolders(row: HelpRow, root: string, lookup: Lookup): string[] {
  return listCell(row['output-location']).flatMap((cell) => {
    const key = [cell, cell.replaceAll('-', '_')].find((name) => lookup(name) !== undefined);
    const expanded = expandTokens(key ? `{${key}}` : cell, lookup).replaceAll('\\', '/');
    if (/^\{|^\w+:\/\//.test(expanded)) return [];
    if (!key && !/[/{]/.test(cell) && !isFolder(path.resolve(root, expanded))) return [];
    // From a part such as `spec-{slug}` on, the name is chosen when the skill runs.
    return path.resolve(root, expanded.replace(/\/[^/]*\{[\w-]+\}.*/, ''));
  });
}

function judgeFiles(files: string[]): { state: StepState; files: string[] } {
  const stateOf = (file: string): StepState => {
    const status = readStatus(file);
    return status === 'draft' || status === 'blocked' ? status : 'done';
  };
  const states = files.map(stateOf);
  const state = (['done', 'blocked', 'draft'] as const).find((one) => states.includes(one)) ?? 'todo';
  return { state, files: files.filter((_, index) => states[index] === state) };
}

function judgeByGlobs(patterns: string[], folders: string[]) {
  const ours = folders.flatMap((folder) => globFiles(folder, patterns));
  const theirs = () => folders.flatMap((folder) => patterns.flatMap((pattern) => methodFiles(folder, pattern)));
  return judgeFiles(ours.length ? ours : theirs());
}

/** What a row needs to know of the others. */
export interface Neighbours {
  /** The folders of every row. */
  allFolders: readonly string[];
  /** The other skills that describe their outputs in the same words. */
  twins: readonly string[];
}

function judgeByWords(row: HelpRow, folders: string[], root: string, { allFolders, twins }: Neighbours) {
  const known = judgeByGlobs(DESCRIBED_DOCUMENTS.get(row.outputs.toLowerCase()) ?? [], folders);
  if (known.files.length) return known;
  const candidates = folders.flatMap((folder) => {
    // What lies in another step's own subfolder is that step's: research about architecture is no architecture.
    const others = allFolders.filter((other) => other !== folder && isInside(folder, other));
    return globFiles(folder, ['**'], plainFilter(folder === root ? 1 : WORD_SEARCH_DEPTH))
      .filter((file) => !others.some((other) => isInside(other, file)))
      .map((file) => ({ file, name: relativePath(folder === root ? root : path.dirname(folder), file) }));
  });
  const { whole, partial, decidable } = matchWords(row.outputs, candidates, { skill: row.skill, twins });
  if (whole.length) return judgeFiles(whole);
  return { state: partial.length || !decidable ? ('unknown' as const) : ('todo' as const), files: partial };
}

/** What the files in `folders` say about a row. */
export function findEvidence(row: HelpRow, folders: string[], root: string, neighbours: Neighbours): Evidence {
  const outputs = listCell(row.outputs);
  const relative = (file: string) => relativePath(root, file) || '.';
  const location = folders.map(relative);
  if (!folders.length || !outputs.length) return { state: 'unknown', evidence: [], location };
  const patterns = outputs.map((output) => output.replace(/\{\{?[\w-]+\}\}?/g, '*'));
  const { state, files } = outputs.every(isGlob)
    ? judgeByGlobs(patterns, folders)
    : judgeByWords(row, folders, root, neighbours);
  const newest = files.at(-1);
  // Any file at all matches a lone `*`, whoever wrote it.
  if (state === 'done' && row.outputs === '*') return { state: 'unknown', evidence: files.map(relative), location };
  if (state === 'done' && newest && saysNotReady(newest)) {
    return { state: 'blocked', evidence: [relative(newest)], location, verdict: 'not ready' };
  }
  return { state, evidence: files.map(relative), location };
}
