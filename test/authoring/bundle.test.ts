import { parseXml } from '@rgrove/parse-xml';
import fc from 'fast-check';
import { parse as parseToml } from 'smol-toml';
import { expect, test } from 'vitest';
import { formatBundle } from '../../src/authoring/bundle/format-bundle.js';
import { sandbox, skillText } from '../support/sandbox.js';

function filesOf(xml) {
  const elements = parseXml(xml).root.children.filter(({ name }) => name === 'file');
  return Object.fromEntries(elements.map(({ attributes, text }) => [attributes.id, text]));
}

const AWKWARD = 'a ]]> b <file id="x"> & ]]]]> </bundle>\n';

const project = () =>
  sandbox({
    '.claude/skills/boss/SKILL.md': skillText('boss'),
    '.claude/skills/boss/customize.toml':
      '[agent]\nprinciples = ["default"]\npersistent_facts = ["file:{project-root}/**/project-context.md"]\nmenu = [{ code = "P", skill = "plan" }]',
    '.claude/skills/plan/SKILL.md': skillText(
      'plan',
      'Read references/odd.md, ../shared/terms.md, {project-root}/_bmad/ops/guide.md, {project-root}/_bmad/ops/config.yaml and {project-root}/secret.txt.',
    ),
    '.claude/skills/plan/customize.toml': '[workflow]\ntemplate = ""',
    '.claude/skills/plan/references/odd.md': AWKWARD,
    '.claude/skills/plan/assets/dot.png': Buffer.from([137, 0, 0, 1, 255]),
    '.claude/skills/plan/scripts/tests/test_a.py': 'pass',
    '.claude/skills/shared/SKILL.md': skillText('shared'),
    '.claude/skills/shared/terms.md': 'Terms',
    '.claude/skills/extra/SKILL.md': skillText('extra'),
    '.claude/skills/unrelated/SKILL.md': skillText('unrelated'),
    '_bmad/config.toml': '[core]\nuser_name = "User"',
    '_bmad/config.user.toml': '[core]\nuser_name = "Robin"',
    '_bmad/ops/config.yaml': 'user_name: Robin',
    '_bmad/ops/guide.md': 'See {project-root}/_bmad/ops/more.md.',
    '_bmad/ops/more.md': 'More',
    '_bmad/custom/boss.toml': '[agent]\nprinciples = ["team"]\nmenu = [{ code = "E", skill = "extra" }]',
    '_bmad/custom/boss.user.toml':
      '[agent]\nprinciples = ["Robin\'s"]\npersistent_facts = ["file:{project-root}/mine.md"]',
    '_bmad/custom/plan.toml': '[workflow]\ntemplate = "{project-root}/docs/ours.md"',
    'docs/project-context.md': 'Context',
    'docs/ours.md': 'Ours',
    'mine.md': 'Robin',
    'secret.txt': 'Robin',
  });

test('a bundle holds the resolved agent, its menu and every file they need, and nothing personal', () => {
  const folder = project();
  const { stdout } = folder.ok('bundle boss');
  const files = filesOf(stdout);
  expect(Object.keys(files).sort()).toEqual([
    'project/_bmad/config.toml',
    'project/_bmad/ops/guide.md',
    'project/_bmad/ops/more.md',
    'project/docs/ours.md',
    'project/docs/project-context.md',
    'skills/boss/SKILL.md',
    'skills/boss/customize.toml',
    'skills/extra/SKILL.md',
    'skills/plan/SKILL.md',
    'skills/plan/assets/dot.png',
    'skills/plan/customize.toml',
    'skills/plan/references/odd.md',
    'skills/shared/SKILL.md',
    'skills/shared/terms.md',
  ]);
  expect(files['skills/plan/references/odd.md']).toBe(AWKWARD);
  expect([...Buffer.from(files['skills/plan/assets/dot.png'], 'base64')]).toEqual([137, 0, 0, 1, 255]);
  expect(parseToml(files['skills/boss/customize.toml']).agent.principles).toEqual(['default', 'team']);
  expect(stdout).not.toContain('Robin');
  expect(stdout).not.toContain(folder.root);
});

test('--user adds the personal layers, and --out writes the file', () => {
  const folder = project();
  expect(folder.ok('bundle boss --user --out web/boss.xml').stdout).toMatch(/^Wrote web.boss.xml: 4 skills, 15 files/);
  const files = filesOf(folder.read('web/boss.xml'));
  expect(parseToml(files['skills/boss/customize.toml']).agent.principles).toEqual(['default', 'team', "Robin's"]);
  expect(parseToml(files['project/_bmad/config.toml']).core.user_name).toBe('Robin');
  expect(files['project/mine.md']).toBe('Robin');
});

test('a missing menu skill is a warning, and a broken override or an unknown skill writes nothing', () => {
  const folder = project();
  folder.remove('.claude/skills/extra');
  expect(folder.ok('bundle boss').stderr).toContain('extra is on the menu of boss, but it is not installed');
  expect(folder.bmad('bundle bos --out a.xml').stderr).toContain('boss');
  folder.write({ '_bmad/custom/plan.toml': 'x =' });
  expect([folder.bmad('bundle boss --out a.xml').code, folder.exists('a.xml')]).toEqual([1, false]);
});

test('--out replaces an earlier bundle, and no other file', () => {
  const folder = project();
  folder.ok('bundle boss --out a.xml');
  folder.ok('bundle extra --out a.xml');
  expect(Object.keys(filesOf(folder.read('a.xml')))).toEqual(['skills/extra/SKILL.md', 'project/_bmad/config.toml']);
  expect([folder.bmad('bundle boss --out mine.md').code, folder.read('mine.md')]).toEqual([1, 'Robin']);
});

test('any name and text give well-formed XML, and legal text comes back as it was', () => {
  const legal = fc.constantFrom(']', ']]>', '>', '<![CDATA[', '&', '"', '\n', '\t', 'a', '😀');
  const illegal = fc.constantFrom('\0', '\x1b', '\ud800', '\uffff');
  const textOf = (unit) => fc.string({ unit });
  fc.assert(
    fc.property(textOf(legal), textOf(legal), textOf(fc.oneof(legal, illegal)), (id, text, any) => {
      const files = filesOf(
        formatBundle(
          [any],
          [
            { id, text },
            { id: `x${any}`, text: any },
          ],
        ),
      );
      expect(files[id]).toBe(text);
      expect(Object.keys(files)).toHaveLength(2);
    }),
  );
});

test("a page with git's conflict markers is not bundled, unless they are an example", () => {
  const conflict = '<<<<<<< ours\nA.\n=======\nB.\n>>>>>>> theirs\n';
  const folder = project();
  folder.write({ '.claude/skills/plan/references/odd.md': `Steps\n${conflict}` });
  const { stdout, stderr } = folder.bmad('bundle boss');
  expect([stdout, stderr]).toEqual(['', expect.stringMatching(/error: .*odd\.md:2.*conflict markers/)]);
  folder.write({ '.claude/skills/plan/references/odd.md': `~~~\n${conflict}~~~\n` });
  expect(folder.ok('bundle boss').stdout).toContain(conflict);
});
