import fc from 'fast-check';
import { expect, test } from 'vitest';
import { countLines, fitWarnings } from '../../src/cli/print/fit-warnings.js';
import { offerSkill } from '../../src/modules/collections/offered-skill.js';
import { readRemotePlugin } from '../../src/modules/collections/remote-plugin.js';
import { findOffers } from '../../src/modules/find-modules.js';
import { SourceFolder } from '../../src/modules/source-folder.js';
import { sandbox, skillText } from '../support/sandbox.js';

/** Each module that a source offers, with its version and its skills. */
function offered(folders, { plugin, plugins, ...files } = {}) {
  const source = sandbox({
    ...Object.fromEntries(folders.map((folder) => [`${folder}/SKILL.md`, skillText(folder.split('/').at(-1))])),
    ...(plugin && { '.claude-plugin/plugin.json': JSON.stringify({ name: 'kit', ...plugin }) }),
    ...(plugins && { '.claude-plugin/marketplace.json': JSON.stringify({ plugins }) }),
    ...files,
  });
  const { modules } = findOffers(SourceFolder.open(source.root, 'bare'), () => {});
  return modules.map(({ definition, plugin: own, skills }) =>
    [definition.code, own?.version ?? [], ...skills.map((folder) => offerSkill(folder).name)].flat().join(' '),
  );
}

const ROOT = { name: 'kit', source: './' };

test.each([
  ['a plugin has skills/, one level deep', ['skills/a', 'skills/x/b', 'drafts/c'], { plugin: {} }, ['kit a']],
  ['its list adds to skills/', ['skills/a', 'more/b', 'c'], { plugin: { skills: ['./more', './c'] } }, ['kit a b c']],
  ['a wrong path loses only itself', ['a'], { plugin: { skills: ['./gone', './a/SKILL.md'] } }, ['kit a']],
  ['one that would have no skill is searched', ['skills/x/a'], { plugin: {} }, ['kit a']],
  [
    'a damaged plugin.json counts as none',
    ['skills/a'],
    { plugins: [ROOT], '.claude-plugin/plugin.json': '{' },
    ['kit a'],
  ],
  [
    "an entry's list replaces the root's skills/",
    ['skills/a', 'skills/b'],
    { plugins: [{ ...ROOT, skills: ['./skills/b'] }] },
    ['kit b'],
  ],
  [
    'but adds to any other',
    ['p/skills/a', 'p/b'],
    { plugins: [{ name: 'pp', source: './p', skills: './b' }] },
    ['pp a b'],
  ],
  [
    "plugin.json's version wins",
    ['skills/a'],
    { plugin: { version: '2' }, plugins: [{ ...ROOT, version: '1' }] },
    ['kit 2 a'],
  ],
  ['two names for one folder are one', ['skills/a'], { plugins: [ROOT, { ...ROOT, name: 'old' }] }, ['kit a']],
  ['drafts beside skills/ are not offered', ['skills/a', 'drafts/b', 'other/c'], {}, ['bare c a']],
  [
    'hidden skills are, if there is no other',
    ['skills/.x/a', '.claude/skills/b', '.agents/skills/b'],
    {},
    ['bare b a'],
  ],
  ['a standalone module leaves its siblings', ['a', 'b'], { 'b/assets/module.yaml': 'code: so' }, ['so b', 'bare a']],
  ['names that differ only by "_" stay apart', ['a-b', 'a_b', 'c_d'], {}, ['bare a-b a_b c-d']],
])('%s', (_, folders, files, expected) => {
  expect(offered(folders, files)).toEqual(expected);
});

test.each([
  [{ source: 'github', repo: 'o/r', ref: 'v1' }, 'github:o/r#v1'],
  [
    { source: 'url', url: 'https://example.invalid/r.git', ref: 'main', sha: 'abc' },
    'https://example.invalid/r.git#abc',
  ],
  [{ source: 'git-subdir', url: 'o/r', path: './a/b/' }, 'github:o/r#:a/b'],
  [{ source: 'npm', package: '@o/p', version: '^1' }, 'npm:@o/p@^1'],
  [{ source: 'npm', package: 'p', registry: 'https://example.invalid' }, undefined],
  [{ source: 'url', url: '../../private' }, undefined],
  [{ source: 'command', command: 'x' }, undefined],
])('the entry %j has the address %s', (source, address) => {
  const read = readRemotePlugin(source);
  expect([read.address, Boolean(read.problem)]).toEqual([address, !address]);
});

test('warnings never overflow, each kind is shown, and the rest is counted', () => {
  const warning = fc.record({ code: fc.constantFrom(...'abcde'), hint: fc.constantFrom('Do it.', undefined) });
  fc.assert(
    fc.property(fc.array(warning, { maxLength: 60, size: 'max' }), (drawn) => {
      const warnings = drawn.map((one, index) => ({ ...one, message: `w${index}` }));
      const fitting = fitWarnings(warnings, 15);
      const shown = fitting.filter((one) => warnings.includes(one));
      expect(countLines(fitting)).toBeLessThanOrEqual(15);
      expect(new Set(shown.map(({ code }) => code))).toEqual(new Set(warnings.map(({ code }) => code)));
      if (shown.length < warnings.length)
        expect(fitting.at(-1).message).toMatch(`${warnings.length - shown.length} more`);
    }),
  );
});
