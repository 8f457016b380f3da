import path from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { BmadError } from '../../src/files/errors.js';
import { localLabel } from '../../src/sources/kinds/local.js';
import { parseSource } from '../../src/sources/parse-source.js';
import { npmCommand } from '../../src/sources/run-client.js';

const ROOT = path.resolve('/no/such/project');
const label = (text) => parseSource(text, ROOT).label(ROOT);

test.each([
  ['bundled:bmm', 'bundled'],
  ['modules/../x/', './x'],
  ['../x', '../x'],
  ['~/x', '~/x'],
  ['owner/repo', 'https://github.com/owner/repo'],
  ['github:owner/repo@v1', 'https://github.com/owner/repo#v1'],
  ['git@host.test:owner/repo.git#main', 'git@host.test:owner/repo.git#main'],
  ['https://token@host.test/o/r/tree/main/skills', 'https://host.test/o/r/tree/main/skills'],
  ['ssh://git:secret@host.test/o/r', 'ssh://git@host.test/o/r'],
  ['https://host.test/x.tgz?token=secret', 'https://host.test/x.tgz'],
  ['npm:@scope/name@^1.2', 'npm:@scope/name@^1.2'],
])('%s is recorded as %s', (typed, recorded) => {
  expect(label(typed)).toBe(recorded);
  expect(label(recorded)).toBe(recorded);
});

test('any text is a clear error, or a source of which no part can pose as an option', () => {
  const piece = fc.constantFrom(
    'npm:',
    'github:',
    'https://',
    'git@',
    'ext::',
    '-',
    '--x',
    'a',
    'b.c',
    '/',
    '@',
    '#',
    ':',
    ' ',
    '/tree/',
    '%',
    '.tgz',
    'file://',
  );
  const property = fc.property(fc.array(piece, { maxLength: 8 }), (pieces) => {
    let recorded = '';
    try {
      recorded = label(pieces.join(''));
    } catch (error) {
      expect(error).toBeInstanceOf(BmadError);
    }
    if (!/^\.|\.tgz/.test(recorded)) expect(recorded).not.toMatch(/^(-|ext::|npm:-|[^#]*#-)/);
  });
  fc.assert(property, { numRuns: 20_000 });
});

test.each([
  ['C:\\work\\app\\modules\\x', './modules/x'],
  ['c:\\WORK\\shared', '../shared'],
  ['D:\\modules\\x', 'D:/modules/x'],
  ['\\\\server\\share\\x', '//server/share/x'],
])('on Windows, %s is recorded as %s', (folder, recorded) => {
  expect(localLabel(folder, 'C:\\work\\app', path.win32)).toBe(recorded);
});

test('on Windows, npm is run as the script behind npm.cmd, so that no shell is needed', () => {
  const script = 'C:\\Program Files\\nodejs\\node_modules\\npm\\bin\\npm-cli.js';
  expect(npmCommand('win32', 'C:\\bin;"C:\\Program Files\\nodejs"', (file) => file === script)).toEqual([
    process.execPath,
    script,
  ]);
});
