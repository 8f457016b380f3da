import { isTable, type Table, type Value } from '../../files/values.js';
import { SHARED_OVERRIDES } from '../../project/layout.js';
import { isPersonalLayer, type Layer } from '../layers/layers.js';
import { APPLIES_TO } from '../layers/shared-overrides.js';
import type { Resolution } from '../resolve-skill.js';
import { FRONT_MATTER_KEYS, SKILL_KEYS } from '../skill/skill-table.js';
import { checkSkillTable } from './check-skill-table.js';
import { type MistakeReporter, reportMisspelt } from './layer-check.js';
import { lookalike } from './lookalike.js';

function whereItBelongs(key: string, value: Value): string | undefined {
  if (key === 'replace' || key === 'section') return `Write its header as [[skill.${key}]].`;
  if (key === 'front_matter') return 'Write its header as [skill.front_matter].';
  if (SKILL_KEYS.includes(key)) return 'Put it below a line that says [skill].';
  const meant = isTable(value) ? undefined : lookalike(key, ['prepend', 'append']);
  if (meant) return `Write ${meant}, below a line that says [skill].`;
  return FRONT_MATTER_KEYS.includes(key) && !isTable(value)
    ? 'Put it below a line that says [skill.front_matter].'
    : undefined;
}

/** Checks what any skill's override may hold, and returns the rest: the keys that go with the skill's own defaults. */
export function checkTopLevel(
  report: MistakeReporter,
  { name, layers }: Resolution,
  layer: Layer,
  below: Table,
): Table {
  const defaults = (layers[0] as Layer).table;
  const section = ['agent', 'workflow'].find((key) => defaults.has(key));
  const rest: Table = new Map();
  for (const [key, value] of layer.table) {
    if (key === APPLIES_TO && layer.sharedWith) continue;
    const place = defaults.has(key) ? undefined : whereItBelongs(key, value);
    if (defaults.has(key)) {
      rest.set(key, value);
    } else if (key === APPLIES_TO) {
      const hint = `Move the file into ${SHARED_OVERRIDES}/, beside it.`;
      report([key], 'misplaced-key', `this file is for ${name} alone, so nothing reads ${APPLIES_TO}`, hint);
    } else if (key === 'skill' && layer.package) {
      const message = "a package shares the project's copies of a skill, so its [skill] table is not applied";
      report([key], 'wrong-table', message, "Move it to the project's own override.");
    } else if (key === 'skill') {
      checkSkillTable(report, value, below, isPersonalLayer(layer));
    } else if (isTable(value) && lookalike(key, [name])) {
      const hint = `Put these keys directly below [${section ?? 'skill'}]. The file's name already says which skill is meant.`;
      report([key], 'wrong-table', `nothing reads the keys below [${key}]`, hint);
    } else if (
      isTable(value) &&
      lookalike(key, ['skill']) &&
      [...value.keys()].some((inner) => SKILL_KEYS.includes(inner))
    ) {
      reportMisspelt(report, [key], 'skill');
    } else if (place && (!defaults.size || key === 'prepend' || key === 'append')) {
      report([key], 'no-table-header', `nothing reads "${key}" outside the [skill] table`, place);
    } else if (!layers[0]?.text) {
      // A module's or a home file serves many projects, in some of which the skill may have defaults.
      const hint = `Use the [skill] table, which every skill takes: ${SKILL_KEYS.join(', ')}.`;
      if (layer.layer === 'team' || layer.layer === 'user')
        report([key], 'unread-override', `nothing reads "${key}": ${name} has no customize.toml`, hint);
    } else {
      rest.set(key, value);
    }
  }
  return rest;
}
