// npm run test:gits. Only bmad gets the other git: the machine's own makes the repositories and serves them.
import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { program } from '../../tools/programs.mjs';
import { sandbox, skillText } from '../support/sandbox.js';
import { basic, bmadWhileServing, okWhileServing, serveGit } from '../support/servers.js';

const REVIEW = '.claude/skills/review/SKILL.md';
const ONLY_REVIEW = ['--skill', 'review', '--no-core', '--tools', 'claude-code'];

function setUp(version) {
  const project = sandbox();
  const served = project.at('../served');
  const source = served.at('team/skills').write({ 'skills/pdf/SKILL.md': skillText('pdf') });
  const publish = (body) => source.write({ 'skills/review/SKILL.md': skillText('review', body) }).commit();
  const bin = project.at('../bin');
  fs.symlinkSync(program(`git-${version}`), bin.path('git'));
  // Without the project's `core.sshCommand`, git would turn to the real ssh.
  const env = { PATH: bin.root + path.delimiter + project.env.PATH, GIT_SSH: 'false' };
  expect(project.run('git', ['version'], { env }).stdout).toContain(`version ${version}.`);
  const ok = (args, more) => okWhileServing(project, args, { ...env, ...more });
  return { project, served, source, publish, env, ok };
}

// Debian 10, Ubuntu 20.04 and Debian 11 have the first three.
describe.each(['2.20', '2.25', '2.30', '2.56'])('with git %s', (version) => {
  test('a skill installs, takes an update beside a hand edit, and comes back from the lock alone', async () => {
    const { project, served, publish, ok } = setUp(version);
    publish('One.\n\nTwo.\n\nThree.');
    const { address } = await serveGit(served);
    project.git('init -q');
    await ok(['add', `${address}/team/skills`, ...ONLY_REVIEW]);
    project.write({ [REVIEW]: project.read(REVIEW).replace('One.', 'Mine.') });
    publish('One.\n\nTwo.\n\nTheirs.');
    await ok(['update']);
    expect(project.read(REVIEW)).toBe(skillText('review', 'Mine.\n\nTwo.\n\nTheirs.'));
    publish('Later.');
    project.remove('.claude');
    await ok(['install', '--frozen'], { XDG_CACHE_HOME: project.path('../other-cache') });
    expect(project.snapshot('.claude/skills')).toEqual({
      'review/SKILL.md': skillText('review', 'One.\n\nTwo.\n\nTheirs.'),
    });
  });

  test.each([
    ['a branch', () => 'old'],
    ['an annotated tag', () => 'v1.0.0'],
    ['a commit that no ref names', (commits) => commits[0]],
    ['an abbreviated commit', (commits) => commits[0].slice(0, 8)],
  ])('%s installs', async (_, refOf) => {
    const { project, served, source, publish, ok } = setUp(version);
    const commits = [publish('Wanted.'), publish('Wanted.')];
    source.git('branch old');
    source.git('tag -a v1.0.0 -m release');
    publish('Later.');
    const { address } = await serveGit(served);
    await ok(['add', `${address}/team/skills#${refOf(commits)}`, ...ONLY_REVIEW]);
    expect(project.read(REVIEW)).toBe(skillText('review', 'Wanted.'));
  });

  const SECRET = "me:s3!cr'et";
  test.each([
    ['a helper', () => `[credential]\nhelper = "!f() { echo username=me; echo \\"password=s3!cr'et\\"; }; f"\n`],
    ['a header', (address) => `[http "${address}/"]\nextraheader = Authorization: ${basic(SECRET)}\n`],
    [
      'a rewritten address',
      (address) => `[url "${address.replace('//', `//${SECRET}@`)}/"]\ninsteadOf = ${address}/\n`,
    ],
  ])("the project's own credentials reach every call: %s", async (_, settingsFor) => {
    const { project, served, publish, ok } = setUp(version);
    publish('Private.');
    const { address } = await serveGit(served, { credentials: SECRET });
    project.git('init -q');
    // The last key cannot be handed to a git before 2.31, which must not spoil the others.
    project.append('.git/config', `${settingsFor(address)}[url "elsewhere:a=b"]\ninsteadOf = unused:\n`);
    await ok(['add', `${address}/team/skills`, ...ONLY_REVIEW]);
    expect(project.read(REVIEW)).toBe(skillText('review', 'Private.'));
  });

  test("the project's ssh command reaches every call, beside what `git -c` hands to a hook", async () => {
    const { project, served, publish, ok } = setUp(version);
    publish('Private.');
    const ssh = `for last; do :; done\ncd '${served.root}' && exec sh -c "git \${last#git-}"\n`;
    project.write({ 'ssh.sh': ssh }).git('init -q');
    project.append('.git/config', '[ssh]\nvariant = simple\n[core]\nsshCommand = sh ssh.sh\n');
    await ok(['add', 'work:skills', ...ONLY_REVIEW], { GIT_CONFIG_PARAMETERS: "'url.work:team/.insteadof=work:'" });
    expect(project.read(REVIEW)).toBe(skillText('review', 'Private.'));
  });
});

test.each(['2.20', '2.25'])('git %s is named as too old for a SHA-256 repository', async (version) => {
  const { project, served, source, publish, env } = setUp(version);
  source.git('init -q -b main --object-format=sha256');
  publish('New.');
  for (const url of [source.url, `${(await serveGit(served)).address}/team/skills`]) {
    const { code, stderr } = await bmadWhileServing(project, ['add', url, ...ONLY_REVIEW], env);
    expect([code, stderr]).toEqual([1, expect.stringContaining('git 2.29 or later')]);
  }
  expect(project.files()).toEqual([]);
});
