import { describe, expect, test } from 'vitest';
import { filesHolding, moduleFiles } from '../support/modules.js';
import { sandbox } from '../support/sandbox.js';

const SKILL = '.claude/skills/notes-a/SKILL.md';
const TONE = 'tone: { prompt: "?", default: warm }';

/** Robin has installed a module from git and pushed. Kim has a clone. */
function team({ ignored, cloneFlags = '' }) {
  const robin = sandbox({ '.gitignore': ignored ? '.claude/\n' : '' });
  const source = robin
    .at('../source')
    .write(moduleFiles('notes', { at: '', yaml: `${TONE}\nold_key: { default: x, scope: user }` }));
  source.commit();
  robin.ok(['install', '--custom-source', source.url, '--tools', 'claude-code', '--user-name', 'Robin']);
  robin.commit();
  robin.git(`clone -q ${cloneFlags}. ../kim`);
  const kim = robin.at('../kim');
  const upgrade = () => {
    source.remove('notes-b');
    source
      .write(moduleFiles('notes', { at: '', skills: ['notes-a', 'notes-c'], yaml: TONE }))
      .append('notes-a/SKILL.md', 'Version 2.\n');
    source.commit();
    robin.ok('update --set notes.tone=dry');
    robin.commit();
  };
  return { robin, kim, source, upgrade };
}

describe.each([
  ['committed', false],
  ['ignored', true],
])('with skill folders %s', (_, ignored) => {
  test("no tracked file holds a name, and a teammate's update changes none", () => {
    const { robin, kim } = team({ ignored });
    expect(robin.run('git', ['grep', '-l', 'Robin']).stdout).toBe('');
    kim.ok('update --user-name Kim');
    expect(kim.git('status --porcelain')).toBe('');
    expect(kim.snapshot('.claude')).toEqual(robin.snapshot('.claude'));
  });

  test('after one upgrades and the other pulls, there is no zombie, no false edit and no reverted answer', () => {
    const { robin, kim, upgrade } = team({ ignored });
    kim.ok('install --user-name Kim');
    upgrade();
    kim.git('pull -q');
    expect(kim.ok('status --json').json).toMatchObject({ edited: [], clean: !ignored });

    expect(kim.ok('update --json').json).toMatchObject({ kept: [], notes: [], warnings: [] });
    expect(kim.snapshot('.claude')).toEqual(robin.snapshot('.claude'));
    expect([...filesHolding(kim, 'notes-b'), ...filesHolding(kim, 'old_key')]).toEqual([]);
    expect(kim.read('_bmad/notes/config.yaml')).toMatch(/user_name: Kim[\s\S]*tone: dry/);
    expect(kim.exists('_bmad/backups')).toBe(false);
    expect(kim.git('status --porcelain')).toBe('');
  });

  test('an edit made after the pull is kept only if it started from the new version', () => {
    const { kim, upgrade } = team({ ignored });
    kim.ok('install');
    upgrade();
    kim.git('pull -q');
    kim.append(SKILL, 'Edited.\n');
    expect(kim.ok('update --json').json.kept).toEqual(ignored ? [] : [SKILL]);
    expect(kim.read(SKILL)).toContain('Version 2.');
    expect(filesHolding(kim, 'Edited.')).toHaveLength(1);
  });

  test('in a clone with core.autocrlf, nothing counts as edited and git stays clean', () => {
    const { kim } = team({ ignored, cloneFlags: '-c core.autocrlf=true ' });
    expect(kim.read('_bmad/bmad.lock')).toContain('\r\n');
    const { kept, files } = kim.ok('update --json').json;
    expect(kept).toEqual([]);
    expect(files.filter(({ action }) => action !== 'add')).toEqual([]);
    expect(kim.git('status --porcelain')).toBe('');
    expect(kim.runtime('config').code).toBe(0);
  });

  test('a plain install follows the lock, and update moves it', () => {
    const { kim, source } = team({ ignored });
    source.append('notes-a/SKILL.md', 'Later.\n');
    source.commit();
    kim.ok('install');
    expect(kim.read(SKILL)).not.toContain('Later.');
    kim.ok('update');
    expect(kim.read(SKILL)).toContain('Later.');
  });

  test('while the source is out of reach, no tracked file changes, and the next update catches up', () => {
    const { robin, kim, source, upgrade } = team({ ignored });
    kim.ok('install');
    upgrade();
    kim.git('pull -q');
    source.git('clone -q --bare . ../spare');
    source.remove('.git');
    expect(kim.bmad('update')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('the module notes stays as it is'),
    });
    expect(kim.git('status --porcelain')).toBe('');

    source.git('clone -q --bare ../spare .git');
    expect(kim.ok('update --json').json.kept).toEqual([]);
    expect(kim.snapshot('.claude')).toEqual(robin.snapshot('.claude'));
  });
});
