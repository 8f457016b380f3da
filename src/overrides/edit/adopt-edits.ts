import { isTable, sameValue, type Table } from '../../files/values.js';
import { keyText } from '../layers/line-finder.js';
import { itemKey, keyField } from '../layers/merge.js';
import { diffDefaults } from './diff-defaults.js';
import { applyOverride } from './edit-draft.js';
import type { OverrideDraft } from './override-draft.js';

/** What the override sets already has been winning over the hand edit, so it stays. */
function withoutClashes(edits: Table, own: Table, path: string[], leftOut: string[]): Table {
  const kept: Table = new Map();
  const leaveOut = (name: string) => leftOut.push(`changing ${name}, which the override sets already`);
  for (const [key, value] of edits) {
    const present = own.get(key);
    const name = keyText([...path, key]);
    if (isTable(value) && isTable(present)) {
      const inner = withoutClashes(value, present, [...path, key], leftOut);
      if (inner.size) kept.set(key, inner);
    } else if (Array.isArray(value) && Array.isArray(present)) {
      const field = keyField(present, value);
      const items = value.filter((item) => {
        const twin = field && present.find((other) => itemKey(other, field) === itemKey(item, field));
        if (field && twin && !sameValue(twin, item)) leaveOut(`${name} item "${itemKey(item, field)}"`);
        return !twin;
      });
      if (items.length) kept.set(key, items);
    } else if (present === undefined) {
      kept.set(key, value);
    } else if (!sameValue(present, value)) {
      leaveOut(name);
    }
  }
  return kept;
}

/** Writes the differences of each edited copy from the draft's defaults into the draft. */
export function adoptEdits(start: OverrideDraft, copies: Table[]): { draft: OverrideDraft; leftOut: string[] } {
  const leftOut: string[] = [];
  const draft = copies.reduce((result, copy) => {
    const { override, inexpressible } = diffDefaults(start.defaults.table, copy);
    leftOut.push(...inexpressible.map((edit) => `${edit}, which an override cannot express`));
    return applyOverride(result, withoutClashes(override, result.own.table, [], leftOut));
  }, start);
  return { draft, leftOut: [...new Set(leftOut)] };
}
