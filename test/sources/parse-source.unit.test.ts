import path from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { BmadError } from '../../src/files/errors.js';
import { localLabel } from '../../src/sources/kinds/local.js';
import { npmFailure } from '../../src/sources/npm/run-npm.js';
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
  ['https://host.test/x.tgz?v=1;token=secret&dl=1?token=secret&at=secret', 'https://host.test/x.tgz'],
  ['https://host.test/x.tgz?file=https%3A%2F%2Fme%3Asecret%40a&ref=a%2Fb', 'https://host.test/x.tgz?ref=a%2Fb'],
  ['npm:@scope/name@^1.2', 'npm:@scope/name@^1.2'],
  ['owner/repo/skills/pdf', 'https://github.com/owner/repo#:skills/pdf'],
  ['github.com/owner/repo', 'https://github.com/owner/repo'],
  ['gitlab:group/sub/repo@v1', 'https://gitlab.com/group/sub/repo#v1'],
  ['work:o/repo.git', 'work:o/repo.git'],
  ['owner/repo#semver:^1.2', 'https://github.com/owner/repo#^1.2'],
  ['owner/repo#team%2Fnext', 'https://github.com/owner/repo#team/next'],
  ['file:///work/node_modules/@scope/repo', 'file:///work/node_modules/@scope/repo'],
  ['https://github.com/o/r?tab=readme-ov-file#install', 'https://github.com/o/r'],
  ['https://github.com/o/r/blob/main/skills/x/SKILL.md?plain=1#L3', 'https://github.com/o/r/tree/main/skills/x'],
  ['https://github.com/o/r/tree/lib@1.2.0/my%20skills/c%23', 'https://github.com/o/r/tree/lib@1.2.0/my%20skills/c%23'],
  ['https://github.com/o/r/releases/tag/v1.0.0', 'https://github.com/o/r/tree/v1.0.0'],
  ['https://raw.githubusercontent.com/o/r/refs/heads/main/x/SKILL.md', 'https://github.com/o/r/tree/main/x'],
  ['https://gitlab.com/g/s/r/-/tree/a%2Fb/skills?ref_type=heads', 'https://gitlab.com/g/s/r/tree/a/b/skills'],
  ['https://gitlab.com/g/r/-/blob/main/tree/x/SKILL.md', 'https://gitlab.com/g/r/tree/main/tree/x'],
  ['https://bitbucket.org/o/r/src/main/tree/skills/?at=main', 'https://bitbucket.org/o/r/tree/main/tree/skills'],
  ['https://codeberg.org/o/r/src/branch/main/skills', 'https://codeberg.org/o/r/tree/main/skills'],
  [
    'https://git.test/projects/K/repos/r/browse/skills?at=refs%2Fheads%2Fa',
    'https://git.test/scm/k/r.git#refs/heads/a:skills',
  ],
  [
    'https://o@dev.azure.com/o/My%20P/_git/r?path=%2Fskills%2Fx&version=GBa%2Fb',
    'https://dev.azure.com/o/My%20P/_git/r#a/b:skills/x',
  ],
  ['https://dev.azure.com/o/p/_git/r?version=GTv1', 'https://dev.azure.com/o/p/_git/r#refs/tags/v1'],
  ['https://git.test/group/sub/src/repo', 'https://git.test/group/sub/src/repo'],
  ['https://github.com/o/r/blob/main/a.zip', 'https://github.com/o/r/raw/main/a.zip'],
  ['https://site.test/', 'https://site.test/.well-known/agent-skills/index.json'],
])('%s is recorded as %s', (typed, recorded) => {
  expect(label(typed)).toBe(recorded);
  expect(label(recorded)).toBe(recorded);
});

test('any text is a clear error, or a source that reads back as itself and of which no part can pose as an option', () => {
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
    if (!recorded || recorded.startsWith('.')) return;
    expect(recorded).not.toMatch(/^(-|ext::|npm:-|[^#]*#-)/);
    expect(label(recorded)).toBe(recorded);
  });
  fc.assert(property, { numRuns: 20_000 });
});

test.each([
  ['./pack-1.0.0.tgz', './pack-v2.1.zip', true],
  ['./pack-1.0.0.zip', './pack-2.0.0-beta.3+build.zip', true],
  ['./pack-1.0.0-0.zip', './pack-1.0.0-g3f9a1c2.zip', true],
  ['./pack-1.0.0-hotfix.tgz', './pack-1.0.1.tgz', true],
  ['./pack-1.0-2d.zip', './pack-1.0-3d.zip', false],
  ['https://host.test/a.zip?file=pack-1.0&job=b', 'https://host.test/a.zip?job=b&file=pack-1.1', true],
  ['./pack-1.0-frontend.zip', './pack-1.1-frontend.zip', true],
  ['./pack-1.0-frontend.zip', './pack-1.0-backend.zip', false],
  ['./pack-1.0-react.zip', './pack-1.0-previews.zip', false],
  ['https://host.test/pack-1.0-de.zip', 'https://host.test/pack-1.0-fr.zip', false],
  ['https://host.test/a.zip?sha=v1', 'https://host.test/a.zip?sha=v2&token=x', true],
  ['https://host.test/a.zip?path=a', 'https://host.test/a.zip?path=b', false],
])('%s and %s are versions of one source: %s', (one, other, isSame) => {
  expect(parseSource(one, ROOT).identity === parseSource(other, ROOT).identity).toBe(isSame);
});

test("an archive's name is that of its file, without percent signs", () => {
  expect(parseSource('https://host.test/My%20Skill-1.0.zip', ROOT).name).toBe('My Skill');
});

test.each([
  ['invalid json response body at https://host.test/a reason: Unexpected token', 'a web page'],
  ['network timeout at: https://host.test/a', 'sent nothing'],
])('when npm says "%s", the error has "%s"', (said, message) => {
  expect(npmFailure('a', `npm error code FETCH_ERROR\nnpm error ${said}\n`).message).toContain(message);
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
