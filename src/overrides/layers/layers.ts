import path from 'node:path';
import type { Warn } from '../../files/errors.js';
import { readTomlIfPresent, type TomlFile } from '../../files/formats/read-toml.js';
import { isFile, listFolder } from '../../files/probe.js';
import { personalFile } from '../../project/find-project.js';
import { installedModuleCodes } from '../../project/installed-skills.js';
import { BMAD, homeCustom, moduleCustom, RESERVED_FOLDERS, teamOverride, userOverride } from '../../project/layout.js';

export type LayerName = 'defaults' | 'team-answers' | 'user-answers' | 'module' | 'team' | 'home' | 'user';

export interface LayerFile {
  layer: LayerName;
  file: string;
  /** The folder of the monorepo package whose file this is. */
  package?: string;
}

export interface Layer extends LayerFile, TomlFile {}

export function isPersonalLayer({ layer }: LayerFile): boolean {
  return layer === 'user-answers' || layer === 'home' || layer === 'user';
}

function moduleFiles(root: string, name: string): string[] {
  const fileOf = (code: string) => path.join(root, moduleCustom(code), `${name}.toml`);
  const codes = listFolder(path.join(root, BMAD))
    .filter((entry) => !entry.isFile() && !RESERVED_FOLDERS.includes(entry.name) && isFile(fileOf(entry.name)))
    .map((entry) => entry.name);
  const order = codes.length > 1 ? installedModuleCodes(root).filter((code) => codes.includes(code)) : [];
  return [...new Set([...order, ...codes])].map(fileOf);
}

/** Where overrides of `name` (a skill, or `config`) may stand, lowest first. An install is the same from every folder, and so gives no `packages`. */
export function overrideFiles(root: string | undefined, name: string, packages: readonly string[] = []): LayerFile[] {
  const home: LayerFile = { layer: 'home', file: path.join(homeCustom(), `${name}.user.toml`) };
  if (!root) return [home];
  return [
    ...moduleFiles(root, name).map((file): LayerFile => ({ layer: 'module', file })),
    { layer: 'team', file: path.join(root, teamOverride(name)) },
    ...packages.map(
      (folder): LayerFile => ({ layer: 'team', file: path.join(folder, teamOverride(name)), package: folder }),
    ),
    home,
    { layer: 'user', file: personalFile(root, userOverride(name)) },
    ...packages.map(
      (folder): LayerFile => ({ layer: 'user', file: personalFile(folder, userOverride(name)), package: folder }),
    ),
  ];
}

/** Reads the files that exist. One that does not parse is an error: rules are never dropped in silence. */
export function readLayers(files: readonly LayerFile[], warn: Warn): Layer[] {
  return files.flatMap((layer) => {
    const toml = readTomlIfPresent(layer.file, warn);
    return toml ? [{ ...layer, ...toml }] : [];
  });
}
