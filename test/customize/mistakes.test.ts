import path from 'node:path';
import { beforeEach, describe, expect, test, vi } from 'vitest';
import { checkOverrides } from '../../src/overrides/check/check-overrides.js';
import { skillText } from '../support/sandbox.js';
import { AGENT, HOME, projectWith, slashes, TEAM, USER, WORKFLOW } from './fixtures.js';

const PRD = '_bmad/custom/prd.toml';
const CONFIG = '_bmad/custom/config.toml';
const ITEM = '[[agent.menu]]\ncode = "XX"\ndescription = "Extra"\n';
const fact = (pattern) => `[agent]\npersistent_facts = [\n  "A sentence.",\n  "file:${pattern}",\n]\n`;

let project: ReturnType<typeof projectWith>;
beforeEach(() => {
  project = projectWith({
    '_bmad/config.toml': '[core]\nuser_name = "x"\n[modules.bmm]\nplanning_artifacts = "{project-root}/docs"\n',
    '_bmad/bmad.lock': JSON.stringify({ skillFolders: [], modules: [{ code: 'acme', skills: [] }] }),
    '.claude/skills/plain/SKILL.md': skillText('plain'),
    'docs/deep/rules.md': 'Rules.',
  });
  for (const name of ['HOME', 'USERPROFILE', 'APPDATA', 'LOCALAPPDATA', 'XDG_CONFIG_HOME', 'XDG_DATA_HOME']) {
    vi.stubEnv(name, project.env[name]);
  }
});

async function findings(files) {
  project.write(files);
  const found = await checkOverrides(project.root);
  return found.map((one) => ({ ...one, file: slashes(path.relative(project.root, one.file)) }));
}

test.each([
  [TEAM, '[agent]\n\nprincipals = ["x"]', 3, 'misspelt-key', 'Rename it to principles'],
  [USER, '[agent]\ncommunicationStyle = "x"', 2, 'misspelt-key', 'communication_style'],
  [TEAM, '[agent]\nmemories = ["x"]', 2, 'misspelt-key', 'persistent_facts'],
  [TEAM, '# ours\n[agnet]\nrole = "x"', 2, 'misspelt-key', 'Rename it to agent'],
  [TEAM, '[Agent]\nrole = "x"', 1, 'misspelt-key', 'Rename it to agent'],
  [TEAM, '[[agent.menus]]\ncode = "X"', 1, 'misspelt-key', 'Rename it to menu'],
  [TEAM, `${ITEM}prompt = "x"\nskil = "prd"`, 5, 'misspelt-key', 'Rename it to skill'],
  ['_bmad/acme/custom/pm.toml', '[agent]\nrol = "x"', 2, 'misspelt-key', 'role'],
  [PRD, '[agent]\npersistent_facts = ["x"]', 1, 'wrong-table', '[workflow]'],
  [TEAM, '[workflow]\non_complete = "x"', 1, 'wrong-table', '[agent]'],
  [TEAM, '[agent]\nagent.role = "x"', 2, 'wrong-table', 'directly below [agent]'],
  [TEAM, '[agent.persona]\nrole = "x"', 1, 'wrong-table', 'directly below [agent]'],
  [TEAM, '\nprinciples = ["x"]', 2, 'no-table-header', '[agent]'],
  [TEAM, '[[menu]]\ncode = "X"', 1, 'no-table-header', '[[agent.menu]]'],
  [TEAM, '[agent]\nprinciples = "x"', 2, 'not-an-array', 'principles = ["…"]'],
  [TEAM, '[agent]\npersistent_facts = "x"', 2, 'not-an-array', 'brackets'],
  [TEAM, '[agent.menu]\ncode = "X"', 1, 'not-an-array', '[[agent.menu]]'],
  [TEAM, '[[agent]]\nrole = "x"', 1, 'not-a-table', 'single brackets'],
  [PRD, '[workflow]\nstrict = "false"', 2, 'quoted-boolean', 'strict = false'],
  [TEAM, `${ITEM}prompt = "x"\n[[agent.menu]]\nprompt = "y"`, 5, 'item-without-key', 'code = '],
  [TEAM, `${ITEM}prompt = "x"\n${ITEM}prompt = "y"`, 6, 'duplicate-item', 'its own code'],
  [TEAM, '[[agent.menu]]\ncode = "cp"\nprompt = "x"', 2, 'duplicate-item', 'exactly'],
  [TEAM, `${ITEM}prompt = "x"\nskill = "prd"`, 1, 'menu-action', 'Keep one'],
  [TEAM, ITEM, 1, 'menu-action', 'Add one'],
  [TEAM, `${ITEM}skill = "prdd"`, 4, 'menu-skill-missing', 'Did you mean prd?'],
  [TEAM, `${ITEM}skill = "prd"\n\nprinciples = ["x"]`, 6, 'misplaced-key', 'above the first [[agent.menu]]'],
  [TEAM, '[agent.jira]\nkey = "X"\npersistent_facts = ["x"]', 3, 'misplaced-key', 'below [agent]'],
  [TEAM, '[agent]\nname = "Jo"', 2, 'fixed-identity', 'Delete this line'],
  [TEAM, '[agent]\ntitle = "Boss"', 2, 'fixed-identity', 'Delete this line'],
  [TEAM, AGENT.replace('Plans', 'Owns'), 1, 'full-copy', '`bmad customize pm --trim`'],
  [USER, AGENT, 1, 'full-copy', '--trim --user'],
  [PRD, WORKFLOW.replace('2', '3'), 1, 'full-copy', '--trim'],
  [TEAM, '[agent]\nprinciples = [\n"New.",\n"Ask why."]', 4, 'repeated-item', 'Delete it'],
  [TEAM, '[agent]\nprinciples = []', 2, 'empty-array', 'Delete this line'],
  [TEAM, fact('{project-root}/docs/rule.md'), 4, 'fact-matches-nothing', 'docs/rule.md'],
  [TEAM, fact('docs/*.txt'), 4, 'fact-matches-nothing', 'Mend the path'],
  [TEAM, fact('{planing_artifacts}/x.md'), 4, 'fact-matches-nothing', '{planing_artifacts} is not a known token'],
  [TEAM, fact('../*.md'), 4, 'fact-outside-project', '.user.toml'],
  [TEAM, '[agent]\nrole = “x”', 2, 'bad-toml', 'straight quotes'],
  [CONFIG, '[core]\nuser_nmae = "x"', 2, 'misspelt-key', 'user_name'],
  [CONFIG, '[modules.bmm]\nplanning_artefacts = "x"', 2, 'misspelt-key', 'planning_artifacts'],
  [CONFIG, '[modules.bmn]\nx = 1', 1, 'misspelt-key', 'bmm'],
  [CONFIG, '[bmm]\nplanning_artifacts = "x"', 1, 'misplaced-key', '[modules.bmm]'],
  [CONFIG, '[modules.core]\nuser_name = "x"', 1, 'misplaced-key', '[core]'],
  [CONFIG, 'user_name = "x"', 1, 'misplaced-key', 'below [core]'],
  [CONFIG, '[core]\nplanning_artifacts = "x"', 2, 'misplaced-key', 'below [modules.bmm]'],
  ['_bmad/custom/pm.toml.txt', '', undefined, 'unread-override', 'Rename it to pm.toml.'],
  ['_bmad/custom/pm.users.toml', '', undefined, 'unread-override', 'Rename it to pm.user.toml.'],
  ['_bmad/custom/pm.customize.yaml', '', undefined, 'unread-override', 'Rename it to pm.toml.'],
  ['_bmad/custom/prdd.toml', '', undefined, 'unread-override', 'Rename it to prd.toml.'],
  ['_bmad/custom/confg.toml', '', undefined, 'unread-override', 'Rename it to config.toml.'],
  ['_bmad/custom/removed.toml', '', undefined, 'unread-override', 'bmad list'],
  ['_bmad/custom/plain.toml', '[agent]\nrole = "x"', 1, 'unread-override', 'Use the [skill] table'],
  ['_bmad/custom/pm.toml', '[pm]\nrole = "x"', 1, 'wrong-table', 'directly below [agent]'],
  ['_bmad/custom/agents/pm.toml', '', undefined, 'unread-override', 'Move it to _bmad/custom/pm.toml.'],
  [`../home/${HOME.replace('.user', '')}`, '', undefined, 'unread-override', 'Rename it to pm.user.toml.'],
])('%s holding %j', async (file, text, line, code, fix) => {
  const found = await findings({ [file]: text });
  expect(found).toMatchObject([{ file, code, hint: expect.stringContaining(fix) }]);
  expect(found[0].line).toBe(line);
});

test.each([
  [TEAM, '[agent]\nrole = "x"\nicon = "📋"\nprinciples = ["x"]\npersistent_facts = []\ncommunication_style = "x"'],
  [TEAM, '[[agent.menu]]\ncode = "CP"\ndescription = "Ours"\nskill = "plain --quick"\nowner = "us"'],
  [TEAM, `${ITEM}skill = "acme:review"`],
  [TEAM, 'owner = "x"\n[agent]\njira_project = "X"\nrules = ["x"]\n[review]\nname = "x"\nrole = "y"'],
  [PRD, '[workflow]\non_complete = ["a", "b"]\nmin_depth = 1\nstrict = true'],
  [TEAM, fact('{project-root}/**/rules.md')],
  [TEAM, fact('{planning_artifacts}/deep/rules.md')],
  [CONFIG, '[core]\nteam = "x"\n[modules.bmm]\nuser_name = "y"\n[agents.ours]\nname = "Al"\n[acme]\nx = 1'],
  ['_bmad/custom/pm.md', 'Notes.'],
  ['_bmad/custom/glossary.yaml', 'a: b'],
  ['_bmad/custom/pm.toml.bak', ''],
  ['_bmad/acme/custom/not-installed-here.toml', ''],
  [`../home/${HOME}`, fact('{project-root}/NOTES.md')],
  [`../home/${HOME.replace('pm', 'of-another-project')}`, ''],
])('%s holding %j is no mistake', async (file, text) => {
  expect(await findings({ [file]: text })).toEqual([]);
});

test("a correct personal file is not blamed for the team's mistake", async () => {
  const found = await findings({ [TEAM]: '[agent]\nprinciples = "x"', [USER]: '[agent]\nprinciples = ["y"]' });
  expect(found).toMatchObject([{ file: TEAM }]);
});

describe('resolve', () => {
  test('warns on stderr about the skill at hand, and still prints the merge', () => {
    project.write({ [TEAM]: '[agent]\nprincipals = ["x"]', [PRD]: 'strict = 1', [`${USER}.txt`]: '' });
    const { json, stderr } = project.ok('resolve -s pm');
    expect(json.agent.principals).toEqual(['x']);
    expect(slashes(stderr)).toMatchInlineSnapshot(`
      "warning: _bmad/custom/pm.user.toml.txt: nothing reads this file, which looks meant for pm
        Rename it to pm.user.toml.
      warning: _bmad/custom/pm.toml:2: nothing reads "principals", which looks like "principles"
        Rename it to principles. If it is a key of your own, give it a more distinct name.
      "
    `);
  });

  test.each([
    ['docs/deep/rules.md', false],
    ['{planning_artifacts}/**/*.md', false],
    ['{project-root}/**/rules.md', false],
    ['docs/*/{rules,other}.md', false],
    ['docs/*.md', true],
    ['docs/deep/rules*s.md', true],
    ['**/rule.md', true],
  ])('file:%s warns: %s', (pattern, warns) => {
    const { json, stderr } = project.write({ [TEAM]: fact(pattern) }).ok('resolve -s pm');
    expect(json.agent.persistent_facts).toHaveLength(2);
    expect(stderr).toEqual(warns ? expect.stringContaining(`pm.toml:4: "file:${pattern}" matches no file`) : '');
  });

  test('a broken configuration is only a warning', () => {
    project.write({ [TEAM]: fact('{planning_artifacts}/x.md'), [CONFIG]: '[core' });
    expect(project.ok('resolve -s pm').stderr).toMatch(/^warning: .*config.toml:1/);
  });
});
