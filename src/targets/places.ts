import path from 'node:path';
import { realPath } from '../files/probe.js';
import { homeFolder, userFolder } from '../files/user-folders.js';
import { BMAD } from '../project/layout.js';
import type { Place } from '../project/place.js';
import { POINTER_FOLDERS } from './pointer-files.js';
import { TOOLS, type Tool } from './tools.js';

function toolFolders(folderOf: (tool: Tool) => string | undefined): Pick<Place, 'skillFolders' | 'pointerFolders'> {
  return { skillFolders: [...new Set(TOOLS.flatMap((tool) => folderOf(tool) ?? []))], pointerFolders: POINTER_FOLDERS };
}

export function projectPlace(folder: string): Place {
  const root = realPath(path.resolve(folder));
  return { root, records: path.join(root, BMAD), global: false, ...toolFolders((tool) => tool.projectFolder) };
}

export function globalPlace(): Place {
  const root = realPath(homeFolder());
  return { root, records: userFolder('data'), global: true, ...toolFolders((tool) => tool.homeFolder) };
}
