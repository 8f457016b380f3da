import { isDeepStrictEqual } from 'node:util';
import { editValues, type RecordedEntries, readSlot } from '../../change/entries/edit-values.js';
import { type Wanted, wantText } from '../../change/wanted.js';
import { BmadError } from '../../files/errors.js';
import { locate } from '../../project/place.js';
import type { Snapshot } from '../../project/snapshot.js';
import { splitAtMarkers } from '../start/conflicts/conflict-markers.js';

/** What the user has in a file, once bmad's entries are taken out. Nothing if that cannot be told. */
function usersPart(
  file: string,
  text: string,
  recorded: RecordedEntries,
): { data: unknown; comments: string[] } | undefined {
  try {
    const { text: rest, backup } = editValues(file, text, [], recorded, {});
    return backup
      ? undefined
      : { data: readSlot(rest, { file, at: [] }).value, comments: rest?.match(/(\/\/|\/\*|#).*/g) ?? [] };
  } catch (error) {
    if (error instanceof BmadError) return undefined;
    throw error;
  }
}

/**
 * Two branches that each add a plugin conflict in the tools' settings. Where they differ in bmad's entries alone, our
 * side stands, and the entries of the merged lock are then written into it.
 */
export function mendSettings(snapshot: Snapshot, files: readonly string[], recorded: RecordedEntries): Wanted {
  const mended: Wanted = new Map();
  for (const file of files) {
    const from = snapshot.bytes(locate(snapshot.place, file))?.toString();
    if (!from?.includes('<<<<<<<')) continue;
    const { ours, theirs } = splitAtMarkers(from.replaceAll('\r\n', '\n'));
    const [our, their] = [ours, theirs].map((side) => usersPart(file, side, recorded));
    const to = from.includes('\r\n') ? ours.replaceAll('\n', '\r\n') : ours;
    if (our && isDeepStrictEqual(our, their)) wantText(mended, file, { from, to });
  }
  return mended;
}
