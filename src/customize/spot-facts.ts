import path from 'node:path';
import { allConfig, configLookup, withSlashes } from '../config/config-tokens.js';
import { readConfig } from '../config/read-config.js';
import { BmadError, ignoreWarnings, systemCode } from '../files/errors.js';
import { expandTokens } from '../files/expand-tokens.js';
import { isFile, listFolder } from '../files/probe.js';
import { expandHome } from '../files/user-folders.js';
import type { Table } from '../files/values.js';
import { overrideFacts } from './override-facts.js';
import type { Resolution } from './resolve-skill.js';

const MAX_FOLDERS = 100;

// A path, or a folder followed by `name*.md`, `**/name.md` or `**/*.md`.
const PLAIN_GLOB = /^([^*]*?)(?<=^|\/)(\*\*\/)?([^*/]*)(\*?)([^*/]*)$/;

function spotFile(root: string, target: string): boolean {
  const [, base = '', deep, start = '', star, end = ''] = PLAIN_GLOB.exec(target) ?? [];
  if (!deep && !star) return isFile(path.resolve(root, target));
  const folders = [path.resolve(root, base)];
  for (const folder of folders) {
    for (const entry of listFolder(folder)) {
      const { name } = entry;
      const matches = star ? name.startsWith(start) && name.slice(start.length).endsWith(end) : name === start;
      if (matches && entry.isFile()) return true;
      const isSearched = deep && entry.isDirectory() && !name.startsWith('.') && name !== 'node_modules';
      if (isSearched && folders.length < MAX_FOLDERS) folders.push(path.join(folder, name));
    }
  }
  return false;
}

/**
 * Whether a short look finds a file for each fact of the overrides. It spares `resolve` from loading the globber,
 * which takes longer than all its other work. A no means only that the full search has to decide.
 */
export function spotFacts(resolution: Resolution): boolean {
  const root = resolution.projectRoot ?? process.cwd();
  let config: Table | undefined;
  function lookup(name: string): string | undefined {
    if (name === 'project-root') return withSlashes(root);
    if (name === 'skill-root') return withSlashes(resolution.folder);
    config ??= allConfig(readConfig(root, ignoreWarnings).values);
    return configLookup(root, config)(name);
  }
  try {
    return overrideFacts(resolution).every(({ pattern }) => spotFile(root, expandHome(expandTokens(pattern, lookup))));
  } catch (error) {
    if (error instanceof BmadError || systemCode(error)) return false;
    throw error;
  }
}
