import path from 'node:path';
import { globFiles, splitGlob } from '../files/glob.js';
import { isInside } from '../files/paths.js';
import { isFile, realPath } from '../files/probe.js';
import { expandTokens } from '../files/text/expand-tokens.js';
import { expandHome } from '../files/user-folders.js';
import type { Table } from '../files/values.js';
import { findInstalledSkill } from '../project/installed-skills.js';
import { searchFilter } from '../project/search-filter.js';
import { allConfig, configLookup, configuredPath, type Lookup, withSlashes } from './config/config-tokens.js';
import type { SkillLocation } from './locate-skill.js';

export interface FactMatches {
  /** The path or glob with its tokens expanded. */
  target: string;
  /** Absolute and sorted. */
  files: string[];
  /** Whether something was left out because it lies outside the project. */
  outside: boolean;
}

export interface FactFinder {
  root: string;
  /** The code of the skill's module, if bmad installed it. */
  module?: string;
  /** The value of a `{token}` for this skill. */
  lookup: Lookup;
  /** Only a fact from a `personal` layer may reach outside the project. Each answer is remembered. */
  find(pattern: string, personal: boolean): FactMatches;
}

function outputFolders(root: string, config: Table): string[] {
  const isFolderKey = (key: string) => key === 'output_folder' || /^\{[\w-]+\}\//.test(String(config.get(key)));
  return [...config.keys()].filter(isFolderKey).flatMap((key) => configuredPath(root, config, key) ?? []);
}

/** Finds the files of one skill's `file:` facts. `configValues` is the whole merged configuration. */
export function createFactFinder({ name, folder, projectRoot }: SkillLocation, configValues: Table): FactFinder {
  const root = projectRoot ?? process.cwd();
  const module = findInstalledSkill(projectRoot, name)?.module;
  const config = allConfig(configValues, module).set('skill-root', withSlashes(folder)).set('skill-name', name);
  const lookup = configLookup(root, config);
  const homes = [root, folder].map(realPath);
  const found = new Map<string, FactMatches>();

  function search(target: string, personal: boolean): FactMatches {
    const mayRead = (file: string) => personal || homes.some((home) => isInside(home, realPath(file)));
    const literal = path.resolve(root, target);
    let matches = [literal];
    if (!target) matches = [];
    else if (target.includes('*') || !isFile(literal)) {
      const { base, pattern } = splitGlob(target, root);
      if (!mayRead(base)) return { target, files: [], outside: true };
      matches = globFiles(base, [pattern], searchFilter(base, root, outputFolders(root, config)));
    }
    const files = matches.filter(mayRead);
    return { target, files, outside: files.length < matches.length };
  }

  function find(pattern: string, personal: boolean): FactMatches {
    const target = withSlashes(expandHome(expandTokens(pattern.replaceAll('\\', '/'), lookup)));
    const key = `${personal} ${target}`;
    const matches = found.get(key) ?? search(target, personal);
    found.set(key, matches);
    return matches;
  }

  return { root, module, lookup, find };
}
