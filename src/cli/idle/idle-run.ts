/*
 * An `update` or `install` that finds nothing to do is a function of what it read. So it leaves a note in the user's
 * cache of each file that it looked at, with its size, times and inode. The next such command checks those, and if all
 * are the same it prints the same, without reading or hashing a file. A run that asks a remote leaves no note.
 */
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { tolerating } from '../../files/errors.js';
import { userFolder } from '../../files/user-folders.js';
import { isTerminal, writeRaw } from '../output.js';
import { hashText, type Observations, stillHold } from './observations.js';
import { watchRun } from './watch-run.js';

const FORMAT = 1;

/** A full run now and then also keeps the downloads that it uses from being pruned. */
const LIFE_MS = 24 * 3600_000;

const QUIET_FLAGS = ['--yes', '-y', '--json', '--frozen'];

interface Note extends Observations {
  format: number;
  /** A hash of the environment, which may hold secrets, and of the program. */
  setting: string;
}

/** Only the plain forms, which ask the person nothing. */
function mayBeIdle([command, ...flags]: string[]): boolean {
  if (!flags.every((flag) => [...QUIET_FLAGS, '--global', '-g'].includes(flag))) return false;
  return command === 'update' || (command === 'install' && flags.some((flag) => QUIET_FLAGS.includes(flag)));
}

function currentSetting(): string {
  const { _, OLDPWD, SHLVL, ...env } = process.env;
  const { ctimeMs, ino } = statSync(__filename);
  return hashText(
    JSON.stringify([
      Object.entries(env).sort(),
      process.version,
      __filename,
      ctimeMs,
      ino,
      isTerminal(1),
      isTerminal(2),
    ]),
  );
}

const isOld = (file: string): boolean => Date.now() - statSync(file).mtimeMs > LIFE_MS;

function saveNote(file: string, note: Note): void {
  const folder = path.dirname(file);
  mkdirSync(folder, { recursive: true });
  for (const name of readdirSync(folder)) if (isOld(path.join(folder, name))) rmSync(path.join(folder, name));
  writeFileSync(`${file}.${process.pid}`, JSON.stringify(note));
  renameSync(`${file}.${process.pid}`, file);
}

/** Runs the command, unless it is known to have nothing to do. */
export async function unlessIdle(args: string[], run: () => Promise<void>): Promise<void> {
  if (!mayBeIdle(args)) return run();
  const file = path.join(
    userFolder('cache'),
    'idle',
    `${hashText(JSON.stringify([process.cwd(), args])).slice(0, 32)}.json`,
  );
  const setting = currentSetting();
  const note: Partial<Note> | undefined = tolerating(() =>
    isOld(file) ? undefined : JSON.parse(readFileSync(file, 'utf8')),
  );
  if (note?.format === FORMAT && note.setting === setting && stillHold(note as Note)) {
    for (const [stream, text] of (note as Note).output) writeRaw(text, stream);
    return;
  }
  const observed = await watchRun(run);
  // A Windows console is written to in a way that is not watched, and then there is no output to repeat.
  const isComplete =
    observed?.output.some(([stream]) => stream === 1) && !(process.platform === 'win32' && isTerminal(2));
  if (observed && isComplete && !process.exitCode)
    tolerating(() => saveNote(file, { format: FORMAT, setting, ...observed }));
}
