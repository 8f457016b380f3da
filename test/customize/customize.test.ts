import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parseToml } from '../../src/files/formats/read-toml.js';
import { sameValue, toPlain } from '../../src/files/values.js';
import { diffDefaults } from '../../src/overrides/edit/diff-defaults.js';
import { merge } from '../../src/overrides/layers/merge.js';
import { SAVED_FORMS } from '../files/saved-forms.js';
import { table } from './arbitraries.js';
import { AGENT, HOME, projectWith, slashes, TEAM, USER } from './fixtures.js';

const customize = (project, ...args) => project.ok(['customize', 'pm', ...args]);

describe('by flags', () => {
  test('it writes a sparse file and shows the effect', () => {
    const project = projectWith();
    const args = [
      '--set',
      'role=Says "no" = C:\\x',
      '--add',
      'agent.principles=Cite it.',
      '--set',
      'menu.CP.prompt=Ours',
    ];
    const { stdout, stderr } = customize(project, ...args);
    expect(project.read(TEAM)).toMatchInlineSnapshot(`
      "[agent]
      role = "Says \\"no\\" = C:\\\\x"
      principles = [
        "Cite it.",
      ]

      [[agent.menu]]
      code = "CP"
      description = "Create a PRD"
      prompt = "Ours"
      "
    `);
    expect(stdout.replace(/^.*/, slashes)).toMatchInlineSnapshot(`
      "Wrote _bmad/custom/pm.toml

      agent.role
        team:2       "Says \\"no\\" = C:\\\\x"
                     replaces defaults:5 "Plans the product."
      agent.principles
        defaults:6   "Ask why."
        defaults:6   "Ship small."
        team:4       "Cite it."
      agent.menu
        team:7       code = "CP"
                       description = "Create a PRD"
                       prompt = "Ours"
                     replaces defaults:11 { code = "CP", description = "Create a PRD", skill = "prd" }
        defaults:16  code = "EX"
                       description = "Explain"
                       prompt = "Explain it."
      "
    `);
    expect(stderr).toBe('');
    expect(project.ok('resolve -s pm').json.agent.role).toBe('Says "no" = C:\\x');
    expect(customize(project, ...args).stdout).toContain('Nothing to change');
  });

  test('comments, layout and line endings stay', () => {
    const lines = [
      '# Ours',
      '[agent]',
      'role    = "Old" # why',
      'principles = [',
      '    "One", # first',
      ']',
      '',
      '[[agent.menu]] # extra',
      'code = "XX"',
      'prompt = "x" # keep',
      '',
    ];
    const project = projectWith({ [TEAM]: SAVED_FORMS['UTF-16 from PowerShell'](lines.join('\n')) });
    customize(project, '--set', 'role=New', '--add', 'principles=Two', '--set', 'icon=I', '--set', 'menu.XX.prompt=y');
    const expected = lines.toSpliced(5, 1, '    "Two",', ']', 'icon = "I"').join('\r\n');
    expect(project.read(TEAM)).toBe(expected.replace('Old', 'New').replace('"x"', '"y"'));
  });

  test('values take the type of their default', () => {
    const project = projectWith();
    const pairs = [
      'max_depth=5',
      'strict=true',
      'on_complete=42',
      'our_version=1.10',
      'our_list=["a"]',
      'our_path={x}/y',
    ];
    project.ok(['customize', 'prd', ...pairs.flatMap((pair) => ['--set', pair])]);
    expect(project.ok('resolve -s prd').json.workflow).toEqual({
      persistent_facts: [],
      max_depth: 5,
      strict: true,
      on_complete: '42',
      our_version: '1.10',
      our_list: ['a'],
      our_path: '{x}/y',
    });
  });

  test('--user and --home write the personal files, and a masked value is pointed out', () => {
    const project = projectWith();
    customize(project, '--home', '--set', 'icon=H');
    customize(project, '--user', '--set', 'role=Mine', '--set', 'menu.EX.prompt=Private');
    expect([project.home.read(HOME), project.exists(TEAM)]).toEqual(['[agent]\nicon = "H"\n', false]);
    const { json } = customize(project, '--set', 'role=Ours', '--set', 'menu.EX.description=Tell', '--json');
    expect(json).toMatchObject({ status: 'written', layer: 'team', file: project.path(TEAM) });
    expect(json.warnings[0]).toMatchObject({ code: 'masked', file: project.path(USER), line: 2 });
    expect(project.read(TEAM)).not.toContain('Private');
  });

  test('--unset brings the default back, and --dry-run writes nothing', () => {
    const text = '[agent]\nrole = "x"\nicon = "I"\n\n[[agent.menu]]\ncode = "CP"\nprompt = "x"\n';
    const project = projectWith({ [TEAM]: text });
    expect(customize(project, '--unset', 'role', '--dry-run').stdout).toContain('Plans the product.');
    expect(project.read(TEAM)).toBe(text);
    customize(project, '--unset', 'role', '--unset', 'menu.CP');
    expect(project.read(TEAM)).toBe('[agent]\nicon = "I"\n');
  });

  test.each([
    ['pm --add principals=x', 1, 'looks like "principles"'],
    ['pm --set agnet.role=x', 1, 'looks like "agent"'],
    ['pm --set workflow.on_complete=x', 1, 'settings are in [agent]'],
    ['pm --set menu.ZZ.description=x', 1, 'neither skill nor prompt'],
    ['pm --set principles=[]', 1, 'does not clear'],
    ['pm --unset role', 1, 'does not set role'],
    ['pm --set principles=x', 2, 'Use --add'],
    ['pm --add role=x', 2, 'Use --set'],
    ['pm --add menu=x', 2, 'has several keys'],
    ['pm --set role.x=y', 2, 'is not a table'],
    ['pm --set role', 2, 'KEY=VALUE'],
    ['prd --set strict=maybe', 2, 'true or false'],
    ['prd --set max_depth=deep', 2, 'is a number'],
    ['--set role=x', 2, 'no skill is named'],
  ])('customize %s is refused, and nothing is written', (args, exitCode, message) => {
    const project = projectWith();
    const before = project.snapshot();
    const { code, stderr } = project.bmad(`customize ${args}`);
    expect(stderr).toContain(message);
    expect([code, project.snapshot()]).toEqual([exitCode, before]);
  });

  test('with no flags and no terminal it shows what can be customized', () => {
    const project = projectWith({ [TEAM]: '' });
    expect(project.ok('customize').stdout).toMatch(/^pm +overrides: team\nprd\n/);
    expect(customize(project).stdout).toContain('agent.persistent_facts\n');
  });
});

test('--trim cuts a full copy down to its differences and its own comments', () => {
  const defaults = `# Do not edit.\n\n${AGENT.replace('role =', '# The job.\nrole =')}`;
  const copy = defaults
    .replace('role = "Plans the product."', '# Agreed in May.\nrole = """\n# The job.\n\n\nOwns it."""')
    .replace('"Ship small."', '"Ship small.", "Cite it."')
    .replace('Explain it.', 'Draw it.');
  const project = projectWith({ '.claude/skills/pm/customize.toml': defaults, [TEAM]: copy });
  expect(customize(project, '--trim').stderr).toBe('');
  expect(project.read(TEAM)).toMatchInlineSnapshot(`
    "[agent]
    # Agreed in May.
    role = """
    # The job.


    Owns it."""
    principles = ["Cite it."]

    [[agent.menu]]
    code = "EX"
    description = "Explain"
    prompt = "Draw it."
    "
  `);
  expect(project.ok('resolve -s pm').json).toEqual(toPlain(parseToml(copy, '')));
});

describe('hand edits as an override', () => {
  test('it gives the edited values exactly when nothing is called inexpressible', () => {
    const related = fc.tuple(table, table, fc.boolean()).map(([a, b, grown]) => [a, grown ? merge(a, b) : b]);
    fc.assert(
      fc.property(related, ([original, edited]) => {
        const { override, inexpressible } = diffDefaults(original, edited);
        expect(sameValue(merge(original, override), edited)).toBe(inexpressible.length === 0);
      }),
      { numRuns: 1000 },
    );
  });

  test('removals and a new order are named', () => {
    const original = parseToml('gone = 1\na = ["x", "y"]\nb = ["x"]\nm = [{code = "A"}, {code = "B"}]', '');
    const { override, inexpressible } = diffDefaults(
      original,
      parseToml('a = ["y"]\nb = ["w", "x"]\nm = [{code = "B"}]', ''),
    );
    expect(toPlain(override)).toEqual({ b: ['w'] });
    expect(inexpressible).toEqual(['removing gone', 'removing "x" from a', 'the order of b', 'removing "A" from m']);
  });
});
