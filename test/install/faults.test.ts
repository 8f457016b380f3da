import fs from 'node:fs';
import path from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { filesHolding, moduleFiles, projectWithNotes } from '../support/modules.js';
import { CHECKOUT, sandbox, skillText } from '../support/sandbox.js';

const fault = (spec) => ({
  env: {
    FAULT: spec,
    NODE_OPTIONS: `--require ${JSON.stringify(path.join(CHECKOUT, 'test/support/inject-fault.cjs'))}`,
  },
});
const OWN_BYTES = ['my edit', 'my file', 'my-key'];

/** A project whose next update adds, replaces, deletes, backs up and merges. */
function beforeUpdate() {
  const project = projectWithNotes({ yaml: 'tone: { default: warm }' });
  project.append('.claude/skills/notes-a/SKILL.md', 'my edit\n');
  project.write({ '.claude/skills/notes-a/mine.md': 'my file' }).append('_bmad/notes/config.yaml', 'my-key: 1\n');
  project.remove('modules/notes/notes-b');
  project
    .write(moduleFiles('notes', { skills: ['notes-a', 'notes-c'] }))
    .append('modules/notes/notes-a/SKILL.md', 'New.\n');
  return project;
}

function copyOf(project, name) {
  const copy = project.at(`../${name}/project`);
  fs.cpSync(project.root, copy.root, { recursive: true });
  return copy;
}

/** A snapshot without the time in the name of a backup folder. */
const stateOf = (project) =>
  Object.fromEntries(
    Object.entries(project.snapshot()).map(([file, bytes]) => [file.replace(/backups\/2[^/]+/, 'backups'), bytes]),
  );

/** Runs `command` once for each of its writes, in a copy of the project, with the fault at that write. */
async function atEveryWrite(project, command, kind, check, { every = 1 } = {}) {
  const whole = copyOf(project, 'whole');
  const writes = Number(/writes: (\d+)/.exec(whole.ok(command, fault('count 0')).stderr)[1]);
  expect(writes).toBeGreaterThan(20);
  const states = { old: stateOf(project), new: stateOf(whole) };
  const seen = new Set();
  for (let n = 1; n <= writes; n += every) {
    const copy = copyOf(project, `at-${n}`);
    const result = await copy.start(command, fault(`${kind} ${n}`)).done;
    const expectWhole = () => {
      const state = stateOf(copy);
      const which = state['_bmad/bmad.lock'] === states.old['_bmad/bmad.lock'] ? 'old' : 'new';
      expect(state, `${kind} at write ${n}`).toEqual(states[which]);
      seen.add(which);
      return which;
    };
    check({ copy, result, expectWhole, states });
    fs.rmSync(copy.path('..'), { recursive: true });
  }
  expect(seen).toContain('old');
  if (every === 1) expect(seen).toContain('new');
}

function expectNoHalfFile(copy, states) {
  for (const [file, bytes] of Object.entries(stateOf(copy)))
    expect([states.old[file], states.new[file]], file).toContain(bytes);
}

describe('a fault at every write of an update', () => {
  test('a crash: no file is half written, and the next command makes the project wholly old or wholly new', async () => {
    await atEveryWrite(beforeUpdate(), 'update', 'SIGKILL', ({ copy, result, expectWhole, states }) => {
      expect(result.code).not.toBe(0);
      expectNoHalfFile(copy, states);
      for (const text of OWN_BYTES) expect(filesHolding(copy, text)).not.toEqual([]);
      copy.ok('status');
      expectWhole();
    });
  });

  test("a crash in a run that changes servers in the user's settings leaves those wholly old or wholly new", async () => {
    const servers = (...names) => JSON.stringify(Object.fromEntries(names.map((name) => [name, { command: name }])));
    const project = sandbox({
      'kit/.claude-plugin/plugin.json': '{}',
      'kit/.mcp.json': servers('a', 'b'),
      'opencode.json': '{ /* my-key */ }',
    });
    project.ok('add ./kit --allow-run --no-core --tools codex,opencode');
    project.write({ 'kit/.mcp.json': servers('b', 'c') }).append('.codex/config.toml', '\n[mine] # my edit\n');
    const check = ({ copy, expectWhole, states }) => {
      expectNoHalfFile(copy, states);
      copy.ok('status');
      expectWhole();
      expect(copy.read('opencode.json') + copy.read('.codex/config.toml')).toMatch(/my-key.*my edit/s);
    };
    await atEveryWrite(project, 'update', 'SIGKILL', check, { every: 3 });
  });

  test.each(['ENOSPC', 'EACCES'])('%s: the run itself ends wholly old with an error, or wholly new', async (kind) => {
    await atEveryWrite(beforeUpdate(), 'update', kind, ({ result, expectWhole }) => {
      expect(result.code).toBe(expectWhole() === 'new' ? 0 : 1);
      if (result.code) expect(result.stderr).toMatch(new RegExp(`^error: .*\\(${kind}\\)\n {2}\\w`, 'm'));
    });
  });

  test('a disk that takes no write at all any more: the next run finishes the job', async () => {
    const check = ({ copy, expectWhole, states }) => {
      copy.ok('status');
      expectWhole();
      copy.ok('update');
      expect(stateOf(copy)).toEqual(states.new);
    };
    await atEveryWrite(beforeUpdate(), 'update', 'EROFS', check, { every: 5 });
  });

  test.skipIf(process.platform === 'win32')('Ctrl-C leaves the old state, until the run has committed', async () => {
    const check = ({ result, expectWhole }) => expect(result.code).toBe(expectWhole() === 'new' ? 0 : 130);
    await atEveryWrite(beforeUpdate(), 'update', 'SIGINT', check, { every: 5 });
  });

  test.each(['EPERM', 'EBUSY'])(
    'a rename that fails once with %s, as under a virus scanner, is tried again',
    (kind) => {
      const project = beforeUpdate();
      const whole = copyOf(project, 'whole');
      whole.ok('update');
      project.ok('update', fault(`${kind} renames`));
      expect(stateOf(project)).toEqual(stateOf(whole));
    },
  );

  test('folders on another file system than _bmad are served too', () => {
    const project = beforeUpdate();
    const whole = copyOf(project, 'whole');
    whole.ok('update');
    project.ok('update', fault('EXDEV renames'));
    expect(stateOf(project)).toEqual(stateOf(whole));
  });
});

describe('a crash at other times', () => {
  const recovers = ({ copy, expectWhole }) => {
    copy.ok('status');
    expectWhole();
  };

  test('in a first install', () =>
    atEveryWrite(sandbox(), 'install --modules core --tools cline --user-name Robin', 'SIGKILL', recovers, {
      every: 23,
    }));

  test('in an uninstall', () => atEveryWrite(beforeUpdate(), 'uninstall --yes', 'SIGKILL', recovers, { every: 23 }));

  /** A skill with a hand edit that merges with the source's change, an added file, and a personal override. */
  function customized() {
    const project = sandbox({ 'skills/one/SKILL.md': skillText('one', 'First.\nSecond.') });
    project.ok('add ./skills --no-core --tools claude-code');
    return project.write({
      '.claude/skills/one/SKILL.md': skillText('one', 'my edit\nSecond.'),
      '.claude/skills/one/mine.md': 'my file',
      'skills/one/SKILL.md': skillText('one', 'First.\nNew.'),
      '_bmad/custom/one.user.toml': '[skill]\nappend = ["my-key"]\n',
    });
  }

  test.each([
    ['update', 'SIGKILL'],
    ['customize one --from-edits', 'SIGKILL'],
    ['customize one --from-edits', 'ENOSPC'],
  ])('in `%s` of a customized skill: %s', (command, kind) => {
    const check = (run) => {
      for (const text of OWN_BYTES) expect(filesHolding(run.copy, text)).not.toEqual([]);
      recovers(run);
    };
    return atEveryWrite(customized(), command, kind, check, { every: 3 });
  });

  test('in a rollback', async () => {
    const project = beforeUpdate();
    project.ok('update');
    await atEveryWrite(project, 'rollback', 'SIGKILL', recovers, { every: 5 });
  });

  function crashedLate(project) {
    const writes = Number(/writes: (\d+)/.exec(copyOf(project, 'count').ok('update', fault('count 0')).stderr)[1]);
    for (let n = writes; ; n--) {
      const copy = copyOf(project, `late-${n}`);
      copy.bmad('update', fault(`SIGKILL ${n}`));
      if (copy.exists('_bmad/.state/runs/2/journal.json')) return copy;
    }
  }

  test('in the recovery from a crash', async () => {
    const project = beforeUpdate();
    const crashed = crashedLate(project);
    expect(stateOf(crashed)).not.toEqual(stateOf(project));
    for (let n = 1, cut = true; cut; n += 2) {
      const copy = copyOf(crashed, `again-${n}`);
      cut = copy.bmad('status', fault(`SIGKILL ${n}`)).code !== 0;
      copy.ok('status');
      expect(stateOf(copy)).toEqual(stateOf(project));
    }
  });

  test('an edit made between the crash and the recovery is kept, and so is the one before it', () => {
    const crashed = crashedLate(beforeUpdate());
    crashed.append('.claude/skills/notes-a/SKILL.md', 'later edit\n');
    expect(crashed.ok('update').stderr).toContain('was cut off earlier');
    for (const text of [...OWN_BYTES, 'later edit']) expect(filesHolding(crashed, text)).not.toEqual([]);
  });

  test('a journal that leads out of the project is refused', () => {
    const project = projectWithNotes();
    const journal = { format: 1, command: 'update', steps: [{ path: '../outside', before: 'x' }], created: [] };
    project.write({
      '_bmad/.state/runs/9/journal.json': JSON.stringify(journal),
      '_bmad/.state/runs/9/old-0': 'planted',
    });
    expect(project.bmad('status').stderr).toContain('leads out of the project');
    expect(project.exists('../outside')).toBe(false);
  });
});

describe('real processes', () => {
  test('kill -9 while files are being swapped, then run again', async () => {
    const skills = Array.from({ length: 300 }, (_, n) => `notes-${n}`);
    const project = projectWithNotes({ skills });
    project.append('.claude/skills/notes-7/SKILL.md', 'my edit\n');
    let cutOff = 0;
    for (let round = 0; round < 4 || (!cutOff && round < 40); round++) {
      project.write(
        Object.fromEntries(
          skills.map((name) => [`modules/notes/${name}/SKILL.md`, skillText(name, `Round ${round}.`)]),
        ),
      );
      const { child, done } = project.start('update');
      while (child.exitCode === null && !runIsOpen(project)) await setTimeout(0);
      child.kill('SIGKILL');
      await done;
      cutOff += Number(runIsOpen(project));
      project.ok('update');
      expect(filesHolding(project, `Round ${round}.`, '.claude')).toHaveLength(300);
      expect(filesHolding(project, 'my edit', '.claude')).toEqual(['skills/notes-7/SKILL.md']);
      expect(project.ok('status --json').json).toMatchObject({
        edited: ['.claude/skills/notes-7/SKILL.md'],
        missing: [],
        outdated: [],
      });
    }
    expect(cutOff).toBeGreaterThan(0);
  });

  test('installs at once all take effect, and the result is whole', async () => {
    const codes = ['aa', 'bb', 'cc', 'dd'];
    for (let round = 0; round < 3; round++) {
      const project = sandbox(Object.assign({}, ...codes.map((code) => moduleFiles(code))));
      const runs = codes.map(
        (code) => project.start(`install --custom-source modules/${code} --tools claude-code`).done,
      );
      for (const result of await Promise.all(runs)) expect(result).toMatchObject({ code: 0 });
      const status = project.ok('status --json').json;
      expect(status).toMatchObject({ clean: true, modules: ['core', ...codes].map((code) => ({ code })) });
      expect(project.ok('update --json').json.status).toBe('unchanged');
    }
  });
});

function runIsOpen(project) {
  return fs
    .readdirSync(project.path('_bmad/.state/runs'))
    .some((run) => project.exists(`_bmad/.state/runs/${run}/journal.json`));
}
