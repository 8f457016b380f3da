// Installs other people's packages, at pinned versions, as input for tests and benchmarks. They are not
// devDependencies because bmad-method has a bin called `bmad` too.
import { execSync } from 'node:child_process';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import fs from 'fs-extra';

const PEERS = {
  'bmad-method': ['bmad-method', '6.12.0'],
  'bmad-method-6.11': ['bmad-method', '6.11.0'],
  'bmad-method-6.1': ['bmad-method', '6.1.0'],
  'bmad-method-6.0': ['bmad-method', '6.0.4'],
  'bmad-method-4': ['bmad-method', '4.44.3'],
  skills: ['skills', '1.7.1'],
  gemini: ['@google/gemini-cli', '0.72.0'],
  opencode: ['opencode-ai', '1.19.5'],
  codex: ['@openai/codex', '0.177.3'],
  'claude-code': [`@anthropic-ai/claude-code-linux-${process.arch}`, '2.1.353'],
  copilot: [`@github/copilot-linux-${process.arch}`, '1.0.102'],
  'npm-10': ['npm', '10.9.11'],
  'npm-11': ['npm', '11.21.3'],
  'npm-12': ['npm', '12.2.3'],
  'pnpm-10': ['pnpm', '10.34.10'],
  'pnpm-12': [`@pnpm/exe.linux-${process.arch}`, '12.30.1'],
  'yarn-1': ['yarn', '1.22.22'],
  'yarn-4': ['@yarnpkg/cli-dist', '4.18.1'],
  bun: [`@oven/bun-linux-${process.arch === 'arm64' ? 'aarch64' : process.arch}`, '1.5.0'],
};

const CACHE = fileURLToPath(new URL('../.cache/peers', import.meta.url));

/** The folder of a peer's package. It is fetched on first use. */
export function peer(id) {
  const [name, version] = PEERS[id];
  const folder = path.join(CACHE, `${name.replace(/\W/g, '-')}-${version}`);
  if (!fs.existsSync(folder)) {
    const staging = `${folder}.${process.pid}`;
    fs.outputJsonSync(path.join(staging, 'package.json'), { private: true, dependencies: { [name]: version } });
    execSync('npm install --ignore-scripts --no-audit --no-fund --loglevel=error', { cwd: staging, stdio: 'pipe' });
    try {
      fs.renameSync(staging, folder);
    } catch (error) {
      // Another test process may have fetched it meanwhile.
      if (!fs.existsSync(folder)) throw error;
      fs.removeSync(staging);
    }
  }
  return path.join(folder, 'node_modules', name);
}

/** The script behind one of a peer's commands. */
export function peerBin(id, command) {
  const folder = peer(id);
  return path.join(folder, fs.readJsonSync(path.join(folder, 'package.json')).bin[command]);
}

/** A PATH whose `npm` fails at once, which stubs out the update check that bmad-method makes at each start. */
export function pathWithFailingNpm() {
  const folder = path.join(CACHE, 'failing-npm');
  if (!fs.existsSync(path.join(folder, 'npm.cmd'))) {
    fs.outputFileSync(path.join(folder, 'npm'), '#!/bin/sh\nexit 1\n', { mode: 0o755 });
    fs.outputFileSync(path.join(folder, 'npm.cmd'), '@exit /b 1\r\n');
  }
  return folder + path.delimiter + process.env.PATH;
}
