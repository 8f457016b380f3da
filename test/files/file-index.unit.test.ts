import fs from 'node:fs';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { FileIndex } from '../../src/files/file-index.js';
import { plannedProject, skills } from '../install/planner.js';

afterEach(() => vi.useRealTimers());

const NOW = 1_700_000_010_000;
const statsOf = (more) => ({
  size: 5,
  mtimeMs: NOW - 500.5,
  ctimeMs: NOW - 500.5,
  ino: 7,
  isFile: () => true,
  ...more,
});
const nextRun = (index) => new FileIndex(() => JSON.parse(JSON.stringify(index.rows({ withUnused: false }))));

test.each([
  ['is as it was', {}, {}, 'old'],
  ['has another size', {}, { size: 6 }, 'new'],
  ['was written', {}, { mtimeMs: NOW - 100 }, 'new'],
  ['was written, and its time set back', {}, { ctimeMs: NOW - 100 }, 'new'],
  ['was swapped for another', {}, { ino: 8 }, 'new'],
  ['was read in the tick of its last change', { ctimeMs: NOW - 3.5 }, {}, 'new'],
  ['has a time in the future', { mtimeMs: NOW + 5000.5 }, {}, 'new'],
  ['is a second old on a disk that counts whole seconds', { mtimeMs: NOW - 1000, ctimeMs: NOW - 1000 }, {}, 'new'],
  ['is older than that', { mtimeMs: NOW - 4000, ctimeMs: NOW - 4000 }, {}, 'old'],
])('a file that %s', (_, first, change, expected) => {
  vi.setSystemTime(NOW);
  const index = new FileIndex();
  index.recall('file', statsOf(first), 'text', () => 'old');
  vi.setSystemTime(NOW + 60_000);
  expect(nextRun(index).recall('file', statsOf({ ...first, ...change }), 'text', () => 'new')).toBe(expected);
});

test.each([
  ['before', NOW - 1, 'a'],
  ['in the very tick in which', NOW, 'b'],
])('a file last written %s it could be seen', (_, mtimeMs, expected) => {
  const hashes = (letter) => ({ hash: letter.repeat(64), rawHash: 'c'.repeat(64) });
  const index = new FileIndex();
  index.noteWritten('file', statsOf({ mtimeMs }), hashes('a'), NOW);
  expect(nextRun(index).hashes('file', statsOf({ mtimeMs }), () => hashes('b'))).toEqual(hashes(expected));
});

describe('in a project', () => {
  const INDEX = '_bmad/.state/index.json';
  const PAGE = '.claude/skills/x/SKILL.md';

  /** The second run notes the files of the first, whatever the tick of this disk. */
  async function indexed() {
    const project = plannedProject({ ...skills('a', 'x'), ...skills('b', 'y') });
    vi.setSystemTime(Date.now() + 60_000);
    await project.play({ sources: ['./a'] }, { sources: ['./b'] });
    const forge = (file, change) => {
      const data = JSON.parse(project.read(INDEX));
      change(data.rows.find(([name]) => name === project.path(file))[5]);
      project.write({ [INDEX]: JSON.stringify(data) });
    };
    return Object.assign(project, { forge });
  }

  test('neither an installed file nor its source is read while its size and times are known', async () => {
    const project = await indexed();
    project.forge(PAGE, (facts) => Object.assign(facts, { hash: '0'.repeat(64) }));
    project.forge('a/x/SKILL.md', (facts) => Object.assign(facts['in x'], { description: 'From the index.' }));
    const { plan, sourceModules } = await project.plan();
    expect(plan.kept.map(({ name }) => name)).toEqual([PAGE]);
    expect(sourceModules[0].skills[0].description).toBe('From the index.');
  });

  test('an edit of the same size whose time was set back is seen, in the project and in the source', async () => {
    const project = await indexed();
    for (const file of [PAGE, 'b/y/SKILL.md']) {
      const { atime, mtime } = fs.statSync(project.path(file));
      project.write({ [`${file}.new`]: project.read(file).replace('From', 'FROM') });
      fs.utimesSync(project.path(`${file}.new`), atime, mtime);
      fs.renameSync(project.path(`${file}.new`), project.path(file));
    }
    const { plan } = await project.play({});
    expect(plan.kept.map(({ name }) => name)).toEqual([PAGE]);
    expect(project.read('.claude/skills/y/SKILL.md')).toContain('FROM');
  });

  test('a wrong row does not stand in the way of a change', async () => {
    const project = await indexed();
    project.forge(PAGE, (facts) => Object.assign(facts, { hash: '0'.repeat(64) }));
    await project.play({ reset: true });
    expect(project.read(PAGE)).toBe(project.read('a/x/SKILL.md'));
  });

  test.each(['', '{"format":1,"rows":[', '{"format":9}', 'null'])('the index %j is passed over', async (text) => {
    const project = await indexed();
    project.write({ [INDEX]: text });
    expect((await project.plan()).plan.changes).toEqual([]);
    expect(project.warnings).toEqual([]);
  });
});
