import { spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import path from 'node:path';
import { systemCode } from '../files/errors.js';
import { ancestors } from '../files/paths.js';
import { isFolder } from '../files/probe.js';
import { withoutCredentials } from './address.js';
import { type FetchOptions, UnreachableError } from './fetching.js';

export interface ClientResult {
  ok: boolean;
  stdout: string;
  /** Without credentials. */
  stderr: string;
}

/** A hook that calls us has these set to its own repository. */
const REPOSITORY_VARIABLES = /^GIT_(DIR|WORK_TREE|INDEX_FILE|OBJECT_DIRECTORY|COMMON_DIR|PREFIX)$/;
const NO_PROMPTS = { GIT_TERMINAL_PROMPT: '0', GCM_INTERACTIVE: 'never', SSH_ASKPASS_REQUIRE: 'never' };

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

/** Runs the user's own git or npm, with no shell and no terminal on which it could wait for a password. */
export function runClient(client: 'git' | 'npm', args: string[], options: FetchOptions): Promise<ClientResult> {
  const [program = client, ...first] = client === 'npm' ? npmCommand() : [client];
  const inherited = Object.entries(process.env).filter(([name]) => !REPOSITORY_VARIABLES.test(name));
  return new Promise((resolve, reject) => {
    const child = spawn(program, [...first, ...args], {
      cwd: ancestors(options.projectRoot).find(isFolder),
      env: { ...Object.fromEntries(inherited), ...NO_PROMPTS },
      stdio: ['ignore', 'pipe', 'pipe'],
      // A session of its own has no /dev/tty, where ssh would ask.
      detached: process.platform !== 'win32',
      windowsHide: true,
      signal: options.signal,
    });
    const output = { stdout: [] as Buffer[], stderr: [] as Buffer[] };
    child.stdout.on('data', (chunk: Buffer) => output.stdout.push(chunk));
    child.stderr.on('data', (chunk: Buffer) => output.stderr.push(chunk));
    child.on('close', (status) => {
      const stderr = withoutCredentials(Buffer.concat(output.stderr).toString());
      resolve({ ok: status === 0, stdout: Buffer.concat(output.stdout).toString(), stderr });
    });
    child.on('error', (error) => {
      if (systemCode(error) !== 'ENOENT') return reject(options.signal?.reason ?? error);
      const message = `this source needs ${client}, which was not found`;
      reject(new UnreachableError({ code: 'no-client', message, hint: `Install ${client} and put it on the PATH.` }));
    });
  });
}
