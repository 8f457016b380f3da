import path from 'node:path';
import { realPath } from '../files/probe.js';
import { homeFolder, userFolder } from '../files/user-folders.js';
import { readIndex } from '../project/installed-skills.js';
import { BMAD } from '../project/layout.js';
import { variableOf } from '../project/moved-folders.js';
import type { Place } from '../project/place.js';
import { FORMER_HOME_FOLDERS, homeFolderOf } from './home-folders.js';
import { PART_FOLDERS } from './plugins/part-folders.js';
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
    pointerFolders: [...new Set([...POINTER_FOLDERS, ...PART_FOLDERS])],
  };
}

export function projectPlace(folder: string): Place {
  const root = realPath(path.resolve(folder));
  return { root, records: path.join(root, BMAD), global: false, ...toolFolders((tool) => tool.projectFolder) };
}

export function globalPlace(): Place {
  const [root, records] = [realPath(homeFolder()), userFolder('data')];
  const moved = readIndex(records).skillFolders.filter(variableOf);
  const others = [...TOOLS.flatMap((tool) => tool.homeFolder ?? []), ...FORMER_HOME_FOLDERS, ...moved];
  return { root, records, global: true, ...toolFolders((tool) => homeFolderOf(tool, moved), others) };
}
