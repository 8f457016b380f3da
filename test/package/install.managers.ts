// npm run test:managers. It needs Linux, and fetches each package manager from the npm registry, and each Node from conda-forge.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { peer, peerBin } from '../../tools/peers.mjs';
import { program as installed } from '../../tools/programs.mjs';
import { sandbox, succeeded } from '../support/sandbox.js';
import { repositoryOfCheckout } from './support.js';

/** Git is told that this address means the released repository on disk. */
const REMOTE = 'https://git.example.invalid/team/bmad.git';

const nodeBin = (major) => installed(`node-${major}`);
const npm = (major, node) => ({
  node,
  program: () => [nodeBin(node), peerBin(`npm-${major}`, 'npm')],
  add: ['install', '--save-dev'],
  addGlobally: ['install', '--global'],
  exec: ['exec', '--no', '--'],
});
const pnpm = (node, program) => ({ node, program, add: ['add', '--save-dev'], exec: ['exec'] });

/** `forGit` and `settings` hold what a manager needs before it takes a git URL. The README gives the same. */
const MANAGERS = {
  'npm 10': npm(10, 20),
  'npm 11': npm(11, 22),
  'npm 12': { ...npm(12, 24), forGit: ['--allow-git=root'] },
  'pnpm 10': pnpm(22, () => [nodeBin(22), peerBin('pnpm-10', 'pnpm')]),
  'pnpm 12': pnpm(24, () => [path.join(peer('pnpm-12'), 'pnpm')]),
  'yarn 1': {
    node: 20,
    program: () => [nodeBin(20), peerBin('yarn-1', 'yarn')],
    add: ['add', '--dev'],
    exec: ['--silent', 'run'],
  },
  'yarn 4': {
    node: 24,
    program: () => [nodeBin(24), peerBin('yarn-4', 'yarn')],
    add: ['add', '--dev'],
    exec: ['run'],
    named: true,
    settings: { '.yarnrc.yml': `approvedGitRepositories: ['${REMOTE}']\n` },
  },
  bun: { node: 22, program: () => [path.join(peer('bun'), 'bin/bun')], add: ['add', '--dev'], exec: ['run'] },
};

const SHARED = fs.mkdtempSync(path.join(os.tmpdir(), 'bmad-managers-'));
afterAll(() => fs.rmSync(SHARED, { recursive: true, force: true }));

const INSTALL = ['install', '--tools', 'claude-code', '--yes'];

/** A release and the lock of an install from the checkout. The first test makes them, and all use them. */
function released(project) {
  const shared = project.at(SHARED);
  if (!shared.exists('bmad.lock')) {
    const repository = repositoryOfCheckout(project);
    succeeded(repository.release(), 'release');
    repository.git(['clone', '-q', '--bare', '.', shared.path('bmad.git')]);
    fs.copyFileSync(repository.path(`release/${repository.files('release')[0]}`), shared.path('bmad.tgz'));
    const reference = project.at('../reference/project');
    reference.ok(INSTALL);
    shared.write({ 'bmad.lock': reference.read('_bmad/bmad.lock') });
  }
  return shared;
}

/** A project in which `manager` runs on its Node, with no network: a release needs nothing fetched. */
function projectUsing(manager) {
  const project = sandbox({ 'package.json': '{ "name": "app", "private": true }' });
  const shared = released(project);
  project.home.write({ '.gitconfig': `[url "${shared.at('bmad.git').url}"]\n\tinsteadOf = ${REMOTE}\n` });
  const env = {
    PATH: [path.dirname(nodeBin(manager.node)), project.env.PATH].join(path.delimiter),
    TMPDIR: project.at('../tmp').root,
    npm_config_prefix: project.path('../global'),
    npm_config_cache: project.path('../npm-cache'),
    npm_config_audit: 'false',
    npm_config_update_notifier: 'false',
    YARN_ENABLE_TELEMETRY: '0',
    // For root, Yarn 1 keeps its cache outside the home folder, where another run's tag would still be.
    YARN_CACHE_FOLDER: project.path('../yarn-cache'),
    DO_NOT_TRACK: '1',
  };
  const offline = (...command) => project.run('unshare', ['--map-root-user', '--net', ...command], { env });
  const run = (...args) => succeeded(offline(...manager.program(), ...args), args.join(' '));
  const nameOf = (spec) => (manager.named ? `bmad@${spec}` : spec);
  const specs = {
    tarball: [nameOf(shared.path('bmad.tgz'))],
    'release branch': [...(manager.forGit ?? []), nameOf(`git+${REMOTE}#release`)],
  };
  // The lock holds the hashes of all that was installed, so an equal lock means that the package was whole.
  const expectWholeInstall = () => expect(project.read('_bmad/bmad.lock')).toBe(shared.read('bmad.lock'));
  return { project, env, offline, run, specs, expectWholeInstall };
}

const FORMS = ['tarball', 'release branch'];

describe.each(Object.entries(MANAGERS))('%s', (_, manager) => {
  test.each(FORMS)('adds the %s to a project', (form) => {
    const { project, run, specs, expectWholeInstall } = projectUsing(manager);
    if (manager.settings) project.write(manager.settings);
    run(...manager.add, ...specs[form]);
    run(...manager.exec, 'bmad', ...INSTALL);
    expectWholeInstall();
  });

  test.each(manager.addGlobally ? FORMS : [])('installs the %s globally', (form) => {
    const { project, offline, run, specs, expectWholeInstall } = projectUsing(manager);
    run(...manager.addGlobally, ...specs[form]);
    succeeded(offline(project.path('../global/bin/bmad'), ...INSTALL), 'bmad');
    expectWholeInstall();
  });
});

// This one needs the registry, for the build tools. `package.test.ts` does the same with the machine's own npm.
test('npm 10 builds a plain git URL', () => {
  const manager = MANAGERS['npm 10'];
  const { project, env, run, expectWholeInstall } = projectUsing(manager);
  const [program, ...args] = [...manager.program(), ...manager.add, `git+${REMOTE}`];
  const { NODE_EXTRA_CA_CERTS } = process.env;
  succeeded(project.run(program, args, { env: { ...env, NODE_EXTRA_CA_CERTS } }), 'npm install');
  run(...manager.exec, 'bmad', ...INSTALL);
  expectWholeInstall();
});

test('bun does not build a plain git URL, and the command then says what to install', () => {
  const { project, offline, run } = projectUsing(MANAGERS.bun);
  run('add', '--dev', `git+${REMOTE}`);
  expect(offline(project.path('node_modules/.bin/bmad'), '--version')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('#release'),
  });
});

test.each([22, 24])(
  "on Node %i, Node's compile cache is used, and never stands in for a file that has changed",
  (node) => {
    const { project, offline, run, specs } = projectUsing(npm(11, node));
    run('install', ...specs.tarball);
    project.remove('../tmp/node-compile-cache');
    const help = () => offline(project.path('node_modules/.bin/bmad'), '--help').stdout;
    expect(help()).toContain('Install, update');
    expect(project.files('../tmp/node-compile-cache')).not.toEqual([]);
    const chunk = project
      .files('node_modules/bmad/dist/lib')
      .map((name) => `node_modules/bmad/dist/lib/${name}`)
      .find((file) => project.read(file).includes('Install, update'));
    project.write({ [chunk]: project.read(chunk).replace('Install, update', 'INSTALL, UPDATE') });
    expect(help()).toContain('INSTALL, UPDATE');
  },
);
