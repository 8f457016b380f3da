import fs from 'node:fs';
import path from 'node:path';
import { pack } from '../../tools/pack.mjs';
import { CHECKOUT, sandbox, succeeded } from '../support/sandbox.js';

const npm = (folder, ...args) => succeeded(folder.run('npm', args), `npm ${args.join(' ')}`);
export const npx = (folder, ...args) => succeeded(folder.run('npx', ['--no', '--', ...args]), `npx ${args.join(' ')}`);

/** A folder with the files that git would commit. */
export function copyOfCheckout(project) {
  const copy = project.at('../checkout');
  for (const file of project.at(CHECKOUT).git('ls-files -z --cached --others --exclude-standard').split('\0')) {
    if (file && fs.existsSync(path.join(CHECKOUT, file))) fs.cpSync(path.join(CHECKOUT, file), copy.path(file));
  }
  return copy;
}

/** A project that has installed the package from `specOf(project)`. */
export function projectWith(specOf) {
  const project = sandbox({ 'package.json': '{ "name": "app", "private": true }' });
  npm(project, 'install', '--save-dev', '--no-audit', '--no-fund', specOf(project));
  return project;
}

/** The present build, packed as a release is. */
export const tarball = (project) => pack(project.path('../packed')).tarball;

/** A repository with this checkout's files and build, in which `release()` makes a release. */
export function repositoryOfCheckout(project) {
  const copy = copyOfCheckout(project);
  copy.commit();
  fs.cpSync(path.join(CHECKOUT, 'dist'), copy.path('dist'), { recursive: true });
  fs.symlinkSync(path.join(CHECKOUT, 'node_modules'), copy.path('node_modules'), 'junction');
  return Object.assign(copy, { release: () => copy.run(process.execPath, ['tools/release.mjs']) });
}
