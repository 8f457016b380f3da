// A run bit and line ends are edits too, though no hash shows them.
import fs from 'node:fs';
import { expect, test } from 'vitest';
import { backupOf } from '../support/modules.js';
import { sandbox, skillText } from '../support/sandbox.js';

const [SOURCE, COPY] = ['skills/go', '.claude/skills/go'];
const runs = (project, file) => process.platform === 'win32' || (fs.statSync(project.path(file)).mode & 0o100) !== 0;

function installed(files) {
  const inSource = Object.entries(files).map(([name, text]) => [`${SOURCE}/${name}`, text]);
  const project = sandbox({ [`${SOURCE}/SKILL.md`]: skillText('go'), ...Object.fromEntries(inSource) });
  project.ok('add ./skills --tools claude-code');
  return project;
}

test('they go into each new version, and what cannot is saved', () => {
  const project = installed({ 'go.sh': 'a\r\n', 'go.bat': 'a\n', 'mixed.txt': 'a\nb\n', 'gone.sh': 'a\r\n' });
  project.at(COPY).write({ 'go.sh': 'a\n', 'go.bat': 'a\r\n', 'mixed.txt': 'a\r\nb\n', 'gone.sh': 'a\n' });
  fs.chmodSync(project.path(`${COPY}/go.sh`), 0o755);
  project.at(SOURCE).write({ 'go.sh': 'b\r\n', 'go.bat': 'b\n', 'mixed.txt': 'c\n' }).remove('gone.sh');
  const report = project.ok('update --json').json;
  expect(project.snapshot(COPY)).toMatchObject({ 'go.sh': 'b\n', 'go.bat': 'b\r\n', 'mixed.txt': 'c\n' });
  expect(report.merged).toEqual([`${COPY}/go.bat`, `${COPY}/go.sh`]);
  expect(backupOf(project, report, `${COPY}/mixed.txt`)).toBe('a\r\nb\n');
  expect(backupOf(project, report, `${COPY}/gone.sh`)).toBe('a\n');

  project.at(SOURCE).write({ 'go.sh': 'c\r\n' });
  project.ok('update');
  expect([project.read(`${COPY}/go.sh`), runs(project, `${COPY}/go.sh`)]).toEqual(['c\n', true]);

  project.at(SOURCE).write({ 'go.sh': 'd\r\n' });
  const reset = project.ok('update --reset --json').json;
  expect([project.read(`${COPY}/go.sh`), backupOf(project, reset, `${COPY}/go.sh`)]).toEqual(['d\r\n', 'c\n']);
});

test("a script that the team mended and committed stays mended in a fresh clone, and git's own CRLF is no edit", () => {
  const project = installed({ 'go.sh': '#!/bin/sh\r\n' });
  project.at(COPY).write({ 'go.sh': '#!/bin/sh\n' });
  fs.chmodSync(project.path(`${COPY}/go.sh`), 0o755);
  project.commit();
  project.remove('_bmad/.state');
  project.at(SOURCE).write({ 'go.sh': '#!/bin/sh\r\ntrue\r\n' });
  project.ok('update');
  expect([project.read(`${COPY}/go.sh`), runs(project, `${COPY}/go.sh`)]).toEqual(['#!/bin/sh\ntrue\n', true]);

  project.git('config core.autocrlf true');
  project.remove(`${COPY}/SKILL.md`);
  project.git(`checkout -- ${COPY}/SKILL.md`);
  project.at(SOURCE).write({ 'SKILL.md': skillText('go', 'New.') });
  expect(project.ok('update --json').json.merged).toEqual([]);
  expect(project.read(`${COPY}/SKILL.md`)).toBe(skillText('go', 'New.'));
});
