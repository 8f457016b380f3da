import path from 'node:path';
import { type Layer, overrideFiles, readLayers } from '../config/layers.js';
import { mergeLayers } from '../config/merge.js';
import { BmadError, type Warn } from '../files/errors.js';
import type { Table } from '../files/values.js';
import type { SkillLocation } from './locate-skill.js';

export interface Resolution extends SkillLocation {
  values: Table;
  /** The files that exist, lowest first. The first is the skill's defaults. */
  layers: Layer[];
}

export function resolveSkill(location: SkillLocation, warn: Warn): Resolution {
  const file = path.join(location.folder, 'customize.toml');
  const defaults = readLayers([{ layer: 'defaults', file }], warn);
  if (!defaults.length) {
    throw new BmadError({
      code: 'no-defaults',
      file,
      message: `this file is missing, so ${location.name} has no defaults to customize`,
      hint: 'If the skill came with one, `bmad update` restores it. `bmad list` shows which skills can be customized.',
    });
  }
  const layers = [
    ...defaults,
    ...readLayers(overrideFiles(location.projectRoot, location.name, location.packages), warn),
  ];
  return { ...location, values: mergeLayers(layers), layers };
}
