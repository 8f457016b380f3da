// Whatever a source does to its layout, an installed skill follows, or the run says why not.
import { describe, expect, test } from 'vitest';
import { listOutdated } from '../../src/install/inspect/list-outdated.js';
import { skillText } from '../support/sandbox.js';
import { outline, plannedProject } from './planner.js';

const STEPS = 'Read the conversation so far.\n\nWrite down the problem and its users.\n\nPublish it to the tracker.';
const UPDATE = { refresh: true };
const RULE = '[skill]\nappend = "Our rule."\n';

function setUp() {
  const project = plannedProject({});
  const source = project.at('../kit').write({
    'skills/to-prd/SKILL.md': skillText('to-prd', STEPS),
    'skills/to-prd/notes.md': 'Notes',
    'skills/tdd/SKILL.md': skillText('tdd', 'Red, green, and then tidy up what is there.'),
  });
  source.commit();
  const move = (to, body = STEPS) => {
    const name = to.split('/').at(-1);
    source.remove('skills/to-prd');
    source.write({ [`${to}/SKILL.md`]: skillText(name, body), [`${to}/notes.md`]: 'Notes' }).commit();
  };
  const told = (code) => project.warnings.find((warning) => warning.code === code);
  return { project, source, move, told };
}

describe('a skill that its source renames without a word', () => {
  const FOLLOW = { ...UPDATE, renames: [['to-prd', 'to-spec']] };

  test.each([
    ['picked', '', ['to-prd'], 'kit', 'to-spec'],
    ['in a whole collection', '', undefined, 'kit', 'tdd to-spec'],
    ["added by its folder's URL", '#main:skills/to-prd', undefined, 'to-prd', 'to-spec'],
  ])('is named, and one command moves all that is ours, if it was %s', async (_, suffix, skills, code, after) => {
    const { project, source, move } = setUp();
    project.write({ '_bmad/custom/to-prd.toml': RULE });
    await project.play({ sources: [source.url + suffix], skills });
    project.append('.claude/skills/to-prd/notes.md', ', and mine');
    move('skills/to-spec');
    const { message, hint } = (await project.play(UPDATE)).modules[0].held;
    expect(`${message} ${hint}`).toMatch(/to-spec may be its new name/);
    expect(hint).toContain(`bmad update ${code} --rename to-prd=to-spec`);

    expect(outline((await project.play(FOLLOW)).lock)).toEqual({ [code]: after });
    expect(project.read('.claude/skills/to-spec/SKILL.md')).toContain('Our rule.');
    expect(project.read('.claude/skills/to-spec/notes.md')).toBe('Notes, and mine');
    expect(project.files('_bmad/custom').filter((name) => name.startsWith('to-'))).toEqual(['to-spec.toml']);
    expect(project.read('_bmad/bmad.toml')).not.toMatch(/["/]to-prd"/);
    expect((await project.plan(UPDATE)).plan.changes).toEqual([]);
  });

  test('can still be followed once an update has deleted it', async () => {
    const { project, source, move, told } = setUp();
    await project.play({ sources: [source.url], skills: ['to-prd'] }, () => move('skills/to-spec'), UPDATE);
    expect(told('skill-gone').hint).toContain('bmad update kit --rename to-prd=to-spec');
    expect((await project.play(FOLLOW)).lock.modules[0]).toMatchObject({ skills: ['to-spec'], only: ['to-spec'] });
  });

  test('keeps the name that the user gave it', async () => {
    const { project, source, move } = setUp();
    const add = { sources: [source.url], skills: ['to-prd'], renames: [['to-prd', 'mine']] };
    await project.play(add, () => move('skills/to-spec', `${STEPS} More.`), FOLLOW, UPDATE);
    expect(project.read('.claude/skills/mine/SKILL.md')).toContain('More.');
  });

  test("takes a teammate's personal override along", async () => {
    const { project, source, move } = setUp();
    await project.play({ sources: [source.url] });
    const receipt = project.read('_bmad/.state/receipt.json');
    await project.play(() => move('skills/to-spec'), FOLLOW);
    project.write({ '_bmad/.state/receipt.json': receipt, '_bmad/custom/to-prd.user.toml': RULE });
    await project.play({});
    expect(project.read('_bmad/custom/to-spec.user.toml')).toBe(RULE);
  });

  test('is not taken for a new skill that says something else', async () => {
    const { project, source, move, told } = setUp();
    const replace = () =>
      move('skills/poem', 'Find a rhyme for each line, count its beats, and leave nothing to chance.');
    await project.play({ sources: [source.url], skills: ['to-prd'] }, replace, UPDATE);
    expect(told('skill-gone').message).toMatch(/no longer has the skill to-prd$/);
  });
});

describe('a folder that moves in its repository', () => {
  test.each([
    ['an update', () => UPDATE],
    ['adding its new address', (url) => ({ sources: [`${url}#main:skills/plan/to-prd`] })],
  ])('is followed by %s', async (_, request) => {
    const { project, source, move } = setUp();
    await project.play({ sources: [`${source.url}#main:skills/to-prd`] }, () => move('skills/plan/to-prd', 'New.'));
    const { lock } = await project.play(request(source.url));
    expect(lock.modules.map((module) => module.source)).toEqual([`${source.url}#main:skills/plan/to-prd`]);
    expect(project.read('_bmad/bmad.toml').match(/#main:.*/g)).toEqual(['#main:skills/plan/to-prd"']);
    expect(project.snapshot('.claude/skills')).toEqual({
      'to-prd/SKILL.md': skillText('to-prd', 'New.'),
      'to-prd/notes.md': 'Notes',
    });
  });

  test('is followed with all its skills', async () => {
    const { project, source } = setUp();
    await project.play({ sources: [`${source.url}#:skills`] });
    source.git('mv skills library');
    source.commit();
    expect((await project.play(UPDATE)).lock.modules).toMatchObject([
      { source: `${source.url}#:library`, skills: ['tdd', 'to-prd'] },
    ]);
  });

  test('brings none of the skills of a folder that it is merged into', async () => {
    const { project, source } = setUp();
    source.write({ 'drafts/poem/SKILL.md': skillText('poem') }).commit();
    await project.play({ sources: [`${source.url}#:drafts`] });
    source.git('mv drafts/poem skills/poem');
    source.commit();
    expect((await project.play(UPDATE, UPDATE)).lock.modules).toMatchObject([
      { source: `${source.url}#:skills`, skills: ['poem'] },
    ]);
  });

  test('stays as it is if two different skills have its name', async () => {
    const { project, source, move } = setUp();
    await project.play({ sources: [`${source.url}#:skills/to-prd`] });
    source.write({ 'b/to-prd/SKILL.md': skillText('to-prd', 'Other.') });
    move('a/to-prd');
    expect((await project.play(UPDATE)).modules[0].held.message).toContain('such as a/to-prd, b/to-prd');
  });
});

describe('a plugin of a marketplace', () => {
  const PAGE = '.claude/skills/a/SKILL.md';
  const NEW = skillText('a', 'New.');

  async function withMarketplace({ isRemote = true } = {}) {
    const project = plannedProject({});
    const [market, home] = [project.at('../market'), project.at('../home-of-plugin')];
    const at = (sha) => ({ source: 'url', url: home.url, sha });
    const old = at(home.write({ 'skills/a/SKILL.md': skillText('a') }).commit());
    const moved = at(home.write({ 'skills/a/SKILL.md': NEW }).commit());
    home.write({ 'skills/a/SKILL.md': skillText('a', 'Not vetted.') }).commit();
    market.write({
      'old/skills/a/SKILL.md': skillText('a'),
      'new/skills/a/SKILL.md': NEW,
      'z/skills/z/SKILL.md': skillText('z'),
    });
    const list = (entries, renames) => {
      const plugins = Object.entries({ ...entries, z: './z' }).map(([name, source]) => ({ name, source }));
      market
        .write({ '.claude-plugin/marketplace.json': JSON.stringify({ name: 'market', plugins, renames }) })
        .commit();
    };
    list({ first: isRemote ? old : './old' });
    await project.play({ sources: [market.url], modules: ['first'] });
    const state = async () => (await listOutdated(project.lock(), project.pool()))[0];
    return { project, market, list, moved, state };
  }

  const RENAMES = { first: 'second', second: 'third' };
  test.each([
    ['gets another sha', true, (moved) => [{ first: moved }]],
    ['is renamed twice', true, (moved) => [{ third: moved }, RENAMES]],
    ['is taken into the marketplace', true, () => [{ third: './new' }, RENAMES]],
    ['is renamed within the marketplace', false, () => [{ third: './new' }, RENAMES]],
    ['gets a repository of its own', false, (moved) => [{ third: moved }, RENAMES]],
  ])('that %s is outdated until an update follows it', async (_, isRemote, change) => {
    const { project, list, moved, state } = await withMarketplace({ isRemote });
    expect(await state()).toMatchObject({ status: 'current' });
    list(...change(moved));
    expect(await state()).toMatchObject({ status: 'outdated' });
    expect([outline((await project.play(UPDATE)).lock), project.read(PAGE)]).toEqual([{ first: 'a' }, NEW]);
    expect(await state()).toMatchObject({ status: 'current' });
    expect((await project.plan(UPDATE)).plan.changes).toEqual([]);
    expect((await project.plan({ frozen: true })).plan.changes).toEqual([]);
  });

  test('that is added under its new name stays one module', async () => {
    const { project, market, list, moved } = await withMarketplace();
    list({ third: moved }, RENAMES);
    const { lock } = await project.play({ sources: [market.url], modules: ['third'] });
    expect([outline(lock), project.read(PAGE)]).toEqual([{ first: 'a' }, NEW]);
  });

  test.each([undefined, { first: null }, { first: 'second', second: 'first' }])(
    'that is dropped, with the renames %j, stays and is named until someone decides',
    async (renames) => {
      const { project, list } = await withMarketplace();
      const timesTold = () => project.warnings.filter(({ code }) => code === 'plugin-dropped').length;
      await project.play(() => list({}, renames), UPDATE);
      expect([timesTold(), project.read(PAGE)]).toEqual([1, skillText('a')]);
      await project.play({ ...UPDATE, next: ['first'] }, UPDATE);
      expect([timesTold(), project.read(PAGE)]).toEqual([1, skillText('a', 'Not vetted.')]);
    },
  );
});
