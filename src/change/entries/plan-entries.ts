import { isUtf8 } from 'node:buffer';
import { textContent } from '../../files/content.js';
import { BmadError, type Diagnostic } from '../../files/errors.js';
import { groupBy } from '../../files/values.js';
import { locate } from '../../project/place.js';
import type { Snapshot } from '../../project/snapshot.js';
import type { Wanted } from '../wanted.js';
import { type EditedValues, editValues, type RecordedEntries } from './edit-values.js';
import { type BlockEntry, type Entry, type EntryRecord, parseSlot } from './entry.js';
import { withBlock } from './marked-block.js';

export interface EntryOptions {
  /** The files that this run writes already. An entry in one of them goes into its new text. */
  pending?: Wanted;
  force?: boolean;
  reset?: boolean | string[];
}

export interface PlannedEntries {
  /** The files that change. */
  files: Wanted;
  record: EntryRecord;
  /** What could not be written, and is left to the user. */
  notes: Diagnostic[];
}

/** A merge may leave our lines in another order, and git other line ends. Neither is worth a change. */
export const sameLines = (a: string | undefined, b: string | undefined): boolean =>
  a?.split(/\r?\n/).sort().join('\n') === b?.split(/\r?\n/).sort().join('\n');

/** Writing would change bytes of the user's, or a file that other projects share. */
function obstacleIn(snapshot: Snapshot, file: string): string | undefined {
  if (snapshot.look(file)?.isLink) return 'is a link';
  const bytes = snapshot.bytes(file);
  return bytes && (bytes.includes(0) || !isUtf8(bytes)) ? 'is not UTF-8' : undefined;
}

function editBlock({ file, block }: BlockEntry, saved: string | undefined, obstacle?: string): EditedValues {
  const text = obstacle ? saved : withBlock(saved, block);
  const message = `this file ${obstacle}, so bmad leaves it as it is`;
  const note = { code: 'ignore-by-hand', file, message, hint: `Add these lines: ${block.join('  ')}` };
  const notes = obstacle && block.some((line) => !saved?.includes(line)) ? [note] : [];
  return { text: sameLines(text, saved) ? saved : text, record: {}, backup: false, notes };
}

/**
 * Turns the entries that are wanted, those on record and the files as they are into new files and a new record. A value
 * that is on record and not wanted goes. A file that cannot be edited stays as it is, and so does its record.
 */
export function planEntries(
  snapshot: Snapshot,
  wanted: readonly Entry[],
  recorded: RecordedEntries,
  options: EntryOptions = {},
): PlannedEntries {
  const before = groupBy(Object.entries({ ...recorded.receipt, ...recorded.lock }), ([name]) => parseSlot(name).file);
  const byFile = groupBy(wanted, ({ file }) => file);

  function edit(file: string, saved: string | undefined, obstacle: string | undefined): EditedValues {
    const entries = byFile.get(file) ?? [];
    if (entries[0] && 'block' in entries[0]) return editBlock(entries[0], saved, obstacle);
    const leave = (cause: Diagnostic): EditedValues => {
      const hint = `${cause.hint} Then run \`bmad install\`.`;
      const note = { ...cause, message: `${cause.message}, so bmad cannot keep its entries in it up to date`, hint };
      return { text: saved, record: Object.fromEntries(before.get(file) ?? []), backup: false, notes: [note] };
    };
    if (obstacle)
      return leave({ code: 'bad-settings', message: `this file ${obstacle}`, hint: 'Make it a plain UTF-8 file.' });
    try {
      return editValues(
        file,
        saved,
        entries.flatMap((entry) => ('block' in entry ? [] : entry)),
        recorded,
        options,
      );
    } catch (error) {
      if (!(error instanceof BmadError)) throw error;
      return leave(error.diagnostic);
    }
  }

  const planned: PlannedEntries = { files: new Map(), record: {}, notes: [] };
  for (const name of new Set([...byFile.keys(), ...before.keys()])) {
    const file = locate(snapshot.place, name);
    const pending = options.pending?.get(name);
    const saved = pending ? pending.content?.text : snapshot.bytes(file)?.toString();
    const { text, record, backup, notes } = edit(name, saved, pending ? undefined : obstacleIn(snapshot, file));
    if (text !== saved)
      planned.files.set(name, { kind: 'merged', content: text === undefined ? text : textContent(text), backup });
    Object.assign(planned.record, record);
    planned.notes.push(...notes.map((note) => ({ ...note, file })));
  }
  return { ...planned, record: Object.fromEntries(Object.entries(planned.record).sort()) };
}
