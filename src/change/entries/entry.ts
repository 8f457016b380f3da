import { sha256 } from '../../files/content.js';
import { compareText } from '../../files/paths.js';
import { isRecord } from '../../files/values.js';

/** Marked lines in a text file. The marks are their record. With no lines, the block goes. */
export interface BlockEntry {
  file: string;
  block: readonly string[];
}

/** A value in a JSON file or, if the name ends in `.toml`, in a TOML file. */
export interface ValueEntry {
  file: string;
  /** The keys that lead to the value, or to the list that holds it. */
  at: readonly string[];
  value: unknown;
  /** Whether it is one item of a list. Only JSON has these. */
  isItem?: boolean;
  /** It stays if bmad put it there, and is not put back once the user has taken it out. */
  onlyKept?: boolean;
}

/** A value that is on record and stays as it is, because what it should be cannot be known now. */
export interface KeptEntry {
  file: string;
  /** The name of its slot. */
  kept: string;
}

/** Something that bmad owns inside a file which it does not own. */
export type Entry = BlockEntry | ValueEntry | KeptEntry;

/** Where a value is. An item of a list is known by the hash of its value. No keys stand for the whole file. */
export interface Slot {
  file: string;
  at: readonly string[];
  item?: string;
}

/** By slot, the hash of each value that bmad wrote, or `MADE`. */
export type EntryRecord = Record<string, string>;

/** For a file, a map or a list that bmad made to hold its values. It goes with the last thing in it. */
export const MADE = 'made';

const inOrder = (_: string, value: unknown) =>
  isRecord(value) ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => compareText(a, b))) : value;

/** Layout and the order of keys do not count, so a formatter's work is no edit. */
export const hashValue = (value: unknown): string => sha256(JSON.stringify(value, inOrder)).slice(0, 16);

export const slotOf = ({ file, at, value, isItem }: ValueEntry): Slot => ({
  file,
  at,
  item: isItem ? hashValue(value) : undefined,
});

/** The file and a JSON Pointer, such as `.mcp.json#/mcpServers/docs`. */
export function slotName({ file, at, item }: Slot): string {
  const keys = at.map((key) => `/${key.replace(/[~/#]/g, (sign) => `~${'~/#'.indexOf(sign)}`)}`);
  return `${file}#${keys.join('')}${item ? `#${item}` : ''}`;
}

export function parseSlot(name: string): Slot {
  const [file = '', pointer = '', item] = name.split('#');
  const keys = pointer.split('/').slice(1);
  return { file, at: keys.map((key) => key.replace(/~([012])/g, (_, n) => '~/#'.charAt(n))), item };
}

/** How the values of one format are read and changed. Each change leaves every other byte as it is. */
export interface ValueFormat {
  /** The text of a file that holds nothing. */
  empty: string;
  /** Throws a `BmadError` if the text cannot be read. */
  parse(text: string, file: string): unknown;
  /** A number in `at` is the place of an item. Missing maps and lists are made. */
  set(text: string, at: readonly (string | number)[], value: unknown): string;
  /** Undoes a `set` that added the value, to the byte. */
  remove(text: string, at: readonly (string | number)[]): string;
}

export const lineEndOf = (text: string | undefined): string => (text?.includes('\r\n') ? '\r\n' : '\n');
