import path from 'node:path';
import { BmadError, type Warn } from '../files/errors.js';
import type { Table } from '../files/values.js';
import { fittedTo, type Layer, overrideFiles, readLayers } from './layers/layers.js';
import { mergeLayers } from './layers/merge.js';
import type { SkillLocation } from './locate-skill.js';

export interface Resolution extends SkillLocation {
  values: Table;
  /** The files that exist, lowest first. The first is the skill's defaults. */
  layers: Layer[];
}

/** Any skill takes a `[skill]` table, so one without a customize.toml has empty defaults. */
export const emptyDefaults = ({ folder }: SkillLocation): Layer => ({
  layer: 'defaults',
  file: path.join(folder, 'customize.toml'),
  text: '',
  table: new Map(),
});

/** A skill that asks for its values at activation needs its defaults. */
export function resolveSkill(location: SkillLocation, warn: Warn, { needsDefaults = true } = {}): Resolution {
  const { file } = emptyDefaults(location);
  const defaults = readLayers([{ layer: 'defaults', file }], warn);
  if (!defaults.length && needsDefaults) {
    throw new BmadError({
      code: 'no-defaults',
      file,
      message: `this file is missing, so ${location.name} has no defaults to customize`,
      hint: 'If the skill came with one, `bmad update` restores it. `--explain` shows what a [skill] table does to it.',
    });
  }
  const base = defaults[0] ?? emptyDefaults(location);
  const overrides = readLayers(overrideFiles(location.projectRoot, location.name, location.packages), warn);
  const layers = [base, ...fittedTo(base, overrides)];
  return { ...location, values: mergeLayers(layers), layers };
}
