import fs from 'node:fs';
import { expect, test } from 'vitest';
import { sandbox, skillText } from '../support/sandbox.js';

const MINE = { 'skills/mine/SKILL.md': skillText('mine'), 'skills/mine/refs/notes.md': 'Notes.\n' };

function linkTo(folder, target, name) {
  fs.mkdirSync(folder.path(`${name}/..`), { recursive: true });
  fs.symlinkSync(folder.path(target), folder.path(name), 'junction');
}

test.each([
  ['.claude/skills/mine', 'skills/mine', 'uninstall --yes'],
  ['.claude/skills/mine', 'skills/mine', 'remove mine'],
  ['.claude/skills/mine/refs', 'skills/mine/refs', 'uninstall --yes'],
])('with %s linked to %s, `%s` takes only the link, and rollback returns it', (name, target, command) => {
  const project = sandbox({ ...MINE, 'skills/other/SKILL.md': skillText('other') });
  fs.mkdirSync(project.path('skills/mine/refs/empty'));
  linkTo(project, target, name);
  const source = project.snapshot('skills');
  project.ok('add ./skills --tools claude-code');
  const installed = project.snapshot('.claude');
  expect(project.ok('update --json').json).toMatchObject({ status: 'unchanged', kept: [] });

  project.ok(command);
  expect(project.snapshot('skills')).toEqual(source);
  expect(project.exists('skills/mine/refs/empty')).toBe(true);
  expect(project.exists('.claude/skills/mine')).toBe(false);
  project.ok('rollback');
  expect(project.snapshot('.claude')).toEqual(installed);
});

test('the same holds in the home folder', () => {
  const project = sandbox(MINE);
  linkTo(project.home, project.path('skills/mine'), '.claude/skills/mine');
  project.ok('add ./skills --tools claude-code -g');
  project.ok('uninstall --yes -g');
  expect(project.files('skills')).toEqual(['mine/SKILL.md', 'mine/refs/notes.md']);
});

test("a link to someone else's skill is in the way, and --force replaces the link alone", () => {
  const project = sandbox({ ...MINE, 'theirs/SKILL.md': 'Theirs.\n', 'theirs/refs/notes.md': 'Notes.\n' });
  linkTo(project, 'theirs', '.claude/skills/mine');
  const theirs = project.snapshot('theirs');
  expect(project.bmad('add ./skills --tools claude-code').stderr).toContain('this link is in the way');

  project.ok('add ./skills --tools claude-code --force');
  expect(project.snapshot('.claude/skills/mine')).toEqual(project.snapshot('skills/mine'));
  expect(project.snapshot('theirs')).toEqual(theirs);
  project.ok('rollback');
  expect(fs.realpathSync(project.path('.claude/skills/mine'))).toBe(project.path('theirs'));
  expect(project.snapshot('theirs')).toEqual(theirs);
});

test('a link that was put in place of an installed skill is an edit, and gets no update', () => {
  const project = sandbox(MINE);
  project.ok('add ./skills --tools claude-code');
  fs.renameSync(project.path('.claude/skills/mine'), project.path('work'));
  linkTo(project, 'work', '.claude/skills/mine');
  const work = project.snapshot('work');
  project.write({ 'skills/mine/SKILL.md': skillText('mine', 'New.') }).remove('skills/mine/refs');

  expect(project.ok('update --json').json.kept).toEqual(['.claude/skills/mine']);
  expect(project.snapshot('work')).toEqual(work);
});

test('a run that is taken back before it has replaced a link deletes nothing through it', () => {
  const project = sandbox({ ...MINE, 'theirs/SKILL.md': 'Theirs.\n', 'theirs/refs/notes.md': 'Notes.\n' });
  linkTo(project, 'theirs', '.claude/skills/mine');
  const before = project.snapshot();
  const preload = project.at('../preload').write({
    'refuse.cjs': `require('node:fs').unlinkSync = ((real) => (file) => {
      if (file.endsWith('mine') && !file.includes('backups')) throw Object.assign(new Error('EIO'), { code: 'EIO', syscall: 'unlink' });
      real(file);
    })(require('node:fs').unlinkSync);`,
  });
  const env = { NODE_OPTIONS: `--require ${JSON.stringify(preload.path('refuse.cjs'))}` };
  expect(project.bmad('add ./skills --tools claude-code --force', { env }).stderr).toContain('EIO');
  expect(project.snapshot()).toEqual(before);
});

test('a linked answer file that has to go loses only its link', () => {
  const project = sandbox();
  project.ok('install --modules core --tools claude-code');
  fs.renameSync(project.path('_bmad/config.toml'), project.path('answers.toml'));
  fs.symlinkSync('../answers.toml', project.path('_bmad/config.toml'));
  project.ok('uninstall --yes');
  expect(project.files()).toEqual(['answers.toml']);
});
