import path from 'node:path';
import { ignoreWarnings } from '../files/errors.js';
import { realPath } from '../files/probe.js';
import { homeFolder, userFolder } from '../files/user-folders.js';
import { BMAD } from '../project/layout.js';
import { variableOf } from '../project/moved-folders.js';
import type { Place } from '../project/place.js';
import { readRecords } from '../project/records.js';
import { FORMER_HOME_FOLDERS, homeFolderOf } from './home-folders.js';
import { POINTER_FOLDERS } from './pointer-files.js';
import { TOOLS, type Tool } from './tools.js';

function toolFolders(
  folderOf: (tool: Tool) => string | undefined,
  others: readonly string[] = [],
): Pick<Place, 'toolFolders' | 'skillFolders' | 'pointerFolders'> {
  const folders = new Map<string, string>();
  for (const tool of TOOLS) {
    const folder = folderOf(tool);
    if (folder) folders.set(tool.id, folder);
  }
  return {
    toolFolders: folders,
    skillFolders: [...new Set([...folders.values(), ...others])],
    pointerFolders: POINTER_FOLDERS,
  };
}

export function projectPlace(folder: string): Place {
  const root = realPath(path.resolve(folder));
  return { root, records: path.join(root, BMAD), global: false, ...toolFolders((tool) => tool.projectFolder) };
}

export function globalPlace(): Place {
  const [root, records] = [realPath(homeFolder()), userFolder('data')];
  const usual = { root, records, global: true, ...toolFolders((tool) => tool.homeFolder, FORMER_HOME_FOLDERS) };
  const moved = readRecords(usual, ignoreWarnings).lock?.skillFolders.filter(variableOf) ?? [];
  const others = [...usual.skillFolders, ...moved];
  return { root, records, global: true, ...toolFolders((tool) => homeFolderOf(tool, moved), others) };
}
