import { sha256 } from '../../files/content.js';
import type { Table } from '../../files/values.js';

/** Stands for an item's id in a typed key, where the item has none that can be typed. It changes with the anchor. */
export const markOf = (entry: Table): string =>
  `@${sha256(JSON.stringify(['find', 'heading', 'file'].map((key) => String(entry.get(key))))).slice(0, 6)}`;

export function typedId(entry: Table): string | undefined {
  const id = entry.get('id');
  return id !== undefined && /^[\p{L}\p{N}_-]+$/u.test(String(id)) ? String(id) : undefined;
}
