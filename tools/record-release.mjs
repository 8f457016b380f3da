// node tools/record-release.mjs COMMIT
// Builds a released commit, and records in test/promises/releases/ what it offers and what it stores. From then on,
// the tests hold every change to that record. They need neither the commit nor the network.
import { execFileSync, execSync } from 'node:child_process';
import os from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import fs from 'fs-extra';

const [commit] = process.argv.slice(2);
if (!commit) {
  console.error('Name the commit of the release: node tools/record-release.mjs COMMIT');
  process.exit(2);
}
process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const release = fs.mkdtempSync(path.join(os.tmpdir(), 'bmad-release-'));
try {
  execFileSync('git', ['clone', '--quiet', '--no-checkout', '.', release], { stdio: 'inherit' });
  execFileSync('git', ['checkout', '--quiet', '--detach', commit], { cwd: release, stdio: 'inherit' });
  execSync('npm ci --no-audit --no-fund', { cwd: release, stdio: 'inherit' });
  execSync('npx vitest run --mode record', { env: { ...process.env, BMAD_RELEASE: release }, stdio: 'inherit' });
} finally {
  fs.removeSync(release);
}
