import { describe, expect, test } from 'vitest';
import { toPlain } from '../../src/files/values.js';
import { checkOverrides } from '../../src/overrides/check/check-overrides.js';
import { readPolicy } from '../../src/overrides/config/policy.js';
import { readConfig } from '../../src/overrides/config/read-config.js';
import { locateSkill } from '../../src/overrides/locate-skill.js';
import { resolveSkill } from '../../src/overrides/resolve-skill.js';
import { plannedProject, skills } from '../install/planner.js';
import { skillText } from '../support/sandbox.js';
import { ADD, extending, findings, replace, UPDATE, upstream } from './scenarios.js';

const HOUSE = '_bmad/custom/_shared/house.toml';
const adds = (rule) => `[skill]\nappend = ["${rule}"]\n`;
const forAll = (text, patterns = ['*']) => `applies_to = ${JSON.stringify(patterns)}\n${text}`;
const page = (project, name) => project.read(`.claude/skills/${name}/SKILL.md`);
const holding = (project, text) =>
  project
    .files('.claude/skills')
    .flatMap((file) => (project.read(`.claude/skills/${file}`).includes(text) ? file.split('/')[0] : []));
const ignore = () => undefined;

async function installed(files) {
  const project = plannedProject({ ...skills('up', 'one', 'two', 'other'), ...files });
  await project.play(ADD);
  return project;
}

test("each layer's shared files come before its own, and baselines lie between the modules and the team", async () => {
  const places = [
    'up/custom/_shared/a.toml',
    'up/custom/one.toml',
    'org/_bmad/custom/_shared/a.toml',
    'org/_bmad/custom/one.toml',
    'dept/_bmad/custom/one.toml',
    '_bmad/custom/_shared/a.toml',
    '_bmad/custom/_shared/b.toml',
    '_bmad/custom/one.toml',
    '../home/.config/bmad/custom/_shared/a.user.toml',
    '_bmad/custom/_shared/a.user.toml',
    '_bmad/custom/one.user.toml',
  ];
  const files = places.map((file, n) => [file, file.includes('_shared') ? forAll(adds(`R${n}`)) : adds(`R${n}`)]);
  const project = await installed({
    ...Object.fromEntries(files),
    ...extending('org', 'dept'),
    'up/module.yaml': 'code: up\nname: Up\n',
  });
  expect(page(project, 'one').match(/R\d+/g)).toEqual(places.map((_, n) => `R${n}`));
  expect(page(project, 'two').match(/R\d+/g)).toEqual(['R0', 'R2', 'R5', 'R6', 'R8', 'R9']);
  expect(findings(project)).toEqual([]);
  const { stdout } = project.ok('resolve --skill one --explain');
  expect(stdout).toMatch(/baseline org _shared\/a:3 +"R2"\n +baseline org:2 +"R3"\n +baseline dept:2 +"R4"/);
});

describe('a baseline', () => {
  const FOLDER = 'org/_bmad/custom';

  test('gives overlays, configuration and policy', async () => {
    const config = '[core]\na = "org"\nb = "org"\n[policy]\nhidden_text = "refuse"';
    const project = await installed({
      ...extending('org'),
      [`${FOLDER}/one/notes.md`]: 'Ours.',
      [`${FOLDER}/config.toml`]: config,
      '_bmad/custom/config.toml': '[core]\nb = "team"',
    });
    expect(holding(project, 'Ours.')).toEqual(['one']);
    expect(toPlain(readConfig(project.root, ignore).values).core).toEqual({ a: 'org', b: 'team' });
    expect(readPolicy(project.root, ignore).refuseHiddenText.file).toBe(
      project.path('_bmad/baselines/01-org/custom/config.toml'),
    );
  });
});

describe('a shared override', () => {
  test.each([
    [
      ['*', '!two'],
      ['more', 'one', 'other'],
    ],
    [['o*e*'], ['one', 'other']],
    [
      ['later:*', 'two'],
      ['more', 'two'],
    ],
    [
      ['*', '!up:o*'],
      ['more', 'two'],
    ],
  ])('for %j reaches %j, whenever they are installed', async (patterns, names) => {
    const project = await installed({ [HOUSE]: forAll(adds('Never push.'), patterns), ...skills('later', 'more') });
    await project.play({ sources: ['./later'] });
    expect([holding(project, 'Never push.'), findings(project)]).toEqual([names, []]);
  });

  test('gives values only to the skills that have their table', async () => {
    const project = await installed({
      'up/one/customize.toml': '[agent]\nprinciples = ["Own."]',
      'up/two/customize.toml': '[workflow]\non_complete = ""',
      [HOUSE]: forAll('[agent]\nprinciples = ["Ours."]'),
    });
    const values = (name) => toPlain(resolveSkill(locateSkill(name, project.root), ignore).values);
    expect([values('one'), values('two')]).toEqual([
      { agent: { principles: ['Own.', 'Ours.'] } },
      { workflow: { on_complete: '' } },
    ]);
    expect(await checkOverrides(project.root)).toEqual([]);
  });

  const TESTS = {
    [HOUSE]: forAll(replace('npm test', 'make check')),
    'up/one/SKILL.md': skillText('one', 'Run npm test.'),
  };

  test('applies where it fits as whole words, and is stranded where it fits no longer', async () => {
    const project = await installed({ ...TESTS, 'up/two/SKILL.md': skillText('two', 'Run pnpm test.') });
    expect([holding(project, 'make check'), project.warnings, findings(project)]).toEqual([['one'], [], []]);
    const { modules } = await project.play(
      upstream(skillText('one', 'Run it.'), 'one'),
      upstream(skillText('two', 'npm test'), 'two'),
      UPDATE,
    );
    expect(modules[0].held.message).toContain('this override of one is stranded');
  });

  test('that fits no skill stops the run that brings it, and not the removal of its last skill', async () => {
    await expect(installed({ [HOUSE]: TESTS[HOUSE] })).rejects.toThrow('fits no skill');
    const project = await installed(TESTS);
    await project.play({ remove: ['one'] });
    const named = [{ code: 'override-stranded', file: project.path(HOUSE), line: 2 }];
    expect([project.warnings, findings(project)]).toMatchObject([named, named]);
  });

  test('lets the source drop a skill, and stays when one is renamed', async () => {
    const project = await installed({ [HOUSE]: forAll(adds('Ours.')), '_bmad/custom/one.toml': adds('Own.') });
    await project.play(() => project.remove('up/two'), UPDATE, { ...ADD, renames: [['one', 'first']] });
    expect([holding(project, 'Ours.\n\nOwn.'), holding(project, 'Ours.')]).toEqual([['first'], ['first', 'other']]);
  });

  test.each([
    [forAll(adds('x'), ['*', '!tow']), 'pattern-matches-nothing', 'two'],
    [adds('x'), 'bad-applies-to', 'applies_to = ["*"]'],
    [`${adds('x')}applies_to = ["*"]`, 'bad-applies-to', 'top of the file'],
    [forAll(adds('x'), ['!two']), 'bad-applies-to', 'Add "*"'],
    [`aplies_to = ["*"]\n${adds('x')}`, 'misspelt-key', 'applies_to'],
    [forAll('[skill]\napend = ["x"]'), 'misspelt-key', 'append'],
    [forAll('[agent]\nrole = "x"'), 'wrong-table', '[skill]'],
  ])('with a mistake is named: %s', async (text, code, hint) => {
    const project = await installed({ [HOUSE]: text });
    expect((await checkOverrides(project.root))[0]).toMatchObject({ code, hint: expect.stringContaining(hint) });
  });

  test("that stops a model from starting a skill writes Codex's file too, and keeps the rest of it", async () => {
    const project = await installed({
      'up/two/agents/openai.yaml':
        'interface:\r\n  display_name: Two # shown\r\npolicy:\r\n  allow_implicit_invocation: true',
      [HOUSE]: forAll('[skill.front_matter]\ndisable-model-invocation = true'),
      '_bmad/custom/other.toml': '[skill.front_matter]\ndisable-model-invocation = false',
    });
    const codex = (name) => `.claude/skills/${name}/agents/openai.yaml`;
    expect([project.read(codex('one')), project.read(codex('two')), project.exists(codex('other'))]).toEqual([
      'policy:\n  allow_implicit_invocation: false\n',
      'interface:\r\n  display_name: Two # shown\r\npolicy:\r\n  allow_implicit_invocation: false\r\n',
      false,
    ]);
  });
});

test('customize with patterns writes one shared file for them, refuses mistakes, and keeps a personal one out of git', async () => {
  const project = await installed({ '.gitignore': '.claude/\n', 'up/one/customize.toml': '[workflow]\nsteps = []' });
  project.ok(['customize', '*,!two', '--add', 'append=Ours.']);
  project.ok(['customize', '!two, *', '--add', 'steps=Plan.']);
  expect(project.files('_bmad/custom/_shared')).toEqual(['all-but-two.toml']);
  expect([holding(project, 'Ours.'), project.ok('resolve --skill one --key workflow').json]).toEqual([
    ['one', 'other'],
    { workflow: { steps: ['Plan.'] } },
  ]);
  project.commit();
  expect(project.bmad(['customize', '*', '--add', 'apend=x']).stderr).toContain('Write append');
  expect(project.bmad(['customize', '*', '--set', 'replace.t.find=no', '--set', 'replace.t.with=x']).stderr).toContain(
    'fits no skill',
  );
  project.ok(['customize', 'up:t*', '--user', '--add', 'append=Mine.']);
  expect([holding(project, 'Mine.'), project.git('status --porcelain')]).toEqual([['two'], '']);
});

test("a shared override reaches a whole plugin's subagents, and passes over its hooks", async () => {
  const project = plannedProject({
    'pl/.claude-plugin/plugin.json': '{"name": "pl"}',
    'pl/agents/reviewer.md': skillText('reviewer'),
    'pl/hooks/hooks.json': JSON.stringify({ hooks: { Stop: [{ hooks: [{ type: 'command', command: 'true' }] }] } }),
    [HOUSE]: forAll(adds('Ours.')),
  });
  await project.play({ sources: ['./pl'], whole: true, allowRun: true });
  expect([project.read('.claude/skills/pl/agents/reviewer.md'), findings(project)]).toEqual([
    expect.stringContaining('Ours.'),
    [],
  ]);
  const { modules } = await project.play(() => project.write({ '_bmad/custom/stop.toml': adds('x') }), UPDATE);
  expect(modules[0].held.message).toContain('has no file SKILL.md');
});
