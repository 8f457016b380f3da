import fs from 'node:fs';
import Ajv from 'ajv';
import fc from 'fast-check';
import { parse } from 'smol-toml';
import { describe, expect, test } from 'vitest';
import { parseProjectFile } from '../../src/install/start/read-project-file.js';
import { editProjectFile } from '../../src/project/edit-project-file.js';
import { sorted } from '../../src/project/wishes.js';

const read = (text) => parseProjectFile(text, 'bmad.toml').wishes;
const schema = JSON.parse(fs.readFileSync(new URL('../../schemas/project.schema.json', import.meta.url), 'utf8'));
const fitsSchema = new Ajv().compile(schema);

describe('a mistake is named with its line and its fix', () => {
  function faultIn(text) {
    try {
      return read(text);
    } catch ({ diagnostic: { line, message, hint } }) {
      return `${line}: ${message}. ${hint}`;
    }
  }

  test.each([
    ['tool = ["codex"]', /^1: .*no key "tool"\. Did you mean tools\?/],
    ['extends = "acme/house"', /^1: extends must be a list.*extends = \["owner\/repo"\]/],
    ['tools = ["codex,cursor"]', /several names.*\["codex", "cursor"\]/],
    ['kit = "acme/kit"', /move it below a line \[sources\]/],
    ['[policy]\nrequire = ["x"]', /belongs in _bmad\/custom\/config\.toml/],
    ['[sources]\nkit = "acme/kit"\ntools = ["codex"]', /^3: "tools" has no effect here.*top of the file/],
    ['[sources]\nkit = true', /^2: sources\.kit must be an address, a table or false/],
    ['[sources.kit]\nfrom = "a/b"\nskils = ["x"]', /^3: sources\.kit has no key "skils"\. Did you mean skills\?/],
    ['[sources]\nkit = { source = "a/b" }', /Did you mean from\?/],
    ['[sources]\nkit = { from = "a/b", version = "1" }', /owner\/repo#v1\.2\.0/],
    ['[sources]\nkit = { from = "a/b", skills = "x" }', /skills = \["name"\]/],
    ['[sources]\nkit = { from = "a/b", skills = [] }', /is empty/],
    ['[sources]\nkit = { from = "a/b", link = "yes" }', /true or false/],
    ['[[sources]]\nfrom = "a/b"', /sources must be a table/],
    ['format = 2', /has format 2, and this bmad reads format 1/],
  ])('%j, and the schema agrees', (text, fault) => {
    expect(faultIn(text)).toMatch(fault);
    expect(fitsSchema(parse(text))).toBe(false);
  });

  test.each([
    ['tools = [\n"codex",\n"claud-code"]', /^3: there is no tool called "claud-code"\. Did you mean claude-code/],
    ['[sources]\nkit = { from = "a/b", rename = { x = "New Name" } }', /not a valid name for a skill/],
    ['[sources]\n"acme/kit" = "v1"', /not a valid name for an entry/],
  ])('%j', (text, fault) => {
    expect(faultIn(text)).toMatch(fault);
  });
});

describe('an edit', () => {
  const WRITTEN = `# Ours.
tools = ['codex'] # for now

[sources]
# Why we have alpha.
alpha   = "acme/alpha"  # keep
# And gamma.
gamma = { from = "acme/gamma", skills = [
  "one", # the first
  "two",
] }

[sources.zeta]
from = "acme/zeta" # here
`;
  const edited = (change) => {
    const wishes = read(WRITTEN);
    change(wishes.sources, wishes);
    return editProjectFile(WRITTEN, wishes);
  };

  test.each([
    [() => {}, '', ''],
    [(_, top) => top.tools.push('cursor'), "['codex']", `['codex', "cursor"]`],
    [(all) => Object.assign(all, { beta: { from: 'b/b' } }), '# And gamma', 'beta = "b/b"\n# And gamma'],
    [(all) => Object.assign(all.alpha, { exclude: ['x'] }), '"acme/alpha"', '{ from = "acme/alpha", exclude = ["x"] }'],
    [(all) => all.gamma.skills.push('three'), '"two",\n', '"two",\n  "three",\n'],
    [(all) => all.gamma.skills.pop(), '  "two",\n', ''],
    [(all) => Object.assign(all.gamma, { link: true }), '] }', '], link = true }'],
    [(all) => Object.assign(all.zeta, { from: 'acme/zeta#v2' }), 'acme/zeta', 'acme/zeta#v2'],
    [(all) => Object.assign(all.zeta, { exclude: ['x'] }), '# here\n', '# here\nexclude = ["x"]\n'],
    [(all) => delete all.alpha, 'alpha   = "acme/alpha"  # keep\n', ''],
  ])('changes nothing else: %s', (change, before, after) => {
    expect(edited(change)).toBe(WRITTEN.replace(before, after));
  });

  test('gives a file that says what is wanted, and fits the schema', () => {
    const names = fc.uniqueArray(
      fc.constantFrom('one', 'two', 'a-name-that-is-long-enough-to-need-a-line-of-its-own'),
      { minLength: 1 },
    );
    const rename = fc.dictionary(fc.constantFrom('one', 'x/y'), fc.constantFrom('new', 'other'), { minKeys: 1 });
    const entry = fc.record(
      { from: fc.constantFrom('a/b', './c'), skills: names, exclude: names, rename, link: fc.boolean() },
      { requiredKeys: ['from'] },
    );
    const sources = fc.dictionary(
      fc.constantFrom('alpha', 'beta', 'gamma', 'zeta', 'constructor', 'a.b'),
      fc.oneof(entry, fc.constant(false)),
    );
    const wishes = fc.record(
      { sources, tools: fc.subarray(['codex', 'cursor']), extends: fc.shuffledSubarray(['a/a', 'b/b']) },
      { requiredKeys: ['sources'] },
    );
    const starts = fc.constantFrom(
      undefined,
      WRITTEN,
      'sources.alpha = "a/b"\n',
      'sources = { alpha = "a/b" }',
      '[sources.beta]\nfrom = "a/b"\n[sources.beta.rename]\none = "new"',
    );
    fc.assert(
      fc.property(starts, fc.array(wishes, { minLength: 1, maxLength: 4 }), (start, steps) => {
        steps.reduce((text, wanted) => {
          const next = editProjectFile(text, wanted);
          expect(sorted(read(next))).toEqual(sorted(wanted));
          expect(fitsSchema(parse(next))).toBe(true);
          expect(editProjectFile(next, wanted)).toBe(next);
          return next;
        }, start);
      }),
      { numRuns: 150 },
    );
  });
});
