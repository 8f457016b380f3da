import { expect, test } from 'vitest';
import { sandbox, skillText } from '../support/sandbox.js';

function withSkills() {
  const project = sandbox();
  project.home.write({ 'mine/a/SKILL.md': skillText('a'), 'mine/b/SKILL.md': skillText('b') });
  return project;
}
const codes = (list) => list.map(({ code }) => code);

test('doctor --global checks and mends the home folders, and each hint works as it is', () => {
  const project = withSkills();
  expect(project.bmad('doctor --global').stdout).toContain('Run `bmad install --global`');
  project.ok('add ~/mine --global --no-core --tools claude-code');
  project.ok('customize a --global --add skill.append=Mine.');
  project.ok('doctor --global');

  project.home.remove('.claude/skills/b');
  project.home.append('.claude/skills/a/SKILL.md', 'Edited.\n');
  expect(project.ok('status --global').stdout).toMatch(/`bmad install --global`.*`bmad diff --global`/s);
  const hints = project.bmad('doctor --global --json').json.findings.map(({ hint }) => /`bmad (.*?)`/.exec(hint)[1]);
  expect(hints).toEqual(['doctor --fix --global', 'customize a --from-edits --global']);
  project.bmad(hints[0]);
  project.ok(hints[1]);
  project.ok('doctor --global');

  project.home.write({ '.config/bmad/custom/b.user.toml': '[skill]\nappend = ["x"]\napend = 1\n' });
  const env = { XDG_CONFIG_HOME: project.home.path('.config') };
  expect(codes(project.bmad('doctor --global --json', { env }).json.findings)).toEqual(
    expect.arrayContaining(['override-not-applied', 'misspelt-key']),
  );
});

test("a home copy is named wherever it hides or doubles a project's, and fails doctor once a rule is at stake", () => {
  const project = withSkills();
  project.ok('add ~/mine --no-core --tools claude-code,codex');
  project.commit();
  const { warnings } = project.ok('add ~/mine --skill a --global --no-core --tools claude-code,codex --json').json;
  expect(warnings).toMatchObject([
    { code: 'skill-doubled', file: project.home.path('.agents/skills') },
    { code: 'skill-hidden', file: project.home.path('.claude/skills') },
  ]);
  expect(project.ok('status').stdout).toContain("Claude Code loads a from here, and not the project's copy");

  project.ok('customize a --global --add skill.append=Mine.');
  expect(codes(project.ok('doctor --json').json.notes)).toEqual(['skill-doubled', 'skill-hidden']);
  expect(project.ok('customize a --add skill.append=Ours.').stderr).toContain('Claude Code loads a from here');
  const { findings } = project.bmad('doctor --json').json;
  expect(codes(findings)).toEqual(['skill-doubled', 'skill-hidden']);
  project.ok(/`bmad (.*?)`/.exec(findings[0].hint)[1]);
  expect(project.ok('status --json').json.homeCopies).toEqual([]);
});
