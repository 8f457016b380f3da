import path from 'node:path';
import { methodFiles } from '../../catalog/method-names.js';
import type { Warn } from '../../files/errors.js';
import { globFiles } from '../../files/glob.js';
import { escapeGlob, hasWildcard } from '../../files/glob-text.js';
import { isInside, relativePath } from '../../files/paths.js';
import { isFolder, realPath } from '../../files/probe.js';
import { expandTokens } from '../../files/text/expand-tokens.js';
import { searchFilter } from '../../project/search-filter.js';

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

/** A value is always a name, never a glob, so the folders before the first wildcard stay out of the pattern. */
function fillGlob(pattern: string, search: Search): { base: string; rest: string } {
  const parts = pattern.replaceAll('\\', '/').split('/');
  const isWild = (part: string) =>
    /[{}]/.test(part.replace(PLACEHOLDER, '')) ||
    hasWildcard(part.replace(PLACEHOLDER, '')) ||
    missingNames(part, search).length > 0;
  const firstWild = parts.findIndex(isWild);
  const fixed = parts.splice(0, firstWild === -1 ? parts.length - 1 : firstWild);
  const fill = (part: string, quote: (value: string) => string) =>
    part.replace(PLACEHOLDER, (_, variable, token) => {
      const value = valueFor(variable ?? token, search);
      return value === undefined ? '*' : quote(value);
    });
  return {
    base: path.resolve(search.root, ...fixed.map((part) => fill(part || '/', String))),
    rest: fill(parts.join('/'), escapeGlob),
  };
}

function configuredFolders(pattern: string, search: Search): string[] {
  const values = namesIn(pattern).flatMap((name) => valueFor(name, { ...search, vars: undefined }) ?? []);
  return values.map((folder) => path.resolve(search.root, folder));
}

/** The project, and a folder that the configuration names: a team may keep its documents elsewhere. */
export function mayRead(file: string, pattern: string, search: Search): boolean {
  const real = realPath(file);
  if ([search.root, ...configuredFolders(pattern, search)].some((folder) => isInside(realPath(folder), real)))
    return true;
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
  const { base, rest } = fillGlob(pattern, search);
  if (!rest || !isFolder(base)) return [];
  // `epic-{{n}}*.md` with 1 must not pick epic 10.
  const numbers = namesIn(pattern)
    .map((name) => search.vars?.get(name) ?? '')
    .filter((value) => /^\d+$/.test(value) && rest.includes(value))
    .map((value) => new RegExp(`(?<!\\d)0*${value}(?!\\d)`));
  const filter = searchFilter(base, search.root, configuredFolders(`{output_folder}/${pattern}`, search));
  return globFiles(base, [rest], filter)
    .filter((file) => numbers.every((number) => number.test(relativePath(base, file))))
    .filter((file) => mayRead(file, pattern, search));
}

/** What bmad-method wrote in place of the document that a glob such as `{planning_artifacts}/prd.md` names. */
export function matchMethodFiles(pattern: string, search: Search): string[] {
  const [, key = '', name = ''] = /^\{(\w+_artifacts)\}\/(.+)$/.exec(pattern) ?? [];
  const folder = key && valueFor(key, search);
  const files = folder ? methodFiles(path.resolve(search.root, folder), name) : [];
  return files.filter((file) => mayRead(file, pattern, search));
}
