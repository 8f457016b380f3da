import path from 'node:path';
import { isFile, listFolder } from '../files/probe.js';
import { BMAD, CUSTOM, homeCustom, moduleDefinition } from '../project/layout.js';
import { baselineFolders, moduleFolders } from './layers/layers.js';

/** The `custom/` folders that a project's modules and baselines bring. */
export const installedOverrideFolders = (root: string): string[] => [...moduleFolders(root), ...baselineFolders(root)];

/** Folders of `_bmad/` whose name is a slip for `custom`. One that is a module's is none. */
export function misnamedFolders(root: string): string[] {
  const looksMeant = (name: string) =>
    name !== 'custom' && /^[._]?(cu?s?t[ou]m(s|i[sz](e|ations?))?|costum|cusotm|cutsom|overrides?)$/i.test(name);
  return listFolder(path.join(root, BMAD))
    .filter(({ name }) => looksMeant(name) && !isFile(path.join(root, moduleDefinition(name))))
    .map(({ name }) => path.join(root, BMAD, name));
}

/** Whether any layer's folder holds something. */
export function mayHaveOverrides(root: string): boolean {
  const folders = [path.join(root, CUSTOM), homeCustom(), ...misnamedFolders(root)];
  return [...folders, ...installedOverrideFolders(root)].some((folder) =>
    listFolder(folder).some(({ name }) => !name.startsWith('.')),
  );
}
