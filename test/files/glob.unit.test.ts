import { symlinkSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { globFiles } from '../../src/files/glob.js';
import { escapeGlob } from '../../src/files/glob-text.js';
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

test.each([
  ['docs/*.MD', ['Docs/a.md', 'Docs/p (1).md']],
  ['docs/p (1).md', ['Docs/p (1).md']],
  ['docs/.*', ['Docs/.hidden.md']],
  ['docs/{.hidden,a}.md', ['Docs/.hidden.md', 'Docs/a.md']],
  ['n (old)/@(a|b).md', ['n (old)/b.md']],
  ["{it's,none}.md", ["it's.md"]],
  ['!draft.md', ['!draft.md']],
  ['**.md', ['!draft.md', "it's.md"]],
  ['**/c.md', []],
  ['**/node_modules/*/c.md', ['node_modules/x/c.md']],
  ['../*/*.md', []],
])('%s matches %j', (pattern, expected) => {
  const docs = ['Docs/a.md', 'Docs/p (1).md', 'Docs/.hidden.md'];
  const project = tree(...docs, 'n (old)/b.md', "it's.md", '!draft.md', 'node_modules/x/c.md');
  expect(names(project, globFiles(project.root, [pattern]))).toEqual(expected);
});

test('a link to a folder is entered only by its name, and a loop ends', () => {
  const project = tree('docs/a.md');
  symlinkSync(project.root, project.path('docs/up'), 'junction');
  expect(names(project, globFiles(project.root, ['**/a.md']))).toEqual(['docs/a.md']);
  expect(names(project, globFiles(project.root, ['**/up/docs/a.md']))).toEqual(['docs/up/docs/a.md']);
});

test('a range that is too long to spell out is refused', () => {
  expect(() => globFiles(tree('a.md').root, ['{1..99999}.md'])).toThrow('cannot be used');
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
