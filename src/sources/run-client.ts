import { type ChildProcess, spawn, spawnSync } from 'node:child_process';
import { setMaxListeners } from 'node:events';
import { existsSync } from 'node:fs';
import path from 'node:path';
import type { Readable, Writable } from 'node:stream';
import { systemCode } from '../files/errors.js';
import { withoutCredentials } from './address.js';
import { UnreachableError } from './fetching.js';

export interface ClientRun {
  cwd: string | undefined;
  env?: Record<string, string>;
  signal?: AbortSignal;
  /** Ends the client, and fails with `error`, once it has printed nothing for this long. */
  silence?: { seconds: number; error(stderr: string): Error };
  onStderr?(text: string): void;
}

export interface ClientResult {
  ok: boolean;
  stdout: string;
  /** Without credentials. */
  stderr: string;
}

/** A client that is running. */
export interface Client {
  stdin: Writable;
  stdout: Readable;
  /** Fails if the client was stopped, for silence or by the signal. Its output must be read before it can settle. */
  ended: Promise<Omit<ClientResult, 'stdout'>>;
  /** Ends its input and stops reading its output, so that it ends by itself. */
  hangUp(): void;
}

/** A hook that calls us has these set to its own repository. */
const REPOSITORY_VARIABLES =
  /^GIT_(DIR|WORK_TREE|INDEX_FILE|OBJECT_DIRECTORY|ALTERNATE_OBJECT_DIRECTORIES|COMMON_DIR|PREFIX)$/;
const NO_PROMPTS = { GIT_TERMINAL_PROMPT: '0', GCM_INTERACTIVE: 'never', SSH_ASKPASS_REQUIRE: 'never' };
/** Failures are told apart by their English wording. */
const ENGLISH = { LANGUAGE: 'en' };
/** A helper that outlives the client, such as a shared ssh connection, may keep its stderr open. */
const LAST_WORDS_MS = 500;

/** On Windows `npm` is a batch file, which only a shell can run. Node runs the script behind it instead. */
export function npmCommand(
  platform: string = process.platform,
  searchPath = process.env.PATH ?? '',
  exists: (file: string) => boolean = existsSync,
): string[] {
  if (platform !== 'win32') return ['npm'];
  const folders = [...searchPath.replaceAll('"', '').split(';').filter(Boolean), path.win32.dirname(process.execPath)];
  const script = folders.map((folder) => path.win32.join(folder, 'node_modules/npm/bin/npm-cli.js')).find(exists);
  return script ? [process.execPath, script] : ['npm'];
}

/** Ends a client with the helpers that it started. It writes only in scratch folders, so it need not tidy up. */
function endWithHelpers({ pid }: ChildProcess): void {
  if (!pid) return;
  try {
    if (process.platform === 'win32') spawnSync('taskkill', ['/pid', String(pid), '/t', '/f'], { windowsHide: true });
    else process.kill(-pid, 'SIGKILL');
  } catch (error) {
    // They have ended by themselves.
    if (!systemCode(error)) throw error;
  }
}

const running = new Set<ChildProcess>();
process.on('exit', () => running.forEach(endWithHelpers));

function missingClient(client: string): UnreachableError {
  const message = `this source needs ${client}, which was not found`;
  return new UnreachableError({ code: 'no-client', message, hint: `Install ${client} and put it on the PATH.` });
}

/** Starts the user's own git or npm, with no shell and no terminal on which it could wait for a password. */
export function startClient(client: 'git' | 'npm', args: string[], run: ClientRun): Client {
  const { signal, silence } = run;
  signal?.throwIfAborted();
  const [program = client, ...first] = client === 'npm' ? npmCommand() : [client];
  const inherited = Object.entries(process.env).filter(([name]) => !REPOSITORY_VARIABLES.test(name));
  const child = spawn(program, [...first, ...args], {
    cwd: run.cwd,
    env: { ...Object.fromEntries(inherited), ...NO_PROMPTS, ...ENGLISH, ...run.env },
    // A session of its own has no /dev/tty, where ssh would ask, and can be ended as a whole.
    detached: process.platform !== 'win32',
    windowsHide: true,
  });
  running.add(child);

  let stoppedFor: unknown;
  const stop = (reason: unknown) => {
    stoppedFor ??= reason;
    endWithHelpers(child);
  };
  const onAbort = () => stop(signal?.reason);
  // Ten sources side by side have more clients than Node takes for a leak.
  if (signal) setMaxListeners(0, signal);
  signal?.addEventListener('abort', onAbort);
  // Output that came while this process was busy is read before an immediate runs, and proves the client alive.
  let isSilent = true;
  const checkSilence = () => {
    isSilent = true;
    setImmediate(() => isSilent && stop(silence?.error(stderr)));
  };
  const watchdog = silence && setTimeout(checkSilence, silence.seconds * 1000);
  const waitAnew = () => {
    isSilent = false;
    watchdog?.refresh();
  };
  let stderr = '';
  child.stdout.on('data', waitAnew);
  child.stderr.setEncoding('utf8').on('data', (text: string) => {
    stderr += text;
    waitAnew();
    run.onStderr?.(text);
  });
  // A client that fails early does not read its input, and its exit code says so.
  child.stdin.on('error', () => {});

  const status = new Promise<number | null>((resolve, reject) => {
    child.on('error', (error) => reject(systemCode(error) === 'ENOENT' ? missingClient(client) : error));
    child.on('close', resolve);
    child.on('exit', (code) => {
      const finish = () => setTimeout(() => setImmediate(resolve, code), LAST_WORDS_MS).unref();
      if (stoppedFor || child.stdout.destroyed) finish();
      else child.stdout.on('close', finish);
    });
  });
  const ended = status
    .then((code) => {
      if (stoppedFor) throw stoppedFor;
      return { ok: code === 0, stderr: withoutCredentials(stderr) };
    })
    .finally(() => {
      clearTimeout(watchdog);
      signal?.removeEventListener('abort', onAbort);
      running.delete(child);
      child.stdout.destroy();
      child.stderr.destroy();
    });
  // The caller may be waiting for something else at that moment.
  ended.catch(() => {});
  const hangUp = () => {
    child.stdin.end();
    child.stdout.destroy();
  };
  return { stdin: child.stdin, stdout: child.stdout, ended, hangUp };
}

/** Runs a client to its end. */
export async function runClient(
  client: 'git' | 'npm',
  args: string[],
  run: ClientRun & { input?: string },
): Promise<ClientResult> {
  const { stdin, stdout, ended } = startClient(client, args, run);
  let text = '';
  stdout.setEncoding('utf8').on('data', (more: string) => {
    text += more;
  });
  stdin.end(run.input);
  return { ...(await ended), stdout: text };
}
