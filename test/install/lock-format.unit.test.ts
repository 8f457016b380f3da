import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { formatLock } from '../../src/project/lock/format-lock.js';
import { parseLock } from '../../src/project/lock/lock.js';
import { indexOfLock } from '../../src/project/lock/lock-entries.js';
import { lockOf } from '../support/locks.js';

const parse = (text) => parseLock(text, 'bmad.lock', (name) => !name.includes('..'));
const names = fc.uniqueArray(fc.constantFrom('a', 'b', 'c-d', 'constructor', '7'));
const modules = fc.dictionary(
  fc.constantFrom('core', 'alpha', 'beta', '42'),
  fc.record({ skills: names, exclude: fc.subarray(['x', 'y']), only: names }, { requiredKeys: ['skills'] }),
);

describe('format 2', () => {
  test('holds all that a lock holds', () => {
    const folders = fc.subarray(['.agents/skills', '.claude/skills']);
    fc.assert(
      fc.property(modules, folders, (drawn, skillFolders) => {
        const own = (code, list) => list?.map((name) => (code === 'core' ? name : `${code}-${name}`)).sort();
        const parts = Object.entries(drawn).map(([code, { skills, exclude, only }]) => [
          code,
          { skills: own(code, skills), exclude: own(code, exclude), only: own(code, only) },
        ]);
        const lock = lockOf(Object.fromEntries(parts), { skillFolders });
        const text = formatLock(lock);
        expect(parse(text)).toEqual(lock);
        expect(formatLock(parse(text))).toBe(text);
        expect(indexOfLock(JSON.parse(text))).toEqual(indexOfLock({ ...lock, format: 1 }));
      }),
    );
  });

  test('keeps a file that differs between the skill folders, and fields that it does not know', () => {
    const lock = lockOf({ core: { skills: ['a'], later: { a: 'b' } } }, { skillFolders: ['.a/skills', '.b/skills'] });
    Object.assign(lock, { newer: ['x'] }).files['.b/skills/a/SKILL.md'] = 'unknown';
    expect(parse(formatLock(lock))).toEqual(lock);
  });

  test('a module comes after those that it depends on', () => {
    const lock = lockOf({ alpha: { dependencies: ['zeta'] }, beta: {}, core: {}, zeta: {} });
    expect(parse(formatLock(lock)).modules.map(({ code }) => code)).toEqual(['core', 'zeta', 'alpha', 'beta']);
  });

  test("leaves out the manifests' hashes", () => {
    const lock = lockOf({ core: { skills: ['a'] } });
    const files = { ...lock.files, '_bmad/_config/manifest.yaml': 'x' };
    expect(formatLock({ ...lock, files })).toBe(formatLock(lock));
  });

  test.each([
    [null, '"entries"'],
    [{ module: 'core', skill: '../x' }, '"entries"'],
    [{ module: 'core', skill: 'a', files: 'x' }, '"entries"'],
    [{ module: 'other' }, '"modules"'],
    [{ module: 'core', skill: 'a', files: { '../../x': 'x' } }, 'it claims'],
  ])('the entry %j is refused', (entry, message) => {
    const stored = JSON.parse(formatLock(lockOf({ core: {} })));
    expect(() => parse(JSON.stringify({ ...stored, entries: [...stored.entries, entry] }))).toThrow(message);
  });
});

test('format 1 opens whole, stays format 1 until an install, and loses nothing in format 2', () => {
  const old = { ...lockOf({ core: { skills: ['a', 'b'] }, notes: { skills: ['c'] } }), format: 1, exclude: ['z'] };
  const text = `${JSON.stringify(old, null, 2)}\n`;
  expect(parse(text)).toEqual(old);
  expect(formatLock(parse(text))).toBe(text);
  expect(parse(formatLock({ ...parse(text), format: 2 }))).toEqual({ ...old, format: 2 });
});
