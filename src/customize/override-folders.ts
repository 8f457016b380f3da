import path from 'node:path';
import { isFolder, listFolder } from '../files/probe.js';
import { BMAD, CUSTOM, homeCustom, moduleCustom, RESERVED_FOLDERS } from '../project/layout.js';

/** The `custom/` folders that a project's modules ship. */
export function moduleOverrideFolders(root: string): string[] {
  return listFolder(path.join(root, BMAD))
    .filter(({ name }) => !RESERVED_FOLDERS.includes(name))
    .map(({ name }) => path.join(root, moduleCustom(name)))
    .filter(isFolder);
}

/** Whether any layer's folder holds something. */
export function mayHaveOverrides(root: string): boolean {
  const folders = [path.join(root, CUSTOM), homeCustom()];
  return [...folders, ...moduleOverrideFolders(root)].some((folder) =>
    listFolder(folder).some(({ name }) => !name.startsWith('.')),
  );
}
