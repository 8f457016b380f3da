import path from 'node:path';
import { askGit } from '../files/git/run-git.js';
import { ancestors } from '../files/paths.js';
import { statIfPresent } from '../files/probe.js';

/** Tells whether git ignores a file or a folder of a local source. `folder` is the real path of its parent, and `hasGit` whether that holds a `.git`. */
export type IsIgnored = (folder: string, hasGit: boolean, name: string) => boolean;

/** A repository's own settings can name a program for git to run, and nothing in a source is ever run. */
const LIST_IGNORED = ['-c', 'core.fsmonitor=false', 'ls-files', '-z', '--others', '--ignored', '--exclude-standard'];

/** For a repository that git cannot be asked about, because git is absent or distrusts its owner. */
const USUALLY_IGNORED = ['.env', '.env.local', '.venv'];

/**
 * Asks git, once for each repository in the source, so a file that is tracked despite a pattern is not ignored. Of an
 * ignored folder git names only the folder, so what lies in one, such as a package in node_modules, is not ignored.
 */
export function ignoredIn(sourceRoot: string): IsIgnored {
  const hasRepository = (folder: string) => statIfPresent(path.join(folder, '.git')) !== undefined;
  const lists = new Map<string, Set<string> | 'unknown'>();

  function ask(folder: string): Set<string> | 'unknown' {
    const output = ancestors(folder).some(hasRepository) ? askGit(folder, [...LIST_IGNORED, '--directory']) : '';
    if (output === undefined) return 'unknown';
    const names = output.split('\0').filter(Boolean);
    return new Set(names.map((name) => path.resolve(folder, name).normalize()));
  }

  function listFor(folder: string, hasGit?: boolean): Set<string> | 'unknown' {
    const isTop = () => folder === sourceRoot || folder === path.dirname(folder) || (hasGit ?? hasRepository(folder));
    const list = lists.get(folder) ?? (isTop() ? ask(folder) : listFor(path.dirname(folder)));
    lists.set(folder, list);
    return list;
  }

  return (folder, hasGit, name) => {
    const list = listFor(folder, hasGit);
    if (list === 'unknown') return USUALLY_IGNORED.includes(name);
    return list.size > 0 && list.has((folder + path.sep + name).normalize());
  };
}
