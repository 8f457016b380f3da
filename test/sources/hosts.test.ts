// What hosts, proxies and logins do on a bad day.
import { expect, test } from 'vitest';
import { gitBackend } from '../../tools/git-server.mjs';
import { entriesOf, zip } from '../support/archives.js';
import { sandbox, skillText } from '../support/sandbox.js';
import { bmadWhileServing as bmad, okWhileServing as ok, serve, serveGit } from '../support/servers.js';

const ALONE = ['--no-core', '--tools', 'claude-code'];
const SKILL = '.claude/skills/a/SKILL.md';
const ZIP = zip(entriesOf({ 'a/SKILL.md': skillText('a') }));

/** Serves /skills.git and /a.zip. `meddle` may answer in their place, and then returns true. */
async function host(meddle) {
  const project = sandbox();
  const served = project.at('../served');
  served
    .at('skills')
    .write({ 'a/SKILL.md': skillText('a') })
    .commit();
  const backend = gitBackend(served.root);
  const asked = [];
  const { address } = await serve((request, response) => {
    asked.push({ url: request.url, at: performance.now() });
    if (meddle(request, response, asked.length)) return;
    if (/\.(zip|skill)$/.test(request.url)) response.end(ZIP);
    else backend(request, response);
  });
  return { project, served, asked, address };
}

test("GitHub's throttle gets the same request again, and then is named", async () => {
  const words =
    'ERR GitHub is temporarily limiting some unauthenticated downloads. Please retry later or authenticate.';
  const packet = (words.length + 4).toString(16).padStart(4, '0') + words;
  const { project, asked, address } = await host(
    ({ method }, response) =>
      method === 'POST' &&
      response.writeHead(200, { 'content-type': 'application/x-git-upload-pack-result' }).end(packet),
  );
  const { code, stderr } = await bmad(project, ['add', `${address}/skills`, ...ALONE], { BMAD_RETRIES: '1' });
  expect([code, asked.length]).toEqual([1, 4]);
  expect(stderr).toMatch(/temporarily limiting.*\n.*Try again later, or log in/);
});

test.each([
  ['/skills/.git', 502, {}, 1],
  ['/skills/.git', 429, { 'retry-after': '2' }, 2],
  ['/a.zip', 502, {}, 1],
  ['/a.zip', 503, { 'retry-after': '2' }, 2],
])('%s is asked again after a %i with %o', async (rest, status, headers, seconds) => {
  const { project, asked, address } = await host(
    (_, response, n) => n === 1 && response.writeHead(status, headers).end(),
  );
  await ok(project, ['add', address + rest, ...ALONE]);
  expect([project.exists(SKILL), asked[1].url]).toEqual([true, asked[0].url]);
  // However slow the machine, a pause is never shorter.
  expect(asked[1].at - asked[0].at).toBeGreaterThan(seconds * 900);
});

test.each(['/skills', '/a.zip'])('%s is not asked again if it wants an hour of rest', async (rest) => {
  const { project, asked, address } = await host((_, response) =>
    response.writeHead(503, { 'retry-after': '3600' }).end(),
  );
  const { stderr } = await bmad(project, ['add', address + rest]);
  expect([asked.length, stderr]).toEqual([1, expect.stringContaining('a pause of 60 minutes')]);
});

test.skipIf(process.platform === 'win32')('askpass supplies a login, and is named if it gives none', async () => {
  const { project, served } = await host(() => false);
  const { address } = await serveGit(served, { credentials: 'kim:kim' });
  const withAskpass = (script, env) => {
    project.home.write({ askpass: `#!/bin/sh\n${script}\n` }).run('chmod', ['+x', 'askpass']);
    return bmad(project, ['add', `${address}/skills/.git`, ...ALONE], {
      GIT_ASKPASS: project.home.path('askpass'),
      ...env,
    });
  };
  const { stderr } = await withAskpass('sleep 600', { BMAD_STALL_SECONDS: '4' });
  expect(stderr).toMatch(/no such repository, or it needs a login, and the prompt that GIT_ASKPASS opens gave none/);
  expect((await withAskpass('echo kim')).code).toBe(0);
});

test('a header that opens only another repository is named, and never shown', async () => {
  const { project, asked, address } = await host((_, response) => response.writeHead(404).end());
  const add = async () => (await bmad(project, ['add', `${address}/private.git`])).stderr;
  project.git('init -q');
  expect([await add(), asked.length]).toEqual([expect.stringContaining('set up a credential helper'), 1]);
  project.git(['config', `http.${address}/.extraheader`, 'AUTHORIZATION: basic czNjcmV0']);
  const said = await add();
  expect(said).toContain('`persist-credentials: false`');
  expect(said).not.toContain('czNjcmV0');
});

test.each(['https://localhost:9/', 'https://localhost:9/a.zip', 'https://localhost:9/a.git', 'http://localhost:9/'])(
  "a proxy's refusal of %s is laid to the proxy",
  async (url) => {
    const proxy = await serve((_, response) => response.writeHead(403).end());
    proxy.server.on('connect', (_, socket) => socket.end('HTTP/1.1 403 Forbidden\r\n\r\n'));
    const env = { http_proxy: proxy.address, https_proxy: proxy.address, no_proxy: '', NO_PROXY: '' };
    expect((await bmad(sandbox(), ['add', url], env)).stderr).toMatch(
      /your proxy (answered 403|refused).*\n.*NO_PROXY/,
    );
  },
);

test('a .skill file in a release is a zip, and its next release takes its place', async () => {
  const { project, asked, address } = await host(() => false);
  for (const tag of ['v1', 'v2'])
    await ok(project, ['add', `${address}/o/r/releases/download/${tag}/a.skill`, ...ALONE]);
  expect([project.exists(SKILL), asked.length, project.lock().modules.map(({ code }) => code)]).toEqual([
    true,
    2,
    ['a-skill'],
  ]);
});
