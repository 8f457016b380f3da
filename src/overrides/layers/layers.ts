import path from 'node:path';
import type { Warn } from '../../files/errors.js';
import { readTomlIfPresent, type TomlFile } from '../../files/formats/read-toml.js';
import { compareText } from '../../files/paths.js';
import { isFolder, listFolder } from '../../files/probe.js';
import { personalFile, personalFolders } from '../../project/find-project.js';
import { installedModuleCodes, moduleOfSkill } from '../../project/installed-skills.js';
import {
  BASELINE_LAYERS,
  BMAD,
  CUSTOM,
  homeCustom,
  moduleCustom,
  RESERVED_FOLDERS,
  SHARED_OVERRIDES,
  userOverride,
} from '../../project/layout.js';
import { type SkillIdentity, sharedPart } from './shared-overrides.js';

const LAYERS = ['defaults', 'team-answers', 'user-answers', 'module', 'baseline', 'team', 'home', 'user'] as const;

export type LayerName = (typeof LAYERS)[number];

export interface LayerFile {
  layer: LayerName;
  file: string;
  /** The folder of the monorepo package whose file this is. */
  package?: string;
  /** Set on a file of `_shared/`, which counts only if its `applies_to` names this skill. */
  sharedWith?: SkillIdentity;
}

export interface Layer extends LayerFile, TomlFile {}

/** A higher rank wins. */
export const rankOf = ({ layer }: Pick<LayerFile, 'layer'>): number => LAYERS.indexOf(layer);

export function isPersonalLayer({ layer }: Pick<LayerFile, 'layer'>): boolean {
  return layer === 'user-answers' || layer === 'home' || layer === 'user';
}

/** Whether bmad writes the layer's files from a source, so that nobody edits them in the project. */
export const isInstalledLayer = ({ layer }: Pick<LayerFile, 'layer'>): boolean =>
  layer === 'module' || layer === 'baseline';

/** A plan sees the folders through its snapshot, and knows the module of a skill that is not installed yet. */
export interface LayerView {
  list?(folder: string): string[];
  module?: string;
  /** Set for a plugin's hook or server, which has no text that a shared override could change. */
  hasNoText?: boolean;
}

/** Asking is quicker than the error that listing a missing folder raises. */
export const namesOnDisk = (folder: string): string[] =>
  isFolder(folder) ? listFolder(folder).map(({ name }) => name) : [];

/** The `custom/` folders of a project's modules, dependencies first. */
export function moduleFolders(root: string, holds: (entry: string) => boolean = () => true): string[] {
  const folderOf = (code: string) => path.join(root, moduleCustom(code));
  const codes = listFolder(path.join(root, BMAD))
    .filter((entry) => !entry.isFile() && !RESERVED_FOLDERS.includes(entry.name))
    .map(({ name }) => name)
    .filter((code) => namesOnDisk(folderOf(code)).some(holds));
  const order = codes.length > 1 ? installedModuleCodes(root).filter((code) => codes.includes(code)) : [];
  return [...new Set([...order, ...codes])].map(folderOf);
}

/** The `custom/` folders of a project's baselines, lowest first. */
export function baselineFolders(root: string, list = namesOnDisk): string[] {
  return list(path.join(root, BASELINE_LAYERS))
    .filter((name) => /^\d+-/.test(name))
    .sort((a, b) => Number.parseInt(a, 10) - Number.parseInt(b, 10) || compareText(a, b))
    .map((name) => path.join(root, BASELINE_LAYERS, name, 'custom'));
}

/** Of the names in a `_shared/` folder, those that a layer reads, in its order. All in the home folder is personal. */
export function sharedNames(layer: LayerName, names: readonly string[]): string[] {
  const isOfLayer = (name: string) => layer === 'home' || name.endsWith('.user.toml') === (layer === 'user');
  return [...new Set(names)].filter((name) => /^[^.#/][^/]*\.toml$/.test(name) && isOfLayer(name)).sort(compareText);
}

/** One layer's `custom/` folder. That of the user layer is the team's too, and `project` is the folder around it. */
type LayerFolder = Pick<LayerFile, 'layer' | 'package'> & { folder: string; project?: string };

function layerFolders(
  root: string | undefined,
  packages: readonly string[],
  list: typeof namesOnDisk,
  name?: string,
): LayerFolder[] {
  const home: LayerFolder = { layer: 'home', folder: homeCustom() };
  if (!root) return [home];
  const inProject = (layer: LayerName) =>
    [root, ...packages].map(
      (project, index): LayerFolder => ({
        layer,
        folder: path.join(project, CUSTOM),
        project,
        ...(index > 0 && { package: project }),
      }),
    );
  const matters = (entry: string) => [SHARED_OVERRIDES, name, `${name}.toml`].includes(entry);
  return [
    ...moduleFolders(root, matters).map((folder): LayerFolder => ({ layer: 'module', folder })),
    ...baselineFolders(root, list).map((folder): LayerFolder => ({ layer: 'baseline', folder })),
    ...inProject('team'),
    home,
    ...inProject('user'),
  ];
}

function sharedIn({ folder, project, ...layer }: LayerFolder, list: typeof namesOnDisk): LayerFile[] {
  const inner = `${CUSTOM}/${SHARED_OVERRIDES}`;
  const isUser = layer.layer === 'user' && project !== undefined;
  const folders = isUser ? personalFolders(project, inner) : [path.join(folder, SHARED_OVERRIDES)];
  return sharedNames(
    layer.layer,
    folders.flatMap((one) => list(one)),
  ).map((name) => ({
    ...layer,
    file: isUser ? personalFile(project, `${inner}/${name}`) : path.join(folder, SHARED_OVERRIDES, name),
  }));
}

function ownFile({ folder, project, ...layer }: LayerFolder, name: string): LayerFile {
  if (layer.layer === 'user' && project) return { ...layer, file: personalFile(project, userOverride(name)) };
  return { ...layer, file: path.join(folder, layer.layer === 'home' ? `${name}.user.toml` : `${name}.toml`) };
}

/** The files in the `_shared/` folders of all layers, lowest first. */
export function sharedFiles(
  root: string | undefined,
  packages: readonly string[] = [],
  list = namesOnDisk,
): LayerFile[] {
  return layerFolders(root, packages, list).flatMap((folder) => sharedIn(folder, list));
}

/**
 * Where overrides of `name` (a skill, or `config`) may stand, lowest first. In each layer the shared files come before
 * the skill's own. An install is the same from every folder, and so gives no `packages`.
 */
export function overrideFiles(
  root: string | undefined,
  name: string,
  packages: readonly string[] = [],
  { list = namesOnDisk, module, hasNoText }: LayerView = {},
): LayerFile[] {
  const sharedWith = { name, module: () => module ?? moduleOfSkill(root, name) };
  return layerFolders(root, packages, list, name).flatMap((folder) => [
    ...(name === 'config' || hasNoText ? [] : sharedIn(folder, list).map((file) => ({ ...file, sharedWith }))),
    ownFile(folder, name),
  ]);
}

/** A file that was read, as a layer. A shared file that is for other skills is none. */
export function asLayer(at: LayerFile, toml: TomlFile | undefined): Layer[] {
  const table = toml && at.sharedWith ? sharedPart(toml.table, at.sharedWith) : toml?.table;
  return toml && table ? [{ ...at, ...toml, table }] : [];
}

/** Reads the files that exist. One that does not parse is an error: rules are never dropped in silence. */
export function readLayers(files: readonly LayerFile[], warn: Warn): Layer[] {
  return files.flatMap((at) => asLayer(at, readTomlIfPresent(at.file, warn)));
}

/** The overrides as a skill with these defaults takes them: a shared `[agent]` is only for a skill that has one. */
export function fittedTo(defaults: Layer, overrides: readonly Layer[]): Layer[] {
  const fits = ([key]: [string, unknown]) => key === 'skill' || defaults.table.has(key);
  return overrides.flatMap((layer) => {
    if (!layer.sharedWith) return layer;
    const table = new Map([...layer.table].filter(fits));
    return table.size ? { ...layer, table } : [];
  });
}
