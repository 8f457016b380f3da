import type { Warn } from '../../files/errors.js';
import { formatTomlValue } from '../../files/formats/edit-toml.js';
import { isTable, type KeyPath, sameValue, type Table, type Value } from '../../files/values.js';
import type { Layer } from '../layers/layers.js';
import { keyText } from '../layers/line-finder.js';
import { itemKey, keyField } from '../layers/merge.js';
import { reporter } from './layer-check.js';

/** Reports each default that `override` replaces and that differs between two versions of a skill. */
export function reportChangedDefaults(before: Table, after: Table, override: Layer, warn: Warn): void {
  const report = reporter(override, warn);

  function compare(path: KeyPath, name: string, old: Value | undefined, next: Value | undefined, own: Value): void {
    if (old === undefined || sameValue(old, next)) return;
    if (next === undefined) {
      const hint = 'The skill may no longer use it. Check, and delete it here if so.';
      report(path, 'default-gone', `${name} is gone from the defaults, and this file overrides it`, hint);
    } else {
      const hint = sameValue(next, own)
        ? 'It now equals the override, which can go.'
        : `The override still wins. The default was ${formatTomlValue(old)} and is now ${formatTomlValue(next)}.`;
      report(path, 'default-changed', `the default of ${name} has changed, and this file overrides it`, hint);
    }
  }

  function walk(path: KeyPath, old: Value | undefined, next: Value | undefined, own: Value): void {
    if (isTable(old) && isTable(next) && isTable(own)) {
      for (const [key, value] of own) walk([...path, key], old.get(key), next.get(key), value);
    } else if (Array.isArray(old) && Array.isArray(next) && Array.isArray(own)) {
      // Appended items hide no default, so only keyed ones count.
      const field = keyField(old, own);
      if (!field) return;
      for (const [index, item] of own.entries()) {
        const id = itemKey(item, field);
        const twin = (items: Value[]) => items.find((other) => itemKey(other, field) === id);
        const name = `${keyText(path)} item "${id}"`;
        compare([...path, index], name, twin(old), twin(next), item);
        if (twin(old) || !twin(next) || sameValue(twin(next), item)) continue;
        const hint = `Give yours another ${field} to have both.`;
        report([...path, index], 'default-hidden', `the defaults have a new ${name}, which this one replaces`, hint);
      }
    } else {
      compare(path, keyText(path), old, next, own);
    }
  }

  walk([], before, after, override.table);
}
