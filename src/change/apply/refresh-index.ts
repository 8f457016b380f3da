import { lstatSync } from 'node:fs';
import path from 'node:path';
import type { Content } from '../../files/content.js';
import { isFile, lstatIfPresent, statIfPresent } from '../../files/probe.js';
import { RECEIPT } from '../../project/layout.js';
import { locate, onDisk, type Place } from '../../project/place.js';
import { indexOf, saveIndex } from '../../project/stored-index.js';
import type { Plan } from '../make-plan.js';
import { DONE } from './journal.js';

/** Stores what a finished run has read and written, so that the next one need not read it. */
export function refreshIndex(place: Place, { changes }: Plan, run: string, command: string): void {
  if (!isFile(locate(place, RECEIPT))) return;
  const index = indexOf(place);
  // The journal is written after the last file is staged, and before the first is put in place.
  const shownAfter = lstatSync(path.join(run, DONE)).mtimeMs;
  // A file that is copied from its source may have changed there since it was hashed.
  const isAsHashed = ({ from, text, bytes, rawHash }: Content) => {
    if (from === undefined || (text ?? bytes) !== undefined) return true;
    const stats = statIfPresent(from);
    return stats !== undefined && index.hashes(from, stats).rawHash === rawHash;
  };
  for (const { path: target, content } of changes) {
    const file = onDisk(place, target);
    const stats = content && !content.verbatim && !content.link && isAsHashed(content) && lstatIfPresent(file);
    if (stats) index.noteWritten(file, stats, content, shownAfter);
  }
  // A run that plans the receipt has looked at all that still matters.
  const hasSeenAll = command !== 'rollback' && changes.some(({ name }) => name === RECEIPT);
  saveIndex(place, index.rows({ withUnused: !hasSeenAll }));
}
