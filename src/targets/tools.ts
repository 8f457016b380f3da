import { existsSync } from 'node:fs';
import path from 'node:path';
import { UsageError } from '../files/errors.js';
import { suggest } from '../files/text/nearest.js';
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
  evidence: Evidence;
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

export function findTool(name: string): Tool | undefined {
  const id = name.toLowerCase();
  return TOOLS.find((tool) => tool.id === id || tool.aliases.includes(id));
}

export function requireTool(name: string): Tool {
  const tool = findTool(name);
  if (tool) return tool;
  const ids = TOOLS.map(({ id }) => id);
  const hint = suggest(name, ids, '`bmad install --list-tools` shows them all.');
  throw new UsageError({ code: 'unknown-tool', message: `there is no tool called "${name}"`, hint });
}

/** The ids of the tools whose files are in `folder`. */
export function detectTools(folder: string): string[] {
  return TOOLS.filter(({ signs }) => signs.some((sign) => existsSync(path.join(folder, sign)))).map(({ id }) => id);
}

/** The tools that a lock names. */
export const toolsIn = ({ tools, keptFolders }: Pick<Lock, 'tools' | 'keptFolders'>): Tool[] =>
  tools.flatMap((id) => findTool(id) ?? []).map((tool) => ({ ...tool, keptFolder: keptFolders?.[tool.id] }));
