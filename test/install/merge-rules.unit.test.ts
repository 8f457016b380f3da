import { describe, expect, test } from 'vitest';
import { isAsGitLeftIt, splitAtMarkers } from '../../src/install/start/conflicts/conflict-markers.js';
import { mergeLocks } from '../../src/install/start/conflicts/merge-locks.js';
import {
  mergeAnswers,
  mergeHelpTable,
  mergeLines,
  mergeRegistration,
  mergeView,
} from '../../src/install/start/conflicts/merge-shared-files.js';
import { lockOf } from '../support/locks.js';
import { HELP_HEADER, helpLine } from '../support/modules.js';

/** Rules that take their side, and list what they were asked. */
function rules(extra = {}) {
  const asked = [];
  const decide = ({ subject }) => {
    asked.push(subject);
    return 'theirs';
  };
  const identityOf = ({ source }) => source.split('#')[0];
  return { asked, decide, identityOf, isCurrent: () => false, recorded: [], ...extra };
}

describe('conflict markers', () => {
  const text = 'a\n<<<<<<< HEAD\nb\n=======\nc\n>>>>>>> topic\nd\n';

  test('give both sides, and the base where the style shows it', () => {
    expect(splitAtMarkers(text)).toEqual({
      ours: 'a\nb\nd\n',
      theirs: 'a\nc\nd\n',
      both: 'a\nb\nc\nd\n',
      labels: { ours: 'HEAD', theirs: 'topic' },
    });
    expect(splitAtMarkers(text.replace('=======', '||||||| base\nx\n=======')).base).toBe('a\nx\nd\n');
  });

  test.each([
    [text, true],
    [`${text}typed\n`, false],
    [text.replace('c\n>', '>'), false],
    [text.replace('a\n', ''), false],
  ])('%j is as git left it: %s', (present, expected) => {
    const sides = { base: 'a\nd\n', ours: 'a\nb\nd\n', theirs: 'a\nc\nd\n' };
    expect(isAsGitLeftIt(splitAtMarkers(present), sides)).toBe(expected);
  });
});

describe('a module that both sides changed', () => {
  const at = (resolved, ref) => ({ resolved, ref });
  const pin = (tag) => ({ source: `github:acme/m#${tag}`, ...at(tag, tag), pinned: true });
  test.each([
    [
      'removals add up',
      { skills: ['a', 'b', 'c'] },
      { skills: ['b', 'c'], exclude: ['a'] },
      { skills: ['a', 'c'], exclude: ['b'] },
      { skills: ['c'], exclude: ['a', 'b'] },
    ],
    ['picks add up', { only: ['a'] }, { only: ['a', 'c'] }, { only: ['a', 'b'] }, { only: ['a', 'b', 'c'] }],
    ['all skills include the picked', { only: ['a'] }, {}, { only: ['a', 'b'] }, { only: undefined }],
    ['so they do in a new module', undefined, { only: ['a'] }, {}, { only: undefined }],
    [
      'an update goes with a removal',
      at('c1'),
      { ...at('c1'), exclude: ['a'] },
      at('c2'),
      { resolved: 'c2', exclude: ['a'] },
    ],
    ['the higher release stays', at('c1', 'v1.0.0'), at('c3', 'v1.10.0'), at('c2', 'v1.9.0'), at('c3', 'v1.10.0')],
    ['the higher package stays', at('1.0.0'), at('1.1.0'), at('2.0.0'), at('2.0.0')],
    ["the branch's newest commit stays", at('c1'), at('tip'), at('c2'), at('tip')],
    ['a pin outweighs an update', at('c1'), pin('v1'), at('c2'), pin('v1')],
    [
      'and no part of a revision is mixed in',
      pin('v1'),
      { ...pin('v1'), version: '1', exclude: ['a'] },
      at('c2'),
      { source: 'github:acme/m', pinned: undefined, version: undefined },
    ],
    [
      'a field of a later release merges by its shape',
      { later: { a: '1' } },
      { later: { b: '2' } },
      { later: { a: '1', c: '3' } },
      { later: { b: '2', c: '3' } },
    ],
    [
      'extensions add up',
      {},
      { extensions: [{ name: 'x', source: 'x' }] },
      { extensions: [{ name: 'y', source: 'y' }] },
      {
        extensions: [
          { name: 'x', source: 'x' },
          { name: 'y', source: 'y' },
        ],
      },
    ],
  ])('%s', (_, base, ours, theirs, expected) => {
    const given = rules({ isCurrent: ({ resolved }) => resolved === 'tip' });
    const locks = { base: lockOf(base ? { m: base } : {}), ours: lockOf({ m: ours }), theirs: lockOf({ m: theirs }) };
    const [module] = mergeLocks(locks, given).modules;
    expect(Object.fromEntries(Object.keys(expected).map((key) => [key, module[key]]))).toEqual(expected);
    expect(given.asked).toEqual([]);
  });

  test.each([
    [pin('v1'), pin('v2')],
    [at('c2'), at('c3')],
  ])('%j against %j is put to the user', (ours, theirs) => {
    const given = rules();
    const locks = { base: lockOf({ m: at('c1') }), ours: lockOf({ m: ours }), theirs: lockOf({ m: theirs }) };
    expect(mergeLocks(locks, given).modules[0].resolved).toBe(theirs.resolved);
    expect(given.asked).toEqual(['m']);
  });
});

describe('the modules of a merged lock', () => {
  const merged = (base, ours, theirs) =>
    mergeLocks({ base: lockOf(base), ours: lockOf(ours), theirs: lockOf(theirs) }, rules()).modules.map(
      ({ code, source }) => `${code} ${source}`,
    );

  test('a removal outweighs an update, but not a new module that needs it', () => {
    expect(merged({ m: {} }, {}, { m: { resolved: 'c2' } })).toEqual([]);
    expect(merged({ m: {} }, {}, { m: {}, a: { dependencies: ['m'] } })).toEqual([
      'm github:acme/m',
      'a github:acme/a',
    ]);
  });

  test('two sources whose names gave one code both stay', () => {
    const from = (source) => ({ skills: { source, derived: 'skills' } });
    expect(merged({}, from('a/skills'), from('b/skills'))).toEqual(['skills a/skills', 'skills-2 b/skills']);
  });
});

describe('shared files', () => {
  const texts = (base, ours, theirs, both = ours + theirs) => ({ file: 'file', base, ours, theirs, both });

  test('of two answers to one question only that is asked, and what was made from it follows', () => {
    const config = (out, a, b) =>
      `# Header\n\n[core]\nout = "${out}"\na = ${a}\nb = ${b}\n\n[modules.m]\nplans = "${out}/plans"\n`;
    const given = rules();
    expect(mergeAnswers(texts(config('o', 1, 1), config('x', 2, 1), config('y', 1, 3)), given)).toBe(config('y', 2, 3));
    expect(given.asked).toEqual(['core.out']);
  });

  test("both sides' comments stay", () => {
    const [ours, theirs] = ['[modules.a]\nk = 1 # why\n', '[modules.b]\nk = 2 # because\n'];
    expect(mergeAnswers(texts('', ours, theirs), rules())).toBe(ours + theirs);
  });

  test("in the view only another program's section can be a disagreement", () => {
    const view = (value) => `top: ${value}\nm:\n  k: ${value}\nother:\n  k: ${value}\n`;
    const given = rules({ recorded: [{ code: 'm' }] });
    expect(mergeView(texts(view(0), view(1), view(2)), given)).toBe('top: 1\nm:\n  k: 1\nother:\n  k: 2\n');
    expect(given.asked).toEqual(['other.k']);
  });

  test('help rows and ignore lines merge as sets', () => {
    const table = (...skills) => `${[HELP_HEADER, ...skills.map((skill) => helpLine('M', skill))].join('\n')}\n`;
    expect(mergeHelpTable(texts(table('a', 'b'), table('b', 'c'), table('a', 'b', 'd')))).toBe(table('b', 'c', 'd'));
    expect(mergeLines(texts('a\n', 'b\n', 'a\nc\n'))).toBe('b\nc\n');
  });

  test("a registration keeps one side's new version and the other's new answer", () => {
    const record = (version, tone) => ({
      code: 'm',
      teamView: { m: { version, tone } },
      data: { version, notes: null },
    });
    const sides = [record('1', 'a'), record('1', 'b'), record('2', 'a')].map((one) => JSON.stringify(one));
    const given = rules();
    expect(JSON.parse(mergeRegistration(texts(...sides), given))).toEqual(record('2', 'b'));
    expect(given.asked).toEqual([]);
  });
});
