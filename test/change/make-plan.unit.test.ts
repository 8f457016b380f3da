import fc from 'fast-check';
import { expect, test } from 'vitest';
import { makePlan } from '../../src/change/make-plan.js';
import { file, link, outcome } from './plan-state.js';

test.each([
  ['a new file', { wanted: 'A' }, {}, 'add'],
  ['a file that is up to date', { wanted: 'A', lock: 'A', disk: 'A' }, {}, undefined],
  ['a deleted file', { wanted: 'A', lock: 'A' }, {}, 'restore'],
  ['a file that a fresh clone lacks', { wanted: 'A', lock: 'A', receipt: null }, {}, 'add'],
  ['a new version', { wanted: 'B', lock: 'A', disk: 'A' }, {}, 'replace'],
  ['an edit', { wanted: 'A', lock: 'A', disk: 'E' }, {}, 'keep'],
  ['an edit, with --reset', { wanted: 'A', lock: 'A', disk: 'E' }, { reset: true }, 'save, replace'],
  ['an edit, when another file is reset', { wanted: 'A', lock: 'A', disk: 'E' }, { reset: ['y'] }, 'keep'],
  ['an edit and a new version', { wanted: 'B', lock: 'A', disk: 'E' }, {}, 'save, replace'],
  ['an edit that the new version agrees with', { wanted: 'E', lock: 'A', disk: 'E' }, {}, undefined],
  ['a dropped file', { lock: 'A', disk: 'A' }, {}, 'delete'],
  ['a dropped file with an edit', { lock: 'A', disk: 'E' }, {}, 'save, delete'],
  ['a file that only the receipt knows', { receipt: 'A', disk: 'A' }, {}, 'delete'],
  ["someone else's file in our place", { wanted: 'A', disk: 'X' }, {}, 'conflict'],
  ['the same, with --force', { wanted: 'A', disk: 'X' }, { force: true }, 'save, replace'],
  ["someone else's file where we need a folder", { disk: 'X', inTheWay: true }, {}, 'conflict'],
  ['an ignored copy that a pull left behind', { wanted: 'B', lock: 'B', receipt: 'A', disk: 'A' }, {}, 'replace'],
  ['the same with an edit', { wanted: 'B', lock: 'B', receipt: 'A', disk: 'E' }, {}, 'save, replace'],
  ['an edit that came with a pull', { wanted: 'B', lock: 'B', receipt: 'A', disk: 'E', tracked: true }, {}, 'keep'],
  ['an edited manifest', { kind: 'derived', wanted: 'A', lock: 'A', disk: 'E' }, {}, 'save, replace'],
  ['an answer file', { kind: 'merged', wanted: 'B', disk: 'A' }, {}, 'replace'],
  [
    'an answer file that loses something',
    { kind: 'merged', wanted: 'B', disk: 'A', backup: true },
    {},
    'save, replace',
  ],
  [
    'one in a guessed encoding',
    { kind: 'merged', wanted: 'B', disk: { hash: 'A', isGuessed: true } },
    {},
    'save, replace',
  ],
  ['a script that lost its run bit', { wanted: 'A', runs: true, lock: 'A', disk: 'A' }, {}, 'replace'],
  ['a run bit that the user set', { wanted: 'A', lock: 'A', disk: { hash: 'A', executable: true } }, {}, undefined],
  ['new line ends in the source', { wanted: 'A', lock: 'A', disk: 'A', hasNewLineEnds: true }, {}, 'replace'],
])('%s', (_, state, options, expected) => {
  expect(outcome(file('x', state), options).x).toBe(expected);
});

test.each([
  ['leads to what is wanted', { wanted: 'A', disk: 'A' }, {}, {}],
  ["leads to someone else's skill", { wanted: 'A', disk: 'X' }, {}, { s: 'conflict' }],
  ['does so, with --force', { wanted: 'A', disk: 'X' }, { force: true }, { s: 'save, delete', 's/f': 'add' }],
  ['hides a new version', { wanted: 'B', lock: 'A', disk: 'A' }, {}, { s: 'keep' }],
  [
    'does so, with --reset',
    { wanted: 'B', lock: 'A', disk: 'A' },
    { reset: true },
    { s: 'save, delete', 's/f': 'restore' },
  ],
  ['leads nowhere', { wanted: 'A', lock: 'A' }, {}, { s: 'save, delete', 's/f': 'restore' }],
  ['is of a skill that goes', { lock: 'A', disk: 'A' }, {}, { s: 'save, delete' }],
])('a link in place of a skill that %s', (_, state, options, expected) => {
  expect(outcome(link('s', 'elsewhere', { f: state }), options)).toEqual(expected);
});

test("a link to another tool's copy stays while that copy does, edited or not", () => {
  const next = { wanted: 'B', lock: 'A', disk: 'E' };
  expect(outcome([link('s', 'twin', { f: next }), file('twin/f', next)])).toEqual({ 'twin/f': 'save, replace' });
  expect(outcome([link('s', 'twin', { f: { ...next, disk: 'A' } }), file('twin/f', { lock: 'A', disk: 'A' })])).toEqual(
    {
      s: 'save, delete',
      's/f': 'restore',
      'twin/f': 'delete',
    },
  );
});

const hash = fc.option(fc.constantFrom('A', 'B', 'C'), { nil: undefined });
const anyState = fc.record({ wanted: hash, lock: hash, receipt: hash, disk: hash, tracked: fc.boolean() });
const anyOptions = fc.record({ force: fc.boolean(), reset: fc.boolean(), backupFolder: fc.constant('backups') });

test('bytes that no record knows are never changed unsaved', () => {
  fc.assert(
    fc.property(anyState, anyOptions, (state, options) => {
      const known = [undefined, state.wanted, state.lock, state.receipt].includes(state.disk);
      const { changes } = makePlan([file('x', state)], options);
      expect(known || changes.every(({ backup }) => backup)).toBe(true);
    }),
    { numRuns: 500 },
  );
});

test('nothing behind a link is written or deleted while the link stands', () => {
  fc.assert(
    fc.property(anyState, anyState, anyOptions, (f, g, options) => {
      const { changes } = makePlan(link('s', 'elsewhere', { f, g }), options);
      const behind = changes.filter(({ path }) => path !== 's');
      expect(behind.filter(({ before, content }) => before || !content)).toEqual([]);
      expect(!behind.length || changes.some(({ path }) => path === 's')).toBe(true);
    }),
    { numRuns: 500 },
  );
});
