// What a release stored opens whole. Each test starts from files that the release itself wrote.
import fs from 'node:fs';
import path from 'node:path';
import { parse } from 'smol-toml';
import { describe, expect, test } from 'vitest';
import { BIN } from '../support/sandbox.js';
import { GENERATE, KIT, projectBesideKit, reviseNotes } from './material.js';
import { finishBrief, parkedName, RELEASES, reading, storedBy } from './recordings.js';

/** In 0.1.0, `register` added its rows to a manifest, which then counted as edited. */
const isManifest = (file) => file.startsWith('_bmad/_config/');

/** A rollback may leave the backups of the run that it takes back. */
const outsideBackups = (files) =>
  Object.fromEntries(Object.entries(files).filter(([file]) => !file.startsWith('_bmad/backups/')));

describe.each(RELEASES)('as release %s left it', (release) => {
  const { states, texts } = storedBy(release);

  function open(state) {
    const project = projectBesideKit(BIN);
    const cache = process.platform === 'win32' ? 'home/AppData/Local/bmad/cache/' : 'home/.cache/bmad/';
    Object.assign(project.env, {
      XDG_CONFIG_HOME: path.join(project.env.HOME, '.config'),
      XDG_DATA_HOME: path.join(project.env.HOME, '.local/share'),
    });
    for (const [file, number] of Object.entries(states[state].files)) {
      const name = file.replace('PARKED', parkedName(project)).replace('home/.cache/bmad/', cache);
      project.at('..').write({ [name]: texts[number] });
    }
    return project;
  }

  /** The project's files in a recording, in the form of `snapshot()`. */
  const recorded = (files) =>
    Object.fromEntries(
      Object.entries(files)
        .filter(([file]) => file.startsWith('project/') && !file.includes('/.state/'))
        .map(([file, number]) => [file.slice('project/'.length), Buffer.from(texts[number]).toString('latin1')]),
    );

  function expectReadings(project, state) {
    for (const [command, value] of Object.entries(states[state].readings))
      expect(reading(project, command), command).toMatchObject(value);
  }

  const sourcesOf = (modules) => Object.fromEntries(modules.map(({ code, source }) => [code, source]));

  test('a project reads the same before and after an update, which keeps its choices, answers, overrides and edits', () => {
    const project = open('installed');
    const before = project.snapshot();
    const expectWhole = () => {
      expectReadings(project, 'installed');
      const status = project.ok('status --json').json;
      expect(status).toMatchObject({ tools: ['claude-code', 'cline'], exclude: ['notes-spare'] });
      expect(status.edited.filter((file) => !isManifest(file))).toEqual(['.claude/skills/notes-agent/SKILL.md']);
      expect(sourcesOf(status.modules)).toEqual({ core: 'bundled', notes: './modules/notes', kit: `${KIT}#v1.0.0` });
      return status;
    };
    // The recording lacks the runtime's large files, and nothing else.
    expect(expectWhole().missing.filter((file) => !file.startsWith('_bmad/scripts/'))).toEqual([]);
    expect(project.snapshot()).toEqual(before);

    const report = project.ok('update --json').json;
    expect(report.files.filter((file) => file.backup && !isManifest(file.path))).toEqual([]);
    expect(expectWhole().missing).toEqual([]);
    expect(report.modules.find(({ code }) => code === 'kit').resolved).toBe(
      project.at('../kit').git('rev-parse v1.0.0'),
    );
    const ownFiles = Object.keys(before).filter((file) => /^_bmad\/custom\/[^.]|skills\/(notes|kit)-/.test(file));
    expect(project.snapshot()).toMatchObject(Object.fromEntries(ownFiles.map((file) => [file, before[file]])));
    expect(project.read('_bmad/module-help.csv')).toContain('loose-one');
    expect(project.ok('config --module kit').json.user_name).toBe('Sam');

    const fresh = project.at('../fresh');
    fresh.ok('install --tools cline --yes');
    expect(project.snapshot('_bmad/scripts')).toEqual(fresh.snapshot('_bmad/scripts'));
    expect(project.ok('update --json').json.status).toBe('unchanged');
    project.ok('rollback');
    expect(outsideBackups(project.snapshot())).toEqual(before);
  });

  test.runIf(states.customized)(
    'a customized skill keeps its rules, and an edit is merged from the stored base',
    () => {
      const project = open('customized');
      project.git('init -q');
      const saw = project.snapshot('.claude/skills/kit-saw');
      expect(saw).toMatchObject({ 'SKILL.local.md': 'Hum.\n', 'guard.md': 'Wear goggles.\n' });
      reviseNotes(project);
      project.ok('update');
      expect(project.snapshot('.claude/skills/kit-saw')).toEqual(saw);
      expect(project.read('.claude/skills/notes-plan/SKILL.md')).toMatch(/# Mine\..*another way/s);
    },
  );

  test("a teammate's clone, which has the lock and no receipt, installs the same skills", () => {
    const project = open('installed');
    const skills = Object.entries(project.snapshot('.cline/skills')).filter(([file]) => /^(notes|kit)-/.test(file));
    for (const local of ['_bmad/.state', '.claude', '.cline']) project.remove(local);
    project.ok('install --yes');
    expect(project.snapshot('.cline/skills')).toMatchObject(Object.fromEntries(skills));
    expect(project.exists('.cline/skills/notes-spare')).toBe(false);
  });

  test('a project gets its project file, from which an empty folder gets the same modules', () => {
    const project = open('installed');
    project.ok('install --yes');
    expect(parse(project.read('_bmad/bmad.toml'))).toEqual({
      tools: ['claude-code', 'cline'],
      sources: {
        core: 'bundled:core',
        kit: `${KIT}#v1.0.0`,
        notes: { from: './modules/notes', exclude: ['notes-spare'] },
      },
    });
    const empty = project.at('../empty');
    fs.cpSync(project.path('modules'), empty.path('modules'), { recursive: true });
    empty.write({ '_bmad/bmad.toml': project.read('_bmad/bmad.toml') }).ok('install --yes');
    expect(empty.files('.cline/skills')).toEqual(project.files('.cline/skills'));
  });

  test('an edit to a YAML view is still told from what the release wrote there', () => {
    const project = open('installed');
    const view = '_bmad/notes/config.yaml';
    project.write({ [view]: project.read(view).replace('tone: dry', 'tone: bold') });
    project.ok('update');
    expect(project.ok('config --module notes').json).toMatchObject({ tone: 'bold', signature: 'S.', user_name: 'Sam' });
  });

  test('the journal of a killed update is taken back', () => {
    const project = open('killed');
    expect(project.snapshot()).not.toEqual(recorded(states.killed.before));
    expect(project.ok('status').stderr).toContain('taken back');
    expect(project.snapshot()).toEqual(recorded(states.killed.before));
  });

  test('its last update can be rolled back', () => {
    const project = open('updated');
    project.ok('rollback');
    expect(outsideBackups(project.snapshot())).toEqual(outsideBackups(recorded(states.updated.before)));
  });

  test('a global install keeps its skills and its edit', () => {
    const project = open('global');
    const skill = project.home.read('.claude/skills/kit-saw/SKILL.md');
    expect(project.ok('update --global --json').json.kept).toEqual(['.claude/skills/kit-saw/SKILL.md']);
    expect(project.home.read('.claude/skills/kit-saw/SKILL.md')).toBe(skill);
    project.ok('uninstall --global --yes');
    expect(project.home.exists('.claude/skills/bmad-help')).toBe(false);
  });

  test('a draft, a failed generation and a sprint go on from where they were', () => {
    const project = open('documents');
    expectReadings(project, 'documents');
    expect(finishBrief(project)).toBe(states.documents.brief);

    const [firstSlot] = JSON.parse(project.read('out/metadata.json')).slots;
    project.ok(GENERATE);
    expect(project.read('out/post.md')).toBe('# Text of slot-1\n\nText of slot-2\n');
    expect(project.read('calls')).toBe('slot-1\nslot-2\n');
    expect(JSON.parse(project.read('out/metadata.json')).slots[0]).toMatchObject(firstSlot);

    project.ok('sprint plan');
    expect(reading(project, 'sprint status --json')).toMatchObject(states.documents.readings['sprint status --json']);
    expect(project.ok('sprint set 1.1 in-progress --force --json').json.from).toBe('blocked');
    expect(project.read('work/sprint-status.yaml')).toContain('# Our own comment\nowner: Sam\n');
  });

  test('its uninstall can be rolled back', () => {
    const project = open('uninstalled');
    project.ok('rollback');
    expect(project.snapshot()).toMatchObject(recorded(states.uninstalled.before));
  });
});
