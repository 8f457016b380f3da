// What git's union merge leaves in the manifests and the help table: rows out of order, and rows that one side removed.
import { META_SKILL } from '../../../catalog/help-row.js';
import { type RowRecord, recordRows } from '../../../catalog/merge-help-rows.js';
import { parseHelpEntries } from '../../../catalog/read-help-rows.js';
import type { Wanted } from '../../../change/wanted.js';
import { textContent } from '../../../files/content.js';
import { BmadError, ignoreWarnings } from '../../../files/errors.js';
import { csvRecords, parseCsv } from '../../../files/formats/csv.js';
import { CATALOG, isBelow, MANIFESTS, SHARED_HELP } from '../../../project/layout.js';
import { type Lock, STALE_HASH } from '../../../project/lock/lock.js';
import { locate } from '../../../project/place.js';
import type { Snapshot } from '../../../project/snapshot.js';

const SKILL_MANIFEST = `${MANIFESTS}/skill-manifest.csv`;

/**
 * The help rows of removed skills that a merge brought back. No record claims them any more, so they would pass for
 * the user's own. The rows of a removed module are known by the skill manifest, where the merge did the same.
 */
export function leftoverRows(snapshot: Snapshot, lock: Lock | undefined): RowRecord {
  if (!lock || ![SKILL_MANIFEST, CATALOG].some((name) => lock.files[name] === STALE_HASH)) return {};
  const read = (name: string) => [snapshot.text(locate(snapshot.place, name), ignoreWarnings) ?? '', name] as const;
  try {
    const listed = csvRecords(parseCsv(...read(SKILL_MANIFEST), ['name', 'module'])).map(({ name }) => name);
    const installed = new Set(lock.modules.flatMap(({ skills }) => skills));
    const gone = new Set([...listed, ...lock.exclude].filter((name) => !installed.has(name as string)));
    const rows = parseHelpEntries(...read(SHARED_HELP), ignoreWarnings).map(({ row }) => row);
    const labels = new Set(rows.flatMap((row) => (gone.has(row.skill) ? row.module : [])));
    return recordRows(
      rows.filter((row) => gone.has(row.skill) || (row.skill === META_SKILL && labels.has(row.module))),
    );
  } catch (error) {
    if (error instanceof BmadError) return {};
    throw error;
  }
}

/** Each list that differs from the wanted one only in git's order, so that an install after a clean merge has nothing to commit. */
export function inMergedOrder(wanted: Wanted, snapshot: Snapshot): Wanted {
  const sorted = (text: string) => text.split('\n').sort().join('\n');
  const lists: Wanted = new Map();
  for (const [name, { kind, content }] of wanted) {
    if (content?.text === undefined || !(isBelow(MANIFESTS, name) || name === SHARED_HELP)) continue;
    const present = snapshot.text(locate(snapshot.place, name), ignoreWarnings);
    if (present === content.text || present?.length !== content.text.length) continue;
    if (sorted(present) === sorted(content.text)) lists.set(name, { kind, content: textContent(present) });
  }
  return lists;
}
