import { expect, test } from 'vitest';
import { carryOut } from '../../src/change/apply/carry-out.js';
import { planFiles } from '../../src/change/plan-files.js';
import { wantText } from '../../src/change/wanted.js';
import { projectPlace } from '../../src/targets/places.js';
import { sandbox } from '../support/sandbox.js';

const FILE = '_bmad/config.toml';

/** Appends a line to the file. `meanwhile` runs in each plan, after the file has been read. */
function appendLine(project, meanwhile) {
  const prepare = (snapshot) => {
    const [wanted, from] = [new Map(), snapshot.text(project.path(FILE), () => {})];
    meanwhile();
    wantText(wanted, FILE, { from, to: `${from}ours\n` });
    return { plan: planFiles(snapshot, wanted, {}, {}, () => {}) };
  };
  return carryOut(projectPlace(project.root), prepare, { command: 'test', warn() {} });
}

test('a plan that fails while the files move under it is made again', async () => {
  const project = sandbox({ [FILE]: '' });
  await appendLine(project, () => {
    if (project.read(FILE)) return;
    project.append(FILE, 'theirs\n');
    throw new Error('a file has vanished');
  });
  expect(project.read(FILE)).toBe('theirs\nours\n');
});

test('a file that keeps changing stops the run, and keeps all that was written to it', async () => {
  const project = sandbox({ [FILE]: '' });
  const run = appendLine(project, () => project.append(FILE, 'theirs\n'));
  await expect(run).rejects.toMatchObject({ code: 'changed-meanwhile' });
  expect(project.read(FILE)).toBe('theirs\n'.repeat(4));
});

test.each([
  ['once, though taking the mutex makes _bmad', {}, 1],
  ['again if something else has appeared there', { '_bmad/notes.md': '' }, 2],
])('a first install is planned %s', async (_, appearing, expected) => {
  const project = sandbox();
  let plans = 0;
  const prepare = (snapshot) => {
    const wanted = new Map();
    snapshot.list(project.root);
    project.write(appearing);
    plans += 1;
    wantText(wanted, FILE, { from: undefined, to: 'ours\n' });
    return { plan: planFiles(snapshot, wanted, {}, {}, () => {}) };
  };
  await carryOut(projectPlace(project.root), prepare, { command: 'test', warn() {} });
  expect([plans, project.read(FILE)]).toEqual([expected, 'ours\n']);
});

/** Rewrites the file while it says "keep", and deletes it otherwise. Someone saves `saved` during the first review. */
function reviewedRun(saved, review) {
  const project = sandbox({ [FILE]: 'keep\n', 'notes.md': '' });
  const seen = [];
  const prepare = (snapshot) => {
    const [wanted, from] = [new Map(), snapshot.text(project.path(FILE), () => {})];
    snapshot.bytes(project.path('notes.md'));
    wantText(wanted, FILE, { from, to: from === 'keep\n' ? 'new\n' : undefined });
    return { plan: planFiles(snapshot, wanted, {}, {}, () => {}) };
  };
  const done = carryOut(projectPlace(project.root), prepare, {
    command: 'test',
    warn() {},
    review({ plan }) {
      if (seen.push(plan.changes[0].action) === 1) project.write(saved);
      review?.(plan);
    },
  });
  return { project, seen, done };
}

test('a plan that has changed since its review is reviewed again, and can be refused', async () => {
  const { project, seen, done } = reviewedRun({ [FILE]: 'mine\n' }, ({ changes }) => {
    if (changes[0].action === 'delete') throw new Error('no');
  });
  await expect(done).rejects.toThrow('no');
  expect([seen, project.read(FILE)]).toEqual([['replace', 'delete'], 'mine\n']);
});

test('a second plan that does the same asks nobody twice', async () => {
  const { project, seen, done } = reviewedRun({ 'notes.md': 'changed' });
  await done;
  expect([seen, project.read(FILE)]).toEqual([['replace'], 'new\n']);
});
