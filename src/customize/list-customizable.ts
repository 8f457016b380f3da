import path from 'node:path';
import { type LayerName, overrideFiles } from '../config/layers.js';
import { isFile } from '../files/probe.js';
import { type InstalledSkill, listInstalledSkills } from '../project/installed-skills.js';

export const isCustomizable = ({ folder }: InstalledSkill): boolean => isFile(path.join(folder, 'customize.toml'));

/** The skills that take overrides, each with the layers that have one. */
export function listCustomizable(root: string): { name: string; layers: LayerName[] }[] {
  return [...listInstalledSkills(root).values()].filter(isCustomizable).map(({ name }) => ({
    name,
    layers: overrideFiles(root, name).flatMap(({ layer, file }) => (isFile(file) ? layer : [])),
  }));
}
