import { type Dirent, readdirSync } from 'node:fs';
import path from 'node:path';
import glob from 'fast-glob';
import { allConfig, configLookup, configuredPath, type Lookup, withSlashes } from '../config/config-tokens.js';
import { expandTokens } from '../files/expand-tokens.js';
import { type IgnoreRules, ignoresFolder, rulesAbove, rulesInside, withOwnRules } from '../files/git-ignores.js';
import { ancestors, compareText, isInside } from '../files/paths.js';
import { isFile, isFolder, realPath } from '../files/probe.js';
import { expandHome } from '../files/user-folders.js';
import type { Table } from '../files/values.js';
import { findInstalledSkill, listInstalledSkills } from '../project/installed-skills.js';
import type { SkillLocation } from './locate-skill.js';

const NEVER_SEARCHED = ['node_modules', '.git'];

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

interface Scope {
  root: string;
  /** Names, not folders, because each tool has its own copy of a skill. */
  skills: Set<string>;
  outputs: string[];
}

function scopeOf(root: string, config: Table): Scope {
  const skills = [...listInstalledSkills(root).values()];
  const isFolderKey = (key: string) => key === 'output_folder' || /^\{[\w-]+\}\//.test(String(config.get(key)));
  const outputs = [...config.keys()].filter(isFolderKey).flatMap((key) => configuredPath(root, config, key) ?? []);
  return { root, skills: new Set(skills.map(({ name }) => name)), outputs: outputs.filter((one) => one !== root) };
}

/** The folders of an output tree are all searched; an ignored folder is entered only on the way to one. */
type Visit = IgnoreRules | 'output' | 'passage';

/**
 * A `readdirSync` for the globber that hides the folders to skip, and the files whose name cannot match. Matching
 * each name of a large repository against the glob would cost several times more than reading its folders.
 */
function prunedReader(base: string, pattern: string, { root, skills, outputs }: Scope) {
  const ending = /[\w.-]*$/.exec(pattern)?.[0] ?? '';
  const named = pattern.split('/');
  const passages = new Set(outputs.flatMap((folder) => ancestors(folder)));
  const inOutput = outputs.some((folder) => isInside(folder, base));
  const visits = new Map<string, Visit>([[base, inOutput ? 'output' : rulesAbove(base, root)]]);

  function visitOf(parent: Visit, name: string, folder: string): Visit | undefined {
    if (outputs.includes(folder)) return 'output';
    const isSkill = skills.has(name) && isFile(path.join(folder, 'SKILL.md'));
    const skipped =
      parent === 'passage' ||
      NEVER_SEARCHED.includes(name) ||
      isSkill ||
      (parent !== 'output' && ignoresFolder(parent, name));
    if (!skipped) return parent === 'output' ? parent : rulesInside(parent, name);
    if (named.includes(name)) return [];
    return passages.has(folder) ? 'passage' : undefined;
  }

  return (given: string): Dirent[] => {
    const folder = path.resolve(given);
    const entries = readdirSync(folder, { withFileTypes: true });
    let visit = visits.get(folder) ?? [];
    if (typeof visit !== 'string' && entries.some(({ name }) => name === '.gitignore')) {
      visit = withOwnRules(visit, folder);
    }
    return entries.filter((entry) => {
      if (!entry.isDirectory()) return visit !== 'passage' && entry.name.endsWith(ending);
      const child = path.join(folder, entry.name);
      const inside = visitOf(visit, entry.name, child);
      if (inside) visits.set(child, inside);
      return inside !== undefined;
    });
  };
}

/** The part that exists on disk is taken literally, so a project in `work (old) [2]/` is not read as a glob. */
function splitTarget(target: string, root: string): { base: string; pattern: string } {
  const parts = target.split('/');
  for (let count = parts.length; ; count--) {
    const literal = parts.slice(0, count);
    if (literal.some((part) => part.includes('*'))) continue;
    const base = path.resolve(root, count ? `${literal.join('/')}/` : '.');
    if (!count || isFolder(base)) return { base, pattern: parts.slice(count).join('/') || '**' };
  }
}

function globFiles(base: string, pattern: string, scope: Scope): string[] {
  const fs = { readdirSync: prunedReader(base, pattern, scope) } as unknown as glob.FileSystemAdapter;
  const options = { cwd: base, fs, dot: true, onlyFiles: false, followSymbolicLinks: false, suppressErrors: true };
  return glob
    .sync(pattern, options)
    .sort(compareText)
    .map((file) => path.resolve(base, file))
    .filter(isFile);
}

/** Finds the files of one skill's `file:` facts. `configValues` is the whole merged configuration. */
export function createFactFinder({ name, folder, projectRoot }: SkillLocation, configValues: Table): FactFinder {
  const root = projectRoot ?? process.cwd();
  const module = findInstalledSkill(projectRoot, name)?.module;
  const config = allConfig(configValues, module).set('skill-root', withSlashes(folder)).set('skill-name', name);
  const lookup = configLookup(root, config);
  const homes = [root, folder].map(realPath);
  const found = new Map<string, FactMatches>();
  let scope: Scope | undefined;

  function search(target: string, personal: boolean): FactMatches {
    const mayRead = (file: string) => personal || homes.some((home) => isInside(home, realPath(file)));
    const literal = path.resolve(root, target);
    let matches = [literal];
    if (!target) matches = [];
    else if (target.includes('*') || !isFile(literal)) {
      const { base, pattern } = splitTarget(target, root);
      if (!mayRead(base)) return { target, files: [], outside: true };
      scope ??= scopeOf(root, config);
      matches = globFiles(base, pattern, scope);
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
