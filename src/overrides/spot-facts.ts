import path from 'node:path';
import { BmadError, ignoreWarnings, systemCode } from '../files/errors.js';
import { type FolderFilter, splitGlob, walkGlob } from '../files/glob.js';
import { compileGlob } from '../files/glob-steps.js';
import { isFile } from '../files/probe.js';
import { expandTokens } from '../files/text/expand-tokens.js';
import { expandHome } from '../files/user-folders.js';
import type { Table } from '../files/values.js';
import { allConfig, configLookup, withSlashes } from './config/config-tokens.js';
import { readConfig } from './config/read-config.js';
import { overrideFacts } from './override-facts.js';
import type { Resolution } from './resolve-skill.js';

const MAX_FOLDERS = 100;

function spotFile(root: string, target: string): boolean {
  if (!target.includes('*')) return isFile(path.resolve(root, target));
  let folders = 0;
  const shortLook: FolderFilter = {
    open: () => shortLook,
    enter: (name) =>
      name.startsWith('.') || name === 'node_modules' || ++folders > MAX_FOLDERS ? undefined : shortLook,
  };
  const { base, pattern } = splitGlob(target, root);
  const leaveToFullSearch = () => () => false;
  return !walkGlob(base, compileGlob(pattern, leaveToFullSearch), shortLook).next().done;
}

/**
 * Whether a short look finds a file for each fact of the overrides. It spares `resolve` from loading the full command line,
 * which takes longer than all its other work. A no means only that the full search has to decide.
 */
export function spotFacts(resolution: Resolution): boolean {
  const root = resolution.projectRoot ?? process.cwd();
  let config: Table | undefined;
  function lookup(name: string): string | undefined {
    if (name === 'project-root') return withSlashes(root);
    if (name === 'skill-root') return withSlashes(resolution.folder);
    config ??= allConfig(readConfig(root, ignoreWarnings, resolution.packages).values);
    return configLookup(root, config)(name);
  }
  try {
    return overrideFacts(resolution).every(({ pattern }) => spotFile(root, expandHome(expandTokens(pattern, lookup))));
  } catch (error) {
    if (error instanceof BmadError || systemCode(error)) return false;
    throw error;
  }
}
