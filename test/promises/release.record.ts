// Run by tools/record-release.mjs, with the built release in BMAD_RELEASE.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { CHECKOUT } from '../support/sandbox.js';
import { makeCalls } from './calls.js';
import { DOCUMENTS, GENERATE, KIT, LOOSE_MODULE, NOTES, projectBesideKit, reviseNotes } from './material.js';
import { finishBrief, parkedName, RELEASES_FOLDER, reading } from './recordings.js';

const release = process.env.BMAD_RELEASE;
const bin = path.join(release, 'dist/bmad.cjs');
const { version } = JSON.parse(fs.readFileSync(path.join(release, 'package.json')));

/** Each command below `words`, with its flags and the number of arguments that it needs, as `--help` gives them. */
function commandsOf(help, words = []) {
  const text = help([...words, '--help']).stdout;
  // Flags and commands stand under several headings, and the examples come last.
  const [, listed = ''] = text.split(/^(?:Options|Examples?):$/m);
  const flags = [...listed.matchAll(/^ {2}(-.*?)(?: {2}|$)/gm)].map(([, flag]) =>
    flag.replace(/[\w.=|,-]+([>\]])$/, 'value$1'),
  );
  const needs = text.split('\n')[0].split('<').length - 1;
  const names = [...listed.matchAll(/^ {2}([a-z][\w|-]*)/gm)].flatMap(([, name]) => name.split('|'));
  const below = names.filter((name) => name !== 'help').map((name) => commandsOf(help, [...words, name]));
  return Object.assign({ [words.join(' ')]: { needs, flags } }, ...below);
}

test('record the contract', () => {
  const project = projectBesideKit(bin);
  project.ok('install --yes');
  const contract = {
    commit: project.at(release).git('rev-parse HEAD'),
    commands: commandsOf((args) => project.ok(args)),
    runtimeCommands: Object.keys(commandsOf((args) => project.runtime(args))),
    calls: makeCalls(release),
  };
  fs.writeFileSync(path.join(RELEASES_FOLDER, `${version}.json`), `${JSON.stringify(contract, null, 1)}\n`);
});

/** The files of the project and of HOME. To keep the recording small, the large files of the runtime are left out. */
function filesOf(project) {
  const base = project.at('..');
  const isKept = (file) =>
    /^(project|home)\//.test(file) &&
    !/\.gitconfig$|\/\.state\/mutex\/|^home\/\.cache\/bmad\/(?!uninstalled)/.test(file) &&
    !RUNTIME_CODE.has(base.read(file));
  const files = base.files().filter(isKept);
  return Object.fromEntries(files.map((file) => [file.replace(parkedName(project), 'PARKED'), base.read(file)]));
}

const RUNTIME_CODE = new Set(
  JSON.parse(fs.readFileSync(path.join(release, 'dist/runtime.json')))
    .map(({ origin }) => fs.readFileSync(path.join(release, origin), 'utf8'))
    .filter((text) => text.length > 2000),
);

function teamProject() {
  const project = projectBesideKit(bin, { ...NOTES, ...LOOSE_MODULE, ...DOCUMENTS });
  project.ok(
    `install --custom-source ./modules/notes,${KIT}@v1.0.0 --tools claude-code,cline --exclude notes-spare --user-name Sam --set notes.tone=dry --set notes.signature=S.`,
  );
  project.ok('customize notes-agent --add principles=Cite.');
  project.ok('customize notes-agent --user --set title=Scribe');
  project.ok('customize notes-agent --home --add principles=Smile.');
  project.ok('register loose --answers {"loose":{"colour":"blue"}}');
  project.append('.claude/skills/notes-agent/SKILL.md', 'My edit.\n');
  project.write({ '.claude/skills/notes-agent/mine.md': 'My file.\n' });
  return project;
}

function beforeUpdate() {
  const project = teamProject();
  project.append('.claude/skills/notes-plan/SKILL.md', 'An edit that the update saves.\n');
  reviseNotes(project);
  return project;
}

/** An update that is killed when it has changed some of its files, and not yet the lock. */
function killedUpdate() {
  const preload = JSON.stringify(path.join(CHECKOUT, 'test/support/inject-fault.cjs'));
  const fault = (spec) => ({ env: { FAULT: spec, NODE_OPTIONS: `--require ${preload}` } });
  const writes = Number(/writes: (\d+)/.exec(beforeUpdate().ok('update', fault('count 0')).stderr)[1]);
  for (let write = Math.floor(writes / 2); write < writes; write += 3) {
    const project = beforeUpdate();
    const before = filesOf(project);
    project.bmad('update', fault(`SIGKILL ${write}`));
    if (!project.read('.claude/skills/notes-plan/SKILL.md').includes('another way')) continue;
    expect(project.read('_bmad/bmad.lock')).toBe(before['project/_bmad/bmad.lock']);
    return { before, files: filesOf(project) };
  }
  throw new Error('No kill left the update half done');
}

function afterRun(project, command) {
  const before = filesOf(project);
  project.ok(command);
  return { before, files: filesOf(project) };
}

function uninstalled() {
  const project = teamProject();
  // A rollback needs every file that the run removed, so what the recording leaves out must be gone before the run.
  for (const file of project.files()) if (RUNTIME_CODE.has(project.read(file))) project.remove(file);
  return afterRun(project, 'uninstall --yes');
}

const withReadings = (project, commands) => ({
  files: filesOf(project),
  readings: Object.fromEntries(commands.map((command) => [command, reading(project, command)])),
});

function documents() {
  const project = teamProject();
  project.ok('doc start brief.yaml --var product=Tide');
  project.ok('doc fill out/brief.md --id goals --text Faster');
  project.ok('doc fill out/brief.md --id mobile --skip');
  project.ok('doc fill out/brief.md --id area.1 --var area_name=Booking --text Book --repeat');
  project.write({ 'out/brief.md': project.read('out/brief.md').replace('Faster', 'Faster, edited by hand') });
  expect(project.write({ offline: '' }).bmad(GENERATE).code).toBe(1);
  project.remove('offline');
  project.ok('doc add brief.yaml');
  project.ok('sprint plan');
  project.ok('sprint set 1.1 in-progress --force');
  project.ok('sprint set 1.1 blocked --note Waits');
  project.ok('sprint set 1.3 dropped');
  project.append('work/sprint-status.yaml', '# Our own comment\nowner: Sam\n');
  const state = withReadings(project, [
    'sprint status --json',
    'doc next out/brief.md --all --brief',
    'doc list --json',
  ]);
  return { ...state, brief: finishBrief(project) };
}

function globalInstall() {
  const project = projectBesideKit(bin);
  project.ok(`install --global --custom-source ${KIT}@v1.0.0 --tools claude-code`);
  project.home.append('.claude/skills/kit-saw/SKILL.md', 'My edit.\n');
  return { files: filesOf(project) };
}

/** A skill with the team's rule, a personal rule and a hand edit, and another with a hand edit whose base only the bases hold. */
function customized() {
  const project = projectBesideKit(bin, NOTES);
  project.ok(`add ./modules/notes ${KIT}@v1.0.0 --tools claude-code`);
  project.write({ '_bmad/custom/kit-saw/guard.md': 'Wear goggles.\n' });
  project.ok('customize kit-saw --add skill.prepend=Measure. --set skill.local=true');
  project.commit();
  project.ok('customize kit-saw --user --add skill.append=Hum.');
  const plan = '.claude/skills/notes-plan/SKILL.md';
  project.write({ [plan]: project.read(plan).replace('name: notes-plan', '# Mine.\nname: notes-plan') });
  project.remove('.git');
  return { files: filesOf(project) };
}

test('record what it stores', () => {
  const states = {
    installed: withReadings(teamProject(), ['config', 'config --module loose', 'resolve --skill notes-agent']),
    updated: afterRun(beforeUpdate(), 'update'),
    killed: killedUpdate(),
    uninstalled: uninstalled(),
    documents: documents(),
    global: globalInstall(),
    customized: customized(),
  };
  // Most files are the same in every state, so each text is stored once, and a state holds its number.
  const texts = [];
  const numberOf = (text) => (texts.includes(text) ? texts.indexOf(text) : texts.push(text) - 1);
  for (const state of Object.values(states)) {
    for (const files of [state.before ?? {}, state.files])
      for (const file in files) files[file] = numberOf(files[file]);
  }
  const json = JSON.stringify({ states, texts });
  for (const local of [os.tmpdir(), release, CHECKOUT]) expect(json.includes(`${local}${path.sep}`), local).toBe(false);
  fs.writeFileSync(path.join(RELEASES_FOLDER, `${version}.stored.json.gz`), gzipSync(json, { level: 9 }));
});
