import { expect, test } from 'vitest';
import { parseLock } from '../../src/project/lock/lock.js';
import { lockOf } from '../support/locks.js';

const sound = { ...lockOf({ core: { skills: ['a'] } }), format: 1 };
const parse = (data) => parseLock(JSON.stringify(data), 'bmad.lock', () => true);

test.each([
  ['format', null],
  ['format', []],
  ['bmad', { ...sound, bmad: 'new' }],
  ['tools', { ...sound, tools: undefined }],
  ['files', { ...sound, files: [] }],
  ['files', { ...sound, files: { constructor: 1 } }],
  ['teamView', { ...sound, teamView: { prototype: 'text' } }],
  ['modules', { ...sound, modules: [{ ...sound.modules[0], skills: ['../a'] }] }],
  ['modules', { ...sound, modules: [{ ...sound.modules[0], bySkill: { a: [] } }] }],
  ['entries', { ...sound, format: 2, entries: [1, { module: 'core', files: { a: 1 } }] }],
])('a lock with a damaged "%s" is refused by that name', (field, data) => {
  expect(() => parse(data)).toThrow(`"${field}" is missing or damaged`);
});

test('a field that the schema does not name passes through', () => {
  expect(parse({ ...sound, later: 1 })).toMatchObject({ later: 1 });
});
