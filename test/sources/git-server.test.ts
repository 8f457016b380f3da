import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { gitBackend } from '../../tools/git-server.mjs';
import { sandbox, skillText } from '../support/sandbox.js';
import {
  basic,
  bmadWhileServing as bmad,
  NO_PROXY,
  okWhileServing as ok,
  serve,
  serveGit,
} from '../support/servers.js';
import { HAS_TERMINAL, terminal } from '../support/terminal.js';

const ALONE = ['--no-core', '--tools', 'claude-code'];
const isWindows = process.platform === 'win32';

function setUp(files = {}) {
  const project = sandbox();
  const served = project.at('../served');
  const source = served.at('team/skills').write({
    'skills/pdf/SKILL.md': skillText('pdf'),
    'skills/review/SKILL.md': skillText('review', 'first'),
    'skills/review/notes/a.md': 'A',
    ...files,
  });
  source.commit();
  const fresh = () => project.at(`../${randomBytes(4).toString('hex')}`);
  return { project, served, source, fresh };
}

const skillsIn = (project) => fs.readdirSync(project.path('.claude/skills'));
const REVIEW = '.claude/skills/review';

test('what people paste installs what they mean, and is recorded so that an update has nothing to do', async () => {
  const { served, source, fresh } = setUp();
  for (const ref of ['tag lib@1.2.0', 'tag v1.2.0', 'branch team/next', 'branch v1']) source.git(ref);
  source.write({ 'skills/review/SKILL.md': skillText('review', 'second') }).commit();
  for (const ref of ['tag v1.3.0', 'tag v1']) source.git(ref);
  source.write({ 'skills/review/SKILL.md': skillText('review', 'third') }).commit();
  source.git('tag v2.0.0');
  const { address } = await serveGit(served);
  const repository = `${address}/team/skills`;
  const pasted = {
    '/-/tree/team%2Fnext/skills/review?ref_type=heads': ['first', '#team/next:skills/review'],
    '/tree/lib@1.2.0/skills/review': ['first', '/tree/lib@1.2.0/skills/review'],
    '/blob/main/skills/review/notes/a.md#L1': ['third', '/tree/main/skills/review/notes/a.md'],
    '/src/v1.2.0/skills/review/': ['first', '/tree/v1.2.0/skills/review'],
    '#^1.2:skills/review': ['second', '#^1.2:skills/review'],
    '#refs/heads/v1:skills/review': ['first', '#refs/heads/v1:skills/review'],
    '@review': ['third', ''],
  };
  for (const [rest, [text, recorded]] of Object.entries(pasted)) {
    const project = fresh();
    await ok(project, ['add', repository + rest, ...ALONE]);
    expect([rest, skillsIn(project), project.lock().modules[0].source]).toEqual([
      rest,
      ['review'],
      repository + recorded,
    ]);
    expect(project.snapshot(REVIEW)).toEqual({ 'SKILL.md': skillText('review', text), 'notes/a.md': 'A' });
    expect((await ok(project, 'update --json')).json).toMatchObject({ status: 'unchanged', warnings: [] });
  }
  expect((await bmad(fresh(), ['add', `${repository}@mian`])).stderr).toMatch(
    /no branch, tag or skill "mian"\n {2}Did you mean main/,
  );
});

test('a SHA-256 repository installs, at an abbreviated commit too', () => {
  const project = sandbox();
  const source = project.at('../source').write({ 'a/SKILL.md': skillText('a') });
  source.git('init -q -b main --object-format=sha256');
  const commit = source.commit();
  for (const [name, suffix] of Object.entries({ head: '', short: `#${commit.slice(0, 9)}` })) {
    const folder = project.at(`../${name}`);
    folder.ok(['add', source.url + suffix, ...ALONE], { env: { XDG_CACHE_HOME: folder.path('../cache-') + name } });
    expect([skillsIn(folder), folder.lock().modules[0].resolved]).toEqual([['a'], commit]);
  }
});

test.skipIf(isWindows)('a link may lead anywhere in its commit, whatever core.symlinks says', () => {
  const { project, source } = setUp({ 'shared/style.md': 'Style', 'docs/one.md': 'One' });
  fs.symlinkSync('../../shared', source.path('skills/review/shared'));
  fs.symlinkSync('../docs/one.md', source.path('shared/one.md'));
  source.commit();
  project.home.write({ '.gitconfig': '[core]\nsymlinks = false\n' });
  project.ok(['add', `${source.url}#main:skills/review`, ...ALONE]);
  expect(project.snapshot(`${REVIEW}/shared`)).toEqual({ 'one.md': 'One', 'style.md': 'Style' });
});

test('a submodule and an LFS file in a chosen skill are named once, and the pointer is not installed', () => {
  const pointer = `version https://git-lfs.github.com/spec/v1\noid sha256:${'a'.repeat(64)}\nsize 12345\n`;
  const { project, source } = setUp({
    'skills/review/logo.png': pointer,
    'skills/pdf/other.png': pointer,
    '.gitmodules': '[submodule "lib"]\n\tpath = skills/review/lib\n\turl = https://me:s3cret@git.invalid/lib\n',
  });
  const commit = source.commit();
  source.git(`update-index --add --cacheinfo 160000,${commit},skills/review/lib`);
  source.git('commit -q -m submodule');
  const { warnings } = project.ok(['add', source.url, '--skill', 'review', '--json', ...ALONE]).json;
  expect(warnings.map(({ message }) => message.split(': ').at(-1))).toEqual([
    'skills/review/logo.png',
    'skills/review/lib (https://git.invalid/lib)',
  ]);
  expect(project.files(REVIEW)).toEqual(['SKILL.md', 'notes/a.md']);
  expect(project.ok('update --json').json.warnings).toEqual([]);
});

describe('of a large repository', () => {
  const large = () => ({
    'app/bundle.bin': randomBytes(400_000),
    'skills/video/SKILL.md': skillText('video'),
    'skills/video/clip.bin': randomBytes(400_000),
  });
  const cachedBytes = ({ home }) =>
    home.files('.cache').reduce((sum, file) => sum + fs.statSync(home.path(`.cache/${file}`)).size, 0);

  test('only what is installed is fetched and kept, and that serves offline', async () => {
    const { project, served } = setUp(large());
    const { address, sent, close } = await serveGit(served);
    const env = { XDG_CACHE_HOME: project.home.path('.cache') };
    await ok(project, ['add', `${address}/team/skills`, '--skill', 'review', ...ALONE], env);
    expect(Math.max(sent.bytes, cachedBytes(project))).toBeLessThan(20_000);
    await ok(project, ['add', `${address}/team/skills`, '--skill', 'video'], env);
    expect(sent.bytes).toBeLessThan(450_000);
    const installed = project.snapshot('.claude');
    expect(Object.keys(installed)).toEqual([
      'skills/review/SKILL.md',
      'skills/review/notes/a.md',
      'skills/video/SKILL.md',
      'skills/video/clip.bin',
    ]);
    close();
    project.remove('.claude');
    await ok(project, 'install --frozen', env);
    expect(project.snapshot('.claude')).toEqual(installed);
  });

  test.each([
    ['allows no filter', { allowsFilter: false }, ''],
    ['gives no single files', {}, '[protocol]\nversion = 0\n'],
  ])('a skill is whole where the server %s', async (_, options, gitconfig) => {
    const { project, served } = setUp(large());
    const { address } = await serveGit(served, options);
    project.home.write({ '.gitconfig': gitconfig });
    await ok(project, ['add', `${address}/team/skills`, '--skill', 'review', ...ALONE]);
    expect(project.files('.claude/skills')).toEqual(['review/SKILL.md', 'review/notes/a.md']);
  });

  test('a skill that is picked by the name in its front matter is fetched alone', async () => {
    const { project, served } = setUp({ ...large(), 'skills/review/SKILL.md': skillText('acme-review') });
    const { address, sent } = await serveGit(served);
    await ok(project, ['add', `${address}/team/skills@acme-review`, ...ALONE]);
    expect(project.files('.claude/skills')).toEqual(['acme-review/SKILL.md', 'acme-review/notes/a.md']);
    expect(sent.bytes).toBeLessThan(20_000);
  });

  test('a picked skill that its source renames is whole', () => {
    const { project, source } = setUp({ 'skills/module.yaml': 'code: team\n' });
    project.ok(['add', source.url, '--skill', 'review', '--tools', 'claude-code']);
    source.git('mv skills/review skills/check');
    source.write({
      'skills/check/SKILL.md': skillText('check'),
      'skills/retired.toml': 'renamed = [{ from = "review", to = "check" }]\n',
    });
    source.commit();
    project.ok('update');
    expect(project.files('.claude/skills/check')).toEqual(['SKILL.md', 'notes/a.md']);
  });
});

test("the project's own git settings, and those that includeIf gives it, reach every call", async () => {
  const { served, fresh } = setUp();
  const { address } = await serveGit(served, { credentials: 'me:s3cret' });
  const url = `${address}/team/skills`;
  const helper = '[credential]\nhelper = "!f() { echo username=me; echo password=s3cret; }; f"\n';
  const header = `[http "${address}/"]\nextraheader = Authorization: ${basic('me:s3cret')}\n`;
  const rewrite = `[url "${address.replace('//', '//me:s3cret@')}/"]\ninsteadOf = ${address}/\n`;
  const cases = [
    { own: helper },
    { own: header },
    { own: rewrite },
    { included: helper },
    { everywhere: header, own: '[http]\nversion = HTTP/1.1\n' },
  ];
  for (const { own = '', included = '', everywhere = '' } of cases) {
    const project = fresh();
    project.git('init -q');
    project.append('.git/config', own);
    const condition = `[includeIf "gitdir:${project.root.replaceAll('\\', '/')}/"]\npath = work.gitconfig\n`;
    project.home.write({ '.gitconfig': everywhere + condition, 'work.gitconfig': included });
    await ok(project, ['add', url, '--skill', 'review', ...ALONE], { XDG_CACHE_HOME: fresh().root });
    expect(skillsIn(project)).toEqual(['review']);
  }
  served.home.write({ '.gitconfig': '' });
  expect((await bmad(fresh(), ['add', url])).stderr).toContain('needs credentials that git does not have');
});

test.skipIf(isWindows)(
  "an ssh alias goes through the project's core.sshCommand, and an unknown host key is named",
  () => {
    const { project, served } = setUp();
    const ssh = `for last; do :; done\ncd '${served.root}' && exec sh -c "git \${last#git-}"\n`;
    project
      .write({ 'ssh.sh': ssh, 'unknown.sh': 'echo "Host key verification failed." >&2; exit 255\n' })
      .git('init -q');
    project.append('.git/config', '[ssh]\nvariant = simple\n[core]\nsshCommand = sh unknown.sh\n');
    expect(project.bmad('add work:team/skills').stderr).toMatch(/ssh host key is not known.*\n.*`ssh -T work`/);
    project.append('.git/config', 'sshCommand = sh ssh.sh\n');
    project.ok(['add', 'work:team/skills', '--skill', 'review', ...ALONE]);
    expect(project.lock().modules[0].source).toBe('work:team/skills');
  },
);

describe('a server that never answers', () => {
  async function silentServer() {
    const { address, server } = await serve(() => {});
    const asked = new Promise((resolve) =>
      server.once('request', ({ socket }) => resolve({ hungUp: new Promise((done) => socket.on('close', done)) })),
    );
    return { address, asked };
  }

  test.each(['/team/skills.git', '/skills.zip', '/', 'npm'])('is given up on, for %s', async (rest) => {
    const project = sandbox();
    const { address, asked } = await silentServer();
    const env = { BMAD_STALL_SECONDS: '3', npm_config_registry: address, npm_config_noproxy: '127.0.0.1' };
    const result = await bmad(project, ['add', rest === 'npm' ? 'npm:notes' : address + rest, '--json'], env);
    expect([result.code, result.json.error.code, project.files()]).toEqual([1, 'source-stalled', []]);
    await (await asked).hungUp;
  });

  test.skipIf(isWindows).each(['SIGINT', 'SIGTERM'])(
    'does not keep git or its helpers running past %s',
    async (signal) => {
      const project = sandbox();
      const { address, asked } = await silentServer();
      const { child, done } = project.start(['add', `${address}/team/skills.git`], {
        env: { ...NO_PROXY, BMAD_STALL_SECONDS: '900' },
      });
      const { hungUp } = await asked;
      child.kill(signal);
      expect(await done).toMatchObject({ code: 130, stderr: expect.stringContaining('cancelled') });
      await hungUp;
    },
  );
});

test('sources are asked side by side', async () => {
  const { project, served } = setUp();
  const names = Array.from({ length: 10 }, (_, n) => `source-${n}`);
  for (const name of names)
    served
      .at(name)
      .write({ [`${name}/SKILL.md`]: skillText(name) })
      .commit();
  const backend = gitBackend(served.root);
  let waiting = [];
  let mostAtOnce = 0;
  // Each first request is held until all are here, or until it is plain that they will not come.
  const { address } = await serve(async (request, response) => {
    if (waiting && request.url.includes('/info/refs')) {
      const all = new Promise((resolve) => {
        mostAtOnce = Math.max(mostAtOnce, waiting.push(resolve));
      });
      if (waiting.length === names.length) for (const resolve of waiting) resolve();
      await Promise.race([all, setTimeout(20_000, undefined, { ref: false })]);
      waiting = undefined;
    }
    backend(request, response);
  });
  for (const args of [['add', ...names.map((name) => `${address}/${name}`), ...ALONE], ['update']]) {
    [waiting, mostAtOnce] = [[], 0];
    const { stderr } = await ok(project, args);
    expect([mostAtOnce, stderr]).toEqual([names.length, '']);
  }
});

test.skipIf(!HAS_TERMINAL)('on a terminal each source has a line of progress, and none is left behind', async () => {
  const { address } = await serve(() => {});
  const env = { ...NO_PROXY, BMAD_STALL_SECONDS: '900' };
  const shown = terminal(sandbox(), `add ${address}/one.git ${address}/two.git --yes`, { env });
  await shown.sees('/one.git');
  expect((await shown.sees('/two.git')).match(/Fetching/g)).toHaveLength(2);
  shown.press('C-c');
  expect([await shown.exitCode(), shown.screen()]).toEqual([130, expect.not.stringContaining('Fetching')]);
});
