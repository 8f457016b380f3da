// No command takes git's conflict markers for content.
import { expect, test } from 'vitest';
import { sandbox, skillText } from '../support/sandbox.js';
import { diverge } from '../support/team.js';
import { plannedProject, skills } from './planner.js';

const CONFLICT = '<<<<<<< HEAD\nOurs.\n=======\nTheirs.\n>>>>>>> topic\n';
const COPY = '.claude/skills/x/SKILL.md';

test('a merge that strands an override locks no markers, and goes on once the override is mended', () => {
  const project = sandbox();
  const source = project.at('../source').write({ 'x/SKILL.md': skillText('x', '```\nnpm test\n```') });
  source.commit();
  project.ok(`add ${source.url} --no-core --tools claude-code`);
  project.commit();
  const override = (find) => ({ '_bmad/custom/x.toml': `[[skill.replace]]\nfind = "${find}"\nwith = "make"\n` });
  const update = () => {
    source.write({ 'x/SKILL.md': skillText('x', '```\nyarn check\n```') }).commit();
    project.ok('update');
  };
  diverge(project, [update], [() => project.write(override('npm test')).ok('install')]);
  project.run('git', ['merge', 'topic']);
  const before = project.snapshot();
  const { code, stderr } = project.bmad('install');
  expect([code, project.snapshot()]).toEqual([1, before]);
  expect(stderr).toMatch(/x\.toml:\d+: .*stranded.*SKILL\.md cannot be written anew/);
  project.write(override('yarn check')).ok('install');
  expect(project.read(COPY)).toBe(skillText('x', '```\nmake\n```'));
});

test.each([
  ['an overlay', '_bmad/custom/x/rules.md', CONFLICT],
  ['a string of an override', '_bmad/custom/x.toml', `[skill]\nappend = ['''\n${CONFLICT}''']\n`],
  ["the project's own source", 'a/x/SKILL.md', skillText('x', CONFLICT)],
])('in %s they are refused, unless they are an example', async (_, file, text) => {
  const project = plannedProject({ ...skills('a', 'x'), [file]: text });
  await expect(project.plan({ sources: ['./a'] })).rejects.toMatchObject({
    diagnostic: { code: 'merge-conflict', file: project.path(file) },
  });
  await project.write({ [file]: text.replace(CONFLICT, `~~~\n${CONFLICT}~~~\n`) }).play({ sources: ['./a'] });
  expect(Object.values(project.snapshot('.claude')).join()).toContain(CONFLICT);
});

test('between two hand edits they are named by install and doctor, and do not become an override', async () => {
  const project = plannedProject(skills('a', 'x'));
  await project.play({ sources: ['./a'] }, () => project.append(COPY, CONFLICT), {});
  const expected = { code: 'merge-conflict', file: project.path(COPY), line: 7 };
  expect(project.warnings).toMatchObject([expected]);
  expect(project.bmad('doctor --json').json.findings).toMatchObject([expected]);
  expect(project.bmad('customize x --from-edits --json').json.error).toMatchObject(expected);
});

test('in epics they stop a sprint plan', () => {
  const project = sandbox();
  project.ok('install --yes --tools claude-code');
  project.write({ '_bmad-output/planning-artifacts/epics.md': `## Epic 1: A\n\n### Story 1.1: B\n\n${CONFLICT}` });
  expect(project.bmad('sprint plan --json').json.error).toMatchObject({ code: 'merge-conflict', line: 5 });
});
