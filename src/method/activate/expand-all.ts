import { expandTokens } from '../../files/text/expand-tokens.js';
import { isTable, type Value } from '../../files/values.js';
import type { Lookup } from '../../overrides/config/config-tokens.js';

/** A copy of the value with the `{tokens}` of all its texts expanded. */
export function expandAll(value: Value, lookup: Lookup): Value {
  if (typeof value === 'string') return expandTokens(value, lookup);
  if (Array.isArray(value)) return value.map((item) => expandAll(item, lookup));
  return isTable(value) ? new Map([...value].map(([key, item]) => [key, expandAll(item, lookup)])) : value;
}
