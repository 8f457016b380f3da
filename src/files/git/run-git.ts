import { spawnSync } from 'node:child_process';
import path from 'node:path';
import { ancestors } from '../paths.js';
import { lstatIfPresent } from '../probe.js';
import { isGuardPattern } from './guard-pattern.js';

/** The output of a quick, local git query. Nothing when git is absent or `folder` is in no repository. */
export function askGit(folder: string, args: string[]): string | undefined {
  const result = spawnSync('git', args, { cwd: folder, encoding: 'utf8', maxBuffer: Infinity, windowsHide: true });
  return result.status === 0 ? result.stdout : undefined;
}

/** The files below `folder` that git tracks and that match the pathspecs. */
export function trackedFiles(folder: string, pathspecs: string[] = []): string[] {
  return (askGit(folder, ['ls-files', '-z', '--', ...pathspecs]) ?? '').split('\0').filter(Boolean);
}

/** What git says when `folder` is in a repository that it will not read, as when another user owns it. */
export function gitRefusal(folder: string): string | undefined {
  const env = { ...process.env, LC_ALL: 'C' };
  const { status, stderr } = spawnSync('git', ['rev-parse', '--git-dir'], {
    cwd: folder,
    encoding: 'utf8',
    env,
    windowsHide: true,
  });
  if (!status || stderr.includes('not a git repository (or any')) return undefined;
  return stderr.split('\n')[0]?.replace(/^(fatal|error): /, '');
}

/**
 * Which of these files git would never pick up, and which it has already. Outside a repository all are out of its reach.
 * In one that git cannot be asked about, none is.
 */
export function askGitAbout(folder: string, files: string[]): { ignored: Set<string>; tracked: Set<string> } {
  const isInRepository = (file: string) =>
    ancestors(path.resolve(folder, file)).some((above) => lstatIfPresent(path.join(above, '.git')));
  if (!files.some(isInRepository)) return { ignored: new Set(files), tracked: new Set() };
  const input = files.join('\0');
  const { stdout } = spawnSync('git', ['check-ignore', '-z', '--verbose', '--stdin'], {
    cwd: folder,
    encoding: 'utf8',
    input,
    windowsHide: true,
  });
  // Each match has the ignore file, the line's number, its pattern and the path.
  const matches = [...(stdout ?? '').matchAll(/(?:[^\0]*\0){2}([^\0]*)\0([^\0]*)\0/g)];
  const ignored = matches.flatMap(([, pattern = '', file = '']) =>
    pattern.startsWith('!') || isGuardPattern(pattern) ? [] : file,
  );
  // A command line has no room for very many, so then all tracked files are listed.
  const literal = files.length > 100 ? [] : files.map((file) => `:(literal)${file}`);
  return { ignored: new Set(ignored), tracked: new Set(trackedFiles(folder, literal)) };
}
