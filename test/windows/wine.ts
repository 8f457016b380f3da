// Node for Windows, under Wine, with no network. One Wine serves all the tests of a file.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { afterAll, beforeAll } from 'vitest';
import { program } from '../../tools/programs.mjs';
import { BIN, CHECKOUT, sandbox } from '../support/sandbox.js';

/** Wine shows the files of Linux as drive Z. */
export const onDriveZ = (file) => `Z:${file.replaceAll('/', '\\')}`;

const home = fs.mkdtempSync(path.join(os.tmpdir(), 'bmad-wine-'));
const inQueue = (name = '') => path.join(home, 'queue', name);
const log = path.join(home, 'log');
let wine = null;

beforeAll(() => {
  fs.mkdirSync(inQueue());
  const env = {
    PATH: process.env.PATH,
    HOME: home,
    LANG: 'C.UTF-8',
    WINEPREFIX: path.join(home, 'prefix'),
    WINEDEBUG: '-all,err+virtual',
    // Otherwise Wine offers to download .NET and a browser engine.
    WINEDLLOVERRIDES: 'mscoree,mshtml=',
  };
  const script = 'winecfg -v win10 && wine "$@"; echo "Wine has ended"; wineserver --kill';
  const driver = [program('node-windows'), path.join(CHECKOUT, 'test/windows/driver.cjs'), inQueue()];
  const output = fs.openSync(log, 'a');
  // Windows keeps a page at 0x7ffe0000. Where Linux has put a new process's heap there by chance, Debian's Wine cannot
  // start that process, so the addresses are fixed.
  const confined = ['--map-root-user', '--net', 'setarch', '--addr-no-randomize'];
  wine = spawn('unshare', [...confined, 'sh', '-c', script, 'sh', ...driver.map(onDriveZ)], {
    env,
    stdio: ['ignore', output, output],
  });
  fs.closeSync(output);
});

afterAll(async () => {
  fs.rmSync(inQueue(), { recursive: true });
  if (wine.exitCode === null) await once(wine, 'exit');
  fs.rmSync(home, { recursive: true, force: true, maxRetries: 5 });
});

function runInWine(job) {
  fs.writeFileSync(inQueue('next'), JSON.stringify(job));
  fs.renameSync(inQueue('next'), inQueue('job.json'));
  for (const deadline = Date.now() + 300_000; !fs.existsSync(inQueue('outcome.json')); ) {
    const said = fs.readFileSync(log, 'utf8');
    if (/Wine has ended|^(unshare|setarch):/m.test(said) || Date.now() > deadline)
      throw new Error(`Wine gave no answer.\n${said}`);
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 25);
  }
  const outcome = JSON.parse(fs.readFileSync(inQueue('outcome.json'), 'utf8'));
  fs.unlinkSync(inQueue('outcome.json'));
  if (outcome.fault) throw new Error(`Wine could not start Node: ${outcome.fault}\n${fs.readFileSync(log, 'utf8')}`);
  return Object.defineProperty(outcome, 'json', { get: () => JSON.parse(outcome.stdout) });
}

/**
 * A sandbox whose `bmad`, `ok`, `runtime` and `node` run under Wine. Their options are `env`, and `hold`: a `file` that
 * another process keeps open meanwhile, with these `flags`.
 */
export function windowsSandbox(files, folder = 'project') {
  // Some releases of Node neither copy nor remove a tree whose path is not ASCII, as all of this user's are.
  const user = sandbox().at('../Zoë 山田');
  const project = user.at(folder).write(files);
  const folders = { USERPROFILE: '', APPDATA: 'AppData/Roaming', LOCALAPPDATA: 'AppData/Local', TEMP: 'AppData/Temp' };
  const profile = Object.fromEntries(
    Object.entries(folders).map(([name, below]) => [name, onDriveZ(user.at(below).root)]),
  );
  const node = (args, { env, hold } = {}) =>
    runInWine({ args, cwd: onDriveZ(project.root), env: { ...profile, ...env }, hold });
  const script = (file) => (args, options) =>
    node([onDriveZ(file), ...(Array.isArray(args) ? args : args.split(' '))], options);
  return Object.assign(project, {
    user,
    node,
    bmad: script(BIN),
    runtime: script(project.path('_bmad/scripts/bmad.cjs')),
  });
}
