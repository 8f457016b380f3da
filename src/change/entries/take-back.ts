import { BmadError } from '../../files/errors.js';
import { editValues, readSlot } from './edit-values.js';
import { type EntryRecord, MADE, parseSlot } from './entry.js';
import { blockIn, withBlock } from './marked-block.js';

/** A file at one time, with what was on record then. */
export interface Version {
  text: string | undefined;
  record: EntryRecord;
}

/**
 * The text of a file that the user has edited since a run, with bmad's entries as they were `before` that run. Nothing
 * if it has none to take back, or if that would undo an edit of the user's.
 */
export function takeBackEntries(file: string, now: Version, before: Version): { text: string | undefined } | undefined {
  const slotsIn = ({ record }: Version) =>
    Object.entries(record).flatMap(([name, hash]) =>
      hash !== MADE && parseSlot(name).file === file ? parseSlot(name) : [],
    );
  if (!slotsIn(now).length && !slotsIn(before).length) {
    const [old, present] = [blockIn(before.text), blockIn(now.text)];
    return old.join() === present.join() ? undefined : { text: withBlock(now.text, old) };
  }
  try {
    const wanted = slotsIn(before).flatMap((slot) => {
      const { value } = readSlot(before.text, slot);
      return value === undefined ? [] : { file, at: slot.at, value, isItem: slot.item !== undefined };
    });
    const { text, backup, notes } = editValues(file, now.text, wanted, { receipt: now.record }, {});
    return backup || notes.length ? undefined : { text };
  } catch (error) {
    if (error instanceof BmadError) return undefined;
    throw error;
  }
}
