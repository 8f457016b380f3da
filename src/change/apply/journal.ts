import { readFileSync } from 'node:fs';
import path from 'node:path';
import { sha256 } from '../../files/content.js';
import { BmadError } from '../../files/errors.js';
import { relativePath } from '../../files/paths.js';
import { isFile, listFolder, realPath } from '../../files/probe.js';
import { userFolder } from '../../files/user-folders.js';
import { isRecord } from '../../files/values.js';
import { parseRecord } from '../../project/formats.js';
import { RUNS } from '../../project/layout.js';
import { locate, mayWrite, type Place } from '../../project/place.js';

/*
 * A run has a folder, `.state/runs/<n>/`, with the files that it will put in place (`new-<step>`) and those that they
 * replace (`old-<step>`). `journal.json` appears before the first change to the project, and its rename to `done.json`
 * is the commit. So a folder with a journal is undone, one with neither file is junk, and the last with `done.json`
 * is what `rollback` reads.
 */
export const OPEN = 'journal.json';
export const DONE = 'done.json';

export interface Step {
  path: string;
  /** Hashes. Without `before` the file is new, and without `after` it is deleted. */
  before?: string;
  after?: string;
  /** Set on a backup: the path of the file that it saves. */
  saves?: string;
}

export interface Journal {
  format: number;
  command: string;
  steps: Step[];
  /** The folders that the run makes, deepest first. */
  created: string[];
}

export const oldFile = (run: string, step: number): string => `${run}${path.sep}old-${step}`;
export const newFile = (run: string, step: number): string => `${run}${path.sep}new-${step}`;

export const runsFolder = (place: Place): string => locate(place, RUNS);

/** After `uninstall` there is no `.state/`, so its run waits in the user's cache. */
export const parkedRun = (place: Place): string =>
  path.join(userFolder('cache'), 'uninstalled', sha256(place.records).slice(0, 32));

/** Oldest first. */
export function listRuns(place: Place): string[] {
  const numbers = listFolder(runsFolder(place)).flatMap((entry) =>
    entry.isDirectory() && /^\d+$/.test(entry.name) ? entry.name : [],
  );
  return numbers.sort((a, b) => Number(a) - Number(b)).map((name) => path.join(runsFolder(place), name));
}

export const isDone = (run: string): boolean => isFile(path.join(run, DONE));

export function readJournal(place: Place, file: string): Journal {
  const hint = `Look in ${path.dirname(file)} for anything that you miss, delete that folder, and run \`bmad update\`.`;
  const data = parseRecord('journal', readFileSync(file, 'utf8'), file, hint);
  // The project's links may have changed since, and a clone may bring a journal that we never wrote.
  const isSafe = (stored: unknown) =>
    typeof stored === 'string' &&
    mayWrite(place, stored) &&
    mayWrite(place, relativePath(place.root, path.join(realPath(path.resolve(place.root, stored, '..')), '_')));
  const { steps, created } = isRecord(data) ? data : ({} as Record<string, unknown>);
  if (
    Array.isArray(steps) &&
    Array.isArray(created) &&
    [...steps.map((step) => step?.path), ...created].every(isSafe)
  ) {
    return data as unknown as Journal;
  }
  throw new BmadError({
    code: 'bad-journal',
    file,
    message: 'this journal is damaged, or leads out of the project',
    hint,
  });
}
