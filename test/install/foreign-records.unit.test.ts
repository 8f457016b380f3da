import { createHash } from 'node:crypto';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { searchHistory } from '../../src/install/start/takeover/foreign/find-original.js';
import { inferTools } from '../../src/install/start/takeover/foreign/infer-tools.js';
import { ghSkillMarks } from '../../src/install/start/takeover/foreign/own-marks.js';
import { dropMarks, undoRewrite } from '../../src/install/start/takeover/foreign/skill-page.js';
import { hasFolderHash, parseSkillsLock } from '../../src/install/start/takeover/foreign/skills-lock.js';

const lockText = (skills, version = 1) => JSON.stringify({ version, skills });
const bytes = (files) => new Map(Object.entries(files).map(([name, text]) => [name, Buffer.from(text)]));

describe('skills-lock.json', () => {
  test.each([
    [{ source: 'acme/skills', sourceType: 'github' }, 'https://github.com/acme/skills'],
    [{ source: 'acme/skills', sourceType: 'github', ref: 'v2' }, 'https://github.com/acme/skills#v2'],
    [{ source: 'git@github.com:acme/skills.git', sourceType: 'github' }, 'git@github.com:acme/skills.git'],
    [{ source: 'a/b', sourceType: 'gitlab', sourceUrl: 'https://git.test/a/b.git' }, 'https://git.test/a/b.git'],
    [{ source: 'vendor/skills', sourceType: 'local' }, './vendor/skills'],
    [{ source: '@acme/cli', sourceType: 'node_modules' }, './node_modules/@acme/cli'],
    [{ source: 'a/b', sourceType: 'git' }, undefined],
    [{ source: 7 }, undefined],
    [null, undefined],
  ])('%j is at %s', (entry, address) => {
    expect(parseSkillsLock(lockText({ a: entry }), 'lock')[0].address).toBe(address);
  });

  test('a name becomes a folder inside the skill folder, and a path the folder in the source', () => {
    const skills = { 'Best Practices': { skillPath: 'skills\\best\\SKILL.md' }, '../..': { skillPath: 'SKILL.md' } };
    expect(parseSkillsLock(lockText(skills), 'lock')).toMatchObject([
      { name: 'best-practices', folder: 'skills/best' },
      { name: 'unnamed-skill', folder: '' },
    ]);
  });

  test('a later version and a damaged file are refused', () => {
    expect(() => parseSkillsLock(lockText({}, 2), 'lock')).toThrow('has version 2');
    expect(() => parseSkillsLock('[]', 'lock')).toThrow('"skills" is missing');
  });

  test('its hash orders names as people do, and holds whichever line ends git gave the files', () => {
    const hashOf = (text) => createHash('sha256').update(text).digest('hex');
    const files = bytes({ 'SKILL.md': 'a\n', 'notes.md': 'b\n' });
    expect(hasFolderHash(files, hashOf('notes.mdb\nSKILL.mda\n'))).toBe(true);
    expect(hasFolderHash(files, hashOf('notes.mdb\r\nSKILL.mda\r\n'))).toBe(true);
    expect(hasFolderHash(files, hashOf('notes.mdc\nSKILL.mda\n'))).toBe(false);
  });
});

describe('gh skill', () => {
  const marks = { 'github-repo': 'https://github.com/a/b', 'github-path': 'skills/x' };

  test.each([
    [{ 'github-ref': 'refs/heads/main' }, { address: 'https://github.com/a/b', release: undefined }],
    [{ 'github-ref': 'refs/tags/v1.0.0' }, { address: 'https://github.com/a/b', release: 'v1.0.0' }],
    [{ 'github-ref': 'refs/tags/v1', 'github-pinned': 'v1' }, { address: 'https://github.com/a/b#v1' }],
    [{ 'github-repo': 'b', 'github-owner': 'a' }, { address: 'https://github.com/a/b' }],
  ])('%j is read', (more, expected) => {
    expect(ghSkillMarks({ ...marks, ...more })).toMatchObject(expected);
  });

  test('its way of writing front matter is undone, and an edit of the front matter is not', () => {
    const source = '---\nname: x # short\ndescription: "Does x"\n---\n\nBody\n';
    const installed = '---\ndescription: Does x\nmetadata:\n    github-path: x\nname: x\n---\nBody\n';
    expect(undoRewrite(installed, source)).toBe(source);
    expect(undoRewrite(`${installed}Mine\n`, source)).toBe(`${source}Mine\n`);
    expect(undoRewrite(installed.replace('Does x', 'Does y'), source)).toBeUndefined();
    expect(dropMarks(installed)).toBe('---\ndescription: Does x\nname: x\n---\nBody\n');
    expect(dropMarks(installed.replace('name:', '    by: me\nname:'))).toContain('metadata:\n    by: me\nname: x');
  });
});

test('tools are told by their folders, and keep a folder that bmad would not choose', () => {
  expect(inferTools(['.agents/skills', '.claude/skills', '.cursor/skills', '.other/skills'])).toEqual({
    ids: ['universal', 'claude-code', 'cursor'],
    keptFolders: { cursor: '.cursor/skills' },
    unknown: ['.other/skills'],
  });
  expect(inferTools(['.agents/skills', '.cursor/skills'], ['cursor'])).toMatchObject({
    ids: ['cursor'],
    keptFolders: {},
  });
});

test('the commit to lock takes no skill back, and has every installed version if any commit has', () => {
  const names = ['a', 'b', 'c'];
  const steps = fc.array(fc.constantFrom(...names), { maxLength: 10 });
  fc.assert(
    fc.property(steps, fc.tuple(fc.nat(), fc.nat(), fc.nat()), (changed, picks) => {
      // A skill's version at a commit is the number of changes to it so far.
      const states = Array.from({ length: changed.length + 1 }, (_, at) =>
        names.map((name) => changed.slice(0, at).filter((one) => one === name).length),
      );
      const installed = picks.map((pick, index) => states[pick % states.length][index]);
      const history = {
        skillFolders: () => names,
        changesOf: () =>
          states
            .map((state, at) => ({ commit: at, trees: new Map(names.map((name, i) => [name, `${name}${state[i]}`])) }))
            .toReversed(),
        readTree: (tree) => bytes({ 'SKILL.md': tree }),
      };
      const sought = names.map((name, i) => ({ skill: { name, tree: `${name}${installed[i]}` }, folderNames: [name] }));
      const { commit, originals } = searchHistory(sought, history);
      expect(originals.map(({ files }) => `${files.get('SKILL.md')}`)).toEqual(sought.map(({ skill }) => skill.tree));
      expect(states[commit].every((version, i) => version >= installed[i])).toBe(true);
      if (states.some((state) => `${state}` === `${installed}`)) expect(states[commit]).toEqual(installed);
    }),
  );
});
