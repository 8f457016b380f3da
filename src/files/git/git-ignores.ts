import path from 'node:path';
import type { Ignore } from 'ignore';
import { ignoreWarnings } from '../errors.js';
import { ancestors, relativePath } from '../paths.js';
import { isFile, statIfPresent } from '../probe.js';
import { readText } from '../read-text.js';
import { userFolder } from '../user-folders.js';
import { ignoreMatcher } from './ignore-matcher.js';

/** The ignore files in force in one folder, nearest first. `prefix` leads from each file's folder to that one. */
export type IgnoreRules = readonly { prefix: string; patterns: Patterns }[];

/** What one ignore file says of a folder, whose path ends in a slash: whether it is ignored, or nothing. */
type Patterns = (folder: string) => boolean | undefined;

/** The text that a name must start and end with to match the line. Both are empty for a line too odd to tell. */
function outline(line: string): { start: string; end: string } {
  const last =
    line.includes('\\') || line.includes('[')
      ? '*'
      : line
          .trimEnd()
          .replace(/^!|\/+$/g, '')
          .toLowerCase();
  const pieces = last
    .slice(last.lastIndexOf('/') + 1)
    .replaceAll('?', '*')
    .split('*');
  return { start: pieces[0] ?? '', end: pieces.at(-1) ?? '' };
}

/** A line such as `dist`, `.venv/` or `/build`. */
const PLAIN_NAME = /^\/?[\w.-]+\/?$/;

function namesFolder(line: string, names: string[]): boolean {
  const name = line.replaceAll('/', '').toLowerCase();
  return line.startsWith('/') ? names[0] === name : names.includes(name);
}

/** Compiling a line is slow, and few lines are about any one name. So only those that could match it are compiled. */
export function compilePatterns(text: string): Patterns {
  const lines = text
    .split('\n')
    .filter((line) => line.trim() && !line.startsWith('#'))
    .map((line) => ({ line, ...outline(line) }));
  const nearByName = new Map<string, number[]>();
  function linesNear(name: string): number[] {
    const near =
      nearByName.get(name) ??
      lines.flatMap(({ start, end }, index) => (name.startsWith(start) && name.endsWith(end) ? index : []));
    nearByName.set(name, near);
    return near;
  }
  const compiled = new Map<string, Ignore>();
  return (folder) => {
    // A folder is also ignored through the folders above it, so their names count too.
    const names = folder.slice(0, -1).toLowerCase().split('/');
    const near = [...new Set(names.flatMap(linesNear))].sort((a, b) => a - b).map((index) => lines[index]?.line ?? '');
    if (near.every((line) => PLAIN_NAME.test(line))) return near.some((line) => namesFolder(line, names)) || undefined;
    const key = near.join('\n');
    // Without allowRelativePaths, a folder called "..." is an error.
    const patterns = compiled.get(key) ?? ignoreMatcher({ allowRelativePaths: true }).add(near);
    compiled.set(key, patterns);
    const { ignored, unignored } = patterns.test(folder);
    return ignored || unignored ? ignored : undefined;
  };
}

function readRules(file: string, prefix = ''): IgnoreRules {
  return isFile(file) ? [{ prefix, patterns: compilePatterns(readText(file, ignoreWarnings)) }] : [];
}

/** What `folder`'s own .gitignore adds to the rules from above it. */
export function withOwnRules(rules: IgnoreRules, folder: string): IgnoreRules {
  return [...readRules(path.join(folder, '.gitignore')), ...rules];
}

/** The same rules, as seen from a subfolder. */
export function rulesInside(rules: IgnoreRules, name: string): IgnoreRules {
  return rules.map(({ prefix, patterns }) => ({ prefix: `${prefix}${name}/`, patterns }));
}

export function ignoresFolder(rules: IgnoreRules, name: string): boolean {
  for (const { prefix, patterns } of rules) {
    const isIgnored = patterns(`${prefix}${name}/`);
    if (isIgnored !== undefined) return isIgnored;
  }
  return false;
}

/**
 * The rules that reach `folder` from above. They are read from the files, so a project behaves the same without git.
 * Rules that would ignore `folder` itself are left out: whoever names a folder wants it searched.
 */
export function rulesAbove(folder: string, projectRoot: string): IgnoreRules {
  const above = ancestors(folder);
  const top = above.find((candidate) => statIfPresent(path.join(candidate, '.git'))) ?? projectRoot;
  if (!above.includes(top)) return [];
  const from = (start: string) => (start === folder ? '' : `${relativePath(start, folder)}/`);
  return [
    ...above.slice(1, above.indexOf(top) + 1).flatMap((one) => readRules(path.join(one, '.gitignore'), from(one))),
    ...readRules(path.join(top, '.git', 'info', 'exclude'), from(top)),
    ...readRules(path.join(userFolder('config'), '..', 'git', 'ignore'), from(top)),
  ].filter(({ prefix, patterns }) => !prefix || !patterns(prefix));
}
