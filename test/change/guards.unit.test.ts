import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { expect, onTestFinished, test, vi } from 'vitest';
import { applyPlan } from '../../src/change/apply/apply-plan.js';
import { planFiles } from '../../src/change/plan-files.js';
import { textContent } from '../../src/files/content.js';
import { managedNames, mayWrite } from '../../src/project/place.js';
import { takeSnapshot } from '../../src/project/snapshot.js';
import { projectPlace } from '../../src/targets/places.js';
import { sandbox } from '../support/sandbox.js';

const owned = (name, text) => new Map([[name, { kind: 'owned', content: textContent(text) }]]);
const recorded = (name, text) => ({ lock: { modules: [], files: { [name]: textContent(text).hash } } });
const plan = (project, wanted, records = {}) =>
  planFiles(takeSnapshot(projectPlace(project.root)), wanted, records, {}, () => {});

test.each([
  ['.git', false],
  ['.git/hooks/pre-commit', false],
  ['.GIT/config', false],
  ['vendor/lib/.git/config', false],
  ['../outside', false],
  ['.github/skills/go/.gitignore', true],
])('may %s be written: %s', (file, expected) => {
  expect(mayWrite({ global: false }, file)).toBe(expected);
});

test("a tool's folder that is a link into git's own is refused", () => {
  const project = sandbox({ '.git/hooks/keep': '', '.claude/keep': '' });
  fs.symlinkSync(project.path('.git/hooks'), project.path('.claude/skills'), 'junction');
  expect(() => plan(project, owned('.claude/skills/go/SKILL.md', 'Go.'))).toThrow("in git's own folder");
});

test("a lock cannot claim the user's folders, however it spells them", () => {
  const isManaged = managedNames(projectPlace(sandbox().root));
  const names = ['custom', 'Custom', 'MEMORY', 'Backups', '.State', 'notes'].map((folder) => `_bmad/${folder}/a.md`);
  expect(names.filter(isManaged)).toEqual(['_bmad/notes/a.md']);
});

test('a backup is on the disk before the file that it saves is replaced', async () => {
  const name = '.claude/skills/go/SKILL.md';
  const project = sandbox({ [name]: 'My edit.' });
  const planned = plan(project, owned(name, 'New.'), recorded(name, 'Old.'));
  const flushed = [];
  vi.spyOn(fs, 'fsyncSync').mockImplementation((descriptor) =>
    flushed.push([fs.readFileSync(descriptor, 'utf8'), project.read(name)]),
  );
  syncBuiltinESMExports();
  onTestFinished(() => {
    vi.restoreAllMocks();
    syncBuiltinESMExports();
  });
  await applyPlan(projectPlace(project.root), planned, { command: 'test' });
  expect(flushed).toContainEqual(['My edit.', 'My edit.']);
  expect(project.read(name)).toBe('New.');
});

// Two names of one file stand in for a disk that ignores case and Unicode form.
test.each([
  ['case', 'Guide.md', 'guide.md'],
  ['Unicode form', 'cafe\u0301.md', 'caf\u00e9.md'],
])('a file that is renamed by %s alone is written again after its old name goes', (_, from, to) => {
  const [before, after] = [from, to].map((name) => `.claude/skills/go/${name}`);
  const project = sandbox({ [before]: 'Same.' });
  if (!project.exists(after)) fs.linkSync(project.path(before), project.path(after));
  const { changes } = plan(project, owned(after, 'Same.'), recorded(before, 'Same.'));
  expect(Object.fromEntries(changes.map(({ name, action }) => [name, action]))).toEqual({
    [before]: 'delete',
    [after]: 'add',
  });
});
