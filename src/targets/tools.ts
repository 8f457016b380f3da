import { existsSync } from 'node:fs';
import path from 'node:path';
import { UsageError } from '../files/errors.js';
import { suggest } from '../files/text/nearest.js';
import { chosenFolder, isPath } from '../project/chosen-folders.js';
import type { Lock } from '../project/lock/lock.js';
import { type Evidence, TOOL_TABLE } from './tool-table.js';

export interface Tool {
  id: string;
  name: string;
  aliases: string[];
  projectFolder: string;
  /** Relative to the home folder. Some tools have none. */
  homeFolder?: string;
  /** The folder that it goes on using in this project, after a takeover. */
  keptFolder?: string;
  signs: string[];
  /** A tool that is written as a path has none. */
  evidence?: Evidence;
}

const words = (text = ''): string[] => text.split(' ').filter(Boolean);

export const TOOLS: Tool[] = TOOL_TABLE.map(([id, name, projectFolder, home, evidence, signs, aliases]) => ({
  id,
  name,
  aliases: words(aliases),
  projectFolder,
  homeFolder: home || undefined,
  signs: words(signs),
  evidence,
}));

export const FALLBACK_TOOLS = ['claude-code', 'universal'];

const byPath = new Map<string, Tool>();

/** Like a tool of the table, it is one object however it is spelt. */
function toolAt(folder: string): Tool {
  const id = `./${folder}`;
  const tool = byPath.get(id) ?? { id, name: id, aliases: [], projectFolder: folder, signs: [] };
  byPath.set(id, tool);
  return tool;
}

export function findTool(name: string): Tool | undefined {
  const folder = chosenFolder(name);
  if (folder) return toolAt(folder);
  const id = name.toLowerCase();
  return TOOLS.find((tool) => tool.id === id || tool.aliases.includes(id));
}

/** What to say of a name that `findTool` does not know. */
export function noSuchTool(name: string): { message: string; hint: string } {
  if (isPath(name)) {
    const hint =
      'Name a folder below the root of the project, such as ./.github/skills, outside .git, _bmad and node_modules.';
    return { message: `skills cannot be installed into "${name}"`, hint };
  }
  const ids = TOOLS.map(({ id }) => id);
  const hint = suggest(name, ids, '`bmad install --list-tools` shows them all. A folder is written as ./path.');
  return { message: `there is no tool called "${name}"`, hint };
}

export function requireTool(name: string): Tool {
  const tool = findTool(name);
  if (tool) return tool;
  throw new UsageError({ code: 'unknown-tool', ...noSuchTool(name) });
}

/** The ids of the tools whose files are in `folder`. */
export function detectTools(folder: string): string[] {
  return TOOLS.filter(({ signs }) => signs.some((sign) => existsSync(path.join(folder, sign)))).map(({ id }) => id);
}

/** The tools that a lock names. */
export const toolsIn = ({ tools, keptFolders }: Pick<Lock, 'tools' | 'keptFolders'>): Tool[] =>
  tools.flatMap((id) => findTool(id) ?? []).map((tool) => ({ ...tool, keptFolder: keptFolders?.[tool.id] }));

/** A tool may be written by one of its other names. */
export const toolId = (name: string): string => findTool(name)?.id ?? name;
