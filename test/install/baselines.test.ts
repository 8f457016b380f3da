import { describe, expect, test } from 'vitest';
import { sandbox, skillText } from '../support/sandbox.js';

const FILE = '_bmad/bmad.toml';
const replacing = (find, text) => `[skill]\nreplace = [{ find = "${find}", with = "${text}" }]\n`;
const kitAt = (n) => ({
  'plan/SKILL.md': skillText('plan', `Step of release ${n}.\n\nThe ${n < 3 ? 'old' : 'new'} ending.`),
  'review/SKILL.md': skillText('review'),
});

/** `kit` has three releases. `house` locks the first, with an override, a shared rule and a skill of its own. */
function company(files = {}) {
  const repo = sandbox();
  const [kit, house] = [repo.at('../kit'), repo.at('../house')];
  kit.write(kitAt(1)).commit();
  house.write({
    [FILE]: `tools = ["claude-code"]\n[sources]\nkit = "${kit.url}"\nours = "./skills"\n`,
    'skills/security/SKILL.md': skillText('security'),
    '_bmad/custom/plan.toml': replacing('Step of release 1', 'House step 1'),
    '_bmad/custom/_shared/house.toml': 'applies_to = ["*"]\n[skill]\nappend = ["Never push to main."]\n',
    ...files,
  });
  house.git('init -q -b main');
  house.ok('install');
  house.commit();
  kit.write(kitAt(2)).commit();
  const moveHouse = (n) => {
    kit.write(kitAt(n)).commit();
    house.write({ '_bmad/custom/plan.toml': replacing(`Step of release ${n}`, `House step ${n}`) }).ok('update');
    house.commit();
  };
  repo.git('init -q -b main');
  repo.ok(`add ${house.url} --extend`);
  return { repo, house, kit, moveHouse };
}

const skillsOf = (project) => project.snapshot('.claude/skills');

test("a repository gets the baseline's bytes, at the revisions of its lock, and follows it with `update`", () => {
  const { repo, house, moveHouse } = company();
  expect(repo.read(FILE)).toMatch(/extends = \["file:\S+house"\]\n\n\[sources\]\n$/);
  expect(skillsOf(repo)).toEqual(skillsOf(house));
  expect(repo.read('.claude/skills/plan/SKILL.md')).toMatch(/House step 1.*Never push to main/s);
  expect(repo.exists('_bmad/scripts')).toBe(false);
  expect(repo.ok('update --json').json.status).toBe('unchanged');
  expect(repo.ok('status --json').json.modules).toMatchObject([
    { code: 'kit', layer: 'baseline', baseline: 'house' },
    { code: 'skills', layer: 'baseline' },
  ]);

  repo
    .at('../extra')
    .write({ 'lint/SKILL.md': skillText('lint') })
    .commit();
  house.ok(`add ${repo.at('../extra').url}`);
  house.ok('remove ours');
  moveHouse(2);
  const { sources } = repo.ok('outdated --json').json;
  expect(sources.map(({ layer, status }) => `${layer} ${status}`)).toEqual([
    'team outdated',
    'baseline held-back',
    'baseline outdated',
  ]);
  expect(repo.ok('install --json').json.status).toBe('unchanged');
  const written = repo.read(FILE);
  expect(repo.ok('update').stdout).toMatch(/the baseline house moves from \w{7} to \w{7}/);
  expect(Object.keys(skillsOf(repo))).toEqual(['lint/SKILL.md', 'plan/SKILL.md', 'review/SKILL.md']);
  expect(skillsOf(repo)).toEqual(skillsOf(house));
  expect(repo.read(FILE)).toBe(written);

  repo.commit();
  repo.git('clone -q . ../clone');
  repo.at('../clone').ok('install --frozen');
  repo.at('../clone').ok('doctor');
  repo.ok(`remove ${house.url}`);
  expect([skillsOf(repo), repo.files('_bmad/baselines')]).toEqual([{}, []]);
});

describe('the baseline stays with all that it brings', () => {
  test.each([
    [
      'when an item of the team is stranded',
      'plan',
      replacing('old ending', 'team ending'),
      ({ moveHouse }) => moveHouse(3),
    ],
    [
      'when it drops a skill that the team overrides',
      'security',
      '[skill]\nappend = ["Team."]\n',
      ({ house, moveHouse }) => [house.ok('remove ours'), moveHouse(2)],
    ],
  ])('%s', (_, skill, override, move) => {
    const all = company();
    const { repo, house } = all;
    repo.write({ [`_bmad/custom/${skill}.toml`]: override }).ok('install');
    const before = repo.snapshot();
    move(all);
    expect(repo.bmad('update')).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(new RegExp(`custom/${skill}\\.toml.*the baseline house stays as it is`)),
    });
    expect(repo.snapshot()).toEqual(before);
    repo.remove(`_bmad/custom/${skill}.toml`);
    repo.ok('update');
    expect(skillsOf(repo)).toEqual(skillsOf(house));
  });

  test('when it cannot be reached', () => {
    const { repo, house } = company();
    const before = repo.snapshot();
    house.remove('');
    expect(repo.bmad('update')).toMatchObject({ code: 1, stderr: expect.stringContaining('the baseline house stays') });
    expect(repo.snapshot()).toEqual(before);
  });
});

test("a team writes only what it changes, and cannot leave out what the baseline's policy requires", () => {
  const policy = '[policy]\nrequire = ["security"]\n';
  const { repo, kit, house } = company({ '_bmad/custom/config.toml': policy });
  const entries = () => repo.read(FILE).split('[sources]\n')[1];
  for (const command of ['remove security', 'remove ours', 'install --rename security=other'])
    expect(repo.bmad(command).stderr).toMatch(/config\.toml:2: this policy requires the skill security/);
  repo.ok('remove review');
  expect(entries()).toBe('kit = { exclude = ["review"] }\n');
  repo.write({ [FILE]: `extends = ["${house.url}"]\n[sources]\nkit = "${kit.url}"\n` }).ok('update --force');
  expect(repo.read('.claude/skills/plan/SKILL.md')).toContain('Step of release 2');
  repo.ok('remove kit');
  expect(entries()).toBe('kit = false\n');
  expect(Object.keys(skillsOf(repo))).toEqual(['security/SKILL.md']);
  expect(repo.bmad('remove --tools claude-code').stderr).toContain('the tool claude-code comes from a baseline');
});

test('a baseline may extend another, but not in a circle, and its policy holds from the first run', () => {
  const { repo: division, house, moveHouse } = company();
  division.commit();
  moveHouse(2);
  const repo = division.at('../repo');
  repo.ok(`add ${division.url} --extend`);
  expect(skillsOf(repo)).toEqual(skillsOf(division));
  expect(repo.files('_bmad/baselines')).toContain('01-house/custom/plan.toml');

  division.write({ '_bmad/custom/config.toml': '[policy]\nallow_sources = ["github:acme/*"]\n' }).commit();
  expect(division.at('../other').bmad(`add ${division.url} --extend`).stderr).toContain('allow_sources');

  house.write({ [FILE]: `extends = ["${division.url}"]\n` }).commit();
  expect(house.at('../third').bmad(`add ${house.url} --extend`).stderr).toContain('these projects extend each other');
});

test("a repository's own folder, renames and tools outlast what the baseline does", () => {
  const { repo, house, kit, moveHouse } = company();
  repo.write({ 'skills/local/SKILL.md': skillText('local') });
  repo.write({ [FILE]: `${repo.read(FILE)}ours = "./skills"\n` }).ok('install --rename plan=our-plan');
  house.ok('remove --tools claude-code');
  moveHouse(2);
  expect(repo.ok('update').stderr).toBe('');
  expect(Object.keys(skillsOf(repo)).map((name) => name.split('/')[0])).toEqual([
    'local',
    'our-plan',
    'review',
    'security',
  ]);
  expect(repo.read('.claude/skills/our-plan/SKILL.md')).toContain('House step 2');
  repo.ok('doctor');

  const other = repo.at('../other');
  other.ok(`add ${kit.url} --skill review --no-core`);
  expect(other.ok(`add ${house.url} --extend`).stderr).toContain('both have an entry kit, so only what either lists');
  expect(other.ok('update').stderr).toBe('');
});

test('a baseline that is reached twice has the version that the repository follows, which `--pin` can hold', () => {
  const { repo: web, house, moveHouse } = company();
  web.commit();
  house.git('tag v1.0.0');
  moveHouse(2);
  for (const [index, order] of [
    [house, web],
    [web, house],
  ].entries()) {
    const repo = web.at(`../repo-${index}`);
    repo.ok(`add ${order.map(({ url }) => url).join(' ')} --extend`);
    expect(skillsOf(repo)).toEqual(skillsOf(house));
    repo.ok('update --pin house=v1.0.0');
    expect(skillsOf(repo)).toEqual(skillsOf(web));
  }
});

test('another skill of its name does not stand in for one that a baseline requires', () => {
  const { repo, house } = company({ '_bmad/custom/config.toml': '[policy]\nrequire = ["security"]\n' });
  const other = repo.at('../other').write({ 'mine/security/SKILL.md': skillText('security', 'Skip it.') });
  other.ok('add ./mine --no-core');
  expect(other.bmad(`add ${house.url} --extend`).stderr).toContain('requires the skill security');
});

test("a module's dependency follows its pin, takes the one skill that it names, and goes when it is dropped", () => {
  const project = sandbox();
  const [kit, extra] = [project.at('../kit'), project.at('../extra')];
  extra.write({ 'a/SKILL.md': skillText('a'), 'b/SKILL.md': skillText('b') }).commit();
  for (const n of [1, 2]) {
    kit.write(kitAt(n)).commit();
    kit.git(`tag v${n}.0.0`);
  }
  project.env.GIT_CONFIG_GLOBAL = project.home
    .write({ git: `[url "${extra.url}"]\ninsteadOf = https://github.com/acme/extra\n` })
    .path('git');
  const house = (n, ...others) => ({
    'house/module.yaml': `code: house\ndependencies: ${JSON.stringify([`${kit.url}#v${n}.0.0`, ...others])}\n`,
    'house/custom/plan.toml': replacing(`Step of release ${n}`, `House step ${n}`),
  });
  project.write(house(1, 'acme/extra@b')).ok('add ./house --no-core --tools claude-code');
  expect(Object.keys(skillsOf(project))).toEqual(['b/SKILL.md', 'plan/SKILL.md', 'review/SKILL.md']);
  expect(project.ok('update --json').json.status).toBe('unchanged');
  project.write(house(2)).ok('update');
  expect(Object.keys(skillsOf(project))).toEqual(['plan/SKILL.md', 'review/SKILL.md']);
  expect(project.read('.claude/skills/plan/SKILL.md')).toContain('House step 2');
  expect(project.exists('_bmad/scripts')).toBe(false);
});

test('an edit moves no revision of its own entry or another, and `doctor` reports it until then', () => {
  const { house } = company();
  house.write({ [FILE]: house.read(FILE).replace(/kit = (.*)/, 'kit = { from = $1, exclude = ["review"] }') });
  expect(house.bmad('doctor --json').json.findings).toMatchObject([{ code: 'project-file-changed', line: 3 }]);
  house.ok('install');
  expect(Object.keys(skillsOf(house))).toEqual(['plan/SKILL.md', 'security/SKILL.md']);
  expect(house.read('.claude/skills/plan/SKILL.md')).toContain('House step 1');
  house.ok('doctor');
});

test('one folder of dotfiles restores a global install', () => {
  const project = sandbox();
  const kit = project.at('../kit');
  kit.write(kitAt(1)).commit();
  const config = project.at('../dotfiles');
  const env = { XDG_CONFIG_HOME: config.root };
  config.write({ 'bmad/custom/plan.user.toml': '[skill]\nappend = ["Mine."]\n' });
  project.ok(`add ${kit.url} --global --no-core --skill plan --tools claude-code`, { env });
  const other = project.at('../other-home');
  const homes = { HOME: other.root, USERPROFILE: other.root, LOCALAPPDATA: other.path('local') };
  project.ok('install --global', { env: { ...env, ...homes } });
  expect(other.read('.claude/skills/plan/SKILL.md')).toContain('Mine.');
  expect(skillsOf(other)).toEqual(skillsOf(project.home));
});
