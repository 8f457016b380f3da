import { spawnSync } from 'node:child_process';
import path from 'node:path';
import { withScratchFolder } from '../cache.js';
import { type FetchOptions, UnreachableError } from '../fetching.js';
import type { History } from '../source.js';
import { ScratchRepository } from './scratch-repository.js';

/** How far back to look, so that a skill in a huge repository does not cost its whole past. */
const DEPTH = 2000;

function historyIn(repository: string, tip: string): History {
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('GIT_')));
  const git = (args: string[], input = ''): Buffer =>
    spawnSync('git', [`--git-dir=${repository}`, ...args], { env, input, maxBuffer: Infinity, windowsHide: true })
      .stdout;
  const log = (options: string[], pathspecs: string[]) =>
    git(['log', '--first-parent', '--no-show-signature', ...options, tip, '--', ...pathspecs]).toString();
  const asLines = (items: string[]) => items.map((item) => `${item}\n`).join('');

  return {
    skillFolders() {
      const files = log(['-z', '--format=', '--name-only', '--no-renames', '-m'], [':(glob)**/SKILL.md']).split('\0');
      return [...new Set(files)]
        .filter((file) => /^[^\n]+$/.test(file))
        .map((file) => file.replace(/\/?SKILL\.md$/, ''));
    },
    changesOf(folders) {
      const pathspecs = folders.includes('') ? [] : folders.map((folder) => `:(literal)${folder}`);
      const commits = [...new Set([tip, ...log(['--format=%H'], pathspecs).split('\n').filter(Boolean)])];
      const asked = commits.flatMap((commit) => folders.map((folder) => `${commit}:${folder}`));
      const answers = git(['cat-file', '--batch-check'], asLines(asked)).toString().split('\n');
      return commits.map((commit, row) => ({
        commit,
        trees: new Map(
          folders.flatMap((folder, column) => {
            const tree = /^([0-9a-f]+) tree \d+$/.exec(answers[row * folders.length + column] ?? '')?.[1];
            return tree ? [[folder, tree]] : [];
          }),
        ),
      }));
    },
    readTree(tree) {
      const entries = [
        ...git(['ls-tree', '-rz', tree])
          .toString()
          .matchAll(/100\d+ blob (\w+)\t([^\0]+)\0/g),
      ];
      const output = git(['cat-file', '--batch'], asLines(entries.map(([, id]) => id as string)));
      const files = new Map<string, Buffer>();
      let at = 0;
      for (const [, , name] of entries) {
        // Each object is a line that ends in its size, its bytes, and a line end.
        const start = output.indexOf('\n', at) + 1;
        const size = Number(output.toString('latin1', at, start - 1).split(' ')[2]);
        files.set(name as string, output.subarray(start, start + size));
        at = start + size + 1;
      }
      return files;
    },
  };
}

/** Lets `read` look at the commits up to `tip`. Gives nothing if they cannot be fetched. */
export function readGitHistory<Result>(
  url: string,
  tip: string,
  options: FetchOptions,
  read: (history: History) => Result,
): Promise<Result | undefined> {
  return withScratchFolder(async (scratch) => {
    const folder = path.join(scratch, 'git');
    try {
      const fetch = (repository: ScratchRepository) => repository.fetchCommit(tip, { depth: DEPTH });
      if (!(await ScratchRepository.during(folder, { url, isSha256: tip.length === 64 }, options, fetch)))
        return undefined;
    } catch (error) {
      if (error instanceof UnreachableError) return undefined;
      throw error;
    }
    return read(historyIn(folder, tip));
  });
}
