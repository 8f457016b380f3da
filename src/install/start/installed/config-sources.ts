import type { ConfigInput } from '../../../answers/plan-config.js';
import type { Module } from '../../../modules/module.js';
import { type LayerFile, type LayerView, overrideFiles, sharedNames } from '../../../overrides/layers/layers.js';
import { SHARED_OVERRIDES } from '../../../project/layout.js';
import type { Place } from '../../../project/place.js';
import type { RegisteredModule } from '../../../project/registrations.js';
import { installedDefinition, registeredDefinition } from './installed-definition.js';

const SHARED_PREFIX = `custom/${SHARED_OVERRIDES}/`;

/** The shared overrides among a module's files, in their order. */
export function sharedKeys(files: Module['files']): string[] {
  const names = [...files.keys()].flatMap((key) =>
    key.startsWith(SHARED_PREFIX) ? key.slice(SHARED_PREFIX.length) : [],
  );
  return sharedNames('module', names).map((name) => SHARED_PREFIX + name);
}

/** The files that may hold overrides of `name`, once `modules` have brought their own in place of those on disk. */
export function comingOverrideFiles(
  place: Place,
  name: string,
  modules: readonly Module[],
  view: LayerView = {},
): LayerFile[] {
  const sharedWith = { name, module: () => view.module };
  const coming = modules.flatMap(({ files }) => {
    const fileAt = (key: string, more = {}): LayerFile[] => {
      const file = files.get(key)?.from;
      return file ? [{ layer: 'module', file, ...more }] : [];
    };
    const shared =
      name === 'config' || view.hasNoText ? [] : sharedKeys(files).flatMap((key) => fileAt(key, { sharedWith }));
    return [...shared, ...fileAt(`custom/${name}.toml`)];
  });
  const others = overrideFiles(place.global ? undefined : place.root, name, [], view);
  return [...coming, ...others.filter(({ layer }) => layer !== 'module')];
}

/** Without `modules`, those on disk stay. */
export function configSources(
  place: Place,
  modules?: readonly Module[],
  view?: LayerView,
): Pick<ConfigInput, 'layers' | 'formerDefinition'> {
  return {
    layers: modules ? comingOverrideFiles(place, 'config', modules, view) : overrideFiles(place.root, 'config'),
    formerDefinition: (module) =>
      'data' in module ? registeredDefinition(module as RegisteredModule) : installedDefinition(place, module),
  };
}
