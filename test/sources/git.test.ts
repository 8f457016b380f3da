import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { filesHolding, moduleFiles } from '../support/modules.js';
import { sandbox, skillText } from '../support/sandbox.js';

const SKILL = '.claude/skills/notes-a/SKILL.md';

/** A repository with releases 1.9.0 and 1.10.0, a pre-release, and one more commit on main. */
function setUp() {
  const project = sandbox({ 'CLAUDE.md': '' });
  const source = project.at('../notes-module').write(moduleFiles('notes', { at: 'src/' }));
  const release = (text, tag) => {
    source.write({ 'src/notes-a/SKILL.md': skillText('notes-a', text) });
    const commit = source.commit();
    if (tag) source.git(['tag', '-f', '-a', '-m', tag, tag]);
    return commit;
  };
  const commits = {
    old: release('old', 'v1.9.0'),
    stable: release('stable', 'v1.10.0'),
    beta: release('beta', 'v2.0.0-beta.1'),
    tip: release('tip'),
  };
  const installed = (folder = project) => folder.read(SKILL).trim().split('\n').at(-1);
  const locked = () => project.lock().modules[1];
  return { project, source, release, commits, installed, locked };
}

describe('a git source', () => {
  test('is locked to its commit, and quick-update really fetches', () => {
    const { project, source, release, commits, installed, locked } = setUp();
    project.ok(['add', source.url]);
    expect([installed(), locked().resolved]).toEqual(['tip', commits.tip]);
    const later = release('later');
    expect(project.ok('quick-update --json').json.skills.changed).toEqual(['notes-a']);
    expect([installed(), locked().resolved]).toEqual(['later', later]);
  });

  test.each([
    ['#v1.9.0', 'old'],
    ['@v1.9.0', 'old'],
    ['/tree/v1.9.0/src', 'old'],
    [({ stable }) => `#${stable}`, 'stable'],
    [({ stable }) => `#${stable.slice(0, 8)}`, 'stable'],
  ])('pinned with %s is left alone by update, offline too', (pin, expected) => {
    const { project, source, release, commits, installed } = setUp();
    project.ok(['add', source.url + (typeof pin === 'string' ? pin : pin(commits))]);
    release('moved tag', 'v1.9.0');
    source.remove('.git');
    expect(project.ok('update --json').json.status).toBe('unchanged');
    expect(installed()).toBe(expected);
  });

  test('follows a named branch', () => {
    const { project, source, release, installed } = setUp();
    source.git('checkout -q -b team/next');
    project.ok(['add', `${source.url}/tree/team/next/src`]);
    release('on the branch');
    source.git('checkout -q main');
    project.ok('update');
    expect(installed()).toBe('on the branch');
  });

  test('moves between channels and pins', () => {
    const { project, source, release, installed, locked } = setUp();
    project.ok(['add', source.url, '--channel', 'stable']);
    expect([installed(), locked().version]).toEqual(['stable', '1.10.0']);
    release('newer stable', 'v1.11.0');
    release('newer tip');
    const after = (command) => project.ok(command) && installed();
    expect(after('update')).toBe('newer stable');
    expect(after('install --pin notes=v1.9.0')).toBe('old');
    expect(after('update --all-next')).toBe('old');
    expect(after('install --next notes')).toBe('newer tip');
    expect(after('install --all-stable')).toBe('newer stable');
  });

  test('gives a fresh clone the same bytes under --frozen, from the cache or with none', () => {
    const { project, source, release, installed } = setUp();
    source.write({ '.gitattributes': '* text eol=crlf\n' }).commit();
    project.write({ '.gitignore': '.claude\n' }).ok(['add', source.url]);
    project.commit();
    release('later');
    const cloneAndInstall = (name, env) => {
      project.git(`clone -q . ../${name}`);
      const clone = project.at(`../${name}`);
      clone.ok('install --frozen', { env });
      expect(clone.snapshot('.claude')).toEqual(project.snapshot('.claude'));
      expect([installed(clone), clone.git('status --porcelain')]).toEqual(['tip', '']);
    };
    cloneAndInstall('no-cache', { XDG_CACHE_HOME: project.path('../empty-cache') });
    source.remove('.git');
    cloneAndInstall('offline');
  });

  test('that cannot be reached keeps its module, while the rest is updated and the exit code is 1', () => {
    const { project, source, installed } = setUp();
    project.write(moduleFiles('local')).ok(['add', source.url, 'modules/local']);
    project.append('modules/local/local-a/SKILL.md', 'New.\n');
    source.remove('.git');
    const catalog = project.read('_bmad/_config/bmad-help.csv');
    const result = project.bmad('update --yes --json');
    expect(result.code).toBe(1);
    expect(result.json).toMatchObject({
      status: 'partial',
      skills: { changed: ['local-a'], removed: [] },
      errors: [{ code: 'source-unreachable' }],
    });
    expect([installed(), project.read('_bmad/_config/bmad-help.csv')]).toEqual(['tip', catalog]);
    project.ok('remove notes');
  });

  test('is found by a short code, at its highest release, and credentials stay out of the lock and the output', () => {
    const { project, source, locked } = setUp();
    source.write({ 'src/module.yaml': 'code: cis\n' }).commit();
    source.git('tag v3.0.0');
    const secret = 'https://me:s3cret@git.invalid/team/cis';
    const rewrites = ['https://github.com/bmad-code-org/bmad-module-creative-intelligence-suite', secret];
    project.home.write({
      '.gitconfig': `[url "${source.url}"]\n${rewrites.map((url) => `insteadOf = ${url}\n`).join('')}`,
    });
    project.ok('install --modules cis');
    expect(locked()).toMatchObject({ code: 'cis', channel: 'stable', ref: 'v3.0.0' });

    project.ok('remove cis');
    const outputs = [project.ok(['add', secret]), project.bmad(['add', `${secret}#absent`])];
    expect(JSON.stringify(outputs)).not.toContain('s3cret');
    expect(locked().source).toBe('https://git.invalid/team/cis');
    expect(filesHolding(project, 's3cret')).toEqual([]);
  });

  test.each([
    ['no such ref', ({ url }) => `${url}#v1.9.1`, /no branch, tag or commit "v1\.9\.1"\n {2}Did you mean v1\.9\.0/],
    ['no such repository', ({ url }) => `${url}-absent`, /git could not read/],
    ['no such folder', ({ url }) => `${url}/tree/main/absent`, /has no folder "absent"/],
    ['a ref that poses as an option', ({ url }) => `${url}#--upload-pack=x`, /not name a valid branch/],
  ])('with %s is refused, and changes nothing', (_, address, message) => {
    const { project, source } = setUp();
    const result = project.bmad(['add', address(source)]);
    expect(result.stderr).toMatch(message);
    expect(result.code).not.toBe(0);
    expect(project.files()).toEqual(['CLAUDE.md']);
  });

  test.skipIf(process.platform === 'win32')('with a link that leaves it is refused, if its skill is asked for', () => {
    const { project, source } = setUp();
    fs.symlinkSync(project.path('CLAUDE.md'), source.path('src/notes-a/leak.md'));
    source.commit();
    expect(project.bmad(['add', source.url, '--skill', 'notes-a'])).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/leak\.md: .*points outside the source/),
    });
    expect(project.files()).toEqual(['CLAUDE.md']);
  });
});

describe('a crafted commit', () => {
  /** Adds a skill whose folder also has these entries, which git itself would not commit. */
  function craft(entries) {
    const project = sandbox();
    const source = project.at('../crafted').write({ 'SKILL.md': skillText('a') });
    source.commit();
    const store = (type, bytes) => {
      source.write({ '.git/input': bytes });
      return source.git(`hash-object -t ${type} -w --literally .git/input`).trim();
    };
    const tree = (rows) =>
      store(
        'tree',
        Buffer.concat(rows.flatMap(([head, id]) => [Buffer.from(`${head}\0`, 'latin1'), Buffer.from(id, 'hex')])),
      );
    const skill = tree([['100644 SKILL.md', store('blob', skillText('a'))], ...entries(store, tree)]);
    source.git(`update-ref HEAD ${source.git(`commit-tree -m crafted ${tree([['40000 a', skill]])}`).trim()}`);
    const result = project.bmad(['add', source.url, '--no-core', '--tools', 'claude-code', '--json']);
    return { project, result };
  }

  test('with a name that leaves its folder is refused, and nothing is written', () => {
    const { project, result } = craft((store, tree) => [
      ['40000 ..', tree([['40000 ..', tree([['40000 ..', tree([['100644 planted', store('blob', 'x')]])]])]])],
    ]);
    expect(result.json.error).toMatchObject({ code: 'bad-repository', message: expect.stringContaining('planted') });
    expect([project.files(), project.home.files()]).toEqual([[], []]);
  });

  test('with a repository inside a skill installs without it, and says so', () => {
    const { project, result } = craft((store, tree) => [['40000 .Git', tree([['100644 config', store('blob', 'x')]])]]);
    expect(result.json.warnings).toMatchObject([
      { code: 'name-left-out', message: expect.stringContaining('a/.Git/config') },
    ]);
    expect(project.files('.claude/skills')).toEqual(['a/SKILL.md']);
  });

  test('with two names that are not UTF-8, and read alike, says that one is left out', () => {
    const { result } = craft((store) => ['è', 'é'].map((letter) => [`100644 caf${letter}.md`, store('blob', letter)]));
    expect(result.json.warnings).toMatchObject([
      { code: 'name-left-out', message: expect.stringContaining('a/caf\ufffd.md') },
    ]);
  });

  test('writes no file through a link that has the name of a folder', () => {
    const { project } = craft((store, tree) => [
      ['120000 way', store('blob', '../../../..')],
      ['40000 way', tree([['100644 planted', store('blob', 'x')]])],
    ]);
    expect(project.home.files().filter((file) => file.endsWith('planted') && !file.includes('/way/'))).toEqual([]);
    expect(project.read('.claude/skills/a/way/planted')).toBe('x');
  });
});
