import { chosenFolder } from '../project/chosen-folders.js';
import type { Place } from '../project/place.js';
import type { Tool } from './tools.js';
import { detectTools, FALLBACK_TOOLS, requireTool } from './tools.js';

export function skillFolderOf(tool: Tool, { toolFolders, global }: Place): string | undefined {
  return tool.keptFolder ?? toolFolders.get(tool.id) ?? (global ? undefined : chosenFolder(tool.id));
}

/** Tools that share a folder share one copy. */
export function skillFoldersOf(tools: readonly Tool[], place: Place): string[] {
  return [...new Set(tools.flatMap((tool) => skillFolderOf(tool, place) ?? []))];
}

/** The tools that a first install takes when none is named. */
export function defaultTools(place: Place): string[] {
  const detected = detectTools(place.root).filter((id) => skillFolderOf(requireTool(id), place));
  return detected.length ? detected : FALLBACK_TOOLS;
}
