import { type KeyPath, type Value, valueAt } from '../files/values.js';
import type { Layer } from './layers/layers.js';
import type { Resolution } from './resolve-skill.js';

/** The path or glob of a `file:` fact. Nothing for a sentence. */
export function factPattern(fact: Value): string | undefined {
  return typeof fact === 'string' ? /^\s*file:(.*)$/s.exec(fact)?.[1]?.trim() : undefined;
}

export interface OverrideFact {
  layer: Layer;
  path: KeyPath;
  pattern: string;
}

/** The `file:` facts that overrides add. One that the defaults have too is optional, as all of theirs are. */
export function overrideFacts({ layers: [defaults, ...overrides] }: Resolution): OverrideFact[] {
  return ['agent', 'workflow'].flatMap((section) => {
    const key = [section, 'persistent_facts'];
    const shipped = [valueAt(defaults?.table, key)].flat();
    return overrides.flatMap((layer) => {
      const facts = valueAt(layer.table, key);
      return (Array.isArray(facts) ? facts : []).flatMap((fact, index) => {
        const pattern = factPattern(fact);
        return pattern === undefined || shipped.includes(fact) ? [] : { layer, path: [...key, index], pattern };
      });
    });
  });
}
