import fs from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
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
  test.each([
    ['a chain', ['a=b', 'b=d'], { b: ['Text of a'], c: ['Text of c'], d: ['Text of b'] }],
    ['a swap', ['a=b', 'b=a'], { a: ['Text of b'], b: ['Text of a'], c: ['Text of c'] }],
  ])('all go by the names before the run: %s', (_, renames, expected) => {
    const project = installed(renames);
    expect(contents(project)).toEqual(expected);
    expect(project.ok(['update', '--json', ...flags(renames)]).json.status).toBe('unchanged');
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
    expect(project.ok(['install', ...flags(['a=b', 'b=a'])]).stderr).toMatch(/a\.user\.toml: a is now called b/);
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

test("a linked worktree gets its own copy of the main one's personal override, which stays", () => {
  const project = installed();
  customize(project, 'User', ['a']);
  project.commit();
  project.git('worktree add -q ../linked');
  const linked = project.at('../linked');
  linked.ok('install');
  linked.ok('install --rename a=d');
  linked.ok('install');
  expect(contents(linked).d).toEqual(['File of a', 'Text of a', 'User of a']);
  expect(linked.git('status --porcelain _bmad/custom')).toBe('');
  expect(project.ok('install --json').json.status).toBe('unchanged');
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
