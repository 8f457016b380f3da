import { BmadError, ignoreWarnings } from '../files/errors.js';
import { isFile, isFolder } from '../files/probe.js';
import { customizableNames } from '../project/installed-skills.js';
import { type LayerFile, type LayerName, overrideFiles, readLayers } from './layers/layers.js';
import { overlayFolders } from './skill/read-skill-layers.js';

/** A shared file that does not parse may be for any skill. */
function isPresent(at: LayerFile): boolean {
  try {
    return at.sharedWith ? readLayers([at], ignoreWarnings).length > 0 : isFile(at.file);
  } catch (error) {
    if (error instanceof BmadError) return true;
    throw error;
  }
}

/** The override files and overlay folders that a skill has, lowest layer first. */
export function presentOverrides(root: string | undefined, name: string): { layer: LayerName; file: string }[] {
  return overrideFiles(root, name).flatMap((one) => [
    ...(isPresent(one) ? [{ layer: one.layer, file: one.file }] : []),
    ...overlayFolders(one)
      .filter(isFolder)
      .map((file) => ({ layer: one.layer, file })),
  ]);
}

/** The installed skills, each with the layers that override it. */
export function listCustomizable(root: string | undefined): { name: string; layers: LayerName[] }[] {
  return customizableNames(root).map((name) => ({
    name,
    layers: [...new Set(presentOverrides(root, name).map(({ layer }) => layer))],
  }));
}
