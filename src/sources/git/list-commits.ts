import path from 'node:path';
import { hostAndPath } from '../address.js';
import { withScratchFolder } from '../cache.js';
import { type FetchOptions, UnreachableError } from '../fetching.js';
import type { CommitRange } from '../source.js';
import { ScratchRepository } from './scratch-repository.js';

const COMPARE_PAGES: Record<string, (from: string, to: string) => string> = {
  'github.com': (from, to) => `compare/${from}...${to}`,
  'codeberg.org': (from, to) => `compare/${from}...${to}`,
  'gitlab.com': (from, to) => `-/compare/${from}...${to}`,
  'bitbucket.org': (from, to) => `branches/compare/${to}%0D${from}`,
};

/** The page that shows what lies between two commits, if the host is known. It is safe to write as a link. */
export function comparePage(url: string, from: string, to: string): string | undefined {
  const repository = hostAndPath(url).replace(/\.git$/, '');
  const page = Object.entries(COMPARE_PAGES).find(([host]) => repository.startsWith(`${host}/`))?.[1];
  return page && /^[\w./-]+$/.test(repository + from + to) ? `https://${repository}/${page(from, to)}` : undefined;
}

/** The subjects of the commits in a range that changed its folders, the newest first. Nothing if they cannot be had. */
export function listSubjects(url: string, range: CommitRange, options: FetchOptions): Promise<string[] | undefined> {
  const list = (scratch: string) =>
    ScratchRepository.during(
      path.join(scratch, 'git'),
      { url, isSha256: range.to.length === 64 },
      options,
      (repository) => repository.fetchSubjects(range),
    );
  return options.once(`commits ${url} ${JSON.stringify(range)}`, () =>
    withScratchFolder(list).catch((error) => {
      if (error instanceof UnreachableError) return undefined;
      throw error;
    }),
  );
}
