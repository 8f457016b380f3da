import path from 'node:path';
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

function compilePatterns(text: string): Patterns {
  // Without allowRelativePaths, a folder called "..." is an error.
  const patterns = ignoreMatcher({ allowRelativePaths: true }).add(text);
  return (folder) => {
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
