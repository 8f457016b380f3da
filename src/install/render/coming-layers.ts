import type { LayerFile } from '../../config/layers.js';
import { isMisplacedOverride, readSkillLayers, type SkillLayers } from '../../customize/skill/read-skill-layers.js';
import type { Overlay } from '../../customize/skill/skill-override.js';
import { hasBytes } from '../../files/content.js';
import type { Module } from '../../modules/module.js';
import { moduleCustom, userOverride } from '../../project/layout.js';
import { locate } from '../../project/place.js';
import type { Snapshot } from '../../project/snapshot.js';
import { comingOverrideFiles } from '../select/config-sources.js';

function layersNamed(snapshot: Snapshot, name: string, all: readonly Module[]): SkillLayers {
  const { place } = snapshot;
  const modules = place.global ? [] : all;
  const installedAt = new Map<string | undefined, string>();
  const overlays: Overlay[] = [];
  const unreadable: SkillLayers['unreadable'] = [];
  for (const { definition, files } of modules) {
    for (const [key, content] of files) {
      const inner = key.startsWith(`custom/${name}/`) ? key.slice(`custom/${name}/`.length) : undefined;
      if (key !== `custom/${name}.toml` && (inner === undefined || isMisplacedOverride(name, inner))) continue;
      const file = locate(place, moduleCustom(definition.code) + key.slice('custom'.length));
      const message = `this override comes from the module ${definition.code}, whose source cannot be reached`;
      if (!hasBytes(content))
        unreadable.push({ layer: 'module', file, problem: { code: 'override-unavailable', file, message } });
      else if (inner) overlays.push({ layer: 'module', file, path: inner, content });
      else installedAt.set(content.from, file);
    }
  }
  const files = comingOverrideFiles(place, name, modules).map(
    (one): LayerFile => (one.layer === 'user' ? { ...one, file: snapshot.personalFile(userOverride(name)) } : one),
  );
  const read = readSkillLayers(snapshot, name, files, overlays);
  // Messages name the project's copy of a module's file, not the one in the cache.
  const layers = read.layers.map((layer) => ({ ...layer, file: installedAt.get(layer.file) ?? layer.file }));
  return { ...read, layers, unreadable: [...unreadable, ...read.unreadable] };
}

/** What is written for a skill once `modules` are installed. A run that renames it moves its overrides along. */
export function comingLayers(
  snapshot: Snapshot,
  skill: string,
  modules: readonly Module[],
  names: Set<string>,
): SkillLayers | undefined {
  const installed = (name: string) =>
    modules.some(({ skills }) => skills.some((one) => one.name === name && !one.shim));
  const formerNames = modules.flatMap(({ renamed }) =>
    renamed.flatMap(({ from, to }) => (to === skill && names.has(from) && !installed(from) ? from : [])),
  );
  const name = names.has(skill) ? skill : formerNames[0];
  return name === undefined ? undefined : layersNamed(snapshot, name, modules);
}
