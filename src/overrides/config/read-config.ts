import path from 'node:path';
import type { Warn } from '../../files/errors.js';
import { type Table, tableAt } from '../../files/values.js';
import { personalFile } from '../../project/find-project.js';
import { TEAM_ANSWERS, USER_ANSWERS } from '../../project/layout.js';
import { currentPackages } from '../../project/packages.js';
import { type Layer, overrideFiles, readLayers } from '../layers/layers.js';
import { mergeLayers } from '../layers/merge.js';

export interface Config {
  /** `[core]`, `[modules.<code>]` and `[agents.<skill>]`, merged. */
  values: Table;
  layers: Layer[];
}

export function readConfig(root: string, warn: Warn, packages = currentPackages(root)): Config {
  const layers = readLayers(
    [
      { layer: 'team-answers', file: path.join(root, TEAM_ANSWERS) },
      { layer: 'user-answers', file: personalFile(root, USER_ANSWERS) },
      ...overrideFiles(root, 'config', packages),
    ],
    warn,
  );
  return { values: mergeLayers(layers), layers };
}

/** Where a module's values stand in the configuration. */
export function sectionPath(code: string): string[] {
  return code === 'core' ? ['core'] : ['modules', code];
}

/** A module's values over core's. */
export function flatConfig(values: Table, code = 'core'): Table {
  return new Map([...tableAt(values, ['core']), ...tableAt(values, sectionPath(code))]);
}
