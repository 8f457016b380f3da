import { win32 } from 'node:path';
import { expect, test } from 'vitest';
import { checkNames } from '../../src/files/check-names.js';
import { ancestors, isContainedPath, isInside, relativePath, windowsNameProblem } from '../../src/files/paths.js';
import { userFolder } from '../../src/files/user-folders.js';

test.each([
  ['C:\\app', 'C:\\app\\_bmad', true],
  ['C:\\app', 'c:\\APP\\_bmad', true],
  ['C:\\app', 'C:/app/..x', true],
  ['C:\\app', 'C:\\app2', false],
  ['C:\\app', 'C:\\app\\..\\other', false],
  ['C:\\app', 'D:\\app\\_bmad', false],
  ['\\\\server\\share\\app', '\\\\SERVER\\share\\app\\x', true],
  ['\\\\server\\share\\app', '\\\\server\\other\\app\\x', false],
  ['\\\\server\\share\\app', 'C:\\app', false],
])('whether %s holds %s is %s', (parent, child, expected) => {
  expect(isInside(parent, child, win32)).toBe(expected);
});

test('stored paths have forward slashes, and a search upwards ends at the drive or the share', () => {
  expect(relativePath('c:\\App', 'C:\\app\\_bmad\\x.toml', win32)).toBe('_bmad/x.toml');
  expect(ancestors('C:\\a\\b', win32)).toEqual(['C:\\a\\b', 'C:\\a', 'C:\\']);
  expect(ancestors('\\\\server\\share\\a', win32)).toEqual(['\\\\server\\share\\a', '\\\\server\\share\\']);
});

test('a stored path cannot leave the project by the rules of any system', () => {
  const leaving = ['C:/x', 'c:x', '//server/x', '/x', 'a\\..\\..\\x', 'a/../../x', '..', ''];
  expect(leaving.filter(isContainedPath)).toEqual([]);
  expect(isContainedPath('.claude/skills/a..b/SKILL.md')).toBe(true);
});

test('names that Windows forbids are told from those that only look so', () => {
  const forbidden = ['a/CON', 'nul.txt', 'a/Com1.md/b', 'lpt¹', 'aux .md', 'a:b', 'what?', 'end.', 'end /b'];
  expect(forbidden.filter((name) => !windowsNameProblem(name))).toEqual([]);
  expect(['config.toml', 'console/nullable.md', 'com10', '.a b/é.md'].filter(windowsNameProblem)).toEqual([]);
});

test.each([
  [['s/aux.md'], ['win32']],
  [
    ['s/Docs/a.md', 's/docs/b.md'],
    ['win32', 'darwin'],
  ],
])('%s is an error on %s and a warning elsewhere', (names, failing) => {
  for (const platform of ['win32', 'darwin', 'linux']) {
    const warnings = [];
    const check = () => checkNames(new Map(names.map((name) => [name, {}])), (found) => warnings.push(found), platform);
    if (failing.includes(platform)) expect(check).toThrow('Windows');
    else check();
    expect(warnings).toHaveLength(failing.includes(platform) ? 0 : 1);
  }
});

test("the user's folders are under AppData", () => {
  const env = { USERPROFILE: 'C:\\Users\\a', APPDATA: '\\\\server\\roaming\\a' };
  expect(['config', 'data', 'cache'].map((kind) => userFolder(kind, env, 'win32'))).toEqual([
    '\\\\server\\roaming\\a\\bmad',
    'C:\\Users\\a\\AppData\\Local\\bmad\\data',
    'C:\\Users\\a\\AppData\\Local\\bmad\\cache',
  ]);
});
