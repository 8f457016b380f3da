import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { moduleFiles } from '../support/modules.js';
import { sandbox, skillText } from '../support/sandbox.js';
import { CHECK } from './support.js';

const HOME = '.config/bmad/custom';
const COPY = '.claude/skills/check/SKILL.md';
const IGNORED = { '.gitignore': '.claude\n' };
const appending = (text) => `[skill]\nappend = ["${text}"]\n`;

/** Skills alone, for Claude Code, from a git repository. */
function installed(files = {}) {
  const project = sandbox(files);
  const source = project.at('../upstream').write({ 'check/SKILL.md': CHECK, 'other/SKILL.md': skillText('other') });
  source.commit();
  project.commit();
  project.ok(['add', source.url, '--no-core', '--tools', 'claude-code']);
  return { project, source };
}

describe('a bundle has the changes of the team, and personal ones only with --user', () => {
  function expectKeptApart(project) {
    const [plain, own] = ['bundle check', 'bundle check --user'].map((args) => project.ok(args).stdout);
    expect(plain).toContain('Team rule.');
    expect(plain).not.toContain('Private');
    expect(own).toContain('Private rule.');
  }
  const overrides = {
    '_bmad/custom/check.toml': `${appending('Team rule.')}local = true\n`,
    '_bmad/custom/check.user.toml': appending('Private rule.'),
  };

  test('from a copy that git ignores', () => {
    const { project } = installed({ ...IGNORED, ...overrides, '_bmad/custom/check.user/notes.md': 'Private notes.\n' });
    expectKeptApart(project);
    project.write({ [COPY]: project.read(COPY).replace('Write plainly.', 'Write well.') });
    expect(project.ok('bundle check').stderr).toMatch(/hand edits of this file are left out/);
  });

  test('from a tracked copy with a local file', () => {
    const { project } = installed();
    project.write(overrides).ok('install');
    expectKeptApart(project);
  });

  test('from the home folder', () => {
    const project = sandbox();
    const source = project.at('../upstream').write({ 'check/SKILL.md': `${CHECK}\nTeam rule.\n` });
    project.home.write({ [`${HOME}/check.user.toml`]: appending('Private rule.') });
    project.ok(['add', source.root, '--global', '--no-core', '--tools', 'claude-code']);
    expectKeptApart(project);
  });
});

test('a rename takes the overrides of the project along, names those that stay behind, and is done in one run', () => {
  const org = { ...moduleFiles('org'), 'modules/org/custom/check.toml': appending('Org rule.') };
  const { project } = installed({ ...IGNORED, ...org, '_bmad/custom/check.toml': appending('Team rule.') });
  project.write({ '_bmad/custom/check/go.sh': 'true\n', '_bmad/custom/ours.user.toml': appending('User rule.') });
  fs.chmodSync(project.path('_bmad/custom/check/go.sh'), 0o755);
  project.home.write({ [`${HOME}/check.user.toml`]: appending('Home rule.') });
  project.ok('add ./modules/org --no-core');

  const { stdout, stderr } = project.ok('install --rename check=ours');
  expect(project.read('.claude/skills/ours/SKILL.md').match(/\w+ rule/g)).toEqual(['Team rule', 'User rule']);
  expect(stderr).toMatch(/bmad.custom.check\.user\.toml: check is now called ours, so this override no longer applies/);
  expect(stderr).toMatch(/org.custom.check\.toml: check is now called ours, so this override no longer applies/);
  expect(stdout).not.toContain('nothing reads it');
  if (process.platform !== 'win32')
    expect(fs.statSync(project.path('_bmad/custom/ours/go.sh')).mode & 0o100).toBe(0o100);
  expect(project.ok('install --json').json.status).toBe('unchanged');
});

describe('hand edits follow a skill that is renamed', () => {
  const RENAMED = '.claude/skills/ours/SKILL.md';
  const edit = (text) => text.replace('description: ', 'description: Ours. ').replace('Write plainly.', 'Write well.');

  test('by the user, and last through the next update', () => {
    const { project, source } = installed();
    project.write({ [COPY]: edit(CHECK) });
    expect(project.ok('install --rename check=ours --json').json).toMatchObject({ merged: [RENAMED], warnings: [] });
    expect(project.read(RENAMED)).toBe(edit(CHECK).replace('name: check', 'name: ours'));
    expect(project.exists('.claude/skills/check')).toBe(false);
    expect(project.ok('install --json').json).toMatchObject({ status: 'unchanged', kept: [RENAMED] });

    source.append('check/SKILL.md', '\nNew.\n');
    source.commit();
    project.ok('update');
    expect(project.read(RENAMED)).toMatch(/Write well\..*New\./s);
  });

  test('by its module, in each tool that has one', () => {
    const project = sandbox(moduleFiles('notes'));
    project.ok('add ./modules/notes --no-core --tools claude-code,codex');
    project.append('.agents/skills/notes-a/SKILL.md', 'By hand.\n');
    fs.renameSync(project.path('modules/notes/notes-a'), project.path('modules/notes/notes-c'));
    const text = project.read('modules/notes/notes-c/SKILL.md').replace('name: notes-a', 'name: notes-c');
    project.write({
      'modules/notes/notes-c/SKILL.md': text,
      'modules/notes/retired.toml': 'renamed = [{ from = "notes-a", to = "notes-c" }]\n',
    });
    project.ok('update');
    expect(project.read('.agents/skills/notes-c/SKILL.md')).toBe(`${text}By hand.\n`);
    expect(project.read('.claude/skills/notes-c/SKILL.md')).toBe(text);
  });

  test('and one that does not fit is saved and named, as is a file that was added by hand', () => {
    const { project } = installed();
    const mine = CHECK.replace('name: check', 'name: mine');
    project.write({ [COPY]: mine, '.claude/skills/check/mine.md': 'Mine.\n', '.claude/skills/check/.DS_Store': '' });
    const { stdout } = project.ok('install --rename check=ours');
    expect(stdout).toMatch(/check.SKILL\.md:2: your edit cannot be merged, because the new version changes line 2/);
    expect(stdout).toMatch(/check.mine\.md: this file of yours stays behind, as the skill is now in .*ours/);
    expect(stdout).not.toContain('.DS_Store');
    expect(project.read(/ as (\S+)/.exec(stdout)[1])).toBe(mine);
    expect(project.read(RENAMED)).toBe(CHECK.replace('name: check', 'name: ours'));
    expect(project.ok('install --json').json.notes).toEqual([]);
  });

  test('when another skill takes its old name, which gets none of them', () => {
    const { project } = installed();
    project.append(COPY, 'Of check.\n');
    project.append('.claude/skills/other/SKILL.md', 'Of other.\n');
    project.ok('install --rename check=ours --rename other=check');
    expect([RENAMED, COPY].map((file) => project.read(file).match(/Of \w+/g))).toEqual([['Of check'], ['Of other']]);
  });

  test('by a teammate, when the lock is pulled', () => {
    const { project } = installed(IGNORED);
    const theirs = project.at('../theirs').write({ '_bmad/bmad.lock': project.read('_bmad/bmad.lock') });
    theirs.ok('install --rename check=ours');
    project.write({
      [COPY]: edit(CHECK),
      '_bmad/bmad.lock': theirs.read('_bmad/bmad.lock'),
      '_bmad/bmad.toml': theirs.read('_bmad/bmad.toml'),
    });
    project.ok('install');
    expect(project.read(RENAMED)).toBe(edit(CHECK).replace('name: check', 'name: ours'));
  });

  test('twice by its module, which leaves a shim, and so does its override in the same run', () => {
    const page = (name, more = '') => `---\nname: ${name}\ndescription: Does it.\n${more}---\n\nOne.\n\nTwo.\n`;
    const project = sandbox({ 'm/module.yaml': 'code: mod\n', 'm/a/SKILL.md': page('a') });
    project.write({ '_bmad/custom/a.toml': appending('Team rule.') });
    project.ok('add ./m --no-core --tools claude-code');
    project.write({
      '.claude/skills/a/SKILL.md': project.read('.claude/skills/a/SKILL.md').replace('One.', 'Mine.'),
      'm/a/SKILL.md': page('a', 'metadata:\n  lifecycle: shim\n'),
      'm/c/SKILL.md': page('c'),
      'm/retired.toml': 'renamed = [{ from = "a", to = "b" }, { from = "b", to = "c" }]\n',
    });
    project.ok('update');
    expect(project.read('.claude/skills/c/SKILL.md')).toMatch(/Mine\..*Team rule\./s);
    expect(project.read('.claude/skills/a/SKILL.md')).not.toContain('Mine.');
  });

  test('and a rollback gives them back under the old name', () => {
    const { project } = installed();
    project.write({ [COPY]: edit(CHECK) });
    expect(project.ok('install --rename check=ours').stdout).toContain('Merged your edits');
    project.ok('rollback');
    expect([project.read(COPY), project.exists(RENAMED)]).toEqual([edit(CHECK), false]);
  });
});

test('an override that would displace a hand edit is refused, and --from-edits makes way for it', () => {
  const { project } = installed();
  project.append(COPY, 'By hand.\n');
  const before = project.snapshot();
  const { code, stderr } = project.bmad('customize check --add skill.append=Rule.');
  expect([code, stderr, project.snapshot()]).toEqual([1, expect.stringContaining('--from-edits'), before]);
  project.ok('customize check --from-edits');
  project.ok('customize check --add skill.append=Rule.');
  expect(project.read(COPY)).toMatch(/By hand\..*Rule\./s);
});

test("an override of a skill's name is refused", () => {
  const { project } = installed();
  const { code, stderr } = project.bmad('customize check --set skill.front_matter.name=x');
  expect([code, stderr, project.exists('_bmad/custom/check.toml')]).toEqual([
    1,
    expect.stringContaining('--rename'),
    false,
  ]);
});

test('with a build for each tool, the same edit of both is one edit, and a misfit names its build', () => {
  const project = sandbox();
  const builds = { '.claude': '/check', '.agents': '$check' };
  const source = project.at('../upstream');
  const files = Object.keys(builds).map((tool) => `${tool}/skills/check/SKILL.md`);
  for (const [at, call] of Object.values(builds).entries()) source.write({ [files[at]]: `${CHECK}\nType ${call}.\n` });
  project.ok(['add', source.root, '--no-core', '--tools', 'claude-code,codex']);
  const edited = files.map((file) => project.read(file).replace('Write plainly.', 'Write well.'));
  for (const [at, file] of files.entries()) project.write({ [file]: edited[at] });

  project.ok('customize check --from-edits');
  expect(files.map((file) => project.read(file))).toEqual(edited);
  project.ok('doctor');

  project.write({ [COPY]: edited[0].replace('Type /check.', 'Say /review.') });
  expect(project.bmad('customize check --from-edits').stderr).toMatch(/does not fit the build of check for \.agents/);
});

test('an override that cannot be applied while its skill is broken in the source is named', () => {
  const { project, source } = installed({ '_bmad/custom/check.toml': appending('Old rule.') });
  source.write({ 'check/SKILL.md': 'No front matter.\n' }).commit();
  expect(project.ok('update').stderr).not.toContain('not applied');
  project.write({ '_bmad/custom/check.toml': appending('New rule.') });
  expect(project.ok('install').stderr).toMatch(/check\.toml: .* not applied, because check is broken in its source/);
});

test('diff does not call a stranded item left out while update would hold its module', () => {
  const override = '[[skill.replace]]\nfind = "npm test"\nwith = "make check"\n';
  const { project, source } = installed({ '_bmad/custom/check.toml': override });
  source.write({ 'check/SKILL.md': CHECK.replace('npm test', 'npm run tests') }).commit();
  const { stderr } = project.ok('diff');
  expect(stderr).toContain('`bmad update` keeps the module as it is');
  expect(stderr).not.toContain('is installed without it');
});

test('a summary says nothing of personal overlays', () => {
  const { project } = installed(IGNORED);
  project.write({ '_bmad/custom/check.user/SKILL.md': 'No front matter.\n' });
  project.home.write({ [`${HOME}/other/SKILL.md`]: 'No front matter.\n' });
  expect(project.ok('update --summary ../summary.md').stderr.match(/is stranded/g)).toHaveLength(2);
  expect(project.read('../summary.md')).not.toContain('stranded');
});
