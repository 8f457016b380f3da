import fc from 'fast-check';
import { expect, test } from 'vitest';
import { BmadError } from '../../src/files/errors.js';
import { readPolicyFiles } from '../../src/overrides/config/policy.js';
import { checkAllowed } from '../../src/sources/allow-list.js';
import { parseSource } from '../../src/sources/parse-source.js';
import { sandbox } from '../support/sandbox.js';

const ROOT = '/no/such/project';

function verdict(address, ...lists) {
  try {
    checkAllowed(
      parseSource(address, ROOT),
      lists.map((patterns) => ({ file: 'config.toml', patterns })),
      ROOT,
    );
    return 'allowed';
  } catch (error) {
    if (!(error instanceof BmadError)) throw error;
    return error.code;
  }
}

const SPELLINGS = [
  'OWNER/repo',
  'OWNER/repo/skills/a',
  'OWNER/repo@a',
  'github:OWNER/repo#v1',
  'github.com/OWNER/.github',
  'git@github.com:OWNER/repo.git',
  'ssh://git@ssh.github.com:443/OWNER/repo',
  'git+https://token@WWW.GitHub.com:443/OWNER/repo/',
  'https://github.com/OWNER/repo/blob/main/a/SKILL.md',
  'https://raw.githubusercontent.com/OWNER/repo/main/a/SKILL.md',
  'https://github.com/OWNER/repo/archive/refs/heads/main.zip',
  'https://codeload.github.com/OWNER/repo/zip/main',
];

test.each([
  'github:acme/*',
  'acme/*',
  'github:acme',
  'https://github.com/acme/**',
  'git@github.com:{acme,other}/*',
  'github.com/ACME/*',
])('the pattern %s tells acme from others, however the address is spelt', (pattern) => {
  const allowed = (owner) =>
    SPELLINGS.filter((address) => verdict(address.replace('OWNER', owner), [pattern]) === 'allowed');
  expect([allowed('acme'), allowed('acme-labs'), allowed('else')]).toEqual([SPELLINGS, [], []]);
});

test.each(
  ['', 'archive:'].flatMap((mark) => ['\\', '?', '#'].map((sign) => `${mark}https://else.test${sign}@acme.test/a.zip`)),
)('%s, whose host programs disagree on, is no source', (address) => {
  expect(verdict(address, ['acme.test'])).toBe('bad-source');
});

test.each([
  ['npm:@acme/skills@^1', 'npm:@acme/*', true],
  ['npm:acme', 'npm:@acme/*', false],
  ['npm:acme', 'github:*/*', false],
  ['https://gitlab.com/acme/group/repo/-/tree/main', 'gitlab:acme/*', true],
  ['git@ssh.dev.azure.com:v3/acme/p/r', 'https://dev.azure.com/acme/p/_git/r', true],
  ['https://docs.acme.test', '*.acme.test', true],
  ['https://docs.acme.test.else.test/a/b', '*.acme.test', false],
  ['ssh://git@git.acme.test:2222/a/b', 'git.acme.test', true],
  ['https://git.acme.test:8443/a/b', 'git.acme.test:9443/*', false],
  ['https://else.test/github.com/acme/r', 'github:acme/*', false],
  ['https://github.com@else.test/acme/r', 'github:acme/*', false],
  ['https://gitlab.com/acme/../else/r', 'gitlab:acme/*', false],
  ['https://gitlab.com/acme/%2e%2e%2felse/r.zip', 'gitlab:acme/*', false],
  ['./modules/a', './modules/*', true],
  ['./modules/../node_modules/a', './modules/*', false],
  ['./modules/a', 'github:acme/*', false],
  ['file:///srv/git/a.git', '/srv/git', true],
  ['bundled:bmm', 'github:acme/*', true],
  ['else/repo', '*', true],
])('%s under %s: %s', (address, pattern, isAllowed) => {
  expect(verdict(address, [pattern])).toBe(isAllowed ? 'allowed' : 'source-not-allowed');
});

test('a later list only tightens, an empty one allows nothing, and a pattern with a ref is a mistake', () => {
  expect(verdict('else/a', ['acme/*'], ['acme/*', 'else/*'])).toBe('source-not-allowed');
  expect(verdict('acme/a', ['acme/*'], ['acme/b'])).toBe('source-not-allowed');
  expect(verdict('acme/a', [])).toBe('source-not-allowed');
  expect(['acme/a#v1', 'acme/a@v1', 'npm:a@1'].map((pattern) => verdict('acme/a', [pattern]))).toEqual(
    Array(3).fill('bad-policy'),
  );
});

test('a URL that is allowed leads to the allowed host and owner', () => {
  const piece = fc.constantFrom(
    'git.acme.test',
    'else.test',
    '/',
    '/team/',
    '@',
    ':',
    '?',
    '#',
    '\\',
    '..',
    '%2e',
    '%2f',
    'a',
    '.zip',
  );
  const property = fc.property(
    fc.array(piece, { maxLength: 4 }),
    fc.array(piece, { maxLength: 5 }),
    (before, after) => {
      const address = `https://${before.join('')}git.acme.test/team/${after.join('')}`;
      if (verdict(address, ['git.acme.test/team']) !== 'allowed') return;
      expect(new URL(address).host + new URL(address).pathname.replace(/\/+/g, '/')).toMatch(
        /^git\.acme\.test\/team(\/|$)/,
      );
    },
  );
  fc.assert(property, { numRuns: 5000 });
});

function read(...texts) {
  const folder = sandbox(Object.fromEntries(texts.entries()));
  return readPolicyFiles(
    [...texts.keys()].map((index) => folder.path(String(index))),
    () => {},
  );
}

test('a later layer cannot take back hidden_text = "refuse"', () => {
  expect(read('[policy]\nhidden_text = "refuse"', '[policy]\nhidden_text = "warn"').refuseHiddenText).toMatchObject({
    line: 2,
  });
});

test.each([
  ['[policy]\nallow_source = []', 'has no key "allow_source"'],
  ['[policy]\nallow_sources = "acme/*"', 'must be a list'],
  ['[policy]\nhidden_text = true', 'must be "warn" or "refuse"'],
  ['allow_sources = []', 'has no effect here'],
  ['[core]\na = 1\nallow_sources = []', 'has no effect here'],
  ['[polcy]\nallow_sources = []', 'has no effect here'],
])('%j is an error, not a rule that is skipped', (text, message) => {
  expect(() => read(text)).toThrow(message);
});
