import { expect, test } from 'vitest';
import { sandbox, skillText } from '../support/sandbox.js';

test('uninstall --keep-skills leaves each copy as it is, and names those that lean on what goes', () => {
  const project = sandbox({
    '.gitignore': '.agents/\n',
    'mine/a/SKILL.md': skillText('a'),
    'mine/b/SKILL.md': skillText('b', 'Run `node _bmad/scripts/bmad.cjs resolve`.'),
    '_bmad/custom/a.toml': '[skill]\nappend = ["Ours."]\n',
    '_bmad/custom/a.user.toml': '[skill]\nappend = ["Mine."]\n',
  });
  project.git('init -q');
  project.ok('add ./mine --tools claude-code,codex');
  project.append('.claude/skills/b/SKILL.md', 'Edited.\n');
  const copies = () => [project.snapshot('.claude'), project.snapshot('.agents')];
  const [before, all] = [copies(), project.snapshot()];
  expect(project.bmad('uninstall --keep-skills').stderr).toContain('leaves the skills');

  const { stdout } = project.ok('uninstall --keep-skills --yes');
  expect(copies()).toEqual(before);
  expect(before[0]['skills/a/SKILL.md']).toContain('Ours.');
  expect(project.files('_bmad').filter((file) => !/custom|gitignore|config\.user/.test(file))).toEqual([]);
  expect(stdout).toMatch(/^Uninstalled bmad from .*, and left \d+ skills/);
  expect(stdout).toMatch(/use files in _bmad.*: b, bmad-/);
  expect(stdout).toMatch(/your personal text.*\.agents\/skills\/a\/SKILL\.md/);
  project.ok('rollback');
  expect(project.snapshot()).toEqual(all);
});
