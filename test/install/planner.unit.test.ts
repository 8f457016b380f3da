import { describe, expect, test } from 'vitest';
import { selectModules } from '../../src/install/gather/select-modules.js';
import { makeIntent } from '../../src/install/intent/make-intent.js';
import { findStart } from '../../src/install/start/find-start.js';
import { takeSnapshot } from '../../src/project/snapshot.js';
import { moduleFiles } from '../support/modules.js';
import { skillText } from '../support/sandbox.js';
import { outline, plannedProject, skills } from './planner.js';

const FILES = {
  ...skills('aa', 'x', 'y'),
  ...skills('bb', 'z'),
  ...skills('crew', 'mia'),
  'crew/mia/customize.toml': '[agent]\nname = "Mia"\n',
  ...skills('rival', 'x', 'r'),
  'copy/x/SKILL.md': skillText('x', 'From aa.'),
  ...skills('market/one/skills', 'p'),
  ...skills('market/two/skills', 'q'),
  'market/.claude-plugin/marketplace.json': JSON.stringify({
    name: 'market',
    plugins: ['one', 'two'].map((name) => ({ name, source: `./${name}` })),
  }),
};
const add = (source, choices = {}) => ({ sources: [`./${source}`], ...choices });
const write = (files) => (project) => project.write(files);
const erase = (file) => (project) => project.remove(file);
const update = { refresh: true };

describe('which skills are installed', () => {
  test.each([
    ['a source comes whole', [add('aa')], { aa: 'x y' }],
    ['a second source comes beside it', [add('aa'), add('bb')], { aa: 'x y', bb: 'z' }],
    ['the order of adding does not count', [add('bb'), add('aa')], { aa: 'x y', bb: 'z' }],
    ['a pick takes one skill', [add('aa', { skills: ['x'] })], { aa: 'x' }],
    ['picks add up', [add('aa', { skills: ['x'] }), add('aa', { skills: ['y'] })], { aa: 'x y' }],
    ['the whole source ends the picks', [add('aa', { skills: ['x'] }), add('aa')], { aa: 'x y' }],
    ['an update brings a new skill', [add('aa'), write(skills('aa', 'w')), update], { aa: 'w x y' }],
    ['but not to picks', [add('aa', { skills: ['x'] }), write(skills('aa', 'w')), update], { aa: 'x' }],
    ['an update drops what the source dropped', [add('aa'), erase('aa/y'), update], { aa: 'x' }],
    ['an excluded skill stays out', [add('aa', { exclude: ['y'] }), update], { aa: 'x' }],
    ['a removed skill stays out', [add('aa'), { remove: ['y'] }, update], { aa: 'x' }],
    ['until it is included', [add('aa'), { remove: ['y'] }, { include: ['y'] }], { aa: 'x y' }],
    ['a module goes with its skills', [add('aa'), add('bb'), { remove: ['aa'] }], { bb: 'z' }],
    ['a rename lasts', [add('aa', { renames: [['x', 'n']] }), update], { aa: 'n y' }],
    ['the installed skill keeps its name', [add('aa'), add('rival')], { aa: 'x y', rival: 'r' }],
    ['a rename lets both in', [add('aa'), add('rival', { renames: [['x', 'x2']] })], { aa: 'x y', rival: 'r x2' }],
    ['an equal copy is one skill', [add('aa'), add('copy')], { aa: 'x y', copy: '' }],
    ['and outlives the other', [add('aa'), add('copy'), { remove: ['aa'] }], { copy: 'x' }],
    ['each plugin is a module', [add('market')], { one: 'p', two: 'q' }],
    ['a plugin can be named', [add('market', { modules: ['two'] })], { two: 'q' }],
    ['a pick brings only its plugin', [add('market', { skills: ['p'] })], { one: 'p' }],
    ['a broken skill is skipped', [write({ 'aa/y/SKILL.md': '# y' }), add('aa')], { aa: 'x' }],
    ['a skill that breaks stays', [add('aa'), write({ 'aa/y/SKILL.md': '# y' }), update], { aa: 'x y' }],
    ['a source that is gone holds its module', [add('aa'), erase('aa'), update], { aa: 'x y' }],
    [
      'an update by name leaves the others',
      [add('aa'), add('bb'), write({ ...skills('aa', 'w'), ...skills('bb', 'v') }), { ...update, update: ['bb'] }],
      { aa: 'x y', bb: 'v z' },
    ],
    ['uninstall leaves nothing', [add('aa'), { uninstall: true }], {}],
  ])('%s', async (_, steps, expected) => {
    const { lock } = await plannedProject(FILES).play(...steps);
    expect(outline(lock)).toEqual(expected);
  });

  test.each([
    ['unknown-skill', [add('aa', { skills: ['nope'] })]],
    ['unknown-module', [add('market', { modules: ['nope'] })]],
    ['unknown-skill', [add('aa'), { remove: ['nope'] }]],
    ['unknown-module', [add('aa'), { ...update, update: ['nope'] }]],
    ['duplicate-skill', [add('aa'), add('rival', { skills: ['x'] })]],
    ['tool-not-installed', [add('aa'), { removeTools: ['cursor'] }]],
    ['not-installed', [{ needsInstall: true }]],
    ['no-core', [add('aa', { answers: [{ module: 'core', key: 'user_name', value: 'Sam' }] })]],
    ['frozen', [add('aa'), write(skills('aa', 'w')), { frozen: true }]],
  ])('%s is refused: %j', async (code, steps) => {
    await expect(plannedProject(FILES).play(...steps)).rejects.toMatchObject({ code });
  });
});

describe('which modules are selected', () => {
  const needs = (code, others) => moduleFiles(code, { yaml: `dependencies: [${others}]` });
  const MODULES = {
    ...FILES,
    ...needs('app', '../lib'),
    ...moduleFiles('lib'),
    ...needs('hen', '../egg'),
    ...needs('egg', '../hen'),
  };
  async function select(request) {
    const project = plannedProject(MODULES);
    const [pool, given] = [project.pool(), project.complete({ core: undefined, ...request })];
    const intent = makeIntent(await findStart(given, pool, takeSnapshot(project.place)), given);
    const before = structuredClone(intent);
    const { selected } = await selectModules(intent, undefined, [], pool);
    expect(intent).toEqual(before);
    return selected.map(({ code }) => code).join(' ');
  }

  test.each([
    [{}, 'core bmm'],
    [{ modules: ['bmb'] }, 'core bmb'],
    [add('aa'), 'core aa'],
    [add('aa', { core: false }), 'aa'],
    [add('modules/lib', { core: false }), 'core lib'],
    [add('modules/app'), 'core lib app'],
  ])('%j gives %s', async (request, codes) => {
    expect(await select(request)).toBe(codes);
  });

  test('a circle is named', async () => {
    await expect(select(add('modules/hen'))).rejects.toThrow('depend on each other: egg → hen → egg');
  });
});

describe('which files are written', () => {
  const override = (name, text) => write({ [`_bmad/custom/${name}.toml`]: `[skill]\n${text}\n` });
  const RECORDS = /^_bmad\/(\.state\/|bmad\.(lock|toml)$)/;

  test.each([
    ['plain skills and one ignore file', [], add('bb'), ['add .claude/skills/z/SKILL.md', 'add _bmad/.gitignore']],
    ['nothing the second time', [add('bb')], {}, []],
    ['a copy for a new tool', [add('bb')], { tools: ['codex'] }, ['add .agents/skills/z/SKILL.md']],
    ['none for a tool that shares a folder', [add('bb', { tools: ['codex'] })], { tools: ['universal'] }, []],
    [
      'a pointer for a tool that needs one',
      [add('crew', { tools: ['codex'] })],
      { tools: ['github-copilot'] },
      ['add .github/agents/mia.agent.md'],
    ],
    [
      'a tool goes with its copies',
      [add('bb'), { tools: ['codex'] }],
      { removeTools: ['codex'] },
      ['delete .agents/skills/z/SKILL.md'],
    ],
    ['a missing file comes back', [add('bb'), erase('.claude/skills/z')], {}, ['restore .claude/skills/z/SKILL.md']],
    [
      'an override changes its skill alone',
      [add('aa'), override('x', 'append = ["Rule."]')],
      {},
      ['replace .claude/skills/x/SKILL.md'],
    ],
    [
      'a stranded rule holds its module',
      [
        override('x', 'replace = [{ find = "From aa.", with = "Ours." }]'),
        add('aa'),
        write({ 'aa/x/SKILL.md': skillText('x'), ...skills('aa', 'w') }),
      ],
      update,
      [],
    ],
    [
      'an override follows a rename',
      [override('z', 'append = ["Rule."]'), add('bb')],
      { renames: [['z', 'n']] },
      [
        'add .claude/skills/n/SKILL.md',
        'add _bmad/custom/n.toml',
        'delete .claude/skills/z/SKILL.md',
        'delete _bmad/custom/z.toml',
      ],
    ],
  ])('%s', async (_, before, request, expected) => {
    const project = plannedProject(FILES);
    await project.play(...before);
    const { changes } = (await project.plan(request)).plan;
    const shown = changes.filter(({ name }) => !RECORDS.test(name)).map(({ action, name }) => `${action} ${name}`);
    expect(shown.sort()).toEqual(expected);
  });
});
