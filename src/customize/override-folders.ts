import path from 'node:path';
import { RESERVED_FOLDERS } from '../config/project.js';
import { isFolder, listFolder } from '../files/probe.js';
import { userFolder } from '../files/user-folders.js';

/** The `custom/` folders that a project's modules ship. */
export function moduleOverrideFolders(root: string): string[] {
  return listFolder(path.join(root, '_bmad'))
    .filter(({ name }) => !RESERVED_FOLDERS.includes(name))
    .map(({ name }) => path.join(root, '_bmad', name, 'custom'))
    .filter(isFolder);
}

/** Whether any layer's folder holds something. */
export function mayHaveOverrides(root: string): boolean {
  const folders = [path.join(root, '_bmad', 'custom'), path.join(userFolder('config'), 'custom')];
  return [...folders, ...moduleOverrideFolders(root)].some((folder) =>
    listFolder(folder).some(({ name }) => !name.startsWith('.')),
  );
}
