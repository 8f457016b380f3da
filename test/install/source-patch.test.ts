import { expect, test } from 'vitest';
import { skillText } from '../support/sandbox.js';
import { plannedProject } from './planner.js';

const BODY = 'One.\n\nTwo.\n\nThree.';

test("a patch applies in the source's repository, with the skill's own changes and no shared rule", async () => {
  const project = plannedProject({
    '_bmad/custom/_shared/house.toml': 'applies_to = ["*"]\n[skill]\nappend = "House rule."\n',
    '_bmad/custom/mine.toml': '[[skill.replace]]\nid = "two"\nfind = "Two."\nwith = "Second."\n',
    '_bmad/custom/mine/für uns.md': 'New\n',
  });
  const source = project.at('../kit').write({
    'skills/a/SKILL.md': skillText('a', BODY),
    'skills/a/dos.md': 'x\r\ny\u200b\r\nz',
    'skills/b/SKILL.md': skillText('b'),
  });
  source.commit();
  await project.play({ sources: [`${source.url}#:skills`], renames: [['a', 'mine']], tools: ['claude-code', 'codex'] });
  expect(project.read('.claude/skills/b/SKILL.md')).toContain('House rule.');
  const page = '.claude/skills/mine/SKILL.md';
  project.write({
    [page]: project.read(page).replace('Three.', 'Third.'),
    '.agents/skills/mine/dos.md': 'w\ny\u200b\nz',
  });
  project.write({ '.claude/skills/mine/logo.png': '\0' });

  const { stdout, stderr } = project.ok('diff --source --patch');
  expect(stderr).toMatch(/logo.png: this change is not in the patch/);
  expect(source.run('git', ['apply'], { input: stdout }).code).toBe(0);
  expect(Object.fromEntries(source.files('skills').map((file) => [file, source.read(`skills/${file}`)]))).toEqual({
    'a/SKILL.md': skillText('a', 'One.\n\nSecond.\n\nThird.'),
    'a/dos.md': 'w\r\ny\u200b\r\nz',
    'a/für uns.md': 'New\n',
    'b/SKILL.md': skillText('b'),
  });
});

test('changes for two repositories make no patch, until the skills of one are named', async () => {
  const project = plannedProject({ '../one/deep/a/SKILL.md': skillText('a'), '../two/b/SKILL.md': skillText('b') });
  project.at('../one').commit();
  await project.play({ sources: ['../one/deep', '../two'] });
  for (const name of ['a', 'b']) project.append(`.claude/skills/${name}/SKILL.md`, 'More.\n');
  expect(project.bmad('diff --source --patch')).toMatchObject({ code: 2, stdout: '' });
  expect(project.ok('diff a --patch --json').json.files).toMatchObject([{ path: 'deep/a/SKILL.md' }]);
});

test("a whole plugin's subagent is patched at its own path, and has its review and its licence", async () => {
  const agent = (body) => `---\nname: critic\ndescription: Criticizes.\n---\n${body}\n`;
  const project = plannedProject({ '_bmad/custom/critic.toml': '[skill]\nappend = "Be kind."\n' });
  const source = project.at('../kit').write({
    LICENSE: 'Apache License, Version 2.0',
    '.claude-plugin/plugin.json': '{ "name": "kit" }',
    'agents/critic.md': agent(BODY),
    'skills/a/SKILL.md': skillText('a'),
  });
  source.commit();
  await project.play({ sources: [source.url], whole: true });
  expect(project.ok('list').stdout).toContain('kit: Apache-2.0');
  const patch = project.ok('diff critic --source --patch').stdout;
  expect(source.run('git', ['apply'], { input: patch }).code).toBe(0);
  expect(source.read('agents/critic.md')).toBe(agent(`${BODY}\n\nBe kind.`));
  source.write({ 'agents/critic.md': agent(`Zero.\n${BODY}`) }).commit();
  expect(project.ok('update').stdout).toContain('critic (+1 -0 in 1 file, by its source)');
});
