import fc from 'fast-check';
import { expect, test } from 'vitest';
import { chooseFiles, NOTABLE } from '../../src/sources/git/choose-files.js';
import { chooseRef, latestRef } from '../../src/sources/git/choose-ref.js';
import { CommitTree } from '../../src/sources/git/commit-tree.js';
import { gitFailure } from '../../src/sources/git/faults.js';
import { isWritable, leavesFolder } from '../../src/sources/git/file-names.js';
import { readGitAddress } from '../../src/sources/git/read-address.js';
import { parseRefs } from '../../src/sources/git/refs.js';
import { settingsToAdd } from '../../src/sources/git/settings.js';

const TAGS = ['v1.2.0', 'v1.10.0', 'v1.11.0-rc.1', 'v2.0.0', 'lib@1.0.0', 'lib@3.0.0', 'both'];
const NAMES = [
  'HEAD',
  ...['main', 'both', 'team/next', '1.x'].map((name) => `refs/heads/${name}`),
  ...TAGS.map((tag) => `refs/tags/${tag}`),
];
const REFS = parseRefs(NAMES.map((name, index) => `${index}\t${name}\n`).join(''));
const nameOf = (commit) => commit && (NAMES[Number(commit.resolved)] ?? commit.resolved).replace('refs/', '');

test.each([
  [{}, undefined, 'HEAD', 'HEAD'],
  [{}, 'stable', 'tags/v2.0.0', 'tags/v2.0.0'],
  [{ ref: '^1.2' }, undefined, 'tags/v1.10.0', 'tags/v2.0.0'],
  [{ ref: 'v1.2.0' }, undefined, 'tags/v1.2.0', 'tags/v2.0.0'],
  [{ ref: 'lib@1.0.0' }, undefined, 'tags/lib@1.0.0', 'tags/lib@3.0.0'],
  [{ ref: '1.x' }, undefined, 'heads/1.x', 'heads/1.x'],
  [{ ref: 'both' }, undefined, 'tags/both', 'tags/v2.0.0'],
  [{ ref: 'refs/heads/both' }, undefined, 'heads/both', 'heads/both'],
  [{ ref: 'abcdef1' }, undefined, 'abcdef1', 'HEAD'],
  [{ treePath: 'team/next/skills' }, undefined, 'heads/team/next', 'heads/team/next'],
])('%j on the channel %s wants %s, and the latest is %s', (address, channel, wanted, latest) => {
  const chosen = chooseRef(address, REFS, channel);
  expect([nameOf(chosen), nameOf(latestRef(address, chosen, REFS))]).toEqual([wanted, latest]);
});

/** A name is a file's path, or `link -> target`. */
function treeOf(names, notable = NOTABLE) {
  const rows = names.map((name, index) => [index, ...name.split(' -> ')]);
  const listing = rows.map(([id, path, target]) => `${target ? 120000 : 100644} blob ${id}\t${path}\0`).join('');
  const targets = new Map(rows.map(([id, , target]) => [String(id), target]));
  return Object.assign(new CommitTree(listing, notable), { targets });
}

function chosenOf(names, skills, notable) {
  const tree = treeOf(names, notable);
  const { entries, partial } = chooseFiles(tree, tree.root, skills);
  const left = names.filter((_, index) => !entries.some(({ id }) => id === String(index)));
  return { left, partial: partial.sort() };
}

test.each([
  ['what is in no skill', ['a/SKILL.md', 'a/x', 'app/main.js', 'package.json'], undefined, ['app/main.js'], []],
  [
    'the files of other skills',
    ['a/SKILL.md', 'a/x', 'b/SKILL.md', 'b/x', 'b/assets/module.yaml', 'c/SKILL.md'],
    ['a'],
    ['b/x'],
    ['b'],
  ],
  [
    'nothing of a module but other skills',
    ['m/module.yaml', 'm/data/x', 'm/b/SKILL.md', 'm/b/x', 'src/scripts/s.py', 'x'],
    ['a'],
    ['m/b/x', 'x'],
    ['m/b'],
  ],
  ['nothing of an older module', ['m/agents/pm.agent.yaml', 'm/tasks/x', 'x'], undefined, ['x'], []],
  ['nothing of a skill at the top', ['SKILL.md', 'a/x'], ['repository'], [], []],
  [
    'nothing that a link in a skill leads to',
    ['a/SKILL.md', 'a/l -> ../s', 's/l -> ../d/x', 'd/x', 'd/y'],
    undefined,
    ['d/y'],
    [],
  ],
  ['nothing of a skill that is picked by the name of a link', ['a -> v/b', 'v/b/SKILL.md', 'v/b/x'], ['a'], [], []],
  ['no broken link in a skill', ['a/SKILL.md', 'a/loop -> loop', 'a/up -> ..', 'a/out -> ../../x'], undefined, [], []],
])('a download leaves out %s', (_, names, skills, left, partial) => {
  expect(chosenOf(names, skills)).toEqual({ left, partial });
});

test('reading only the notable names at first gives the same choice as reading all', () => {
  const folder = fc.array(fc.constantFrom('a/', 'b/', 'agents/', 'workflows/', '.claude-plugin/', 'a\t \n/'), {
    maxLength: 3,
  });
  const file = fc.constantFrom(
    ...['x', 'y', 'x', 'SKILL.md', 'SKILL.md', 'skill.md.txt', 'module.yml', 'bmod.toml', 'package.json', '.mcp.json'],
    ...['pm.agent.yaml', 'workflow.md', 'l -> ../b', 'm -> ../b/x'],
  );
  const names = fc.uniqueArray(
    fc.tuple(folder, file).map((parts) => parts.flat().join('')),
    { maxLength: 12 },
  );
  const agrees = (given, skills) => {
    expect(chosenOf(given.toSorted(), skills)).toEqual(chosenOf(given.toSorted(), skills, /./));
  };
  fc.assert(fc.property(names, fc.constantFrom(undefined, ['a']), agrees), { numRuns: 2000 });
});

test('the files of a large folder are read only when asked for, and then all of them', () => {
  const tree = treeOf(Array.from({ length: 2500 }, (_, n) => `app/${n}\t\n.js`));
  const app = tree.find('app').node;
  expect(app.children.size).toBe(0);
  expect([tree.find('app/2499\t\n.js').node.id, app.children.size]).toEqual(['2499', 2500]);
});

test("the project's settings are added in their order, and no header twice", () => {
  const [header, proxy, own] = [
    ['http.extraheader', 'A: 1'],
    ['http.proxy', 'later'],
    ['http.proxy', 'included'],
  ];
  expect(settingsToAdd([header, proxy], [header, proxy])).toEqual([]);
  expect(settingsToAdd([own, header, proxy], [header, proxy])).toEqual([own, proxy]);
  const reset = ['http.extraheader', ''];
  expect(settingsToAdd([reset, header], [header])).toEqual([reset, header]);
});

test.each([
  ['git@host.test: Permission denied (publickey).\nfatal: Could not read from remote repository.', 'ssh-add'],
  ['WARNING: REMOTE HOST IDENTIFICATION HAS CHANGED!\nHost key verification failed.', 'why the key changed'],
  ['ssh: Could not resolve hostname host.test: Name or service not known', 'your network'],
  ["fatal: repository 'https://host.test/o/TLS-certificates/' not found", 'Check the address. For a private'],
])('%s leads to: %s', (stderr, hint) => {
  expect(gitFailure('git@host.test:o/r', stderr).diagnostic.hint).toContain(hint);
});

test('the folder of a plugin with nothing to fetch is still made, as its marketplace names it', () => {
  const paths = ['.claude-plugin/marketplace.json', 'plugins/lsp/README.md'];
  const tree = treeOf(paths);
  expect(chooseFiles(tree, tree.root).folders).toContain('plugins/lsp');
});

test('a name from a commit is written only where git would write it', () => {
  const names = [
    'a/.github/b',
    'a/b:c',
    'a/..\\..\\b',
    'a/.. /b',
    'a/nul.md',
    'a/.GIT/config',
    'a/.g\u200cit/b',
    'GIT~1/b',
  ];
  expect(names.filter((name) => isWritable(name, 'linux'))).toEqual(names.slice(0, 5));
  expect(names.filter((name) => isWritable(name, 'win32'))).toEqual(names.slice(0, 1));
  expect(['a/..b', 'a/../b', '/a', 'a//b', 'a/.'].map(leavesFolder)).toEqual([false, true, true, true, true]);
});

test.each([
  ['error: RPC failed; curl 56 GnuTLS recv error (-110): The TLS connection was non-properly terminated.', /broke off/],
  [
    "12:00:01.000001 http.c:1 == Info: server certificate verification OK\nfatal: repository 'x' not found",
    /no such repository/,
  ],
  [
    'remote: Counting objects: 50% (1/2)\rremote: Quota used up  \nfatal: protocol error: bad pack header',
    /says: Quota used up$/,
  ],
  [
    'fatal: unable to update url base from redirection:\n  asked for: https://a.test/\n   redirect: https://b.test/login',
    /to https:..b.test.login/,
  ],
])('what git says is passed on, and is no matter of certificates: %s', (stderr, message) => {
  const { diagnostic } = gitFailure('https://host.test/o/r', stderr);
  expect(diagnostic.message).toMatch(message);
  expect(diagnostic.hint).not.toContain('certificate');
});

test.each([
  ['https://raw.githubusercontent.com/o/r/refs/heads/v1/a/SKILL.md', true],
  ['https://dev.azure.com/o/p/_git/r?version=GBv1', true],
  ['https://dev.azure.com/o/p/_git/r?version=GTv1', false],
  ['https://gitlab.com/o/r/-/tree/v1?ref_type=tags', false],
  ['https://github.com/o/r/tree/v1/src/branch/a', false],
])('%s says that it shows a branch: %s', (page, isBranch) => {
  expect(readGitAddress(page).isBranch).toBe(isBranch);
});
