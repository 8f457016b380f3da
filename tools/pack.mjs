// Turns the present build into the package that users get.
import { execSync } from 'node:child_process';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import fs from 'fs-extra';

const CHECKOUT = fileURLToPath(new URL('..', import.meta.url));

/**
 * Writes the package's files into `destination`/package, and their tarball beside it. Its package.json has no scripts
 * and no dependencies, so no package manager has anything to build, fetch or ask about.
 */
export function pack(destination) {
  const folder = path.join(destination, 'package');
  const { scripts, devDependencies, ...manifest } = fs.readJsonSync(path.join(CHECKOUT, 'package.json'));
  manifest.bin = { bmad: 'dist/bmad.cjs' };
  manifest.files = manifest.files.filter((entry) => entry !== 'bin');
  const filter = (file) => path.basename(file) !== '__pycache__';
  fs.emptyDirSync(folder);
  for (const entry of [...manifest.files, 'README.md', 'LICENSE'])
    fs.copySync(path.join(CHECKOUT, entry), path.join(folder, entry), { filter });
  fs.chmodSync(path.join(folder, manifest.bin.bmad), 0o755);
  fs.writeJsonSync(path.join(folder, 'package.json'), manifest, { spaces: 2 });
  execSync('npm pack --loglevel=error --pack-destination ..', { cwd: folder, stdio: 'pipe' });
  return { folder, tarball: path.join(destination, `${manifest.name}-${manifest.version}.tgz`) };
}
