// The index of a checkout: its installed files, and the files of their sources. It only saves time, so one that is
// missing, damaged or from another version of bmad is as good as an empty one.
import { readFileSync, writeFileSync } from 'node:fs';
import { tolerating } from '../files/errors.js';
import { FileIndex, type IndexRow } from '../files/file-index.js';
import { VERSION } from '../files/package-info.js';
import { isFile } from '../files/probe.js';
import { isRecord } from '../files/values.js';
import { removeFile } from '../files/write-file.js';
import { FORMATS } from './formats.js';
import { FILE_INDEX } from './layout.js';
import { locate, type Place } from './place.js';

const isRow = (row: unknown): row is IndexRow => Array.isArray(row) && isRecord(row[5]);

function readRows(file: string): IndexRow[] {
  const data: unknown = tolerating(() => isFile(file) && JSON.parse(readFileSync(file, 'utf8')));
  const isOurs = isRecord(data) && data.format === FORMATS.index && data.bmad === VERSION;
  return isOurs && Array.isArray(data.rows) ? data.rows.filter(isRow) : [];
}

const indexes = new WeakMap<Place, FileIndex>();

/** One for all the snapshots and sources of a run. It is read when it is first asked. */
export function indexOf(place: Place): FileIndex {
  const index = indexes.get(place) ?? new FileIndex(() => readRows(locate(place, FILE_INDEX)));
  indexes.set(place, index);
  return index;
}

/** The caller holds the mutex. A reader that meets half of the file takes it for damaged. */
export function saveIndex(place: Place, rows: IndexRow[]): void {
  const file = locate(place, FILE_INDEX);
  removeFile(file);
  writeFileSync(file, JSON.stringify({ format: FORMATS.index, bmad: VERSION, rows }), { flag: 'wx' });
}
