import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { gunzipSync, gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { entriesOf, tarball, zip } from '../support/archives.js';
import { filesHolding } from '../support/modules.js';
import { sandbox, skillText } from '../support/sandbox.js';
import { basic, bmadWhileServing as bmad, okWhileServing as ok, serve, serveFiles } from '../support/servers.js';

const ALONE = ['--no-core', '--tools', 'claude-code'];
const redirect = (location) => (_, response) => response.writeHead(302, { location }).end();

describe('the URL of an archive', () => {
  const files = (body) => ({ 'pack-main/a/SKILL.md': skillText('a', body), 'pack-main/a/é.md': 'É' });

  test.each([
    ['pack.tar.gz', tarball],
    ['pack.zip', zip],
  ])('%s needs no package.json, is locked to its bytes, and moves on update', async (name, pack) => {
    const project = sandbox();
    const served = { [`/${name}`]: redirect('/stored'), '/stored': pack(entriesOf(files('first'))) };
    const { address } = await serveFiles(served);
    await ok(project, ['add', `${address}/${name}`, ...ALONE]);
    expect(project.snapshot('.claude/skills/a')).toEqual({
      'SKILL.md': skillText('a', 'first'),
      'é.md': Buffer.from('É').toString('latin1'),
    });
    served['/stored'] = pack(entriesOf(files('second')));
    const elsewhere = await bmad(project, 'install --frozen --json', { XDG_CACHE_HOME: project.path('../empty') });
    expect([elsewhere.code, elsewhere.json.error.code]).toEqual([1, 'integrity']);
    await ok(project, 'update');
    expect(project.read('.claude/skills/a/SKILL.md')).toContain('second');
  });

  test('gives its credentials to its own server only, and never to the lock', async () => {
    const project = sandbox();
    const given = [];
    const noting = (next) => (request, response) => {
      given.push(request.headers.authorization);
      next(request, response);
    };
    const storage = await serveFiles({ '/blob': noting((_, response) => response.end(zip(entriesOf(files())))) });
    const { address } = await serveFiles({
      '/a.zip': noting(redirect('/b.zip')),
      '/b.zip': noting(redirect(`${storage.address}/blob`)),
    });
    const result = await ok(project, ['add', `${address.replace('//', '//me:s3cret@')}/a.zip?token=s3cret`, ...ALONE]);
    expect(given).toEqual([basic('me:s3cret'), basic('me:s3cret'), undefined]);
    expect([
      filesHolding(project, 's3cret'),
      filesHolding(project.home, 's3cret'),
      result.stdout.includes('s3cret'),
    ]).toEqual([[], [], false]);
  });

  /** Serves a skill whose name and text the query chooses. */
  const byQuery = ({ url }, response) => {
    const { file = 'a', sha = 'latest' } = Object.fromEntries(new URLSearchParams(url.split('?')[1]));
    response.end(zip(entriesOf({ [`${file}/SKILL.md`]: skillText(file, sha) })));
  };

  test('keeps the part of its query that says what to fetch, and says what it leaves out', async () => {
    const project = sandbox();
    const { address } = await serveFiles({ '/archive.zip': byQuery });
    const { stderr } = await ok(project, ['add', `${address}/archive.zip?private_token=s3cret&sha=v1`, ...ALONE]);
    expect(stderr).toMatch(/private_token.* may be a secret/);
    expect([project.lock().modules[0].source, filesHolding(project, 's3cret')]).toEqual([
      `${address}/archive.zip?sha=v1`,
      [],
    ]);
    await ok(project, 'install --frozen', { XDG_CACHE_HOME: project.path('../empty') });
    expect((await ok(project, 'update --json')).json).toMatchObject({ status: 'unchanged', warnings: [] });

    await ok(project, ['add', `${address}/archive.zip?sha=v2`, `${address}/archive.zip?file=b`]);
    expect(project.snapshot('.claude/skills')).toEqual({
      'a/SKILL.md': skillText('a', 'v2'),
      'b/SKILL.md': skillText('b', 'latest'),
    });
  });

  test.each(['/download?file=a', '/a.skill'])('is known by its content at %s, where no repository is', async (at) => {
    const project = sandbox();
    const { address } = await serveFiles({ [at.split('?')[0]]: byQuery });
    await ok(project, ['add', address + at, ...ALONE]);
    expect(project.lock().modules[0].source).toBe(`archive:${address}${at}`);
    await ok(project, 'install --frozen', { XDG_CACHE_HOME: project.path('../empty') });
    expect(project.files('.claude/skills')).toEqual(['a/SKILL.md']);
    await ok(project, ['remove', address + at]);
    expect(project.exists('.claude/skills/a')).toBe(false);
  });

  test("is not guessed from a page in UTF-16, which would hide git's error", async () => {
    const { address } = await serveFiles({ '/private': Buffer.from('<html>Sign in'.repeat(50), 'utf16le') });
    expect((await bmad(sandbox(), ['add', `${address}/private`])).stderr).toContain('git could not read');
  });

  test('never prints a token that is a parameter with no name', async () => {
    const { address } = await serveFiles({ '/a.zip': byQuery });
    const { stderr } = await ok(sandbox(), ['add', `${address}/a.zip?s3cret==&s3cret=&s3cret`, ...ALONE]);
    expect([stderr.includes('may be a secret'), stderr.includes('s3cret')]).toEqual([true, false]);
  });

  test.each([
    ['a.zip', (entries) => gzipSync(zip(entries))],
    ['twice.tgz', (entries) => gzipSync(tarball(entries))],
    ['once.tgz', tarball],
    ['never.tar', (entries) => gunzipSync(tarball(entries))],
  ])('%s installs from a server that says it has compressed it', async (name, pack) => {
    const project = sandbox();
    const send = (_, response) => response.writeHead(200, { 'content-encoding': 'gzip' }).end(pack(entriesOf(files())));
    const { address } = await serveFiles({ [`/${name}`]: send });
    await ok(project, ['add', `${address}/${name}`, ...ALONE]);
    expect(project.read('.claude/skills/a/é.md')).toBe('É');
  });

  test('leaves its token in none of the files of npm, which is asked for a tarball that fails', async () => {
    const project = sandbox();
    const { address, asked } = await serveFiles({});
    await bmad(project, ['add', `${address}/a.tgz?token=s3cret`]);
    expect([asked.length > 1, filesHolding(project.home, 's3cret')]).toEqual([true, []]);
  });

  test('takes a proxy with no scheme for one that speaks HTTP, and refuses one for SOCKS', async () => {
    const target = (await serveFiles({})).address.replace('http', 'https');
    const proxy = await serve(() => {});
    const tunnels = [];
    proxy.server.on('connect', ({ url }, socket) => {
      tunnels.push(`https://${url}`);
      socket.end('HTTP/1.1 407 Proxy Authentication Required\r\n\r\n');
    });
    const through = (scheme) => ({ https_proxy: proxy.address.replace('http://', scheme), no_proxy: '', NO_PROXY: '' });
    expect((await bmad(sandbox(), ['add', `${target}/a.zip`], through(''))).stderr).toContain(
      'proxy wants credentials',
    );
    expect((await bmad(sandbox(), ['add', `${target}/a.zip`], through('socks5://'))).stderr).toContain(
      'a socks5 proxy',
    );
    expect(tunnels).toEqual([target]);
  });

  test('goes through the proxy in http_proxy, unless no_proxy names its host', async () => {
    const bytes = zip(entriesOf(files()));
    const { address, asked } = await serveFiles({ '/a.zip': bytes });
    const proxied = [];
    const proxy = await serve(({ url }, response) => {
      proxied.push(url);
      response.end(bytes);
    });
    const args = ['add', `${address}/a.zip`, ...ALONE];
    await ok(sandbox(), args, { http_proxy: proxy.address, no_proxy: '', NO_PROXY: '' });
    expect([proxied, asked]).toEqual([[`${address}/a.zip`], []]);
    await ok(sandbox(), args, { http_proxy: proxy.address });
    expect([proxied.length, asked]).toEqual([1, ['/a.zip']]);
  });

  test.each([
    ['is not there', undefined, '404 Not Found'],
    ['is a page', '<!DOCTYPE html><title>Sign in</title>', 'it is a web page'],
    ['is a page with a comment first', '\ufeff<!-- sso --><html>', 'it is a web page'],
    ['redirects for ever', redirect('/a.zip'), 'redirects never end'],
    ['redirects to a file', redirect('file:///a.zip'), 'not a safe URL'],
    [
      'is too large',
      (_, response) => response.writeHead(200, { 'content-length': 3 * 1024 ** 3 }).write('P'),
      'over the limit of 2 GB',
    ],
    [
      'breaks off',
      (_, response) => response.writeHead(200, { 'content-length': 99 }).write('PK', () => response.destroy()),
      'broke off',
    ],
  ])('that %s is refused, and changes nothing', async (_, served, message) => {
    const project = sandbox();
    const { address } = await serveFiles({ '/a.zip': served });
    const { code, stderr } = await bmad(project, ['add', `${address}/a.zip`]);
    expect([code, stderr]).toEqual([1, expect.stringMatching(`^error: .*${message}.*\\n.*\\n$`)]);
    expect(project.files()).toEqual([]);
  });
});

test.skipIf(process.platform === 'win32')("a zip keeps its run bits and links, and drops the Finder's folder", () => {
  const entries = [
    { path: 'a/SKILL.md', text: skillText('a') },
    { path: 'a/go.sh', text: 'go', mode: 0o100755 },
    { path: 'a/same.sh', text: 'go.sh', mode: 0o120777 },
    { path: '__MACOSX/a/._SKILL.md', text: 'x' },
  ];
  const project = sandbox({ 'a.zip': zip(entries) });
  project.ok(['add', 'a.zip', ...ALONE]);
  expect(project.snapshot('.claude/skills')).toEqual({
    'a/SKILL.md': skillText('a'),
    'a/go.sh': 'go',
    'a/same.sh': 'go',
  });
  expect(
    ['go.sh', 'SKILL.md'].map((file) => fs.statSync(project.path(`.claude/skills/a/${file}`)).mode & 0o100),
  ).toEqual([0o100, 0]);
});

test.each([
  ['tgz', tarball],
  ['zip', zip],
])('the attributes that macOS packs into a %s beside each file are dropped', (ending, pack) => {
  const attributes = '\0\x05\x16\x07\0\x02\0\0Mac OS X';
  const files = { '._a': attributes, 'a/SKILL.md': skillText('a'), 'a/._SKILL.md': attributes, 'a/._own': 'Own' };
  const project = sandbox({ [`a.${ending}`]: pack(entriesOf(files)) });
  project.ok(['add', `a.${ending}`, ...ALONE]);
  expect(project.files('.claude/skills')).toEqual(['a/._own', 'a/SKILL.md']);
});

test('of two versions of one archive in one command, the one that is passed over is named', () => {
  const pack = (name) => tarball(entriesOf({ [`${name}/SKILL.md`]: skillText(name) }));
  const project = sandbox({ 'p-1.0.0-a.tgz': pack('a'), 'p-1.0.0-b.tgz': pack('b') });
  const { stderr } = project.ok(['add', 'p-1.0.0-a.tgz', 'p-1.0.0-b.tgz', ...ALONE]);
  expect(stderr).toMatch(/p-1\.0\.0-b\.tgz counts as another version of .*p-1\.0\.0-a\.tgz/);
});

test('a zip may list its top folder as "/", as those of Dropbox do', () => {
  const project = sandbox({ 'a.zip': zip(entriesOf({ '/': '', 'SKILL.md': skillText('a') })) });
  project.ok(['add', 'a.zip', ...ALONE]);
  expect(project.files('.claude/skills')).toEqual(['a/SKILL.md']);
});

describe('a site with an index of skills', () => {
  const FOLDER = '/.well-known/agent-skills';
  const digestOf = (bytes) => `sha256:${createHash('sha256').update(bytes).digest('hex')}`;

  function siteFiles({ plain = 'first', at = '' } = {}) {
    const artifacts = {
      plain: ['skill-md', 'plain/SKILL.md', skillText('plain', plain)],
      packed: ['archive', '/cdn/packed.tgz', tarball(entriesOf({ 'SKILL.md': skillText('packed'), 'more/a.md': 'A' }))],
    };
    const skills = Object.entries(artifacts).map(([name, [type, url, bytes]]) => ({
      name,
      type,
      url,
      digest: digestOf(bytes),
    }));
    return {
      [`${at}${FOLDER}/index.json`]: JSON.stringify({
        $schema: 'https://schemas.agentskills.io/discovery/0.2.0/schema.json',
        skills,
      }),
      [`${at}${FOLDER}/plain/SKILL.md`]: artifacts.plain[2],
      '/cdn/packed.tgz': artifacts.packed[2],
    };
  }

  test('installs each skill, locks its digest, and downloads nothing again that has not changed', async () => {
    const project = sandbox();
    const served = siteFiles();
    const { address, asked } = await serveFiles(served);
    await ok(project, ['add', address, ...ALONE]);
    expect(project.files('.claude/skills')).toEqual(['packed/SKILL.md', 'packed/more/a.md', 'plain/SKILL.md']);
    expect(project.lock().modules[0]).toMatchObject({
      source: `${address}${FOLDER}/index.json`,
      integrity: expect.stringContaining(`plain=${digestOf(skillText('plain', 'first'))}`),
    });
    asked.length = 0;
    await ok(project, 'install');
    await ok(project, 'update');
    expect(asked).toEqual([`${FOLDER}/index.json`]);

    Object.assign(served, siteFiles({ plain: 'second' }));
    const elsewhere = await bmad(project, 'install --frozen', { XDG_CACHE_HOME: project.path('../empty') });
    expect(elsewhere.stderr).toContain('"plain" with the digest that the lock records');
    expect((await ok(project, 'update --json')).json.skills.changed).toEqual(['plain']);
  });

  test('below a path is found when that is no repository, and a change to a skill that was not picked does no harm', async () => {
    const project = sandbox();
    const served = siteFiles({ at: '/docs' });
    const { address } = await serveFiles(served);
    await ok(project, ['add', `${address}/docs`, '--skill', 'packed', ...ALONE]);
    Object.assign(served, siteFiles({ at: '/docs', plain: 'second' }));
    await ok(project, 'install --frozen', { XDG_CACHE_HOME: project.path('../empty') });
    await ok(project, ['add', `${address}/docs${FOLDER}/plain/SKILL.md`]);
    expect(fs.readdirSync(project.path('.claude/skills'))).toEqual(['packed', 'plain']);
  });

  test.each([
    ['wants a password', (_, response) => response.writeHead(401).end(), /401.*Put your credentials in the URL/],
    ['breaks off', (request) => request.socket.destroy(), /index\.json could not be downloaded: socket hang up/],
  ])("below a path that %s is named beside git's error", async (_, answer, said) => {
    const { address } = await serveFiles({ [`/docs${FOLDER}/index.json`]: answer });
    const { error } = (await bmad(sandbox(), ['add', `${address}/docs`, '--json', ...ALONE])).json;
    expect(error).toMatchObject({
      message: expect.stringContaining('git could not read'),
      hint: expect.stringMatching(said),
    });
  });

  test('keeps an installed skill whose entry can no longer be read', async () => {
    const project = sandbox();
    const served = siteFiles();
    const { address } = await serveFiles(served);
    await ok(project, ['add', address, ...ALONE]);
    served[`${FOLDER}/index.json`] = served[`${FOLDER}/index.json`].replace('skill-md', 'skill-mdx');
    const { code, stdout, stderr } = await bmad(project, 'update');
    expect([code, project.exists('.claude/skills/plain/SKILL.md')]).toEqual([1, true]);
    expect(stdout + stderr).toContain('its entry for "plain"');
  });

  test('is one short name in each column of `outdated`, which changes with any skill', async () => {
    const project = sandbox();
    const served = siteFiles();
    const { address } = await serveFiles(served);
    await ok(project, ['add', address, ...ALONE]);
    Object.assign(served, siteFiles({ plain: 'second' }));
    expect((await ok(project, 'outdated')).stdout).toMatch(/ (\w{7}) +(?!\1)(\w{7}) +\2 +outdated/);
  });

  test.each([
    ['is not JSON', '{ "skills": [], }', 'is not valid JSON'],
    ['never comes', () => {}, 'sent nothing for'],
  ])('below a path says so when its index %s', async (_, index, message) => {
    const { address } = await serveFiles({ [`/docs${FOLDER}/index.json`]: index });
    const { stderr } = await bmad(sandbox(), ['add', `${address}/docs`], { BMAD_STALL_SECONDS: '3' });
    expect(stderr).toContain(`index.json ${message}`);
  });

  test('whose file does not match its digest is refused', async () => {
    const project = sandbox();
    const { address } = await serveFiles({ ...siteFiles(), [`${FOLDER}/plain/SKILL.md`]: skillText('plain', 'other') });
    expect((await bmad(project, ['add', address])).stderr).toContain('"plain" with the digest that its index records');
    expect(project.files()).toEqual([]);
  });

  test("in the format's first version is locked to what it served", async () => {
    const project = sandbox();
    const served = {
      '/.well-known/skills/index.json': JSON.stringify({ skills: [{ name: 'a', files: ['SKILL.md', 'b/c.md'] }] }),
      '/.well-known/skills/a/SKILL.md': skillText('a'),
      '/.well-known/skills/a/b/c.md': 'first',
    };
    const { address } = await serveFiles(served);
    await ok(project, ['add', address, ...ALONE]);
    served['/.well-known/skills/a/b/c.md'] = 'second';
    expect((await bmad(project, 'install --frozen', { XDG_CACHE_HOME: project.path('../empty') })).code).toBe(1);
    await ok(project, 'update');
    expect(project.read('.claude/skills/a/b/c.md')).toBe('second');
  });
});
