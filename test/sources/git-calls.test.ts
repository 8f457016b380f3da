import { randomBytes } from 'node:crypto';
import { expect, test } from 'vitest';
import { gitBackend } from '../../tools/git-server.mjs';
import { sandbox, skillText } from '../support/sandbox.js';
import { bmadWhileServing as bmad, okWhileServing as ok, serve } from '../support/servers.js';

const REVIEW = ['--skill', 'review', '--no-core', '--tools', 'claude-code'];
const installed = (project) => project.snapshot('.claude/skills/review');

/** `meddle` gets each piece of the files' pack, the first time that it is sent, and may send something else. */
async function setUp({ format = 'sha1', meddle, ...options } = {}) {
  const project = sandbox();
  const served = project.at('../served');
  const files = { 'SKILL.md': skillText('review'), 'notes.md': randomBytes(150_000).toString('hex') };
  const source = served.at('skills').write({ 'pdf/SKILL.md': skillText('pdf') });
  source.at('review').write(files);
  source.git(`init -q -b main --object-format=${format}`);
  const commit = source.commit();
  const seen = { calls: 0, bytes: 0 };
  const onBytes = (size) => {
    seen.bytes += size;
  };
  const backend = gitBackend(served.root, { ...options, onBytes });
  const { address } = await serve((request, response) => {
    const write = response.write.bind(response);
    if (request.url.includes('/info/refs')) seen.calls += 1;
    if (meddle && seen.calls === 2)
      response.write = (bytes) => (seen.bytes > 50_000 ? meddle(bytes, write, response) : write(bytes));
    backend(request, response);
  });
  return { project, source, commit, files, seen, url: `${address}/skills` };
}

test.each([
  ['the default branch', 2, () => '', {}],
  ['an annotated tag', 3, () => '#v1.0.0', {}],
  ['a commit', 2, (commit) => `#${commit}`, {}],
  ['a SHA-256 repository', 4, () => '', { format: 'sha256' }],
  ['a server that allows no filter', 1, () => '', { allowsFilter: false }],
])('a download from %s takes %i calls of git', async (_, calls, suffix, options) => {
  const { project, source, commit, files, seen, url } = await setUp(options);
  source.git('tag -a -m release v1.0.0');
  await ok(project, ['add', url + suffix(commit), ...REVIEW]);
  expect([installed(project), project.lock().modules[0].resolved, seen.calls]).toEqual([files, commit, calls]);
});

test('an update of a branch is not sent the refs of pull requests', async () => {
  const { project, source, commit, seen, url } = await setUp();
  await ok(project, ['add', `${url}#main`, ...REVIEW]);
  const pulls = Array.from({ length: 2000 }, (_, n) => `${commit} refs/pull/${n}/head\n`);
  source.write({ '.git/packed-refs': pulls.join(''), 'review/notes.md': 'New' }).commit();
  Object.assign(seen, { calls: 0, bytes: 0 });
  await ok(project, 'update');
  expect([installed(project)['notes.md'], seen.calls]).toEqual(['New', 4]);
  expect(seen.bytes).toBeLessThan(20_000);

  await ok(project, ['add', `${url}#refs/pull/7/head`, '--yes', ...REVIEW]);
  expect(project.lock().modules[0].resolved).toBe(commit);
});

test.each([
  ['is cut off', (_bytes, _write, response) => response.destroy()],
  ['is damaged', (bytes, write) => write(bytes.length > 100 ? Buffer.from(bytes).fill(0, 60, 64) : bytes)],
])('a pack that %s is fetched again', async (_, meddle) => {
  const { project, files, seen, url } = await setUp({ meddle });
  await ok(project, ['add', url, ...REVIEW]);
  expect([installed(project), seen.calls]).toEqual([files, 3]);
});

test('a pack that stops coming is given up on', async () => {
  const { project, url } = await setUp({ meddle: () => false });
  const { json } = await bmad(project, ['add', url, '--json', ...REVIEW], { BMAD_STALL_SECONDS: '3' });
  expect([json.error.code, project.files(), project.home.files('.cache')]).toEqual(['source-stalled', [], []]);
});

test("a protocol that the user's settings forbid is not used", async () => {
  const { project, seen, url } = await setUp();
  project.home.write({ '.gitconfig': '[protocol "http"]\nallow = never\n' });
  const { code, stderr } = await bmad(project, ['add', `${url}/.git`, ...REVIEW]);
  expect([code, stderr, seen.calls]).toEqual([1, expect.stringContaining("'http' not allowed"), 0]);
});

test.skipIf(process.platform === 'win32').each(['work:', 'ssh://work/', 'file://', ''])(
  'an address that the settings rewrite to "%s…" is never asked as it was typed',
  async (start) => {
    const { project, source, files, seen, url } = await setUp();
    const ssh = `for last; do :; done\nexec sh -c "git \${last#git-}"\n`;
    const rewritten = start + source.root.slice(start.startsWith('ssh') ? 1 : 0);
    const settings = `[ssh]\nvariant = simple\n[core]\nsshCommand = sh ${project.home.path('ssh.sh')}\n`;
    project.home.write({ 'ssh.sh': ssh, '.gitconfig': `${settings}[url "${rewritten}"]\ninsteadOf = ${url}\n` });
    await ok(project, ['add', url, ...REVIEW]);
    expect([installed(project), seen.calls]).toEqual([files, 0]);
  },
);

test('a user who has git check what it fetches keeps that check', async () => {
  const { project, source, url } = await setUp();
  const tree = source.git('rev-parse HEAD^{tree}').trim();
  source.write({ '.git/broken': `tree ${tree}\nauthor a <a> never +0000\ncommitter a <a> never +0000\n\nbroken\n` });
  source.write({ '.git/refs/heads/main': source.git('hash-object -t commit -w --literally .git/broken') });
  project.home.write({ '.gitconfig': '[transfer]\nfsckObjects = true\n' });
  expect((await bmad(project, ['add', `${url}/.git`, ...REVIEW])).stderr).toContain('badDate');
});
