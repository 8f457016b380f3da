// What a run learned from the disk and from git, in a form that is quick to ask again.
import { lstatSync, readdirSync, readlinkSync, realpathSync, type Stats, statSync } from 'node:fs';

/** Any write changes one of these. A folder's own times say nothing that its listing does not. */
function describe(stats: Stats | undefined): string {
  if (!stats || stats.isDirectory()) return stats ? 'folder' : 'nothing';
  return `${stats.ctimeMs} ${stats.mtimeMs} ${stats.size} ${stats.ino} ${stats.mode}`;
}

const QUESTIONS = {
  stat: (file: string) => describe(statSync(file, { throwIfNoEntry: false })),
  lstat: (file: string) => describe(lstatSync(file, { throwIfNoEntry: false })),
  list: (folder: string) =>
    readdirSync(folder, { withFileTypes: true })
      .map((entry) => `${entry.name}\0${Number(entry.isDirectory())}${Number(entry.isSymbolicLink())}`)
      .join('/'),
  real: (file: string) => realpathSync.native(file),
  link: (file: string) => readlinkSync(file),
};

export type Probe = keyof typeof QUESTIONS;

/** An error is an answer too. */
export function ask(question: Probe, file: string): string {
  try {
    return QUESTIONS[question](file);
  } catch (error) {
    return `!${(error as NodeJS.ErrnoException).code}`;
  }
}

/** When the file behind an answer to `stat` or `lstat` last changed. */
export const changedAt = (answer: string): number =>
  Math.max(0, ...answer.split(' ', 2).map((time) => Number(time) || 0));

/** A local question to git, such as which files it tracks, with a hash of all that it answered. */
export interface GitProbe {
  args: string[];
  cwd?: string;
  input?: string;
  answer: string;
}

export interface Observations {
  /** For each question, paths and their answers in turn. */
  files: Partial<Record<Probe, string[]>>;
  git: GitProbe[];
  /** What the run printed, by stream. */
  output: [stream: 1 | 2, text: string][];
}

export const hashText = (text: string): string =>
  (require('node:crypto') as typeof import('node:crypto')).hash('sha256', text);

export const gitAnswer = ({ status, stdout }: { status: number | null; stdout: unknown }): string =>
  hashText(`${status} ${stdout}`);

/** Whether each question still has the same answer. */
export function stillHold({ files, git }: Observations): boolean {
  for (const [question, pairs] of Object.entries(files)) {
    for (let at = 0; at < pairs.length; at += 2)
      if (ask(question as Probe, pairs[at] as string) !== pairs[at + 1]) return false;
  }
  return git.every(({ args, cwd, input, answer }) => {
    const { spawnSync } = require('node:child_process') as typeof import('node:child_process');
    return (
      gitAnswer(spawnSync('git', args, { cwd, input, encoding: 'utf8', maxBuffer: Infinity, windowsHide: true })) ===
      answer
    );
  });
}
