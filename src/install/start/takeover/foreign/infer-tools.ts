import type { Place } from '../../../../project/place.js';
import { TOOLS } from '../../../../targets/tools.js';

export const SHARED_FOLDER = '.agents/skills';

export interface InferredTools {
  ids: string[];
  /** For tools that bmad would serve from another folder than the one that they have here. */
  keptFolders: Record<string, string>;
  /** Folders of no known tool. */
  unknown: string[];
}

/** Other installers record no tools, so they are told by the folders that hold the skills. `home` is for the global install. */
export function inferTools(folders: readonly string[], present: readonly string[] = [], home?: Place): InferredTools {
  const inferred: InferredTools = { ids: [], keptFolders: {}, unknown: [] };
  for (const folder of folders) {
    const usual = TOOLS.filter(({ id, projectFolder }) => (home ? home.toolFolders.get(id) : projectFolder) === folder);
    const signed = home
      ? undefined
      : TOOLS.find(({ signs }) => signs.includes(folder) || signs.includes(folder.split('/')[0] as string));
    const tool =
      usual.find(({ id }) => present.includes(id)) ?? usual.find(({ id }) => id === 'universal') ?? usual[0] ?? signed;
    // A tool has one folder, and one that is installed already keeps its own.
    if (!tool || (!usual.length && [...present, ...inferred.ids].includes(tool.id))) {
      inferred.unknown.push(folder);
      continue;
    }
    inferred.ids.push(tool.id);
    if (!usual.length) inferred.keptFolders[tool.id] = folder;
  }
  return inferred;
}
