import fs from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { formatLock } from '../../src/project/lock/format-lock.js';
import { skillText } from '../support/sandbox.js';
import { outline, plannedProject, skills } from './planner.js';

const FILE = '_bmad/bmad.toml';
const rules = (code, dependencies) => ({
  [`${code}/module.yaml`]: `code: ${code}\ndependencies: [${dependencies}]\n`,
  [`${code}/custom/unused.txt`]: '',
});
const SOURCES = {
  ...skills('aa', 'x', 'y', 'w'),
  ...skills('bb', 'z'),
  ...skills('ab', 'z', 'r'),
  'copy/x/SKILL.md': skillText('x', 'From aa.'),
  ...skills('market/one/skills', 'p', 'twin'),
  ...skills('market/two/skills', 'q', 'twin'),
  'market/.claude-plugin/marketplace.json': JSON.stringify({
    name: 'market',
    plugins: ['one', 'two'].map((name) => ({ name, source: `./${name}` })),
  }),
};
const add = (source, choices = {}) => ({ sources: [`./${source}`], ...choices });
const write = (files) => (project) => project.write(files);
const says = (...entries) => write({ [FILE]: `tools = ["claude-code"]\n[sources]\n${entries.join('\n')}\n` });
const entriesOf = (project) => project.read(FILE).split('[sources]\n')[1].trim();
const install = {};

/** A command, and the entries that it leaves. */
const COMMANDS = [
  [[add('aa')], 'aa = "./aa"'],
  [[add('bb'), add('aa')], 'aa = "./aa"\nbb = "./bb"'],
  [[add('aa', { skills: ['x'] }), add('aa', { skills: ['y'] })], 'aa = { from = "./aa", skills = ["x", "y"] }'],
  [[add('aa', { skills: ['x'] }), add('aa')], 'aa = "./aa"'],
  [[add('aa', { skills: ['x', 'y'] }), { remove: ['x'] }], 'aa = { from = "./aa", skills = ["y"] }'],
  [[add('aa'), { remove: ['y'] }], 'aa = { from = "./aa", exclude = ["y"] }'],
  [[add('aa'), { remove: ['y'] }, { include: ['y'] }], 'aa = "./aa"'],
  [[add('aa'), { renames: [['x', 'n']] }], 'aa = { from = "./aa", rename = { x = "n" } }'],
  [[add('aa', { renames: [['x', 'n']] }), { renames: [['n', 'x']] }], 'aa = "./aa"'],
  [[add('aa'), add('bb'), { remove: ['aa'] }], 'bb = "./bb"'],
  [[add('market', { modules: ['two'] })], 'market = { from = "./market", modules = ["two"] }'],
  [[add('market'), { remove: ['two'] }], 'market = { from = "./market", modules = ["one"] }'],
  [[add('market', { skills: ['two/twin'] })], 'market = { from = "./market", skills = ["two/skills/twin"] }'],
  [[add('bb'), add('ab')], 'ab = { from = "./ab", exclude = ["z"] }\nbb = "./bb"'],
];

describe.each(COMMANDS)('%j', (steps, entries) => {
  test('is written into the project file, and the same edit by hand gives the same skills', async () => {
    const project = plannedProject(SOURCES);
    await project.play(...steps);
    expect(entriesOf(project)).toBe(entries);

    const byHand = plannedProject(SOURCES);
    await byHand.play(...steps.slice(0, -1), says(entries));
    const written = byHand.read(FILE);
    await byHand.play(install);
    expect(byHand.snapshot('.claude')).toEqual(project.snapshot('.claude'));
    expect(byHand.read(FILE)).toBe(written);
    expect((await byHand.plan()).plan.changes).toEqual([]);
  });
});

test('any run of commands leaves a file that gives the same skills to an empty folder, and to an edit by hand', async () => {
  const skill = fc.constantFrom('x', 'y', 'z', 'r', 'p', 'twin', 'n', 'm');
  const installed = fc.oneof(skill, fc.constantFrom('x', 'aa', 'ab', 'one', 'market'));
  const tool = fc.constantFrom('claude-code', 'codex');
  const command = fc.oneof(
    fc.constantFrom('aa', 'bb', 'ab', 'copy', 'market').map((source) => add(source)),
    fc
      .constantFrom(['aa', 'x'], ['aa', 'y'], ['ab', 'z'], ['market', 'p'], ['market', 'two/twin'])
      .map(([source, name]) => add(source, { skills: [name] })),
    fc.constantFrom('one', 'two').map((name) => add('market', { modules: [name] })),
    fc.oneof(skill, fc.constantFrom('aa', 'ab', 'one')).map((name) => ({ remove: [name] })),
    skill.map((name) => ({ include: [name] })),
    fc.tuple(skill, fc.constantFrom('n', 'm', 'x')).map((pair) => ({ renames: [pair] })),
    fc.constantFrom({ tools: ['codex'] }, { removeTools: ['codex'] }, { refresh: true }),
    fc.tuple(fc.constantFrom('aa', 'ab', 'market'), fc.boolean()).map(([source, link]) => add(source, { link })),
    fc.constantFrom({ tools: ['./own/skills'] }, { removeTools: ['./own/skills'] }),
    fc.tuple(installed, tool).map(([name, id]) => ({ withhold: { names: [name], tools: [id] } })),
    fc.tuple(installed, tool).map(([name, id]) => ({ include: [name], tools: [id] })),
  );
  const skillsOf = (project) => ['.claude', '.agents', 'own'].map((folder) => project.snapshot(folder));
  await fc.assert(
    fc.asyncProperty(fc.array(command, { minLength: 2, maxLength: 7 }), async (commands) => {
      const [project, byHand, empty] = [1, 2, 3].map(() => plannedProject(SOURCES));
      await project.play(add('aa', { tools: ['claude-code', 'codex'] }));
      for (const request of commands) {
        const isDone = await project.play(request).catch((error) => (error.diagnostic ? false : Promise.reject(error)));
        if (!isDone) continue;
        await byHand.play(write({ [FILE]: project.read(FILE) }), install);
        expect(skillsOf(byHand)).toEqual(skillsOf(project));
      }
      await empty.play(write({ [FILE]: project.read(FILE) }), install);
      expect(skillsOf(empty)).toEqual(skillsOf(project));
      expect((await project.plan()).plan.changes).toEqual([]);
      expect(project.snapshot()).toMatchObject(SOURCES);
    }),
    { numRuns: Number(process.env.ENTRY_RUNS ?? 15) },
  );
});

describe('a file that people write', () => {
  test.each([
    ['is enough alone', [says('mine = "./bb"')], { bb: 'z' }],
    [
      'may have two entries of one source',
      [says('a = { from = "./aa", skills = ["x"] }', 'b = { from = "./aa", skills = ["y"] }')],
      { aa: 'x', 'project-aa': 'y' },
    ],
    ['may rename an entry', [add('aa'), says('other = "./aa"')], { aa: 'w x y' }],
    ['removes what it no longer names', [add('aa'), add('bb'), says('bb = "./bb"')], { bb: 'z' }],
    ['removes nothing when it is missing', [add('bb'), (project) => project.remove(FILE)], { bb: 'z' }],
    ['nor when it is empty', [add('bb'), write({ [FILE]: '# Nothing.\n' })], { bb: 'z' }],
    ['nor when it has no [sources]', [add('bb'), write({ [FILE]: 'tools = ["codex"]\n' })], { bb: 'z' }],
    [
      'has entries that `remove` takes',
      [says('mine = "./market"', 'bb = "./bb"'), install, { remove: ['mine'] }],
      { bb: 'z' },
    ],
  ])('%s', async (_, steps, expected) => {
    const project = plannedProject(SOURCES);
    expect(outline((await project.play(...steps, install)).lock)).toEqual(expected);
    expect(project.read(FILE)).toContain('[sources]');
  });

  test.each([
    ['aa = { from = "./aa", skills = ["nope"] }', 'has no skill called "nope"'],
    ['aa = { from = "./aa", exclude = ["nope"] }', 'no skill called "nope" to exclude'],
    ['aa = { from = "./aa", rename = { nope = "n" } }', 'no skill called "nope" to rename'],
    ['aa = { from = "./aa", modules = ["nope"] }', 'no module called "nope"'],
    ['aa = "./nowhere"', 'no such folder'],
    ['aa = { skills = ["x"] }', 'has no `from`'],
  ])('%s fails at its line, and changes nothing', async (entry, message) => {
    const project = plannedProject(SOURCES);
    await project.play(add('aa'), says(entry));
    const before = project.snapshot();
    await expect(project.play(install)).rejects.toMatchObject({
      exitCode: 1,
      diagnostic: { file: project.path(FILE), line: 3, message: expect.stringContaining(message) },
    });
    expect(project.snapshot()).toEqual(before);
  });

  test('fails --frozen until it is installed', async () => {
    const project = plannedProject(SOURCES);
    await project.play(add('aa'), says('aa = { from = "./aa", exclude = ["x"] }'));
    await expect(project.play({ frozen: true })).rejects.toThrow('sources.aa in _bmad/bmad.toml has changed');
    await project.play(install, { frozen: true });
  });

  test('keeps its CRLF, and is saved by `uninstall` if it has a comment', async () => {
    const project = plannedProject({
      ...SOURCES,
      [FILE]: '# Why.\r\ntools = ["codex"]\r\n[sources]\r\naa = "./aa"\r\n',
    });
    await project.play(add('bb'));
    expect(project.read(FILE)).toBe('# Why.\r\ntools = ["codex"]\r\n[sources]\r\naa = "./aa"\r\nbb = "./bb"\r\n');
    const { plan } = await project.play({ uninstall: true });
    expect(project.read(plan.changes.find(({ name }) => name === FILE).backup)).toContain('# Why.');
  });

  test('a rename by hand takes the override and a hand edit along', async () => {
    const project = plannedProject({ ...SOURCES, '_bmad/custom/x.toml': '[skill]\nappend = ["Rule."]\n' });
    const page = project.path('.claude/skills/x/SKILL.md');
    const edit = () => fs.writeFileSync(page, fs.readFileSync(page, 'utf8').replace('From aa.', 'Mine.'));
    await project.play(add('aa'), edit, says('aa = { from = "./aa", rename = { x = "n" } }'), install);
    expect(project.read('.claude/skills/n/SKILL.md')).toMatch(/Mine\.\s+Rule\./);
  });
});

test.each([1, 2])(
  'a lock of format %i gets its file, with picks, renames and removals, and nothing else changes',
  async (format) => {
    const project = plannedProject({ ...SOURCES, ...rules('house', '../copy') });
    const steps = [
      add('aa', { skills: ['x', 'y'], renames: [['x', 'n']] }),
      add('market', { exclude: ['p'] }),
      add('house'),
    ];
    const { lock } = await project.play(...steps);
    const [written, skillsBefore] = [project.read(FILE), project.snapshot('.claude')];
    const modules = lock.modules.map((module) => ({ ...module, entry: undefined }));
    project.write({ '_bmad/bmad.lock': formatLock({ ...lock, format, wishes: undefined, modules }) });
    for (const name of [FILE, '_bmad/.state']) project.remove(name);
    await project.play({ frozen: true });
    expect(project.exists(FILE)).toBe(false);
    expect((await project.play(install)).lock).toEqual(lock);
    expect([project.read(FILE), project.snapshot('.claude')]).toEqual([written, skillsBefore]);
  },
);

describe('a dependency', () => {
  const house = (dependencies) => write(rules('house', dependencies));

  test('is not written into the file, and rules alone bring no core', async () => {
    const project = plannedProject(SOURCES);
    const { lock } = await project.play(house('../bb'), add('house'));
    expect(outline(lock)).toEqual({ bb: 'z', house: '' });
    expect(entriesOf(project)).toBe('house = "./house"');
    expect(project.files('_bmad/house')).toContain('custom/unused.txt');
  });

  test.each([
    ['goes when its module drops it', [house('../aa'), { refresh: true }], 'aa house'],
    ['goes with its module', [{ remove: ['house'] }], ''],
    ['stays if the file names it', [add('bb'), { remove: ['house'] }], 'bb'],
    ['stays when the file stops naming it', [add('bb'), says('house = "./house"'), install], 'bb house'],
  ])('%s', async (_, steps, codes) => {
    const { lock } = await plannedProject(SOURCES).play(house('../bb'), add('house'), ...steps);
    expect(Object.keys(outline(lock)).join(' ')).toBe(codes);
  });

  test('with an unknown key is warned of', async () => {
    const project = plannedProject(SOURCES);
    await project.play(house('{ source: ../aa, skills: [x] }'), add('house'));
    expect(project.warnings).toContainEqual(
      expect.objectContaining({ message: expect.stringContaining('the key "skills"') }),
    );
  });
});
