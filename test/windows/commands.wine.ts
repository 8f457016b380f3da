// npm run test:windows. It needs Linux on x64, with Wine. Long paths and TCP fail in Wine itself, and it has no git.
import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { backupOf, moduleFiles } from '../support/modules.js';
import { sandbox, skillText } from '../support/sandbox.js';
import { onDriveZ, windowsSandbox } from './wine.js';

const SKILL_A = '.claude/skills/notes-a/SKILL.md';
const SKILL_B = '.claude/skills/notes-b/SKILL.md';

function projectWithNotes(files = {}) {
  const project = windowsSandbox({ ...moduleFiles('notes'), ...files });
  project.ok('install --custom-source .\\modules\\notes --tools claude-code');
  return project;
}

/** Makes the next update replace two files and add one. */
function revise(project) {
  for (const skill of ['notes-a', 'notes-b']) project.append(`modules/notes/${skill}/SKILL.md`, 'New.\n');
  return project.write({ 'modules/notes/notes-a/added.md': 'Added.\n' });
}

test('an install gives the same lock and the same files as on Linux', () => {
  const files = { ...moduleFiles('notes'), 'modules/notes/notes-a/Übung/naïve 文.md': 'Text.\r\n' };
  const flags = '--modules bmm,bmb --tools claude-code,opencode,github-copilot --user-name Sam --yes';
  const windows = windowsSandbox(files, 'my prøject');
  expect(windows.node(['-p', 'process.platform']).stdout).toBe('win32\n');
  windows.ok(`install --custom-source .\\modules\\notes ${flags}`);
  const linux = sandbox().at('../my prøject').write(files);
  linux.ok(`install --custom-source ./modules/notes ${flags}`);
  expect(windows.read('_bmad/bmad.lock')).toBe(linux.read('_bmad/bmad.lock'));
  expect(windows.snapshot()).toEqual(linux.snapshot());
  expect(windows.ok('update --json').json.status).toBe('unchanged');
  expect(windows.ok('status --json').json.clean).toBe(true);
  windows.ok('doctor');
});

test("a customized agent activates from the project's runtime", () => {
  const project = windowsSandbox({ 'docs/project-context.md': 'We sell to schools.\r\n' });
  project.ok('install --tools claude-code --yes');
  project.ok('customize bmad-agent-pm --add principles=Team.');
  project.ok('customize bmad-agent-pm --home --add principles=Home.');
  project.ok('config set core.user_name=Sam');
  expect(project.user.exists('AppData/Roaming/bmad/custom/bmad-agent-pm.user.toml')).toBe(true);
  const skill = onDriveZ(project.path('.claude/skills/bmad-agent-pm'));
  const { agent, config, facts, warnings } = project.runtime(['activate', '--skill', skill]).json;
  expect(agent.principles.slice(-2)).toEqual(['Team.', 'Home.']);
  expect(config.user_name).toBe('Sam');
  expect(facts.map(({ text }) => text.trim())).toContain('We sell to schools.');
  expect(warnings).toEqual([]);
  expect(project.runtime('resolve --skill bmad-agent-pm --key agent.name').json).toEqual({ 'agent.name': 'John' });
});

test('a skill that has no defaults is customized, and stays so through an update', () => {
  const project = projectWithNotes({ 'modules/notes/notes-b/SKILL.md': skillText('notes-b').replaceAll('\n', '\r\n') });
  project.write({ '_bmad/custom/notes-b/references/rules.md': 'Our rules.\n' });
  project.ok([
    'customize',
    'notes-b',
    '--add',
    'skill.append=Name the ticket.',
    '--set',
    'skill.front_matter.description=Ours.',
  ]);
  project.append(SKILL_A, 'By hand.\n');
  project.ok('customize notes-a --from-edits');
  project.append('modules/notes/notes-b/SKILL.md', '\r\nNew.\r\n');
  project.write({
    'modules/notes/notes-a/SKILL.md': project.read('modules/notes/notes-a/SKILL.md').replace('Does', 'Now does'),
  });
  expect(project.ok('update --json').json.kept).toEqual([]);
  expect(project.read(SKILL_B)).toMatch(/description: Ours\.\r\n.*New\.\r\n\r\nName the ticket\.\r\n$/s);
  expect(project.read(SKILL_A)).toMatch(/Now does.*By hand\./s);
  expect(project.read('.claude/skills/notes-b/references/rules.md')).toBe('Our rules.\n');
  project.ok('doctor');
});

test('a hand edit that an editor saved with CRLF is merged with a change to another line', () => {
  const source = 'modules/notes/notes-a/SKILL.md';
  const text = skillText('notes-a', 'One.\n\nTwo.\n\nThree.\n\nFour.');
  const project = projectWithNotes({ [source]: text });
  project.write({ [SKILL_A]: text.replace('One.', 'Mine.').replaceAll('\n', '\r\n') });
  project.ok('update');
  project.write({ [source]: text.replace('Four.', 'Theirs.') });
  project.ok('update');
  expect(project.read(SKILL_A).replaceAll('\r\n', '\n')).toBe(
    text.replace('One.', 'Mine.').replace('Four.', 'Theirs.'),
  );
});

test('an update saves an edit that it cannot keep, and it and an uninstall can be rolled back', () => {
  const project = projectWithNotes();
  project.append(SKILL_A, 'Mine.\n');
  const before = revise(project).snapshot('.claude');
  const report = project.ok('update --json').json;
  expect(backupOf(project, report, SKILL_A)).toContain('Mine.');
  expect(project.read(SKILL_B)).toContain('New.');
  project.ok('rollback');
  expect(project.snapshot('.claude')).toEqual(before);
  project.ok('uninstall --yes');
  expect(project.exists(SKILL_B)).toBe(false);
  project.ok('rollback');
  expect(project.snapshot('.claude')).toEqual(before);
});

/** Preloaded, it kills the process as soon as it has put a file of this name in place. */
const killAfter = (name) => `const fs = require('fs');
const rename = fs.renameSync;
fs.renameSync = (from, to) => {
  rename(from, to);
  if (to.endsWith(${JSON.stringify(name)})) process.kill(process.pid, 'SIGKILL');
};`;

function killedUpdate(project, name) {
  project.write({ '../kill.cjs': killAfter(name) });
  expect(project.bmad('update', { env: { NODE_OPTIONS: '--require ../kill.cjs' } }).code).toBe(1);
}

test('an update that is killed is taken back by the next command', () => {
  const project = revise(projectWithNotes());
  const before = project.snapshot();
  for (const name of ['SKILL.md', 'bmad.lock']) {
    killedUpdate(project, name);
    expect(project.snapshot()).not.toEqual(before);
    expect(project.ok('status').stderr).toContain('taken back');
    expect(project.snapshot()).toEqual(before);
  }
});

// libuv's flag for opening a file that no other process may then open, as Excel and some editors do.
const EXCLUSIVE = 0x10000000;

describe.each([
  ['for reading', 'r'],
  ['for itself alone', fs.constants.O_RDWR | EXCLUSIVE],
])('while another program holds a file open %s', (_, flags) => {
  test('the update changes nothing and names the file, and works once the file is closed', () => {
    const project = revise(projectWithNotes());
    const before = project.snapshot();
    const { code, stderr } = project.bmad('update', { hold: { file: SKILL_B, flags } });
    expect(code).toBe(1);
    expect(stderr).toContain(SKILL_B.replaceAll('/', '\\'));
    expect(stderr).toMatch(/another program/i);
    expect(stderr).not.toContain('could not be taken back');
    expect(project.snapshot()).toEqual(before);
    expect(project.ok('status --json', { hold: { file: SKILL_B, flags: 'r' } }).json.installed).toBe(true);
    expect(project.ok('update').stderr).toBe('');
    expect(project.read(SKILL_B)).toContain('New.');
  });
});

test('a folder or a file that the source renames only in case is renamed, and back by a rollback or after a kill', () => {
  const source = 'modules/notes/notes-a';
  const project = projectWithNotes({ [`${source}/Docs/Deep/a.md`]: 'A.\n', [`${source}/Read.md`]: 'R.\n' });
  project.write({ '.claude/skills/notes-a/Docs/mine.md': 'Mine.\n' });
  const before = project.snapshot('.claude');
  for (const name of ['Docs', 'Read.md']) project.remove(`${source}/${name}`);
  project.write({ [`${source}/docs/deep/a.md`]: 'A.\n', [`${source}/read.md`]: 'Changed too.\n' });

  killedUpdate(project, 'deep.bmad-case');
  project.ok('status');
  expect(project.snapshot('.claude')).toEqual(before);
  project.ok('update');
  expect(project.files('.claude/skills/notes-a')).toEqual(['SKILL.md', 'docs/deep/a.md', 'docs/mine.md', 'read.md']);
  project.ok('rollback');
  expect(project.snapshot('.claude')).toEqual(before);
});

test('Wine makes no links, so a linked skill is copied, under the lock that Linux writes', () => {
  const files = { 'ours/tide/SKILL.md': skillText('tide') };
  const [windows, linux] = [windowsSandbox(files), sandbox(files)];
  expect(windows.ok('add .\\ours --link --no-core --tools claude-code,.\\ai\\skills').stdout).toContain('are copied');
  linux.ok('add ./ours --link --no-core --tools claude-code,./ai/skills');
  expect(windows.read('_bmad/bmad.lock')).toBe(linux.read('_bmad/bmad.lock'));
  expect(windows.snapshot('ai/skills')).toEqual(windows.snapshot('ours'));
  windows.ok('doctor');
});
