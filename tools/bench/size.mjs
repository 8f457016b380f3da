import path from 'node:path';
import glob from 'fast-glob';
import fs from 'fs-extra';
import { pack } from '../pack.mjs';
import { peer } from '../peers.mjs';
import { bmad } from './commands.mjs';
import { freshFolder, ratio, run, show } from './measure.mjs';

const bytesIn = (cwd) =>
  glob
    .sync('**', { cwd, dot: true, stats: true, followSymbolicLinks: false })
    .reduce((sum, { stats }) => sum + stats.size, 0);

export function size() {
  const { tarball, folder } = pack(freshFolder('size'));
  const project = freshFolder('size-project');
  run({ command: bmad('install', '--tools', 'claude-code', '--yes'), cwd: project });
  show('Sizes, as sums of file sizes');
  ratio('The package, installed', bytesIn(folder) / 1e6, { unit: ' MB', atMost: [3, 1.5] });
  ratio('The package, to download', fs.statSync(tarball).size / 1e6, { unit: ' MB' });
  ratio('The runtime in each project', bytesIn(path.join(project, '_bmad/scripts')) / 1e3, {
    unit: ' KB',
    atMost: [1100, 500],
  });
  ratio('bmad-method with its dependencies', bytesIn(path.dirname(peer('bmad-method'))) / 1e6, { unit: ' MB' });
}
