import path from 'node:path';
import fc from 'fast-check';
import fastGlob from 'fast-glob';
import { expect, test } from 'vitest';
import { globFiles } from '../../src/files/glob.js';
import { escapeGlob } from '../../src/files/glob-steps.js';
import { relativePath } from '../../src/files/paths.js';
import { matchFiles } from '../../src/method/documents/match-files.js';
import { createFactFinder } from '../../src/overrides/find-facts.js';
import { sandbox } from '../support/sandbox.js';

const tree = (...files) => sandbox(Object.fromEntries(files.map((file) => [file, 'text'])));
const names = ({ root }, files) => files.map((file) => relativePath(root, file));

function factsOf({ root }, pattern, config = new Map()) {
  const finder = createFactFinder({ name: 'pm', folder: path.join(root, 'pm'), projectRoot: root }, config);
  return names({ root }, finder.find(pattern, false).files);
}

test('matches what fast-glob matches', () => {
  const folders = ['', 'a/', 'ab/', 'a/b/', 'a/b/a/', 'b/a/'];
  const project = tree(...folders.flatMap((folder) => ['a.md', 'Ba.MD', 'b1.txt', 'aa'].map((name) => folder + name)));
  const folder = fc.constantFrom('a', 'b', '*', '**', 'a*', '{a,b}', '{a/b,ab}', '[ab]');
  const file = fc.constantFrom(
    '*',
    '*.md',
    'a*a',
    '*a*.md',
    '?a.md',
    'b{1..3}.txt',
    '*.{md,txt}',
    '@(a|ba).md',
    '[!a]*',
  );
  fc.assert(
    fc.property(fc.array(folder, { maxLength: 3 }), file, (parts, last) => {
      const pattern = [...parts, last].join('/');
      const expected = fastGlob.sync(pattern, { cwd: project.root, caseSensitiveMatch: false, suppressErrors: true });
      expect(names(project, globFiles(project.root, [pattern])).sort()).toEqual(expected.sort());
    }),
    { numRuns: 200 },
  );
});

test('an escaped name matches only itself', () => {
  const all = ['a[1].md', 'a1.md', '{a,b}.md', 'a.md', '+(a).md'];
  const project = tree(...all);
  for (const name of all) expect(names(project, globFiles(project.root, [escapeGlob(name)]))).toEqual([name]);
});

test('a fact and an input with the same glob get the same files', () => {
  const found = ['.github/PRD.md', 'docs/prd-2.md', 'docs/prd-10.md'];
  const project = tree(...found, 'docs/.prd.md', 'build/prd.md', 'node_modules/x/prd.md').write({
    '.gitignore': 'build',
  });
  const pattern = '{project-root}/**/*prd*.md';
  expect(factsOf(project, pattern)).toEqual(found);
  expect(names(project, matchFiles(pattern, { root: project.root, lookup: () => undefined }))).toEqual(found);
});

test('** stops at a folder with its own .git, unless the glob or the configuration leads there', () => {
  const inside = ['', '.worktrees/fix/', 'vendor/lib/', 'vendor/lib/docs/', 'out/'].map(
    (folder) => `${folder}context.md`,
  );
  const project = tree('.git/HEAD', '.worktrees/fix/.git', 'vendor/lib/.git/HEAD', 'out/.git', ...inside);
  expect(factsOf(project, '**/context.md')).toEqual(['context.md']);
  expect(factsOf(project, 'vendor/*/**/context.md')).toEqual(['vendor/lib/context.md', 'vendor/lib/docs/context.md']);
  const config = new Map([['core', new Map([['output_folder', 'out']])]]);
  expect(factsOf(project, '**/context.md', config)).toEqual(['context.md', 'out/context.md']);
});
