import { type ChildProcess, spawn, spawnSync } from 'node:child_process';
import { BmadError, ignoreWarnings, systemCode } from '../../../files/errors.js';
import { MAX_PARSED_BYTES } from '../../../files/limits.js';
import { decodeText } from '../../../files/read-text.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const running = new Set<ChildProcess>();

/** Ends the shell and all that it started. */
function stop({ pid }: ChildProcess): void {
  if (pid === undefined) return;
  try {
    if (process.platform === 'win32') spawnSync('taskkill', ['/pid', String(pid), '/t', '/f']);
    else process.kill(-pid, 'SIGKILL');
  } catch (error) {
    // It has ended by itself.
    if (!systemCode(error)) throw error;
  }
}

/** Each command leads its own process group, so a Ctrl-C reaches it only this way. */
function onSignal(signal: NodeJS.Signals): void {
  running.forEach(stop);
  for (const name of SIGNALS) process.off(name, onSignal);
  process.kill(process.pid, signal);
}

function track(child: ChildProcess): () => void {
  if (!running.size) for (const name of SIGNALS) process.on(name, onSignal);
  running.add(child);
  return () => {
    running.delete(child);
    if (!running.size) for (const name of SIGNALS) process.off(name, onSignal);
  };
}

export interface ModelCall {
  /** A shell line from the person who runs bmad. Nothing from a template is ever put into it. */
  command: string;
  prompt: string;
  slot: string;
  timeoutSeconds: number;
}

/** Gives the prompt to the command's stdin and returns its stdout. */
export function runModel({ command, prompt, slot, timeoutSeconds }: ModelCall): Promise<string> {
  const env = { ...process.env, BMAD_SLOT: slot };
  const child = spawn(command, { shell: true, env, detached: process.platform !== 'win32', windowsHide: true });
  const untrack = track(child);
  return new Promise<Buffer>((resolve, reject) => {
    const chunks: Buffer[] = [];
    let [size, errors] = [0, ''];
    const fail = (code: string, cause: string, hint: string) => {
      clearTimeout(timer);
      reject(new BmadError({ code, message: `the command for "${slot}" ${cause}`, hint }));
    };
    const abandon = (code: string, cause: string, hint: string) => {
      stop(child);
      child.stdout.destroy();
      child.stderr.destroy();
      fail(code, cause, hint);
    };
    const timer = setTimeout(
      () =>
        abandon(
          'model-timeout',
          `timed out after ${timeoutSeconds} s`,
          'Raise --timeout, or check that it does not wait for a person.',
        ),
      Math.min(timeoutSeconds * 1000, 2 ** 31 - 1),
    );
    child.stdout.on('data', (chunk: Buffer) => {
      chunks.push(chunk);
      size += chunk.length;
      if (size > MAX_PARSED_BYTES) abandon('model-failed', 'printed more than 8 MB', 'It must print only the text.');
    });
    child.stderr.setEncoding('utf8').on('data', (text: string) => {
      errors = (errors + text).slice(-1000);
    });
    child.on('error', (error) => fail('model-failed', `did not start: ${error.message}`, 'Check --with.'));
    child.on('close', (status, signal) => {
      clearTimeout(timer);
      const ending = `${signal ? `was ended by ${signal}` : `exited with code ${status}`}${errors.trim() && `: ${errors.trim()}`}`;
      if (status === 0) resolve(Buffer.concat(chunks));
      else fail('model-failed', ending, 'Try the --with command by itself, with a prompt on its stdin.');
    });
    // A command may answer without reading all of its input. Its exit code tells how it went.
    child.stdin.on('error', () => {}).end(prompt);
  })
    .then((bytes) => decodeText(bytes, `the output for "${slot}"`, ignoreWarnings))
    .finally(untrack);
}
