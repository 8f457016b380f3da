import { BmadError, type Diagnostic } from '../../files/errors.js';
import { isRecord } from '../../files/values.js';
import { judge } from '../make-plan.js';
import {
  type EntryRecord,
  hashValue,
  type KeptEntry,
  MADE,
  parseSlot,
  type Slot,
  slotName,
  slotOf,
  type ValueEntry,
} from './entry.js';
import { JSON_VALUES } from './json-values.js';
import { TOML_VALUES } from './toml-values.js';

/** What the lock and this checkout's receipt say that bmad wrote. */
export interface RecordedEntries {
  lock?: EntryRecord;
  receipt?: EntryRecord;
}

export interface EditedValues {
  /** Nothing if the file goes. */
  text: string | undefined;
  record: EntryRecord;
  /** Whether a value of the user's is lost, so that the file is to be saved first. */
  backup: boolean;
  notes: Diagnostic[];
}

const formatOf = (file: string) => (file.endsWith('.toml') ? TOML_VALUES : JSON_VALUES);
const isEmpty = (value: unknown) => typeof value === 'object' && value !== null && !Object.keys(value).length;

/** The value in a slot, and the way to it. An item that is not there would go at the end of its list. */
export function readSlot(
  text: string | undefined,
  { file, at, item }: Slot,
): { path: (string | number)[]; value: unknown } {
  const refuse = (keys: readonly string[], kind: string) => {
    const message = `${keys.join('.') || 'what this file holds'} is not a ${kind}`;
    return new BmadError({ code: 'bad-settings', file, message, hint: `Make it a ${kind}.` });
  };
  let value = text?.trim() ? formatOf(file).parse(text.replace(/^\uFEFF/, ''), file) : undefined;
  for (const [depth, key] of at.entries()) {
    if (value !== undefined && !isRecord(value)) throw refuse(at.slice(0, depth), 'map');
    value = value && Object.hasOwn(value, key) ? value[key] : undefined;
  }
  if (!item) return { path: [...at], value };
  const list = value === undefined ? [] : value;
  if (!Array.isArray(list)) throw refuse(at, 'list');
  const index = list.findIndex((one) => hashValue(one) === item);
  return { path: [...at, index === -1 ? list.length : index], value: list[index] };
}

/** The file, and each map or list on the way to a slot. */
const holdersOf = ({ file, at, item }: Slot): Slot[] =>
  Array.from({ length: at.length + (item ? 1 : 0) }, (_, depth) => ({ file, at: at.slice(0, depth) }));

function takenNote({ file, at }: Slot): Diagnostic {
  const message = `${at.join('.')} is already set to something else here, and stays so`;
  return {
    code: 'entry-taken',
    file,
    message,
    hint: 'Rename or delete yours, or run again with --force to replace it.',
  };
}

/** Brings the values of one file to what is wanted. Each is judged as a file is, by three versions. */
export function editValues(
  file: string,
  saved: string | undefined,
  wanted: readonly (ValueEntry | KeptEntry)[],
  { lock = {}, receipt = {} }: RecordedEntries,
  options: { force?: boolean; reset?: boolean | string[] },
): EditedValues {
  const format = formatOf(file);
  const mark = saved?.startsWith('\uFEFF') ? '\uFEFF' : '';
  // JSON has no form for nothing, so a blank file gets an empty map before its blanks, and loses that again.
  const filler = saved?.trim() ? '' : saved === undefined ? format.empty : format.empty.trim();
  let text = filler + (saved ?? '').slice(mark.length);
  const recorded = Object.entries({ ...lock, ...receipt }).filter(([name]) => parseSlot(name).file === file);
  const made = new Set(recorded.flatMap(([name, hash]) => (hash === MADE ? name : [])));
  const entries = new Map(wanted.map((entry) => ['kept' in entry ? entry.kept : slotName(slotOf(entry)), entry]));
  const result: EditedValues = { text: saved, record: {}, backup: false, notes: [] };

  for (const name of new Set([...recorded.flatMap(([one, hash]) => (hash === MADE ? [] : one)), ...entries.keys()])) {
    const slot = parseSlot(name);
    const entry = entries.get(name);
    if (entry && 'kept' in entry) {
      result.record[name] = lock[name] as string;
      continue;
    }
    const { path, value } = readSlot(text, slot);
    const isRecorded = name in lock || name in receipt;
    if (entry?.onlyKept && (value === undefined || !isRecorded)) continue;
    const hash = entry && hashValue(entry.value);
    const verdict = judge(
      {
        name: file,
        wanted: hash ? { kind: 'owned', content: { hash, rawHash: hash, executable: false } } : undefined,
        lock: lock[name],
        receipt: receipt[name],
        disk: value === undefined ? undefined : { hash: hashValue(value) },
      },
      options,
    );
    const changes = verdict === 'change' || verdict === 'save-and-change';
    if (verdict === 'conflict') result.notes.push(takenNote(slot));
    // What the user had written before bmad wanted the same stays theirs.
    if (hash && (changes || isRecorded)) result.record[name] = hash;
    if (!changes) continue;
    result.backup ||= verdict === 'save-and-change';
    for (const holder of holdersOf(slot)) {
      if (readSlot(holder.at.length ? text : saved, holder).value === undefined) made.add(slotName(holder));
    }
    text = entry ? format.set(text, path, entry.value) : format.remove(text, path);
  }

  const inUse = new Set(Object.keys(result.record).flatMap((name) => holdersOf(parseSlot(name)).map(slotName)));
  const whole = slotName({ file, at: [] });
  // The longest name is the innermost.
  for (const name of [...made].sort((a, b) => b.length - a.length)) {
    const { path, value } = readSlot(text, parseSlot(name));
    if (inUse.has(name)) result.record[name] = MADE;
    else if (name !== whole && isEmpty(value)) text = format.remove(text, path);
  }
  const isUnused = (made.has(whole) || !saved?.trim()) && text.trim() === format.empty.trim();
  const blank = saved?.trim() ? undefined : saved;
  return { ...result, text: isUnused ? blank : mark + text };
}
