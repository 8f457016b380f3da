// Each way in which `git add -A` could come by personal text, or miss the team's files.
import { expect, test } from 'vitest';
import { moduleFiles } from '../support/modules.js';
import { sandbox } from '../support/sandbox.js';
import { plannedProject, skills } from './planner.js';

const RULE = { '_bmad/custom/x.user.toml': '[skill]\nappend = ["hush42"]\n' };
const COPY = '.claude/skills/x/SKILL.md';

function staged(project) {
  project.git('add -A');
  const { stdout } = project.run('git', ['grep', '--cached', '-l', 'hush42']);
  project.git('reset -q');
  return stdout;
}

test('on a branch that is older than bmad, also for a project in a subfolder', () => {
  const top = sandbox({ 'README.md': '', '.git/info/exclude': 'mine\n' });
  top.git('init -q -b main');
  top.commit();
  top.git('branch old');
  const project = top.at('app [1]').write({ ...moduleFiles('notes', { skills: ['x'] }), '.gitignore': '.agents/\n' });
  project.ok('install --custom-source modules/notes --tools claude-code,codex --user-name hush42');
  project.write({ ...RULE, '_bmad/custom/x.toml': '[skill]\nlocal = true\n' }).ok('install');
  top.commit();
  project.write({
    '_bmad/custom/.x.user.toml.swp': 'hush42',
    '_bmad/custom/y.user/notes.md': 'hush42',
    'web/_bmad/custom/x.user.toml': 'hush42',
  });
  expect(staged(top)).toBe('');
  top.git('checkout -q old');
  expect(project.read('.agents/skills/x/SKILL.md') + project.read('.claude/skills/x/SKILL.local.md')).toMatch(
    /hush42.*hush42/s,
  );
  expect(staged(top)).toBe('');
  expect(top.read('.git/info/exclude')).toMatch(/\nmine\n$/);
});

test.each([
  ['git stops ignoring the skills', true, (project) => project.remove('.gitignore')],
  ['a repository is started around them', false, (project) => project.git('init -q')],
])("when %s, and the next run hands git the team's version", async (_, hasRepository, change) => {
  const project = plannedProject({ ...skills('a', 'x'), ...RULE });
  if (hasRepository) project.write({ '.gitignore': '.claude/\n' }).git('init -q');
  await project.play({ sources: ['./a'] }, change);
  expect([project.read(COPY).includes('hush42'), staged(project)]).toEqual([true, '']);
  await project.play({});
  project.commit();
  expect(project.git(`show HEAD:${COPY}`)).not.toContain('hush42');
  expect(project.exists('.gitignore')).toBe(false);
});

test("uninstall leaves git's own list as it was", async () => {
  const project = plannedProject({ ...skills('a', 'x'), '.git/info/exclude': 'mine' });
  project.git('init -q');
  await project.play({ sources: ['./a'] });
  expect(project.read('.git/info/exclude')).not.toBe('mine');
  project.ok('uninstall --yes');
  expect(project.read('.git/info/exclude')).toBe('mine');
});

test("doctor names personal text that git tracks, and a team's override that it ignores", () => {
  const project = sandbox({ ...skills('a', 'x'), ...RULE, '.gitignore': '.claude/\n/_bmad/custom/x.toml\n' });
  project.git('init -q');
  project.write({ '_bmad/custom/x.toml': '[skill]\nappend = ["Ours."]\n' }).ok('add ./a --no-core --tools claude-code');
  project.git(`add -f ${COPY}`);
  const { findings } = project.bmad('doctor --json').json;
  expect(findings).toContainEqual(
    expect.objectContaining({ hint: expect.stringContaining(`git rm --cached ${COPY}`) }),
  );
  expect(findings).toContainEqual(
    expect.objectContaining({ code: 'team-file-ignored', file: project.path('_bmad/custom/x.toml') }),
  );
});
