import { isFile, isFolder } from '../files/probe.js';
import { listInstalledSkills } from '../project/installed-skills.js';
import { type LayerName, overrideFiles } from './layers/layers.js';
import { overlayFolders } from './skill/read-skill-layers.js';

/** The override files and overlay folders that a skill has, lowest layer first. */
export function presentOverrides(root: string | undefined, name: string): { layer: LayerName; file: string }[] {
  return overrideFiles(root, name).flatMap((one) => [
    ...(isFile(one.file) ? [one] : []),
    ...overlayFolders(one)
      .filter(isFolder)
      .map((file) => ({ layer: one.layer, file })),
  ]);
}

/** The installed skills, each with the layers that override it. */
export function listCustomizable(root: string | undefined): { name: string; layers: LayerName[] }[] {
  return [...listInstalledSkills(root).keys()].map((name) => ({
    name,
    layers: [...new Set(presentOverrides(root, name).map(({ layer }) => layer))],
  }));
}
