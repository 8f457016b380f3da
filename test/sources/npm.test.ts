import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { createServer } from 'node:http';
import { describe, expect, onTestFinished, test } from 'vitest';
import { tarball } from '../support/archives.js';
import { moduleFiles } from '../support/modules.js';
import { sandbox, skillText } from '../support/sandbox.js';
import { serveFiles } from '../support/servers.js';

const SKILL = '.claude/skills/notes-a/SKILL.md';

function packageOf(version, body = version) {
  const scripts = Object.fromEntries(['prepack', 'prepare', 'postinstall'].map((name) => [name, 'exit 1']));
  const files = {
    ...moduleFiles('notes', { at: '' }),
    'notes-a/SKILL.md': skillText('notes-a', body),
    'package.json': JSON.stringify({ name: 'notes', version, scripts }),
  };
  return tarball(Object.entries(files).map(([path, text]) => ({ path: `package/${path}`, text })));
}

/** A registry on this machine with the one package `notes`, for the real npm to talk to. */
async function registry(project) {
  const published = new Map();
  const facts = {};
  const server = createServer(({ url, headers }, response) => {
    if (url.startsWith('/private/') && headers.authorization !== 'Bearer s3cret')
      return void response.writeHead(401).end();
    const versions = [...published].map(([version, bytes]) => {
      const dist = {
        tarball: `${address}/${version}.tgz`,
        integrity: `sha512-${createHash('sha512').update(bytes).digest('base64')}`,
      };
      return [version, { name: 'notes', version, dist, ...facts[version] }];
    });
    const listing = JSON.stringify({
      name: 'notes',
      'dist-tags': { latest: versions.at(-1)?.[0] },
      versions: Object.fromEntries(versions),
      time: Object.fromEntries(versions.map(([version, { time = '2020-01-01' }]) => [version, time])),
    });
    const body = ['/notes', '/@acme%2fnotes'].includes(url)
      ? listing
      : published.get(url.split('/').at(-1).slice(0, -4));
    response.writeHead(body ? 200 : url === '/private' ? 403 : 404).end(body ?? '{}');
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => void server.close());
  const address = `http://127.0.0.1:${server.address().port}`;
  const run = (args, { folder = project, cache = 'first', fallback = address } = {}) => {
    const home = project.path(`../${cache}`);
    const env = {
      npm_config_registry: fallback,
      npm_config_noproxy: '127.0.0.1',
      npm_config_fetch_retries: '0',
      npm_config_update_notifier: 'false',
      npm_config_cache: home,
      XDG_CACHE_HOME: home,
    };
    return folder.start(args, { env }).done;
  };
  return {
    publish(version, body, more) {
      published.set(version, packageOf(version, body));
      facts[version] = more;
    },
    run,
    close: () => server.close(),
    address,
  };
}

describe('an npm source', () => {
  test('is locked to a version, moves within its range on update, and installs offline from the cache', async () => {
    const project = sandbox({ 'CLAUDE.md': '' });
    const { publish, run, close, address } = await registry(project);
    publish('1.0.0');
    expect(await run('add npm:notes@^1')).toMatchObject({ code: 0 });
    publish('1.1.0');
    publish('2.0.0');
    await run('install');
    expect(project.read(SKILL)).toContain('1.0.0');
    expect((await run('update --json')).json.modules[1]).toMatchObject({
      version: '1.1.0',
      previousVersion: '1.0.0',
      change: 'updated',
    });
    expect(project.read('_bmad/bmad.lock')).not.toContain(address);

    close();
    project.remove('.claude');
    expect(await run('install --frozen')).toMatchObject({ code: 0 });
    expect(project.read(SKILL)).toContain('1.1.0');
  });

  test('is called outdated only for a version that an update takes', async () => {
    const project = sandbox({ 'package.json': '{}', '.npmrc': 'before=2021-01-01\n' });
    const { publish, run } = await registry(project);
    publish('1.0.0');
    await run('add npm:notes@^1');
    publish('1.1.0');
    publish('1.2.0', undefined, { engines: { node: '<1' } });
    publish('1.3.0', undefined, { deprecated: 'broken' });
    publish('1.4.0', undefined, { time: '2022-01-01' });
    const { sources } = (await run('outdated --json')).json;
    expect(sources.at(-1)).toMatchObject({ status: 'outdated', wanted: '1.1.0', latest: '1.1.0' });
    await run('update');
    expect(project.read(SKILL)).toContain('1.1.0');
  });

  test('whose bytes have changed under the same version is refused', async () => {
    const project = sandbox();
    const { publish, run } = await registry(project);
    publish('1.0.0');
    await run('add npm:notes@1.0.0');
    publish('1.0.0', 'tampered');
    const before = project.snapshot();
    expect(await run('install', { cache: 'second' })).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('does not have the content that the lock records'),
    });
    expect(project.snapshot()).toEqual(before);
  });

  test.each([
    ['npm', { 'package.json': '{ "workspaces": ["packages/*"] }' }],
    [
      'pnpm',
      { 'package.json': '{ "devEngines": { "packageManager": { "name": "pnpm" } } }', 'pnpm-workspace.yaml': '' },
    ],
  ])(
    'in a package of a %s workspace is asked of the registry that the root names, and of no other',
    async (_, files) => {
      const root = sandbox({ ...files, 'packages/app/package.json': '{ "name": "app" }' });
      const { publish, run, address } = await registry(root);
      publish('1.0.0');
      const other = await serveFiles({});
      root.write({ '.npmrc': `@acme:registry=${address}\n` });
      const result = await run('add npm:@acme/notes', { folder: root.at('packages/app'), fallback: other.address });
      expect([result.code, result.stderr, other.asked]).toEqual([0, '', []]);
    },
  );

  test("that is a tarball's URL gets the token in .npmrc", async () => {
    const project = sandbox({ 'package.json': '{}' });
    const { publish, run, address } = await registry(project);
    publish('1.0.0');
    project.write({ '.npmrc': `${address.replace('http:', '')}/:_authToken=s3cret\n` });
    expect((await run(`add ${address}/private/1.0.0.tgz --json`)).json.modules[1]).toMatchObject({ version: '1.0.0' });
  });

  test("that npm's own settings refuse is not blamed on the network", async () => {
    const project = sandbox({ 'package.json': '{}', '.npmrc': 'offline=true\n' });
    const { run } = await registry(project);
    expect((await run('add npm:notes@1.0.0')).stderr).toMatch(
      /npm itself refused to fetch npm:notes@1\.0\.0: .*\(ENOTCACHED\)/,
    );
  });

  test.each([
    ['npm:absent', 'no such package'],
    ['npm:notes@7', 'no such version'],
    ['npm:private', 'access was refused'],
    ['npm:--registry=x', 'does not name an npm package'],
  ])('%s is refused, and changes nothing', async (source, message) => {
    const project = sandbox();
    const { publish, run } = await registry(project);
    publish('1.0.0');
    expect((await run(`add ${source}`)).stderr).toContain(message);
    expect(project.files()).toEqual([]);
  });
});

describe('a tarball', () => {
  test('installs, and a later one replaces it', () => {
    const project = sandbox({ 'notes-1.0.0.tgz': packageOf('1.0.0'), 'notes-1.1.0.tgz': packageOf('1.1.0') });
    project.ok('add notes-1.0.0.tgz');
    expect(project.ok('add notes-1.1.0.tgz --json').json.modules[1]).toMatchObject({
      source: './notes-1.1.0.tgz',
      version: '1.1.0',
      extensions: [],
    });
  });

  const skill = { path: 'a/SKILL.md', text: skillText('a') };
  test.each([
    ['an entry that climbs out', tarball([skill, { path: '../../escaped', text: 'x' }]), "leaves the archive's folder"],
    ['an absolute entry', tarball([skill, { path: '/escaped', text: 'x' }]), "leaves the archive's folder"],
    [
      'a link that leads out',
      tarball([skill, { path: 'a/l', type: 'SymbolicLink', linkpath: '../../x' }]),
      'points outside the archive',
    ],
    [
      'a hard link that leads out',
      tarball([skill, { path: 'a/l', type: 'Link', linkpath: '/etc/hosts' }]),
      'points outside the archive',
    ],
    ['more than the limit', tarball([skill, { path: 'a/big', size: 3 * 1024 ** 3 }]), 'over the limit of 2 GB'],
    ['half of its bytes', packageOf('1.0.0').subarray(0, 200), 'cannot be unpacked'],
    ['no archive in it', 'plain text', 'cannot be unpacked'],
    ['nothing to install', tarball([{ path: 'a/README.md', text: 'x' }]), 'Looked for module.yaml'],
  ])('with %s is refused, and changes nothing', (_, bytes, message) => {
    const project = sandbox({ 'bad.tgz': bytes });
    expect(project.bmad('add bad.tgz')).toMatchObject({ code: 1, stderr: expect.stringContaining(message) });
    expect(project.files()).toEqual(['bad.tgz']);
    expect(project.home.files().filter((file) => file.includes('escaped'))).toEqual([]);
  });
});

test('a folder over the size limit is refused before it is read', () => {
  const project = sandbox({ 'big/SKILL.md': skillText('big'), 'big/data': '' });
  fs.truncateSync(project.path('big/data'), 2 * 1024 ** 3 + 1);
  expect(project.bmad('add ./big').stderr).toContain('over the limit of 2 GB');
});
