import type { Table } from '../../files/values.js';
import { fromPlain, toPlain } from '../../files/values.js';
import type { Lock } from '../../project/lock/lock.js';
import type { SourceEntry, Wishes } from '../../project/wishes.js';
import { sourcesIn } from '../../project/wishes.js';
import { mergeLayers } from './merge.js';

/** Merges project files by the rules of `resolve`, lowest first. A name that two of them list counts once. */
export function mergeWishes(layers: readonly Wishes[]): Wishes {
  const tables = layers.map((wishes) => ({ table: fromPlain(JSON.parse(JSON.stringify(wishes))) as Table }));
  const once = (_: string, value: unknown) => (Array.isArray(value) ? [...new Set(value)] : value);
  return JSON.parse(JSON.stringify(toPlain(mergeLayers(tables)), once));
}

/** The entries that name a source, once the layers are merged. */
export function mergeEntries(layers: readonly Wishes[]): Map<string, SourceEntry & { from: string }> {
  return new Map(sourcesIn(mergeWishes(layers)));
}

/** Whether a lock was made with `gitignore = true`, in the team's layer or in a baseline's. */
export const isKeptOutOfGit = (lock: Lock | undefined): boolean =>
  lock?.wishes?.gitignore ??
  lock?.baselines?.findLast(({ wishes }) => 'gitignore' in wishes)?.wishes.gitignore ??
  false;
