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
  gemini: 'GEMINI_CLI_HOME',
  'github-copilot': 'COPILOT_HOME',
  grok: 'GROK_HOME',
  hermes: 'HERMES_HOME',
  'mistral-vibe': 'VIBE_HOME',
};

/** These read the shared folder only while their variable is not set. Once it is, they read this below its value. */
const BELOW_VARIABLE: Record<string, string> = { gemini: '.agents/skills', 'github-copilot': 'skills' };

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
  const below = BELOW_VARIABLE[tool.id] ?? tool.homeFolder.slice(tool.homeFolder.indexOf('/') + 1);
  const value = expandHome(env[variable]?.trim() ?? '');
  if (!path.isAbsolute(value)) {
    const earlier = recorded.find((name) => variableOf(name) === variable);
    return earlier ? `${earlier.split('/')[0]}/${below}` : tool.homeFolder;
  }
  const isUsual = path.resolve(value, below) === path.resolve(homeFolder(env), tool.homeFolder);
  return isUsual ? tool.homeFolder : `${movedName(variable, path.resolve(value))}/${below}`;
}

/** Whether the tool read its skills from this folder, under another value of its variable or in an earlier release. */
export function wasHomeFolderOf(tool: Tool, folder: string): boolean {
  const isFormer = FORMER_HOME_FOLDERS.includes(folder) && folder === `.gemini/${tool.id}/skills`;
  return isFormer || homeFolderOf(tool, [folder], {}) === folder;
}
