import path from 'node:path';
import glob from 'fast-glob';
import type { Warn } from '../files/errors.js';
import { expandTokens } from '../files/expand-tokens.js';
import { compareText, isInside } from '../files/paths.js';
import { isFile, isFolder, realPath } from '../files/probe.js';

export interface Search {
  /** The project folder. Relative globs start here. */
  root: string;
  /** The value of a `{token}`, such as `planning_artifacts`. */
  lookup(name: string): string | undefined;
  /** Values for `{{variables}}`. They win over `lookup`. */
  vars?: ReadonlyMap<string, string>;
  warn: Warn;
}

const PLACEHOLDER = /\{\{\s*([\w.-]+)\s*\}\}|\{([\w.-]+)\}/g;

function valueFor(name: string, { root, lookup, vars }: Search): string | undefined {
  const find = (key: string) => (key === 'project-root' ? root : (vars?.get(key) ?? lookup(key)));
  return find(name) === undefined ? undefined : expandTokens(`{${name}}`, find);
}

const namesIn = (pattern: string): string[] =>
  [...pattern.matchAll(PLACEHOLDER)].map(([, variable, token]) => variable ?? token ?? '');

export function missingNames(pattern: string, search: Search): string[] {
  return namesIn(pattern).filter((name) => valueFor(name, search) === undefined);
}

/** `epic-2` before `epic-10`, the same in every locale. */
function compareNaturally(a: string, b: string): number {
  const key = (text: string) => text.toLowerCase().replace(/\d+/g, (digits) => digits.padStart(20, '0'));
  return compareText(key(a), key(b)) || compareText(a, b);
}

/** A value is always a name, never a glob, so the folders before the first wildcard stay out of the pattern. */
function splitGlob(pattern: string, search: Search): { base: string; rest: string } {
  const parts = pattern.replaceAll('\\', '/').split('/');
  const isWild = (part: string) =>
    /[*?[{]|[@+!]\(/.test(part.replace(PLACEHOLDER, '')) || missingNames(part, search).length > 0;
  const firstWild = parts.findIndex(isWild);
  const fixed = parts.splice(0, firstWild === -1 ? parts.length - 1 : firstWild);
  const fill = (part: string, quote: (value: string) => string) =>
    part.replace(PLACEHOLDER, (_, variable, token) => {
      const value = valueFor(variable ?? token, search);
      return value === undefined ? '*' : quote(value);
    });
  return {
    base: path.resolve(search.root, ...fixed.map((part) => fill(part || '/', String))),
    rest: fill(parts.join('/'), (value) => value && glob.posix.escapePath(value)),
  };
}

/** The project, and a folder that the configuration names: a team may keep its documents elsewhere. */
export function mayRead(file: string, pattern: string, search: Search): boolean {
  const configured = namesIn(pattern).flatMap((name) => valueFor(name, { ...search, vars: undefined }) ?? []);
  const real = realPath(file);
  if (['.', ...configured].some((folder) => isInside(realPath(path.resolve(search.root, folder)), real))) return true;
  search.warn({
    code: 'outside-project',
    file,
    message: 'this input is outside the project, so it was left out',
    hint: 'Move it into the project, or name its folder in the configuration and start the glob with that key.',
  });
  return false;
}

/** The files that a glob matches in any letter case, in natural order. A name with no value matches anything. */
export function matchFiles(pattern: string, search: Search): string[] {
  const { base, rest } = splitGlob(pattern, search);
  if (!rest || !isFolder(base)) return [];
  // `epic-{{n}}*.md` with 1 must not pick epic 10.
  const numbers = namesIn(pattern)
    .map((name) => search.vars?.get(name) ?? '')
    .filter((value) => /^\d+$/.test(value) && rest.includes(value))
    .map((value) => new RegExp(`(?<!\\d)0*${value}(?!\\d)`));
  const ignore = ['**/node_modules/**'];
  return glob
    .sync(rest, { cwd: base, caseSensitiveMatch: false, onlyFiles: false, followSymbolicLinks: false, ignore })
    .filter((file) => numbers.every((number) => number.test(file)))
    .sort(compareNaturally)
    .map((file) => path.resolve(base, file))
    .filter((file) => isFile(file) && mayRead(file, pattern, search));
}
