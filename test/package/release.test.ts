import fs from 'node:fs';
import * as tar from 'tar';
import { expect, test } from 'vitest';
import { pack } from '../../tools/pack.mjs';
import { sandbox, succeeded } from '../support/sandbox.js';
import { copyOfCheckout, repositoryOfCheckout } from './support.js';

test('a release is a tarball and a git ref with the same files, and a version is released only once', () => {
  const project = sandbox();
  const repository = repositoryOfCheckout(project);
  const manifest = JSON.parse(repository.read('package.json'));
  const { version } = manifest;
  succeeded(repository.release(), 'release');
  expect(repository.git('status --porcelain --branch')).toBe('## main');
  expect(repository.files('release')).toEqual([`bmad-${version}.tgz`]);

  tar.extract({ file: repository.path(`release/bmad-${version}.tgz`), cwd: project.root, sync: true });
  project.git(['-c', 'core.autocrlf=true', 'clone', '-q', '--branch', `v${version}`, repository.url, 'clone']);
  project.remove('clone/.gitattributes');
  expect(project.snapshot('clone')).toEqual(project.snapshot('package'));
  expect(Object.keys(JSON.parse(project.read('clone/package.json'))).join()).not.toMatch(/scripts|dependencies/i);
  expect(project.run(process.execPath, ['clone/dist/bmad.cjs', '--version']).stdout).toBe(`${version}\n`);

  const first = repository.git('rev-parse release');
  succeeded(repository.release(), 'the same release again');
  repository.append('README.md', 'More.\n');
  expect(repository.release()).toMatchObject({ code: 1, stderr: expect.stringContaining('not committed') });
  repository.commit();
  expect(repository.release()).toMatchObject({ code: 1, stderr: expect.stringContaining('Raise the version') });
  expect(repository.git('rev-parse release')).toBe(first);

  repository.write({ 'package.json': JSON.stringify({ ...manifest, version: '99.0.0' }) }).commit();
  succeeded(repository.release(), 'the next release');
  expect(repository.git('rev-parse v99.0.0^ release^').split('\n')).toEqual([first, first]);
});

test('an unbuilt checkout says how to build it', () => {
  const checkout = copyOfCheckout(sandbox());
  expect(checkout.run(process.execPath, ['bin/bmad.cjs', '--version'])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining(`Run \`npm ci\` in ${checkout.root}`),
  });
});

test('the release and the runtime that each project commits stay within their sizes', () => {
  const project = sandbox();
  const bytesIn = (folder) =>
    project.files(folder).reduce((sum, file) => sum + fs.statSync(project.path(`${folder}/${file}`)).size, 0);
  project.ok('install --tools claude-code --yes');
  expect(bytesIn('_bmad/scripts')).toBeLessThanOrEqual(1_100_000);
  expect(bytesIn(pack(project.path('../packed')).folder)).toBeLessThanOrEqual(3_000_000);
});
