import fs from 'node:fs';
import path from 'node:path';
import glob from 'fast-glob';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { measureListing } from '../../src/install/inspect/measure-listing.js';
import { CHECKOUT, sandbox, skillText } from '../support/sandbox.js';

const read = (file) => fs.readFileSync(path.join(CHECKOUT, file), 'utf8');
const find = (pattern) => glob.sync(pattern, { cwd: CHECKOUT });
const matches = (pattern) => find('skills/**/*.md').flatMap((file) => read(file).match(pattern) ?? []);

test('the names and descriptions of all three modules take at most 6,000 characters', () => {
  const headers = find('skills/**/SKILL.md').map((file) => parse(read(file).split('---\n')[1]));
  expect(headers.length).toBeGreaterThan(30);
  expect(headers.map(({ name, description }) => name + description).join('').length).toBeLessThanOrEqual(6000);
});

test('the listing counts each installed skill once, without those that a model is not shown', () => {
  const { root } = sandbox({
    'a/one/SKILL.md': '---\nname: one\ndescription: Größe 😀\nwhen_to_use: Now\n---\n',
    'b/one/SKILL.md': skillText('one'),
    'b/two/SKILL.md': '---\nname: two\ndescription: Two\n---\n',
    'a/manual/SKILL.md': '---\nname: manual\ndescription: By hand\ndisable-model-invocation: true\n---\n',
    'a/broken/SKILL.md': 'No front matter.',
  });
  const lock = { skillFolders: ['a', 'b'], modules: [{ skills: ['one', 'two', 'manual', 'broken', 'gone'] }] };
  expect(measureListing({ root }, lock)).toEqual({ skills: 2, characters: 19 });
});

test('no skill calls the long form of a command that has a brief one', () => {
  const calls = matches(/bmad\.cjs" (doc (start|fill|next)|next|coverage)\b[^`\n]*/g);
  expect(calls.length).toBeGreaterThan(30);
  // Without --json, coverage prints a line for each fault and no more.
  const isBrief = (call) => /--(brief|plain)/.test(call) || (call.includes('coverage') && !call.includes('--json'));
  expect(calls.filter((call) => !isBrief(call))).toEqual([]);
});

test('every workflow of the method starts with the flags that the guide asks for', () => {
  const workflows = find('skills/bmm/[1-4]*/*/SKILL.md');
  expect(workflows.length).toBeGreaterThan(15);
  expect(workflows.filter((file) => !read(file).includes('`--have-guide`'))).toEqual([]);
  const starts = workflows.flatMap((file) => read(file).match(/bmad\.cjs" doc start .*/g) ?? []);
  expect(starts.filter((line) => !/--input .*--headless/.test(line))).toEqual([]);
});

test('the skills agree on how many criteria a story may have', () => {
  const limits = find('skills/**/customize.toml').flatMap((file) => read(file).match(/^max_criteria.*/m) ?? []);
  expect(limits).toEqual(['max_criteria = 8', 'max_criteria = 8']);
});

test('every headless run ends with the same keys', () => {
  const endings = matches(/\{"status": [^`]*/g);
  expect(endings.length).toBeGreaterThan(5);
  for (const ending of endings) {
    expect(ending).toContain('{"status": "complete" or "blocked", "files": [], "assumptions": [], "reason": ""');
  }
});

test.each(['create-prd', 'create-architecture', 'create-epics-and-stories', 'create-ux-design', 'product-brief'])(
  'the document of bmad-%s opens with the decisions and their owners',
  (skill) => {
    const [first] = parse(read(find(`skills/**/bmad-${skill}/assets/template.yaml`)[0])).sections;
    expect(first).toMatchObject({ required: true, columns: expect.arrayContaining(['Decision', 'Owner']) });
  },
);
