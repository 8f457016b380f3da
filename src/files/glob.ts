import { type Dirent, readdirSync } from 'node:fs';
import path from 'node:path';
import { systemCode } from './errors.js';
import { ANY_DEPTH, compileGlob, type GlobStep } from './glob-steps.js';
import { compareNaturally, entryPath } from './paths.js';
import { isFile, isFolder } from './probe.js';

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

function entriesOf(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch (error) {
    // A folder that is gone or may not be read holds no match.
    if (systemCode(error)) return [];
    throw error;
  }
}

/** `**` may match no folder at all, so the step after it applies as well. */
const withFollowers = (steps: GlobStep[]): GlobStep[] => [
  ...new Set(steps.flatMap((step) => (step.kind === ANY_DEPTH && step.next ? [step, step.next] : step))),
];

interface Visit {
  folder: string;
  filter: FolderFilter;
  /** The steps that a folder name led to. */
  matched: GlobStep[];
  /** The `**` steps that pass through this folder. */
  passing: GlobStep[];
}

function subfolderVisit(parent: string, entry: Dirent, steps: GlobStep[], filter: FolderFilter): Visit | undefined {
  const hits = steps.filter((step) => step.kind !== ANY_DEPTH && step.next && step.matches(entry.name));
  const passing = steps.filter(({ kind }) => kind === ANY_DEPTH);
  const named = hits.filter(({ kind }) => kind === 'name');
  const following = (some: GlobStep[]) => some.flatMap(({ next }) => next ?? []);
  if (!hits.length && !passing.length) return undefined;
  const folder = entryPath(parent, entry.name);
  const inside = entry.isDirectory() ? filter.enter(entry.name, false) : undefined;
  if (inside && !inside.hidesFiles) return { folder, filter: inside, matched: following(hits), passing };
  // A skipped folder, or a link to a folder, is entered only by its name.
  const asNamed = named.length && isFolder(folder) ? filter.enter(entry.name, true) : undefined;
  if (asNamed) return { folder, filter: asNamed, matched: following(named), passing: [] };
  return inside && { folder, filter: inside, matched: following(hits), passing };
}

/** The matches as they are found, nearest first, so that a caller may stop early. */
export function* walkGlob(base: string, first: GlobStep[], filter = plainFilter()): Generator<string> {
  const visits: Visit[] = [{ folder: base, filter, matched: first, passing: [] }];
  for (const visit of visits) {
    const entries = entriesOf(visit.folder);
    const opened = visit.filter.open(entries);
    // A worktree, a submodule or a clone is another project, whose files `**` must not take for this one's.
    const isOtherProject = !opened.isWanted && entries.some(({ name }) => name === '.git');
    const steps = withFollowers(isOtherProject ? visit.matched : [...visit.matched, ...visit.passing]);
    const last = opened.hidesFiles ? [] : steps.filter(({ next }) => !next);
    for (const entry of entries) {
      const below = entry.isFile() ? undefined : subfolderVisit(visit.folder, entry, steps, opened);
      if (below) visits.push(below);
      if (entry.isDirectory() || !last.some((step) => step.matches(entry.name))) continue;
      const file = path.join(visit.folder, entry.name);
      if (entry.isFile() || isFile(file)) yield file;
    }
  }
}

/** Nearly every glob has only stars, so this library is started only for one that has more. */
function compileRich(part: string): (name: string) => boolean {
  const picomatch = require('picomatch') as (glob: string, options: object) => (name: string) => boolean;
  return picomatch(part, { nocase: true, dot: true, nonegate: true, nobrace: true, posix: true, windows: false });
}

/** The one glob matcher: the files below `base` that match in any letter case, absolute and in natural order. */
export function globFiles(base: string, patterns: readonly string[], filter?: FolderFilter): string[] {
  const withSlashes = (file: string) => file.replaceAll(path.sep, '/');
  const first = patterns.flatMap((pattern) => compileGlob(pattern, compileRich));
  return [...walkGlob(base, first, filter)].sort((a, b) => compareNaturally(withSlashes(a), withSlashes(b)));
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
