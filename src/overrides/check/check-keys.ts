import { isTable, type KeyPath, type Table, tableAt, type Value } from '../../files/values.js';
import { keyText } from '../layers/line-finder.js';
import { checkItems } from './check-items.js';
import { checkShape } from './check-shape.js';
import { type MistakeReporter, reportMisspelt } from './layer-check.js';
import { lookalike } from './lookalike.js';

const COMMON_FIELDS = ['persistent_facts', 'activation_steps_prepend', 'activation_steps_append'];

/** Fields that skills read even when their defaults leave them out. */
const FIELDS = new Map([
  ['agent', [...COMMON_FIELDS, 'icon', 'role', 'identity', 'communication_style', 'principles', 'menu']],
  ['workflow', [...COMMON_FIELDS, 'on_complete']],
]);

/** Names from the older YAML overrides, and short forms, that no spelling check would catch. */
const OTHER_NAMES = new Map([
  ['memories', 'persistent_facts'],
  ['facts', 'persistent_facts'],
  ['critical_actions', 'activation_steps_prepend'],
  ['activation_steps', 'activation_steps_append'],
]);

function realKeys(defaults: Table, path: KeyPath): string[] {
  return [...tableAt(defaults, path).keys(), ...((path.length === 1 && FIELDS.get(String(path[0]))) || [])];
}

function meantKey(key: string, real: string[]): string | undefined {
  return real.find((name) => name === OTHER_NAMES.get(key)) ?? lookalike(key, real);
}

/** A key that the defaults lack is the team's own, unless it is a real one that was misspelt or put in the wrong place. */
function checkUnknownKey(report: MistakeReporter, defaults: Table, path: KeyPath, value: Value): void {
  const key = String(path.at(-1));
  const section = [...FIELDS.keys()].find((name) => defaults.has(name));
  const meant = meantKey(key, realKeys(defaults, path.slice(0, -1)));
  if (meant) reportMisspelt(report, path, meant);
  if (meant || !section) return;

  const fields = realKeys(defaults, [section]);
  const field = path.length === 1 && meantKey(key, fields);
  if (field) {
    const header = Array.isArray(value) && isTable(value[0]) ? `[[${section}.${field}]]` : undefined;
    const hint = header ? `Write its header as ${header}.` : `Put ${field} below a line that says [${section}].`;
    report(path, 'no-table-header', `nothing reads "${key}" outside the [${section}] table`, hint);
  } else if (isTable(value) && (key === 'persona' || lookalike(key, FIELDS.keys()))) {
    const message = `nothing reads [${keyText(path)}]: this skill's settings are in [${section}]`;
    report(path, 'wrong-table', message, `Put these keys directly below [${section}].`);
  } else if (isTable(value)) {
    // A team's own table may well have a `name` or a `role`, but hardly a `persistent_facts`.
    for (const inner of value.keys()) {
      if (!inner.includes('_') || !FIELDS.get(section)?.includes(inner)) continue;
      const message = `nothing reads "${inner}" inside [${keyText(path)}]`;
      report([...path, inner], 'misplaced-key', message, `Move it directly below [${section}].`);
    }
  }
}

/** Checks the names and shapes in one override. `below` is the merge of the layers under it. */
export function checkKeys(
  report: MistakeReporter,
  defaults: Table,
  below: Table,
  override: Table,
  path: KeyPath = [],
): void {
  const real = realKeys(defaults, path);
  for (const [key, value] of tableAt(override, path)) {
    const here = [...path, key];
    const shipped = tableAt(defaults, path).get(key);
    const lower = tableAt(below, path).get(key);
    const base = Array.isArray(shipped) && Array.isArray(lower) ? lower : (shipped ?? lower);
    if (!real.includes(key)) checkUnknownKey(report, defaults, here, value);
    // Skills take `on_complete` as one instruction or as a list.
    const isFreeForm = key === 'on_complete' && Array.isArray(base) && !base.length;
    if (base !== undefined && !isFreeForm) checkShape(report, here, base, value);
    if (isTable(shipped) && isTable(value)) checkKeys(report, defaults, below, override, here);
    if (Array.isArray(value)) checkItems(report, here, Array.isArray(base) ? base : [], value, real);
  }
}
