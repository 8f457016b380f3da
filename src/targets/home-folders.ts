import path from 'node:path';
import { expandHome, homeFolder } from '../files/user-folders.js';
import { movedName, variableOf } from '../project/moved-folders.js';
import type { Tool } from './tools.js';

/** For each tool that has one, the variable that stands for the first part of its folder in the home. */
const VARIABLES: Record<string, string> = {
  amp: 'XDG_CONFIG_HOME',
  'autohand-code': 'AUTOHAND_HOME',
  'claude-code': 'CLAUDE_CONFIG_DIR',
  crush: 'XDG_CONFIG_HOME',
  devin: 'XDG_CONFIG_HOME',
  grok: 'GROK_HOME',
  hermes: 'HERMES_HOME',
  'mistral-vibe': 'VIBE_HOME',
};

/** Earlier releases installed here, and an update moves those files. */
export const FORMER_HOME_FOLDERS = ['.gemini/antigravity/skills', '.gemini/antigravity-cli/skills'];

/**
 * The name of the folder where a tool reads the user's own skills. Where its variable is not set, a folder in `recorded`
 * that the variable once moved still counts, so that an update from a scheduled job does not move the skills back.
 */
export function homeFolderOf(
  tool: Tool,
  recorded: readonly string[],
  env: NodeJS.ProcessEnv = process.env,
): string | undefined {
  const variable = VARIABLES[tool.id];
  if (!variable || !tool.homeFolder) return tool.homeFolder;
  const [top = '', ...below] = tool.homeFolder.split('/');
  const value = expandHome(env[variable]?.trim() ?? '');
  if (!path.isAbsolute(value)) {
    const earlier = recorded.find((name) => variableOf(name) === variable);
    return [earlier?.split('/')[0] ?? top, ...below].join('/');
  }
  const isUsual = path.resolve(value) === path.resolve(homeFolder(env), top);
  return [isUsual ? top : movedName(variable, path.resolve(value)), ...below].join('/');
}

/** Whether the tool read its skills from this folder, under another value of its variable or in an earlier release. */
export function wasHomeFolderOf(tool: Tool, folder: string): boolean {
  const isFormer = FORMER_HOME_FOLDERS.includes(folder) && folder === `.gemini/${tool.id}/skills`;
  return isFormer || homeFolderOf(tool, [folder], {}) === folder;
}
