import { spawn, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { onTestFinished } from 'vitest';
import { unfoldLock } from '../../src/project/lock/lock-entries.js';

export const CHECKOUT = fileURLToPath(new URL('../..', import.meta.url));
export const BIN = path.join(CHECKOUT, 'dist/bmad.cjs');

/** The real user's npm settings stay in force, so that tests reach the same registry as the developer does. */
function scratchEnvironment(home) {
  const inherited = Object.entries(process.env).filter(
    ([name]) =>
      !/^(XDG_|GIT_|npm_|NODE_|FORCE_COLOR$|NO_COLOR$|CI$)/i.test(name) || /^npm_config_registry$/i.test(name),
  );
  return {
    ...Object.fromEntries(inherited),
    HOME: home,
    USERPROFILE: home,
    APPDATA: path.join(home, 'AppData/Roaming'),
    LOCALAPPDATA: path.join(home, 'AppData/Local'),
    PYENV_ROOT: process.env.PYENV_ROOT ?? path.join(os.homedir(), '.pyenv'),
    PYTHONDONTWRITEBYTECODE: '1',
    npm_config_userconfig: process.env.npm_config_userconfig ?? path.join(os.homedir(), '.npmrc'),
    npm_config_cache: path.join(CHECKOUT, '.cache/npm'),
    GIT_CONFIG_NOSYSTEM: '1',
    GIT_AUTHOR_NAME: 'Test',
    GIT_AUTHOR_EMAIL: 'test@example.invalid',
    GIT_COMMITTER_NAME: 'Test',
    GIT_COMMITTER_EMAIL: 'test@example.invalid',
  };
}

/** A folder on disk, and commands run in it with a scratch HOME. */
class Folder {
  constructor(root, env) {
    this.root = root;
    this.env = env;
    this.bin = BIN;
    fs.mkdirSync(root, { recursive: true });
  }

  path(file = '') {
    return path.resolve(this.root, file);
  }

  /** Another folder with the same HOME, such as `../source`. */
  at(folder) {
    return new Folder(this.path(folder), this.env);
  }

  /** As a git source. */
  get url() {
    return pathToFileURL(this.root).href;
  }

  get home() {
    return this.at(this.env.HOME);
  }

  write(files) {
    for (const [file, content] of Object.entries(files)) {
      fs.mkdirSync(path.dirname(this.path(file)), { recursive: true });
      fs.writeFileSync(this.path(file), content);
    }
    return this;
  }

  append(file, text) {
    fs.appendFileSync(this.path(file), text);
  }

  remove(file) {
    fs.rmSync(this.path(file), { recursive: true });
  }

  read(file) {
    return fs.readFileSync(this.path(file), 'utf8');
  }

  /** The lock, with `modules` and `files` as the program sees them. */
  lock() {
    return unfoldLock(JSON.parse(this.read('_bmad/bmad.lock')));
  }

  exists(file) {
    return fs.existsSync(this.path(file));
  }

  /** Every file below `folder`, apart from git's own, sorted. Links are listed and not followed. */
  files(folder = '') {
    if (!this.exists(folder)) return [];
    return fs
      .readdirSync(this.path(folder), { withFileTypes: true })
      .filter(({ name }) => name !== '.git')
      .flatMap((entry) =>
        entry.isDirectory()
          ? this.files(path.join(folder, entry.name)).map((file) => `${entry.name}/${file}`)
          : entry.name,
      )
      .sort();
  }

  /** Path to bytes (as Latin-1 text) of every file below `folder`, apart from bmad's private state. */
  snapshot(folder = '') {
    const read = (file) =>
      fs.lstatSync(file).isSymbolicLink() ? `-> ${fs.readlinkSync(file)}` : fs.readFileSync(file, 'latin1');
    const files = this.files(folder).filter((file) => !/(^|\/)\.state\//.test(file));
    return Object.fromEntries(files.map((file) => [file, read(path.join(this.path(folder), file))]));
  }

  /** Runs a program and returns `{ code, stdout, stderr, json }`. Options: `input`, `env`, `cwd`. */
  run(program, args, { env, ...options } = {}) {
    const settings = { cwd: this.root, env: { ...this.env, ...env }, encoding: 'utf8', maxBuffer: Infinity };
    const shell = process.platform === 'win32' && /^np[mx]$/.test(program);
    const { status, signal, stdout, stderr, error } = spawnSync(program, args, { ...settings, shell, ...options });
    if (error && error.code !== 'EPIPE') throw error;
    return outcome(status, signal, stdout, stderr);
  }

  /** Runs the built command. `args` is an array, or a string that is split at spaces. */
  bmad(args, options) {
    return this.run(process.execPath, [this.bin, ...words(args)], options);
  }

  /** As `bmad`, and throws unless it succeeds. */
  ok(args, options) {
    return succeeded(this.bmad(args, options), `bmad ${words(args).join(' ')}`);
  }

  /** Runs the runtime that was installed into this folder. */
  runtime(args, options) {
    return this.run(process.execPath, [this.path('_bmad/scripts/bmad.cjs'), ...words(args)], options);
  }

  /** Starts the built command and returns `{ child, done }`. */
  start(args, { env } = {}) {
    const child = spawn(process.execPath, [this.bin, ...words(args)], { cwd: this.root, env: { ...this.env, ...env } });
    const output = { stdout: '', stderr: '' };
    for (const name of Object.keys(output))
      child[name].setEncoding('utf8').on('data', (text) => {
        output[name] += text;
      });
    const done = new Promise((resolve) => {
      child.on('close', (status, signal) => resolve(outcome(status, signal, output.stdout, output.stderr)));
    });
    return { child, done };
  }

  git(args) {
    return succeeded(this.run('git', words(args)), `git ${words(args).join(' ')}`).stdout.trim();
  }

  /** Commits everything, making the repository first if need be, and returns the commit. */
  commit(message = 'work') {
    if (!this.exists('.git')) this.git('init -q -b main');
    this.git('add -A');
    this.git(['commit', '-q', '--allow-empty', '-m', message]);
    return this.git('rev-parse HEAD');
  }
}

const words = (args) => (Array.isArray(args) ? args : args.split(' '));

function outcome(code, signal, stdout, stderr) {
  return Object.defineProperty({ code, signal, stdout, stderr }, 'json', { get: () => JSON.parse(stdout) });
}

export function succeeded(result, command) {
  if (result.code !== 0) throw new Error(`${command} exited with ${result.code}\n${result.stdout}${result.stderr}`);
  return result;
}

/** An empty project folder beside a scratch HOME. Both go when the test ends. */
export function sandbox(files = {}) {
  const base = fs.realpathSync.native(fs.mkdtempSync(path.join(os.tmpdir(), 'bmad-test-')));
  onTestFinished(() => fs.rmSync(base, { recursive: true, force: true }));
  fs.mkdirSync(path.join(base, 'home'));
  return new Folder(path.join(base, 'project'), scratchEnvironment(path.join(base, 'home'))).write(files);
}

/** The text of a small valid SKILL.md. */
export function skillText(name, body = `Do the work of ${name}.`) {
  return `---\nname: ${name}\ndescription: Does ${name}. Use when asked for ${name}.\n---\n\n${body}\n`;
}
