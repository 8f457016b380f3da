import { isTable, sameValue, type Table, type Value } from '../../../files/values.js';
import type { Side, Sides } from './conflict-markers.js';

/** `undefined` is a key that is not there. */
export type MergeSlot = Value | undefined;

/** Something that the two branches set differently, and that only a person can decide. */
export interface Disagreement extends Record<Side, string> {
  /** Such as `core.output_folder`. */
  subject: string;
  kind: 'answer' | 'revision' | 'other';
}

export type Decide = (disagreement: Disagreement) => Side;

/** Gives the value at `keys` when both sides have changed it, and differently. */
export type Settle = (sides: Sides<MergeSlot>, keys: string[]) => MergeSlot;

export function mergeValue(sides: Sides<MergeSlot>, settle: Settle, keys: string[] = []): MergeSlot {
  const { base, ours, theirs } = sides;
  if (sameValue(ours, theirs) || sameValue(base, theirs)) return ours;
  return sameValue(base, ours) ? theirs : settle(sides, keys);
}

export function sidesAt({ base, ours, theirs }: Sides<MergeSlot>, key: string): Sides<MergeSlot> {
  const at = (table: MergeSlot) => (isTable(table) ? table.get(key) : undefined);
  return { base: at(base), ours: at(ours), theirs: at(theirs) };
}

export const areTables = ({ ours, theirs }: Sides<MergeSlot>): boolean =>
  [ours, theirs].every((value) => value === undefined || isTable(value));

/** Merges key by key. A table that is not there counts as empty. */
export function mergeTables(sides: Sides<MergeSlot>, settle: Settle, keys: string[] = []): Table {
  const names = new Set([sides.ours, sides.theirs].flatMap((table) => (isTable(table) ? [...table.keys()] : [])));
  return new Map(
    [...names].flatMap((name) => {
      const value = mergeValue(sidesAt(sides, name), settle, [...keys, name]);
      return value === undefined ? [] : [[name, value]];
    }),
  );
}

/** What either side added is in, and what either side took out is out. */
export function mergeSets({ base = [], ours, theirs }: Sides<string[]>): string[] {
  const [old, our, their] = [new Set(base), new Set(ours), new Set(theirs)];
  return [...new Set([...ours, ...theirs])].filter((item) => !old.has(item) || (our.has(item) && their.has(item)));
}
