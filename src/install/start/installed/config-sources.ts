import type { ConfigInput } from '../../../answers/plan-config.js';
import type { Module } from '../../../modules/module.js';
import { type LayerFile, overrideFiles } from '../../../overrides/layers/layers.js';
import type { Place } from '../../../project/place.js';
import type { RegisteredModule } from '../../../project/registrations.js';
import { installedDefinition, registeredDefinition } from './installed-definition.js';

/** The files that may hold overrides of `name`, once `modules` have brought their own in place of those on disk. */
export function comingOverrideFiles(place: Place, name: string, modules: readonly Module[]): LayerFile[] {
  const coming = modules.flatMap((module) => module.files.get(`custom/${name}.toml`)?.from ?? []);
  const others = overrideFiles(place.global ? undefined : place.root, name).filter(({ layer }) => layer !== 'module');
  return [...coming.map((file): LayerFile => ({ layer: 'module', file })), ...others];
}

/** Without `modules`, those on disk stay. */
export function configSources(
  place: Place,
  modules?: readonly Module[],
): Pick<ConfigInput, 'layers' | 'formerDefinition'> {
  return {
    layers: modules ? comingOverrideFiles(place, 'config', modules) : overrideFiles(place.root, 'config'),
    formerDefinition: (module) =>
      'data' in module ? registeredDefinition(module as RegisteredModule) : installedDefinition(place, module),
  };
}
