// Servers and setups that are out of the ordinary, and what the user is told when one fails.
import fs from 'node:fs';
import { expect, test } from 'vitest';
import { sandbox, skillText } from '../support/sandbox.js';
import { basic, bmadWhileServing as bmad, okWhileServing as ok, serve, serveGit } from '../support/servers.js';

const ALONE = ['--no-core', '--tools', 'claude-code'];
const SKILL = '.claude/skills/a/SKILL.md';

function setUp() {
  const project = sandbox();
  const served = project.at('../served');
  const source = served.at('team/skills').write({ 'a/SKILL.md': skillText('a', 'first') });
  source.commit();
  return { project, served, source };
}

test.each(['HEAD', 'a short commit'])(
  'a server that only hands out files installs %s, with a few requests',
  async (at) => {
    const { project, source } = setUp();
    source.git('update-server-info');
    let requests = 0;
    const { address } = await serve(({ url }, response) => {
      const file = `.git/${url.replace('/skills.git/', '').split('?')[0]}`;
      const isServed = ++requests < 100 && source.exists(file);
      response.writeHead(isServed ? 200 : 404).end(isServed ? fs.readFileSync(source.path(file)) : '');
    });
    const suffix = at === 'HEAD' ? '' : `#${source.git('rev-parse --short HEAD').trim()}`;
    await ok(project, ['add', `${address}/skills.git${suffix}`, ...ALONE]);
    expect(project.read(SKILL)).toBe(skillText('a', 'first'));
    expect(requests).toBeLessThan(40);
  },
);

test.each(['/-/tree/same/a?ref_type=heads', '/tree/refs/heads/same/a', '/src/branch/same/a'])(
  'the page %s is of the branch, though a tag has its name',
  async (page) => {
    const { project, served, source } = setUp();
    source.git('tag same');
    source.write({ 'a/SKILL.md': skillText('a', 'second') }).commit();
    source.git('branch same');
    const { address } = await serveGit(served);
    await ok(project, ['add', `${address}/team/skills${page}`, ...ALONE]);
    expect(project.lock().modules[0].source).toBe(`${address}/team/skills#refs/heads/same:a`);
    await ok(project, 'update');
    expect(project.read(SKILL)).toBe(skillText('a', 'second'));
  },
);

test.each([
  [403, 'Your organization uses SSO. Visit the page.', /It says: Your organization uses SSO\. Visit the page\./],
  [429, '', /too many requests.*\n.*Try again later/],
  [503, 'Our certificate store is down: Connection refused', /503.*\n.*Try again later/],
])("a server's %i is reported with its own words and a fitting step", async (status, body, message) => {
  const { address } = await serve((_, response) =>
    response.writeHead(status, { 'content-type': 'text/plain' }).end(body),
  );
  expect((await bmad(sandbox(), ['add', `${address}/skills.git`], { BMAD_RETRIES: '0' })).stderr).toMatch(message);
});

test('a locked commit that was pushed away is named as that, and an update goes on', () => {
  const { project, source } = setUp();
  project.ok(['add', source.url, ...ALONE]);
  for (const command of ['commit -q --amend -m other', 'reflog expire --expire=now --all', 'gc -q --prune=now'])
    source.git(command);
  const env = { XDG_CACHE_HOME: project.path('../empty') };
  expect(project.bmad('install --frozen', { env }).stderr).toMatch(/no longer has the commit .*\n.*`bmad update`/);
  project.ok('update', { env });
});

test('a range that no tag fits is told the highest tags', () => {
  const { project, source } = setUp();
  for (let patch = 1; patch <= 12; patch++) source.git(`tag v1.0.${patch}`);
  expect(project.bmad(['add', `${source.url}#^9`]).stderr).toContain('v1.0.10, v1.0.11, v1.0.12.');
});

test('a work tree whose repository is not there, as in a container, can still fetch', () => {
  const { project, source } = setUp();
  project.write({ '.git': `gitdir: ${project.path('../gone/.git/worktrees/x')}\n` });
  project.ok(['add', `${source.url}#main`, ...ALONE]);
  expect(project.exists(SKILL)).toBe(true);
});

test.for([
  ['protocol 2', '', false],
  ['protocol 0', '[protocol]\nversion = 0\n', false],
  ['protocol 0, in a project on the same server', '[protocol]\nversion = 0\n', true],
])('settings that are included by the address of a remote apply to a source, with %s', async (row, { skip }) => {
  const [, more, isOnServer] = row;
  const { project, served } = setUp();
  const [major, minor] = project.git('version').match(/\d+/g).map(Number);
  skip(major === 2 && minor < 36, 'hasconfig came with git 2.36');
  const { address } = await serveGit(served, { credentials: 'kim:s3cret' });
  project.commit();
  if (isOnServer) project.git(`remote add origin ${address}/team/app`);
  project.home.write({
    '.gitconfig': `${more}[includeIf "hasconfig:remote.*.url:${address}/**"]\npath = work\n`,
    work: `[http]\nextraheader = Authorization: ${basic('kim:s3cret')}\n`,
  });
  await ok(project, ['add', `${address}/team/skills`, ...ALONE]);
  expect(project.exists(SKILL)).toBe(true);
});

test.skipIf(process.platform === 'win32')(
  'a link to an LFS file or into a submodule is named, and its skill installs',
  () => {
    const { project, source } = setUp();
    const pointer = `version https://git-lfs.github.com/spec/v1\noid sha256:${'a'.repeat(64)}\nsize 12345\n`;
    source.write({ 'shared/pic.png': pointer, 'shared/style.md': 'Style' });
    const links = {
      'logo.png': '../shared/pic.png',
      'same.png': 'logo.png',
      all: '../shared',
      'rules.md': '../lib/r.md',
      'via.png': 'all/pic.png',
    };
    for (const [name, target] of Object.entries(links)) fs.symlinkSync(target, source.path(`a/${name}`));
    source.git(`update-index --add --cacheinfo 160000,${source.commit()},lib`);
    source.git('commit -q -m submodule');
    const { warnings } = project.ok(['add', source.url, '--skill', 'a', '--json', ...ALONE]).json;
    expect(project.files('.claude/skills/a')).toEqual(['SKILL.md', 'all/style.md']);
    expect(warnings.map(({ code, message }) => [code, message.match(/(?<![\w/-])a\/[\w./]+/g).sort()])).toEqual([
      ['lfs-left-out', ['a/all/pic.png', 'a/logo.png', 'a/same.png', 'a/via.png']],
      ['submodule-left-out', ['a/rules.md']],
    ]);
  },
);

test('a skill that is a submodule, or whose page is in LFS, is not called unknown', () => {
  const { project, source } = setUp();
  source.write({
    'large/SKILL.md': `version https://git-lfs.github.com/spec/v1\noid sha256:${'a'.repeat(64)}\nsize 12345\n`,
    '.gitmodules': '[submodule "lib"]\n\tpath = lib\n\turl = https://git.invalid/lib\n',
  });
  source.git(`update-index --add --cacheinfo 160000,${source.commit()},lib`);
  source.git('commit -q -m submodule');
  const errorFor = (skill) => project.bmad(['add', source.url, '--skill', skill]).stderr;
  expect(errorFor('lib')).toMatch(/lib is a submodule.*git\.invalid\/lib/);
  expect(errorFor('large')).toMatch(/large\/SKILL\.md is in Git LFS/);
});
