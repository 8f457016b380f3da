import fs from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { filesHolding } from '../support/modules.js';
import { sandbox, skillText } from '../support/sandbox.js';

const SKILLS = ['a', 'b', 'c'];
const appending = (text) => `[skill]\nappend = ["${text}"]\n`;
const flags = (renames) => renames.flatMap((pair) => ['--rename', pair]);

/** A project whose tool's folder is ignored, so that personal text goes into SKILL.md too. */
function installed(renames = []) {
  const sources = SKILLS.map((name) => [`source/${name}/SKILL.md`, skillText(name, `Text of ${name}.\n\nMore.`)]);
  const project = sandbox({ '.gitignore': '.claude\n', ...Object.fromEntries(sources) });
  project.commit();
  project.ok(['add', './source', '--no-core', '--tools', 'claude-code', ...flags(renames)]);
  return project;
}

/** Gives each of these skills an override and an overlay in one layer. */
function customize(project, layer, names) {
  for (const name of names) {
    const at = `_bmad/custom/${name}${layer === 'User' ? '.user' : ''}`;
    project.write({ [`${at}.toml`]: appending(`${layer} of ${name}.`), [`${at}/${layer}.md`]: `File of ${name}.\n` });
  }
  project.ok('install');
}

/** For each installed skill, all that says whose it is. */
function contents(project) {
  const found = {};
  for (const [file, text] of Object.entries(project.snapshot('.claude/skills'))) {
    const [name] = file.split('/');
    found[name] = [...(found[name] ?? []), ...(text.match(/(Text|Team|User|File|Edit) of \w/g) ?? [])].sort();
  }
  return found;
}

function cloneOf(project) {
  project.commit();
  project.git('clone -q . ../teammate');
  return project.at('../teammate');
}

describe('several renames in one run', () => {
  test('all go by the names before the run, and a chain can be run again', () => {
    const project = installed(['a=b', 'b=d']);
    expect(contents(project)).toEqual({ b: ['Text of a'], c: ['Text of c'], d: ['Text of b'] });
    expect(project.ok(['update', '--json', ...flags(['a=b', 'b=d'])]).json.status).toBe('unchanged');
  });

  test.each([
    [['a=b', 'b=a'], { a: ['Text of a'], b: ['Text of b'] }],
    [['a=d', 'b=a'], { a: ['Text of a'], d: ['Text of b'] }],
  ])("go by the installed names, not the source's: %s after a swap", (renames, expected) => {
    const project = installed(['a=b', 'b=a']);
    project.ok(['install', ...flags(renames)]);
    expect(contents(project)).toEqual({ ...expected, c: ['Text of c'] });
  });

  test('name a file that was added by hand, and is now in the folder of another skill', () => {
    const project = installed().write({ '.claude/skills/b/mine.md': 'Mine.\n' });
    const { notes } = project.ok(['install', '--json', ...flags(['a=b', 'b=d'])]).json;
    expect(notes).toMatchObject([{ code: 'file-left-behind', file: expect.stringContaining('mine.md') }]);
  });

  test('are refused if an override cannot get out of the way of the skill that takes its name', () => {
    const project = installed();
    project.write({ '_bmad/custom/b.toml': appending('Team of b.'), '_bmad/custom/d.toml': appending('Stray.') });
    const before = project.snapshot();
    const { code, stderr } = project.bmad(['install', ...flags(['a=b', 'b=d'])]);
    expect([code, project.snapshot()]).toEqual([1, before]);
    expect(stderr).toMatch(/b\.toml: .*another skill.*d\.toml/s);
  });

  test('name an override in the home folder that now meets another skill', () => {
    const project = installed();
    project.home.write({ '.config/bmad/custom/a.user.toml': appending('Home.') });
    expect(project.ok(['install', ...flags(['a=b', 'b=a'])]).stderr).toMatch(
      /a\.user\.toml: a is now called b.* another skill/,
    );
  });
});

test("a teammate's rename takes your personal override along, and back on another branch", () => {
  const project = installed();
  const mine = cloneOf(project);
  customize(mine, 'User', ['a']);
  const before = contents(mine);
  project.ok('install --rename a=d');
  project.commit();
  mine.git('pull -q');
  expect(mine.ok('install --frozen --json').json.warnings).toEqual([]);
  expect(contents(mine).d).toEqual(['File of a', 'Text of a', 'User of a']);
  expect(mine.git('status --porcelain')).toBe('');
  mine.git('checkout -q HEAD~1');
  mine.ok('install');
  expect(contents(mine)).toEqual(before);
});

test('where git brings the renamed skills too, personal overrides change places once', () => {
  const project = installed();
  project.remove('.gitignore');
  const mine = cloneOf(project);
  customize(mine, 'User', ['a', 'b']);
  project.ok(['install', ...flags(['a=b', 'b=a'])]);
  project.commit();
  mine.git('pull -q');
  for (const _ of ['moves them', 'leaves them']) {
    mine.ok('install');
    expect(mine.read('_bmad/custom/b.user.toml')).toBe(appending('User of a.'));
  }
});

test("a linked worktree leaves the main one's personal overrides alone, and does not swap what is swapped already", () => {
  const project = installed();
  customize(project, 'User', ['a', 'b']);
  project.commit();
  project.git('worktree add -q ../linked');
  const linked = project.at('../linked');
  linked.ok('install');
  project.ok(['install', ...flags(['a=b', 'b=a'])]);
  linked.git(`merge -q ${project.commit()}`);
  expect(linked.ok('install --json').json).toMatchObject({ notes: [], warnings: [] });
  expect(contents(linked)).toEqual(contents(project));
  expect(linked.ok('install --rename a=d').stdout).toMatch(/a\.user\.toml: .*called d here/);
  for (const checkout of [project, linked]) expect(checkout.ok('install --json').json.status).toBe('unchanged');
});

describe("between a teammate's swap and your next install", () => {
  function pulled() {
    const project = installed();
    const mine = cloneOf(project);
    customize(mine, 'User', ['a', 'b']);
    project.ok(['install', ...flags(['a=b', 'b=a'])]);
    project.commit();
    mine.git('pull -q');
    return mine;
  }

  test('customize writes nothing for those skills', () => {
    const mine = pulled();
    const before = mine.snapshot();
    const { code, stderr } = mine.bmad('customize b --user --add skill.append=New.');
    expect([code, stderr, mine.snapshot()]).toEqual([1, expect.stringContaining('Run `bmad install`'), before]);
  });

  test('doctor names the personal overrides that have yet to move', () => {
    const mine = pulled();
    const { findings } = mine.bmad('doctor --json').json;
    expect(findings.filter(({ code }) => code === 'rename-pending')).toHaveLength(2);
    mine.bmad('doctor --fix');
    mine.ok('install');
    expect(contents(mine).b).toEqual(['File of a', 'Text of a', 'User of a']);
    mine.ok('doctor');
  });

  test("a new worktree is told that the main one's overrides go by the old names", () => {
    const mine = pulled();
    mine.git('worktree add -q ../linked');
    const linked = mine.at('../linked');
    expect(linked.ok('install').stdout).toMatch(/a\.user\.toml: .*called b here/);
    linked.write({ '_bmad/custom/a.user.toml': '', '_bmad/custom/b.user.toml': '' });
    expect(linked.ok('install --json').json.notes).toEqual([]);
  });
});

test('before that install, doctor suggests no other name for an override of a renamed skill', () => {
  const project = installed();
  const mine = cloneOf(project);
  mine.ok('install');
  customize(project, 'Team', ['a']);
  project.ok('install --rename a=d');
  project.commit();
  mine.git('pull -q');
  expect(mine.bmad('doctor').stdout).not.toContain('unread-override');
});

test("an edit of a removed skill is saved, and not merged into the one that takes the skill's name", () => {
  const project = installed();
  const mine = cloneOf(project);
  mine.ok('install');
  mine.append('.claude/skills/b/SKILL.md', 'Edit of b.\n');
  project.ok('remove b');
  project.ok('install --rename a=b');
  project.commit();
  mine.git('pull -q');
  mine.ok('install');
  expect(contents(mine).b).toEqual(['Text of a']);
  expect(filesHolding(mine, 'Edit of b', '_bmad/backups')).toHaveLength(1);
});

test.each([
  ['ours', 'y', false],
  ['theirs', 'x', true],
])('two branches that give a skill different names disagree, and --prefer %s decides', (side, name, isTracked) => {
  const project = installed();
  if (isTracked) project.remove('.gitignore');
  const mine = cloneOf(project);
  project.ok('install --rename a=x');
  project.commit();
  mine.ok('install --rename a=y');
  mine.commit();
  mine.run('git', ['pull', '--no-rebase']);
  expect(mine.bmad('install').stderr).toContain('the name of a is y (ours) or x (theirs)');
  mine.ok(['install', '--prefer', side]);
  expect(Object.keys(contents(mine))).toEqual(['b', 'c', name]);
  expect(mine.ok('install --json').json).toMatchObject({ status: 'unchanged', kept: [] });
});

test("a source's name that fits two renamed skills is answered with their installed names", () => {
  const project = installed(['a=x']).write({ 'second/a/SKILL.md': skillText('a', 'Another.') });
  project.ok('add ./second --no-core --rename second/a=y');
  expect(project.bmad('install --rename a=z').stderr).toMatch(/installed as (x, y|y, x)/);
});

test('overrides follow a skill whose name is not in Latin letters', () => {
  const project = installed(['a=文書']);
  project.write({ '_bmad/custom/文書.toml': appending('Team of a.') }).ok('install');
  project.ok('install --rename 文書=d');
  expect(project.files('_bmad/custom')).toContain('d.toml');
});

test('of two skills that a source gives one name, the renamed one takes only what is its own', () => {
  const twins = ['one', 'two'].map((at) => [`source/${at}/a/SKILL.md`, skillText('a', `Text of ${at[0]}.\n\nMore.`)]);
  const project = sandbox(Object.fromEntries(twins));
  project.ok('add ./source --no-core --tools claude-code --rename two/a=z');
  project.append('.claude/skills/a/SKILL.md', 'Edit of o.\n');
  project.append('.claude/skills/z/SKILL.md', 'Edit of t.\n');
  customize(project, 'Team', ['z']);
  const before = contents(project);
  project.ok('install --rename one/a=d');
  expect(contents(project)).toEqual({ d: before.a, z: before.z });
});

test('whatever the new names, each skill keeps its overrides and hand edits, for a teammate too', () => {
  const some = fc.subarray(SKILLS);
  const newNames = fc.shuffledSubarray([...SKILLS, 'd'], { minLength: SKILLS.length, maxLength: SKILLS.length });
  const property = fc.property(newNames, some, some, some, (names, ofTeam, ofUser, edited) => {
    const project = installed();
    customize(project, 'Team', ofTeam);
    const teammate = cloneOf(project);
    for (const checkout of [project, teammate]) {
      customize(checkout, 'User', ofUser);
      for (const file of edited.map((name) => `.claude/skills/${name}/SKILL.md`))
        checkout.write({ [file]: checkout.read(file).replace(/Text (of \w)/, '$& Edit $1') });
    }
    const [before, files] = [contents(project), project.snapshot()];
    const expected = Object.fromEntries(SKILLS.map((name, at) => [names[at], before[name]]));

    const { status } = project.ok([
      'install',
      '--json',
      ...flags(SKILLS.map((name, at) => `${name}=${names[at]}`)),
    ]).json;
    project.commit();
    teammate.git('pull -q');
    teammate.ok('install');
    for (const checkout of [project, teammate]) {
      expect(contents(checkout)).toEqual(expected);
      expect(checkout.ok('install --json').json).toMatchObject({ status: 'unchanged', warnings: [] });
      expect(checkout.git('status --porcelain')).toBe('');
    }
    if (status !== 'unchanged') project.ok('rollback');
    fs.rmSync(project.path('_bmad/backups'), { recursive: true, force: true });
    expect(project.snapshot()).toEqual(files);
  });
  const examples = [[['b', 'a', 'c'], SKILLS, ['a'], SKILLS]];
  fc.assert(property, { numRuns: Number(process.env.RUNS ?? 4), examples, endOnFailure: true });
});
