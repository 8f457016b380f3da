import type { HelpRow } from '../../../catalog/help-row.js';
import { formatCatalog, mergeHelpRows } from '../../../catalog/merge-help-rows.js';
import { type Wanted, wantText } from '../../../change/wanted.js';
import type { Warn } from '../../../files/errors.js';
import { SHARED_HELP } from '../../../project/layout.js';
import { locate } from '../../../project/place.js';
import type { Snapshot } from '../../../project/snapshot.js';

/** Merges `rows` into the shared help table, and returns the text of the catalog: ours, then everyone else's. */
export function wantHelpRows(
  wanted: Wanted,
  snapshot: Snapshot,
  rows: readonly HelpRow[],
  claims: Parameters<typeof mergeHelpRows>[2],
  warn: Warn,
): string {
  const file = locate(snapshot.place, SHARED_HELP);
  const from = snapshot.text(file, warn);
  const { text, foreign, replacedEdit } = mergeHelpRows({ file, text: from }, rows, claims, warn);
  wantText(wanted, SHARED_HELP, { from, to: text, backup: replacedEdit });
  return formatCatalog([...rows, ...foreign]);
}
