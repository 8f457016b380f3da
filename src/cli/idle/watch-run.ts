/*
 * Notes all that a run asks of the outside. It wraps Node's own functions and not ours, so that no reader can be
 * forgotten: not a library's, and not one that is written next year.
 */
import path from 'node:path';
import { ask, changedAt, gitAnswer, type Observations, type Probe } from './observations.js';

type Call = (...args: unknown[]) => unknown;

const READS: Record<string, Probe> = {
  statSync: 'stat',
  existsSync: 'stat',
  accessSync: 'stat',
  readFileSync: 'stat',
  lstatSync: 'lstat',
  readdirSync: 'list',
  realpathSync: 'real',
  readlinkSync: 'link',
};
const WRITES = ['writeFileSync', 'mkdirSync', 'mkdtempSync', 'renameSync', 'rmSync', 'unlinkSync', 'utimesSync'];
const UNWATCHED_READS = ['open', 'readFile', 'readdir', 'stat', 'lstat', 'opendirSync', 'createReadStream'];
const LOCAL_GIT = ['ls-files', 'check-ignore', 'rev-parse'];

/**
 * A file that changed this recently could change again within the same tick of its timestamp, and look as it did.
 * Git calls such a file racily clean. Two seconds is the tick of FAT, which has the longest.
 */
const TICK_MS = 2000;

/** Runs `work`, and returns what it observed, unless it wrote something, used the network or cannot be vouched for. */
export async function watchRun(work: () => Promise<void>): Promise<Observations | undefined> {
  const fs = require('node:fs');
  const children = require('node:child_process');
  const { Socket } = require('node:net');
  const answers = new Map<Probe, Map<string, string>>();
  const observed: Observations = { files: {}, git: [], output: [] };
  const trustedBefore = Date.now() - TICK_MS;
  let [isRepeatable, isAsking] = [true, false];
  const giveUp = () => {
    isRepeatable = false;
  };

  function wrap(
    owner: Record<string, Call>,
    name: string,
    before: (args: unknown[]) => void,
    after?: (args: unknown[], result: never) => void,
  ): void {
    const real = owner[name] as Call;
    function watched(this: unknown, ...args: unknown[]): unknown {
      if (!isRepeatable || isAsking) return real.apply(this, args);
      before(args);
      const result = real.apply(this, args);
      after?.(args, result as never);
      return result;
    }
    owner[name] = Object.assign(watched, real);
  }

  // Each question is put before the read, so that a change in between makes the answer stale, never the result.
  function note(question: Probe, target: unknown): void {
    if (typeof target === 'number') return;
    const file = path.resolve(String(target));
    const known = answers.get(question) ?? new Map<string, string>();
    if (known.has(file)) return;
    isAsking = true;
    const answer = ask(question, file);
    isAsking = false;
    answers.set(question, known.set(file, answer));
    if (question.endsWith('stat') && changedAt(answer) > trustedBefore) giveUp();
  }

  wrap(fs.realpathSync, 'native', ([file]) => note('real', file));
  for (const [name, question] of Object.entries(READS)) wrap(fs, name, ([file]) => note(question, file));
  wrap(fs, 'openSync', ([file, flags = 'r']) => (flags === 'r' ? note('stat', file) : giveUp()));
  for (const name of [...WRITES, ...UNWATCHED_READS]) wrap(fs, name, giveUp);
  wrap(children, 'spawn', giveUp);
  wrap(Socket.prototype, 'connect', giveUp);
  wrap(
    children,
    'spawnSync',
    ([program, args]) =>
      program === 'git' && LOCAL_GIT.some((query) => (args as string[]).includes(query)) ? undefined : giveUp(),
    ([, args, options], result) => {
      const { cwd, input } = (options ?? {}) as { cwd?: string; input?: string };
      observed.git.push({ args: args as string[], cwd, input, answer: gitAnswer(result) });
    },
  );
  wrap(
    fs,
    'writeSync',
    () => {},
    ([stream, bytes, offset], count: number) => {
      const isWhole = Buffer.isBuffer(bytes) && offset === 0 && count === bytes.length;
      if (isWhole && (stream === 1 || stream === 2)) observed.output.push([stream, bytes.toString()]);
      else giveUp();
    },
  );

  await work();
  const wasRepeatable = isRepeatable;
  giveUp();
  // For a file that is no link, `stat` says nothing that `lstat` has not.
  for (const [file, answer] of answers.get('lstat') ?? [])
    if (answers.get('stat')?.get(file) === answer) answers.get('stat')?.delete(file);
  for (const [question, known] of answers) observed.files[question] = [...known].flat();
  return wasRepeatable ? observed : undefined;
}
