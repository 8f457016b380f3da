// Keeps states of a project's files as git trees, in a store of bmad's own. The project's repository is only read: its
// index, branches and objects stay as they are. Its settings and ignore files apply, and what it holds is not copied.
import { spawnSync } from 'node:child_process';
import { copyFileSync, mkdirSync, mkdtempSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { BmadError, systemCode } from '../../../files/errors.js';
import { askGit } from '../../../files/git/run-git.js';
import { isFile } from '../../../files/probe.js';
import { removeJunk } from '../../../files/trees.js';

export interface ChangedFile {
  /** Relative to the project. */
  file: string;
  change: 'added' | 'changed' | 'deleted';
  /** Counts of lines. A binary file has none. */
  added?: number;
  removed?: number;
}

/** A project with no repository seldom has an ignore file yet. */
const NEVER_SOURCE = ['node_modules/', '.venv/', '__pycache__/', '.DS_Store'];
const CHANGES = new Map<string, ChangedFile['change']>([
  ['A', 'added'],
  ['D', 'deleted'],
]);

/** Nothing in a project with no repository, or in one that a repository further up ignores. */
function findRepository(root: string): { objects: string; index: string } | undefined {
  const paths = askGit(root, ['rev-parse', '--git-path', 'objects', '--git-path', 'index', '--show-prefix']);
  const [objects, index, prefix] = paths?.split('\n') ?? [];
  if (!objects || !index || (prefix && askGit(root, ['check-ignore', '.']))) return undefined;
  return { objects: path.resolve(root, objects), index: path.resolve(root, index) };
}

export class TreeStore {
  private readonly repository;
  private readonly env: NodeJS.ProcessEnv;

  constructor(
    private readonly root: string,
    private readonly folder: string,
  ) {
    this.repository = findRepository(root);
    mkdirSync(path.join(folder, 'objects', 'info'), { recursive: true });
    writeFileSync(path.join(folder, '.gitignore'), '*\n');
    this.env = { ...process.env, GIT_DIR: folder };
    if (!isFile(path.join(folder, 'HEAD'))) this.createStore();
    writeFileSync(path.join(folder, 'objects', 'info', 'alternates'), `${this.repository?.objects ?? ''}\n`);
    this.env = this.repository
      ? { ...process.env, GIT_OBJECT_DIRECTORY: path.join(folder, 'objects') }
      : { ...this.env, GIT_WORK_TREE: root };
  }

  private createStore(): void {
    const isSha256 = askGit(this.root, ['rev-parse', '--show-object-format'])?.trim() === 'sha256';
    this.git(['init', '--quiet', '--bare', '--template=', ...(isSha256 ? ['--object-format=sha256'] : [])]);
    mkdirSync(path.join(this.folder, 'info'), { recursive: true });
    writeFileSync(path.join(this.folder, 'info', 'exclude'), `${NEVER_SOURCE.join('\n')}\n`);
  }

  private git(args: string[], { env = {}, passes = [0] } = {}): string {
    const { status, stdout, stderr, error } = spawnSync(
      'git',
      ['-c', 'core.splitIndex=false', '-c', 'core.safecrlf=false', '-c', 'core.quotePath=false', ...args],
      { cwd: this.root, env: { ...this.env, ...env }, encoding: 'utf8', maxBuffer: Infinity, windowsHide: true },
    );
    if (status !== null && passes.includes(status)) return stdout;
    const reason = error?.message ?? stderr.trim().split('\n').at(-1);
    const message = systemCode(error) === 'ENOENT' ? 'git is not installed' : `git ${args[0]} failed: ${reason}`;
    throw new BmadError({ code: 'git-failed', message, hint: "Go by the files in the story's development record." });
  }

  /** Stores the files as they are now, untracked ones too, and gives the id of that state. */
  capture(): string {
    const scratch = mkdtempSync(path.join(this.folder, 'index-'));
    const env = { GIT_INDEX_FILE: path.join(scratch, 'index') };
    try {
      // The copy spares git the files that have not changed. Git tells those by the index's own time, too.
      const index = this.repository?.index;
      if (index && isFile(index)) {
        const { atime, mtime } = statSync(index);
        copyFileSync(index, env.GIT_INDEX_FILE);
        utimesSync(env.GIT_INDEX_FILE, atime, mtime);
      }
      // Exit code 1 says that something was passed over, such as a nested repository with no commit.
      this.git(['add', '--all', '--ignore-errors', '--', '.'], { env, passes: [0, 1] });
      const prefix = this.git(['rev-parse', '--show-prefix']).replace(/\n$/, '');
      return this.git(['write-tree', ...(prefix ? [`--prefix=${prefix}`] : [])], { env }).trim();
    } finally {
      removeJunk(scratch);
    }
  }

  /** The trees start at the project, wherever that lies in its repository, so git is asked from the store. */
  private compare(format: string[], from: string, to: string, pathspecs: string[]): string {
    const env = { GIT_DIR: this.folder, GIT_WORK_TREE: this.root };
    return this.git(['diff-tree', '-r', '--no-renames', ...format, from, to, '--', ...pathspecs], { env });
  }

  changedFiles(from: string, to: string, pathspecs: string[]): ChangedFile[] {
    const letters = this.compare(['--name-status', '-z'], from, to, pathspecs).split('\0');
    const counts = this.compare(['--numstat', '-z'], from, to, pathspecs).matchAll(/(\S+)\t(\S+)\t([^\0]+)\0/g);
    return [...counts].map(([, added, removed, file = ''], index) => ({
      file,
      change: CHANGES.get(letters[2 * index] ?? '') ?? 'changed',
      ...(added !== '-' && { added: Number(added), removed: Number(removed) }),
    }));
  }

  patch(from: string, to: string, pathspecs: string[]): string {
    return this.compare(['--patch'], from, to, pathspecs);
  }
}
