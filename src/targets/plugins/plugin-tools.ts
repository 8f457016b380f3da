import type { PartKind } from '../../project/lock/plugin-record.js';
import type { Page, Placed, PluginCopy, PluginTool, Setting, Way } from './plugin-tool.js';
import { claudeCode } from './tools/claude-code.js';
import { codex } from './tools/codex.js';
import { copilot } from './tools/copilot.js';
import { cursor } from './tools/cursor.js';
import { gemini } from './tools/gemini.js';
import { opencode } from './tools/opencode.js';

/** The table of tool by kind of part. Any other tool gets the skills. */
export const PLUGIN_TOOLS: PluginTool[] = [claudeCode, copilot, codex, gemini, opencode, cursor];

export const pluginTool = (id: string): PluginTool | undefined => PLUGIN_TOOLS.find((tool) => tool.id === id);

const CAUSES: Partial<Record<PartKind, string>> = {
  hook: 'hooks are not translated',
  app: 'it is a connector of a ChatGPT account',
  extension: "only Copilot's own app installs these",
};

/** What one tool gets of one part. */
export function placePart(id: string, kind: PartKind, part: Page | Setting, plugin: PluginCopy): Placed {
  const tool = pluginTool(id);
  const way = tool?.ways[kind] as Way<Page | Setting> | undefined;
  if (way) return way(part, plugin);
  return {
    lacks: CAUSES[kind] ?? (tool ? `bmad knows no place there for ${kind}s` : 'only skills are installed there'),
  };
}

export const SETTINGS_FILES = PLUGIN_TOOLS.flatMap(({ settings }) => settings);
