import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import path from 'node:path';
import { BmadError, isMissing, systemCode } from './errors.js';
import { isFile, isFolder, listFolder, statIfPresent } from './probe.js';
import { removeFile, removeIfEmpty } from './write-file.js';

/*
 * Each contender writes a ticket with a name of its own and then lists the folder. Of two that overlap, at least one
 * sees the other and steps back. No ticket name is used twice, so anyone may delete a dead process's ticket without
 * the race that taking over a single lock file has, and without waiting for a time-out.
 */

const PATIENCE_MS = 60_000;
/** A process on another machine cannot be asked whether it lives. */
const FOREIGN_TICKET_LIFE_MS = 10 * 60_000;

const thisHost = (): string => hostname().replace(/[^\w.-]/g, '-');

/** On Linux, a process's start time, which tells it from a later one with the same id. */
function birthOf(pid: number): string {
  try {
    const fields = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ').at(-1)?.split(' ') ?? [];
    return fields[0] === 'Z' ? 'dead' : (fields[19] ?? '');
  } catch (error) {
    if (!systemCode(error)) throw error;
    return '';
  }
}

function isLive(folder: string, ticket: string): boolean {
  const [pid, birth, , host] = ticket.split('+');
  if (host === undefined) return false;
  if (host !== thisHost()) {
    return Date.now() - (statIfPresent(path.join(folder, ticket))?.mtimeMs ?? 0) < FOREIGN_TICKET_LIFE_MS;
  }
  try {
    process.kill(Number(pid), 0);
  } catch (error) {
    if (systemCode(error) !== 'EPERM') return false;
  }
  return [birth, ''].includes(birthOf(Number(pid)));
}

/** On a read-only mount Node's recursive `mkdir` blames a missing folder. One level at a time, it tells the true cause. */
function makeFolder(folder: string): void {
  if (isFolder(folder)) return;
  makeFolder(path.dirname(folder));
  try {
    mkdirSync(folder);
  } catch (error) {
    if (systemCode(error) !== 'EEXIST' || isFile(folder)) throw error;
  }
}

/** Writes the ticket and returns a live rival's, if there is one. */
function contend(folder: string, ticket: string): string | undefined {
  for (let tries = 0; ; tries++) {
    try {
      makeFolder(folder);
      writeFileSync(path.join(folder, ticket), '');
      break;
    } catch (error) {
      // The last holder removes the folder as it leaves.
      if (!isMissing(error) || tries > 100) throw error;
    }
  }
  for (const { name } of listFolder(folder)) {
    if (name === ticket) continue;
    if (isLive(folder, name)) return name;
    removeFile(path.join(folder, name));
  }
  return undefined;
}

/** Runs `work` while no other process holds the mutex at `folder`, which exists only for that time. */
export async function holdMutex<Result>(
  folder: string,
  work: () => Result | Promise<Result>,
  onWait?: (pid: string) => void,
  signal?: AbortSignal,
): Promise<Result> {
  const deadline = Date.now() + PATIENCE_MS;
  const ticket = [process.pid, birthOf(process.pid), Math.random().toString(36).slice(2), thisHost()].join('+');
  const withdraw = () => removeFile(path.join(folder, ticket));
  try {
    for (let round = 0; ; round++) {
      const rival = contend(folder, ticket)?.split('+')[0];
      if (!rival) return await work();
      withdraw();
      signal?.throwIfAborted();
      if (round === 10) onWait?.(rival);
      if (Date.now() > deadline) {
        throw new BmadError({
          code: 'busy',
          file: folder,
          message: `another bmad (process ${rival}) is still at work here`,
          hint: 'Wait for it to end and run again. If no such process runs, delete this folder.',
        });
      }
      await new Promise((resolve) => setTimeout(resolve, Math.random() * Math.min(200, 10 * (round + 1))));
    }
  } finally {
    try {
      withdraw();
      removeIfEmpty(folder);
    } catch {
      // A ticket left behind is dead once this process ends, so this must not hide the outcome of the work.
    }
  }
}
