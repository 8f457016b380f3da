// Installs conda-forge's builds of Node and git, at pinned versions, for the tests that need others than the machine's.
import { execFileSync } from 'node:child_process';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import fs from 'fs-extra';

const PROGRAMS = {
  'node-20': { spec: 'nodejs=20.12.2', file: 'bin/node' },
  'node-22': { spec: 'nodejs=22.22.3', file: 'bin/node' },
  'node-24': { spec: 'nodejs=24.16.0', file: 'bin/node' },
  'node-windows': { spec: 'nodejs=22.22.2', file: 'node.exe', platform: 'win-64' },
  'git-2.20': { spec: 'git=2.20.1', file: 'bin/git' },
  'git-2.25': { spec: 'git=2.25.0', file: 'bin/git' },
  'git-2.30': { spec: 'git=2.30.2', file: 'bin/git' },
  'git-2.56': { spec: 'git=2.56.0', file: 'bin/git' },
};

const CACHE = fileURLToPath(new URL('../.cache/programs', import.meta.url));

function install({ spec, platform }, folder) {
  const from = ['--override-channels', '--channel', 'conda-forge', ...(platform ? ['--platform', platform] : [])];
  try {
    execFileSync('micromamba', ['create', '--yes', '--quiet', '--prefix', folder, ...from, spec], { stdio: 'pipe' });
  } catch (error) {
    if (error.code !== 'ENOENT') throw error;
    throw new Error(`micromamba is needed to install ${spec}, and is not on the PATH. Install it, and run this again.`);
  }
}

/** The path of a program. It is installed on first use. */
export function program(id) {
  const wanted = PROGRAMS[id];
  const folder = path.join(CACHE, [wanted.spec.replace('=', '-'), wanted.platform].filter(Boolean).join('-'));
  // The folder's path is written into its files, so it cannot be made elsewhere and moved here once it is whole.
  const mark = path.join(folder, 'whole');
  if (!fs.existsSync(mark)) {
    fs.removeSync(folder);
    install(wanted, folder);
    fs.writeFileSync(mark, '');
  }
  return path.join(folder, wanted.file);
}
