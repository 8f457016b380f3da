import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { sandbox, skillText } from '../support/sandbox.js';

const CONTEXT = 'file:{project-root}/**/project-context.md';
const facts = (...list) => `[agent]\npersistent_facts = ${JSON.stringify(list)}\n`;

function projectFiles(defaults = facts(CONTEXT)) {
  return {
    '_bmad/bmad.lock': JSON.stringify({ skillFolders: ['.claude/skills'], modules: [{ code: 'm', skills: ['pm'] }] }),
    '_bmad/config.toml': `[core]
user_name = "User"
output_folder = "{project-root}/out"
[modules.m]
plans = "{output_folder}/plans"
[modules.other]
theirs = "x"
`,
    '_bmad/config.user.toml': '[core]\nuser_name = "Robin"\n',
    '.claude/skills/pm/SKILL.md': skillText('pm'),
    '.claude/skills/pm/customize.toml': defaults,
  };
}

const activate = (project, flags = '') => project.ok(`activate --skill pm${flags}`).json;
const slashes = (file) => file.replaceAll('\\', '/');
const texts = (project) => activate(project).facts.map(({ text }) => text);
const codes = ({ warnings }) => warnings.map(({ code }) => code);

test('one call gives the merged agent, its module’s configuration and the facts, and writes nothing', () => {
  const project = sandbox({
    ...projectFiles(`${facts(CONTEXT)}role = "{skill-name} in {skill-root}, {{kept}} {unknown}"\nlimit = 1.0\n`),
    '_bmad/custom/pm.toml': facts('Plans are in {project-root}/{plans}.', 'file:docs/project-context.md'),
    'docs/project-context.md': 'Use {braces} freely.\r\n',
  });
  const root = slashes(project.root);
  const before = project.snapshot();
  const result = activate(project);
  expect(Object.keys(result)).toEqual(['agent', 'config', 'warnings', 'facts']);
  expect(result.agent.role).toBe(`pm in ${root}/.claude/skills/pm, {{kept}} {unknown}`);
  expect(result.config).toEqual({ user_name: 'Robin', output_folder: `${root}/out`, plans: `${root}/out/plans` });
  expect(result.facts).toEqual([
    { path: `${root}/docs/project-context.md`, text: 'Use {braces} freely.\n' },
    { text: `Plans are in ${root}/out/plans.` },
  ]);
  expect(result.warnings).toEqual([]);
  expect(project.snapshot()).toEqual(before);
});

test('a skill that bmad did not install gets every module’s values', () => {
  const project = sandbox({ ...projectFiles(), 'mine/customize.toml': '[workflow]\n' });
  expect(project.ok('activate -s mine').json.config).toMatchObject({ user_name: 'Robin', theirs: 'x' });
});

test('a workflow’s inputs come as paths, picked by --var', () => {
  const inputs = '[[workflow.inputs]]\nid = "epic"\nsharded = "{plans}/epic-{{n}}.md"\nstrategy = "SELECTIVE_LOAD"\n';
  const project = sandbox({ ...projectFiles(inputs), 'out/plans/epic-1.md': 'one', 'out/plans/epic-2.md': 'two' });
  const [input] = activate(project, ' --var n=2').inputs;
  expect(input.files).toEqual([{ path: project.path('out/plans/epic-2.md'), size: 3 }]);
});

test('a mistake in an override is in the JSON and on stderr, and a broken override gives no JSON', () => {
  const project = sandbox({ ...projectFiles(), '_bmad/custom/pm.toml': facts('file:docs/gone.md') });
  const { json, stderr } = project.ok('activate -s pm');
  expect(json.warnings).toMatchObject([{ code: 'fact-matches-nothing', line: 2 }]);
  expect(stderr).toContain('matches no file');
  project.write({ '_bmad/custom/pm.toml': '[agent]\nrole = “x”\n' });
  expect(project.bmad('activate -s pm')).toMatchObject({
    code: 1,
    stdout: '',
    stderr: expect.stringContaining('pm.toml:2'),
  });
});

test('a missing file that the skill ships in _bmad is named, and an optional one is not', () => {
  const project = sandbox(projectFiles(facts('file:{project-root}/_bmad/m/guide.md', 'file:docs/optional.md')));
  expect(codes(activate(project))).toEqual(['fact-missing']);
});

describe('globs', () => {
  const marked = (...folders) => Object.fromEntries(folders.map((folder) => [`${folder}/project-context.md`, folder]));

  test.each(['with', 'without'])('skip what is not the project’s own, %s git', (git) => {
    const project = sandbox({
      ...projectFiles(),
      '.gitignore': 'build/\n/out\ngen/*\n!gen/kept\nproject-context.md\n',
      'app/.gitignore': 'cache\n!build/\n',
      '.cursor/skills/pm/SKILL.md': skillText('pm'),
      ...marked('.claude/skills/pm', '.cursor/skills/pm', 'node_modules/x', 'out/node_modules', 'build', 'app/cache'),
      ...marked('gen/lost', '.github', 'app', 'app/build', 'cache', 'gen/kept', 'out/plans/build', 'pm'),
    });
    if (git === 'with') project.commit();
    expect(texts(project)).toEqual(['.github', 'app/build', 'app', 'cache', 'gen/kept', 'out/plans/build', 'pm']);
  });

  test('honour the repository above the project, .git/info/exclude and the personal ignore file', () => {
    const top = sandbox({ '.gitignore': '/sub/a\n', '.git/info/exclude': 'b\n' });
    top.home.write({ '.config/git/ignore': 'c/\n' });
    expect(texts(top.at('sub').write({ ...projectFiles(), ...marked('a', 'b', 'c', 'd') }))).toEqual(['d']);
  });

  test('enter an ignored folder only on the way to an output folder, or when it is named', () => {
    const project = sandbox({
      ...projectFiles(facts(CONTEXT, 'file:vendor/**/*.txt')),
      '_bmad/custom/config.toml': '[core]\noutput_folder = "tmp/out"\n',
      '.gitignore': 'tmp\nvendor\n',
      'vendor/deep/a.txt': 'named',
      ...marked('tmp', 'tmp/other', 'tmp/out'),
    });
    expect(texts(project)).toEqual(['tmp/out', 'named']);
  });

  test('work in a project whose path looks like a glob, and with backslashes, braces and folders', () => {
    const files = projectFiles(facts(CONTEXT, 'file:{project-root}\\docs\\*.{md,txt}', 'file:rules'));
    const more = { 'docs/a.md': 'a', 'docs/b.txt': 'b', 'docs/c.png': 'c', 'rules/x/y.md': 'y', ...marked('app') };
    const project = sandbox().at('work (old) [2]');
    expect(texts(project.write({ ...files, ...more }))).toEqual(['app', 'a', 'b', 'y']);
  });
});

describe('files outside the project', () => {
  test.each(['file:../home/notes.md', 'file:~/*.md', 'file:{project-root}/../*/notes.md'])(
    '%s is read for a person, and not for the team',
    (fact) => {
      const project = sandbox({ ...projectFiles(), '_bmad/custom/pm.toml': facts(fact) });
      project.home.write({ 'notes.md': 'private' });
      expect(activate(project)).toMatchObject({ facts: [], warnings: [{ code: 'fact-outside-project' }] });
      project.remove('_bmad/custom/pm.toml');
      project.write({ '_bmad/custom/pm.user.toml': facts(fact) });
      expect(texts(project)).toEqual(['private']);
    },
  );

  test.skipIf(process.platform === 'win32')('a link that leaves the project is not followed', () => {
    const project = sandbox(projectFiles());
    project.home.write({ 'notes.md': 'private' });
    fs.symlinkSync(project.home.path('notes.md'), project.path('project-context.md'));
    fs.symlinkSync(project.root, project.path('loop'));
    expect(activate(project)).toMatchObject({ facts: [], warnings: [{ code: 'fact-outside-project' }] });
  });
});

test('a file that is too large, past the total or not text is listed by path, and a notice comes first', () => {
  const project = sandbox({
    ...projectFiles(facts('file:docs/*')),
    'docs/1': 'x'.repeat(16_000),
    'docs/2': 'x'.repeat(12_000),
    'docs/3': 'x'.repeat(5000),
    'docs/4': Buffer.from([0x89, 0x50, 0, 0, 1]),
    'docs/5': Buffer.from('\uFEFFé', 'utf16le'),
  });
  const { json, stdout } = project.ok('activate -s pm');
  expect(json.facts.map(({ text, size }) => size ?? text.slice(0, 1))).toEqual([16_000, 'x', 5000, 5, 'é']);
  expect(stdout).toMatch(/^\{"notice":"Before you act, read each file/);
});

test('rules and warnings beyond the limit arrive in parts, and no call prints more than 16,000 bytes', () => {
  const rules = Array.from({ length: 150 }, (_, index) => `Regel ${index}: ${'größer '.repeat(20)}`);
  const gone = Array.from({ length: 30 }, (_, index) => `file:gone-${index}.md`);
  const project = sandbox({ ...projectFiles(), '_bmad/custom/pm.toml': facts(...rules, ...gone) });
  const parts = [];
  for (let part = 1; part; part = parts.at(-1).next_part) {
    const { stdout, stderr, json } = project.ok(`activate -s pm --brief --part ${part}`);
    expect(Buffer.byteLength(stdout + stderr)).toBeLessThanOrEqual(16_000);
    expect(json.notice).toContain(json.next_part ? `--part ${part + 1}` : 'the last');
    parts.push(json);
  }
  expect(parts.flatMap((part) => part.facts.map(({ text }) => text))).toEqual(rules);
  expect(parts.flatMap((part) => part.warnings)).toHaveLength(30);
  expect(project.bmad(`activate -s pm --brief --part ${parts.length + 1}`).stderr).toContain('has no part');
});

test('the plain call, which the start file serves, prints what the full program does, also when it hands over', () => {
  const project = sandbox({ ...projectFiles(), 'project-context.md': 'c', 'docs/a.md': 'a' });
  for (const fact of ['file:docs/*.md', 'file:docs/[a-z].md']) {
    project.write({ '_bmad/custom/pm.toml': `${facts(fact, 'file:gone.md')}[skill]\nappend = ["x"]\n` });
    const [plain, full] = [project.ok('activate -s pm'), project.ok('activate -s pm --json')];
    expect(plain).toEqual(full);
    expect(plain.stderr.match(/matches no file/g)).toHaveLength(1);
    expect(plain.json.facts.map(({ text }) => text)).toEqual(['c', 'a']);
    expect(plain.json.skill).toBeUndefined();
  }
});

test('a hidden menu item needs no action and is left off, until a later layer gives it back', () => {
  const item = (code, rest) => `[[agent.menu]]\ncode = "${code}"\n${rest}\n`;
  const project = sandbox({
    ...projectFiles(item('A', 'prompt = "a"') + item('B', 'prompt = "b"')),
    '_bmad/custom/pm.toml': item('A', 'hidden = true'),
  });
  expect(activate(project)).toMatchObject({ agent: { menu: [{ code: 'B' }] }, warnings: [] });
  project.write({ '_bmad/custom/pm.user.toml': item('A', 'prompt = "mine"') + item('B', 'hidden = "yes"') });
  expect(activate(project)).toMatchObject({
    agent: { menu: [{ prompt: 'mine' }, { code: 'B' }] },
    warnings: [{ code: 'menu-hidden', line: 6 }],
  });
});

test('--agents gives each agent as customized, adds guests, and leaves out one whose override is broken', () => {
  const agent = (skill, name) => ({
    [`.claude/skills/${skill}/SKILL.md`]: skillText(skill),
    [`.claude/skills/${skill}/customize.toml`]: `${facts(CONTEXT)}name = "${name}"\nprinciples = ["Ask."]\n`,
  });
  const project = sandbox({
    ...projectFiles('[workflow]\n'),
    ...agent('dev', 'Dee'),
    ...agent('ux', 'Uma'),
    'project-context.md': 'Context.',
    '_bmad/custom/dev.toml': `${facts('Greet {user_name}.')}name = "Other"\nprinciples = ["Test."]\n`,
    '_bmad/custom/ux.toml': '[agent',
    '_bmad/custom/config.toml': '[agents.legal]\nname = "Lex"\ndescription = "Our lawyer."\n',
  });
  const { agents, warnings } = activate(project, ' --agents');
  const context = { path: slashes(project.path('project-context.md')) };
  expect(agents).toEqual([
    { skill: 'dev', name: 'Dee', principles: ['Ask.', 'Test.'], facts: [context, { text: 'Greet Robin.' }] },
    { name: 'Lex', description: 'Our lawyer.' },
  ]);
  expect(warnings).toMatchObject([{ message: expect.stringMatching(/^ux is left out/), line: 1 }]);
});

test('a glob that matches too much is cut, with a warning', () => {
  const many = Object.fromEntries(Array.from({ length: 51 }, (_, index) => [`docs/${index}.md`, 'x']));
  const result = activate(sandbox({ ...projectFiles(facts('file:docs/*.md')), ...many }));
  expect([result.facts.length, codes(result)]).toEqual([50, ['fact-too-broad']]);
});

test('a document that bmad doc has not finished is no fact yet', () => {
  const project = sandbox({ ...projectFiles(), 't.yaml': 'sections:\n  - {id: a, title: A}\n' });
  project.ok('doc start t.yaml --out project-context.md');
  expect(activate(project)).toMatchObject({ facts: [], warnings: [{ code: 'fact-is-draft' }] });
  project.write({ 'project-context.md': '---\nstatus: draft\n---\nBy hand.\n' });
  expect(texts(project)).toEqual(['---\nstatus: draft\n---\nBy hand.\n']);
});

test('the menu leaves out a skill that was removed, until some folder has it again', () => {
  const project = sandbox();
  const offered = () => project.ok('activate --skill bmad-agent-analyst').json.agent.menu.map(({ skill }) => skill);
  project.ok('install --tools claude-code');
  const all = offered();
  expect(all).toContain('bmad-prfaq');
  project.ok('remove bmad-prfaq');
  expect(offered()).toEqual(all.filter((skill) => skill !== 'bmad-prfaq'));
  project.write({ '.agents/skills/bmad-prfaq/SKILL.md': skillText('bmad-prfaq') });
  expect(offered()).toEqual(all);
});

test('--have-guide names the guide in place of its text, and leaves out no other fact', () => {
  const [guide, second, own] = ['m/workflow-guide.md', 'm/research-guide.md', 'custom/style-guide.md'];
  const project = sandbox(projectFiles()).write({
    [`_bmad/${guide}`]: 'Guide.',
    [`_bmad/${second}`]: 'Second.',
    [`_bmad/${own}`]: 'Ours.',
  });
  const withFacts = (...files) => {
    const defaults = facts(...files.map((file) => `file:{project-root}/_bmad/${file}`));
    const result = activate(project.write({ '.claude/skills/pm/customize.toml': defaults }), ' --have-guide');
    return [result.guide, ...result.facts.map(({ text }) => text)];
  };
  expect(withFacts(guide, second, own)).toEqual([slashes(project.path(`_bmad/${guide}`)), 'Second.', 'Ours.']);
  expect(withFacts(own)).toEqual([undefined, 'Ours.']);
});
