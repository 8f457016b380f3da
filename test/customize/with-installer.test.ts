import { describe, expect, test } from 'vitest';
import { AGENT, TEAM, USER } from './fixtures.js';
import { INSTALLED, installedProject, SOURCE } from './installed.js';

test('install and update warn of mistakes, and still succeed', () => {
  const project = installedProject().write({ [TEAM]: '[agent]\nprincipals = ["x"]', [USER]: 'role = “x”' });
  expect(project.ok('install').stderr).toContain('pm.user.toml:1:8: curly quotes');
  project.remove(USER);
  expect(project.ok('update --json').json.warnings).toMatchObject([{ code: 'misspelt-key', line: 2 }]);
  expect(project.ok('remove pm').stderr).toContain('no installed skill is called "pm"');
});

test('an update notes the overridden defaults that changed or went, once, and no others', () => {
  const item = (code) => `[[agent.menu]]\ncode = "${code}"\nprompt = "Ours"\n`;
  const team = `[agent]\nrole = "Ours"\nicon = "I"\nprinciples = ["Ours"]\n${item('EX')}${item('CP')}${item('NW')}`;
  const project = installedProject({ [TEAM]: team });
  project.ok('install --tools universal');
  const next = AGENT.replace('Plans the', 'Owns the').replace('Ask why.', 'Ask how.').replace('"EX"', '"NW"');
  project.write({ [SOURCE]: next });
  expect(project.ok('update --dry-run').stdout).toContain('was "Plans the product." and is now "Owns the product."');
  expect(project.ok('update --json').json.notes).toMatchObject([
    { code: 'default-changed', file: project.path(TEAM), line: 2 },
    { code: 'default-gone', line: 5 },
    { code: 'default-hidden', line: 11 },
  ]);
  expect(project.ok('update --json').json.notes).toEqual([]);
});

describe('customize --from-edits', () => {
  const edited = AGENT.replace('Plans the', 'Owns the')
    .replace('"Ask why.", "Ship small."', '"Ship small.", "Cite it."')
    .replace('Explain it.', 'Draw it.')
    .replace('📋', 'E');

  test('edits become an override, the file is restored and saved, and the rest is named', () => {
    const project = installedProject({ [TEAM]: '# Ours\n[agent]\nicon = "T"\n' }).write({ [INSTALLED]: edited });
    const before = project.snapshot();
    expect(project.ok('customize pm --from-edits --dry-run').stdout).toContain('removing "Ask why."');
    expect(project.snapshot()).toEqual(before);

    const { json } = project.ok('customize pm --from-edits --json');
    expect(project.read(TEAM)).toMatchInlineSnapshot(`
      "# Ours
      [agent]
      icon = "T"
      role = "Owns the product."
      principles = [
        "Cite it.",
      ]

      [[agent.menu]]
      code = "EX"
      description = "Explain"
      prompt = "Draw it."
      "
    `);
    expect(json.leftOut).toEqual([
      'removing "Ask why." from agent.principles, which an override cannot express',
      'changing agent.icon, which the override sets already',
    ]);
    expect([project.read(INSTALLED), project.read(json.restored[0].backup)]).toEqual([AGENT, edited]);
    expect(project.bmad('doctor').code).toBe(0);
    expect(project.ok('customize pm --from-edits').stdout).toContain('has no edits');
  });

  test("an edit of another tool's copy is found, and pending changes of other files stay pending", () => {
    const project = installedProject();
    project.ok('install --tools universal');
    project.write({ '.agents/skills/pm/customize.toml': AGENT.replace('📋', 'E'), 'modules/notes/prd/new.md': '' });
    project.ok('customize pm --from-edits --user');
    expect(project.read(USER)).toBe('[agent]\nicon = "E"\n');
    expect(project.read('.agents/skills/pm/customize.toml')).toBe(AGENT);
    expect(project.exists('.claude/skills/prd/new.md')).toBe(false);
  });

  test("it stops when the source has moved on, rather than take the author's changes for edits", () => {
    const project = installedProject().write({ [INSTALLED]: edited, [SOURCE]: AGENT.replace('Ship', 'Land') });
    const before = project.snapshot();
    const { code, stderr } = project.bmad('customize pm --from-edits');
    expect(stderr).toContain('has changed since this file was edited');
    expect([code, project.snapshot()]).toEqual([1, before]);
  });
});
