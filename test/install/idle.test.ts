import fs from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { sandbox, skillText } from '../support/sandbox.js';

const NOTES = '../cache/bmad/idle';

/** Rewrites a file with the same size and time of modification, as `rsync -t` or a quick editor might. */
function disguisedEdit(project, file) {
  const { atime, mtime } = fs.statSync(project.path(file));
  fs.writeFileSync(project.path(file), project.read(file).replace('work', 'walk'));
  fs.utimesSync(project.path(file), atime, mtime);
}

const CHANGES = {
  'an edit of the source': (project) => disguisedEdit(project, 'skills/one/SKILL.md'),
  'an edit of a copy': (project) => disguisedEdit(project, '.claude/skills/one/SKILL.md'),
  'a new skill': (project) => project.write({ 'skills/two/SKILL.md': skillText('two') }),
  'a deleted copy': (project) => project.remove('.claude/skills/one'),
  'a new override': (project) => project.write({ '_bmad/custom/one.toml': '[skill]\nappend = ["x"]\n' }),
  'a new home override': (project) =>
    project.write({ '../config/bmad/custom/one.user.toml': '[skill]\nappend = ["x"]\n' }),
  'a copy that git now tracks': (project) => project.git('add -f .claude'),
};

test('an update with nothing to do is repeated from its note, until anything that it read changes', async () => {
  const projects = Object.keys(CHANGES).map(() => {
    const project = sandbox({ 'skills/one/SKILL.md': skillText('one'), '.gitignore': '.claude/\n' });
    Object.assign(project.env, {
      XDG_CACHE_HOME: project.path('../cache'),
      XDG_CONFIG_HOME: project.path('../config'),
    });
    project.write({ '_bmad/custom/one.user.toml': '[skill]\nprepend = ["Mine."]\n' }).git('init -q');
    project.ok('add ./skills --no-core --tools claude-code');
    return project;
  });
  // No file that changed in the last two seconds is trusted.
  await setTimeout(2100);

  for (const [index, [what, change]] of Object.entries(CHANGES).entries()) {
    const project = projects[index];
    const idle = project.ok('update').stdout;
    const note = `${NOTES}/${project.files(NOTES)[0]}`;
    project.write({ [note]: project.read(note).replace('Up to date', 'From the note') });
    expect(project.ok('update').stdout).toBe(idle.replace('Up to date', 'From the note'));
    change(project);
    const { stdout } = project.ok('update');
    expect(stdout, what).not.toContain('From the note');
    expect(stdout, what).not.toBe(idle);
  }
});

test('a run that meets a file too new to trust, or asks a remote, leaves no note', async () => {
  const project = sandbox({ 'skills/one/SKILL.md': skillText('one') });
  project.env.XDG_CACHE_HOME = project.path('../cache');
  const remote = project.at('../remote').write({ 'two/SKILL.md': skillText('two') });
  remote.commit();
  project.ok(['add', remote.url, '--no-core', '--tools', 'claude-code']);
  await setTimeout(2100);
  project.ok('update');
  expect(project.files(NOTES)).toEqual([]);

  const soon = new Date(Date.now() + 3600_000);
  fs.utimesSync(project.path('.claude/skills/two/SKILL.md'), soon, soon);
  project.ok('install --yes');
  expect(project.files(NOTES)).toEqual([]);
  fs.utimesSync(project.path('.claude/skills/two/SKILL.md'), 1000, 1000);
  await setTimeout(2100);
  project.ok('install --yes');
  expect(project.files(NOTES)).toHaveLength(1);
});
