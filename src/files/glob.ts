import { type Dirent, readdirSync } from 'node:fs';
import path from 'node:path';
import { BmadError, tolerating } from './errors.js';
import { ANY_DEPTH, escapePlainSigns, hasWildcard, unescapeGlob } from './glob-text.js';
import { compareNaturally } from './paths.js';
import { isFolder, statIfPresent } from './probe.js';
import { groupBy } from './values.js';

const library = () => require('fast-glob') as typeof import('fast-glob');

/** Decides which of the folders that a wildcard matches are searched. A folder that the glob names always is. */
export interface FolderFilter {
  /** Called once the folder is listed. Gives the filter for its entries. */
  open(entries: readonly Dirent[]): FolderFilter;
  /** The filter for a subfolder, or nothing if it is skipped. */
  enter(name: string, isNamed: boolean): FolderFilter | undefined;
  /** The folder is only on the way to another, so its own files do not match. */
  hidesFiles?: boolean;
  /** The folder is searched even if it is a repository of its own. */
  isWanted?: boolean;
}

export const NEVER_SEARCHED = ['node_modules', '.git'];

/** Skips only what no glob means to search, and what lies more than `depth` levels down. */
export function plainFilter(depth = Infinity): FolderFilter {
  const filter: FolderFilter = {
    open: () => filter,
    enter: (name, isNamed) =>
      isNamed || (depth > 1 && !NEVER_SEARCHED.includes(name)) ? plainFilter(depth - 1) : undefined,
  };
  return filter;
}

/** A glob with no choice in braces left, split at its slashes. */
type Parts = string[];

/** Two stars cross folders only if they stand alone. */
const partsOf = (glob: string): Parts =>
  glob
    .split('/')
    .filter((part) => part && part !== '.')
    .map((part) => (part === ANY_DEPTH ? part : part.replace(/(?<!\\)\*+/g, '*')));

function expand(pattern: string): Parts[] {
  try {
    const tasks = library().generateTasks(pattern.split('/').map(escapePlainSigns).join('/'));
    return tasks.flatMap(({ positive }) => positive.map(partsOf));
  } catch (cause) {
    const hint = 'Use * in place of a long range or list in braces.';
    throw new BmadError({ code: 'bad-glob', message: `the glob "${pattern}" cannot be used`, hint }, { cause });
  }
}

/** How many folders down a glob leads before its first `**`. */
const fixedDepth = (parts: Parts): number => (parts.includes(ANY_DEPTH) ? parts.indexOf(ANY_DEPTH) : parts.length);

/** Whether a glob spells out the folder `name` at `depth`. After a `**`, that is at any depth, if `mayFloat`. */
function spellsOut(parts: Parts, name: string, depth: number, mayFloat: boolean): boolean {
  const fixed = fixedDepth(parts);
  const candidates = depth <= fixed ? parts.slice(depth - 1, depth) : mayFloat ? parts.slice(fixed) : [];
  return candidates.some((part) => !hasWildcard(part) && unescapeGlob(part).toLowerCase() === name.toLowerCase());
}

interface Visit {
  filter: FolderFilter;
  depth: number;
  /** Below a link, `**` leads to no further link, or a loop would never end. */
  isBelowLink: boolean;
  links: Set<string>;
}

/** The folders below `base` as the library is to see them: one that is not to be searched is empty. */
function prunedFolders(base: string, globs: Parts[], rootFilter: FolderFilter, showsHidden: boolean) {
  const visits = new Map<string, Visit>();
  const folderParts = globs.map((parts) => (parts.at(-1) === ANY_DEPTH ? parts : parts.slice(0, -1)));

  function enter(folder: string): (Omit<Visit, 'links'> & { isLedTo: boolean }) | undefined {
    if (folder === base) return { filter: rootFilter, depth: 0, isBelowLink: false, isLedTo: true };
    const [parent, name] = [visits.get(path.dirname(folder)), path.basename(folder)];
    if (!parent) return undefined;
    const [depth, isLink] = [parent.depth + 1, parent.links.has(name)];
    const isNamed = folderParts.some((parts) => spellsOut(parts, name, depth, !(isLink && parent.isBelowLink)));
    const filter = isLink && !isNamed ? undefined : parent.filter.enter(name, isNamed);
    const isLedTo = isNamed || folderParts.some((parts) => depth <= fixedDepth(parts));
    return filter && { filter, depth, isBelowLink: isLink || parent.isBelowLink, isLedTo };
  }

  return (given: string): Dirent[] => {
    const folder = path.resolve(given);
    const visit = enter(folder);
    // A folder that is gone or may not be read holds no match.
    const entries = visit && tolerating(() => readdirSync(folder, { withFileTypes: true }));
    if (!entries) return [];
    const filter = visit.filter.open(entries);
    // A worktree, a submodule or a clone is another project, whose files `**` must not take for this one's.
    if (!visit.isLedTo && !filter.isWanted && entries.some(({ name }) => name === '.git')) return [];
    const links = new Set(entries.filter((entry) => entry.isSymbolicLink()).map(({ name }) => name));
    visits.set(folder, { ...visit, filter, links });
    const followed = (entry: Dirent) => {
      const target = links.has(entry.name) && tolerating(() => statIfPresent(path.join(folder, entry.name)));
      return target ? (Object.assign(target, { name: entry.name }) as unknown as Dirent) : entry;
    };
    const showsFile = (name: string) => !filter.hidesFiles && (showsHidden || !name.startsWith('.'));
    return entries.map(followed).filter((entry) => entry.isDirectory() || showsFile(entry.name));
  };
}

/** Matches nothing, but makes the library start at the base. It would take `Docs/` in `Docs/*.md` letter for letter. */
const FROM_THE_BASE = '[.]';

/** The one glob matcher: the files below `base` that match in any letter case, absolute and in natural order. */
export function globFiles(base: string, patterns: readonly string[], filter = plainFilter()): string[] {
  if (!patterns.length || !isFolder(base)) return [];
  const globs = patterns.flatMap(expand).filter((parts) => parts.length);
  // Hidden folders such as `.github` hold documents. Hidden files, such as `.DS_Store`, have to be asked for.
  const found = [...groupBy(globs, (parts) => /^\\?\./.test(parts.at(-1) ?? ''))].flatMap(([showsHidden, some]) =>
    library().sync([FROM_THE_BASE, ...some.map((parts) => parts.join('/'))], {
      cwd: base,
      dot: true,
      caseSensitiveMatch: false,
      fs: { readdirSync: prunedFolders(path.resolve(base), some, filter, showsHidden) } as object,
    }),
  );
  return [...new Set(found)].sort(compareNaturally).map((file) => path.join(base, file));
}

/**
 * Where a glob starts. The part that exists on disk is taken literally, so a project in `work (old) [2]/` is not read
 * as a glob. A folder stands for all that is in it.
 */
export function splitGlob(target: string, root: string): { base: string; pattern: string } {
  const parts = target.split('/');
  for (let count = parts.length; ; count--) {
    const literal = parts.slice(0, count);
    if (literal.some((part) => part.includes('*'))) continue;
    const base = path.resolve(root, count ? `${literal.join('/')}/` : '.');
    if (!count || isFolder(base)) return { base, pattern: parts.slice(count).join('/') || ANY_DEPTH };
  }
}
