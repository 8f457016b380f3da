// Where other installers put a skill, and what they change in it. The files of `gh skill` are as version 2.102 writes them.
import fs from 'node:fs';
import { expect, test } from 'vitest';
import { peerBin } from '../../tools/peers.mjs';
import { backupOf } from '../support/modules.js';
import { sandbox, skillText, succeeded } from '../support/sandbox.js';
import { serve } from '../support/version-seven.js';

const STEPS = 'One.\n\nTwo.\n\nThree.';
const URL = 'https://github.com/acme/skills';

function skillsAdd(project, source, flags) {
  const args = [peerBin('skills', 'skills'), 'add', source, '--yes', ...flags.split(' ')];
  succeeded(project.run(process.execPath, args, { env: { DISABLE_TELEMETRY: '1', DO_NOT_TRACK: '1' } }), 'skills add');
}

const edit = (folder, file, from, to) => folder.write({ [file]: folder.read(file).replace(from, to) });
const byGh = (name, marks, more = '', body = STEPS) =>
  `---\ndescription: Does ${name}. Use when asked for ${name}.\nmetadata:\n${marks}name: ${name}\n${more}---\n${body}\n`;

test('gh skill: a folder that is not the name, a namespace, links as text, and values that it spells anew', () => {
  const project = sandbox();
  const dated = skillText('dated', STEPS).replace(
    '\n---',
    '\nupdated: 2024-01-05\nat: 2024-03-01 10:00:00\nmode: 010\n---',
  );
  const source = serve(project, URL, {
    'skills/react/SKILL.md': skillText('acme-react', STEPS),
    'skills/team/deep/SKILL.md': skillText('deep', STEPS),
    'skills/dated/SKILL.md': dated,
    'shared/a.md': 'Shared.\n',
  });
  fs.symlinkSync('../../shared', source.path('skills/dated/refs'));
  fs.symlinkSync('../../shared/a.md', source.path('skills/dated/a.md'));
  source.commit();
  const marks = (folder) =>
    `    github-path: skills/${folder}\n    github-ref: refs/heads/main\n    github-repo: ${URL}\n    github-tree-sha: ${source.git(`rev-parse HEAD:skills/${folder}`)}\n`;
  project.at('.agents/skills').write({
    'react/SKILL.md': byGh('acme-react', marks('react')).replace('One.', 'Mine.'),
    'react/notes.md': 'Notes.\n',
    'team/deep/SKILL.md': byGh('deep', marks('team/deep')),
    'dated/SKILL.md': byGh(
      'dated',
      marks('dated'),
      'updated: 2024-01-05T00:00:00Z\nat: 2024-03-01T10:00:00Z\nmode: 8\n',
    ),
    'dated/refs': '../../shared',
    'dated/a.md': '../../shared/a.md',
  });
  const { notes, warnings } = project.ok('update --json').json;
  expect(warnings.map(({ code }) => code)).not.toContain('not-taken-over');
  expect(notes.map(({ code }) => code).sort()).toEqual(['hand-edits', 'skill-moved', 'skill-moved']);
  expect(project.snapshot('.agents/skills')).toEqual({
    'acme-react/SKILL.md': skillText('acme-react', STEPS.replace('One.', 'Mine.')),
    'acme-react/notes.md': 'Notes.\n',
    'deep/SKILL.md': skillText('deep', STEPS),
    'dated/SKILL.md': dated,
    'dated/refs/a.md': 'Shared.\n',
    'dated/a.md': 'Shared.\n',
  });
  edit(source, 'skills/react/SKILL.md', 'Three.', 'Theirs.').commit();
  project.ok('update');
  expect(project.read('.agents/skills/acme-react/SKILL.md')).toMatch(/Mine\..*Theirs\./s);
  expect(project.exists('.agents/skills/acme-react/notes.md')).toBe(true);
});

test('gh skill --from-local', () => {
  const project = sandbox({
    'vendor/skills/a/SKILL.md': skillText('a', STEPS),
    'vendor/skills/b/SKILL.md': skillText('b'),
  });
  project.write({ '.claude/skills/a/SKILL.md': byGh('a', `    local-path: ${project.path('vendor/skills/a')}\n`) });
  expect(project.ok('update --json').json).toMatchObject({ notes: [], modules: [{ source: './vendor/skills' }] });
  expect(project.snapshot('.claude/skills')).toEqual({ 'a/SKILL.md': skillText('a', STEPS) });
});

test.each([true, false])('npx skills, with the files in skills/ (linked from a tool: %s)', (isLinked) => {
  const project = sandbox();
  const source = project.at('../source').write({ 'skills/a/SKILL.md': skillText('a', STEPS) });
  source.commit();
  skillsAdd(project, source.url, '--agent openclaw --copy');
  edit(project, 'skills/a/SKILL.md', 'One.', 'Mine.');
  if (isLinked) fs.symlinkSync('../../skills/a', project.at('.claude/skills').path('a'));
  const copy = `${isLinked ? '.claude' : '.agents'}/skills/a/SKILL.md`;
  expect(project.ok('update').stdout).toMatch(/skills.a: .*gets no updates/);
  edit(source, 'skills/a/SKILL.md', 'Three.', 'Theirs.').commit();
  project.ok('update');
  expect(project.read(copy)).toMatch(/Mine\..*Theirs\./s);
  expect(project.read('skills/a/SKILL.md')).toMatch(/Mine\..*Three\./s);
});

test('a version that its source no longer has is saved before it is replaced', () => {
  const project = sandbox();
  const source = project
    .at('../source')
    .write({ 'a/SKILL.md': skillText('a', 'Old.'), 'a/gone.md': 'Gone.', 'a/same.md': '' });
  source.commit();
  skillsAdd(project, source.url, '--agent codex');
  source.write({ 'a/SKILL.md': skillText('a', 'New.') }).remove('a/gone.md');
  source.git('commit -qa --amend -m rewritten');
  const report = project.ok('update --json').json;
  expect(backupOf(project, report, '.agents/skills/a/SKILL.md')).toContain('Old.');
  expect(backupOf(project, report, '.agents/skills/a/gone.md')).toBe('Gone.');
  expect(report.notes).toMatchObject([{ code: 'version-gone', message: expect.stringContaining('SKILL.md, gone.md') }]);
});

test('where git ignores _bmad/, the team keeps skills-lock.json, and is told', () => {
  const project = sandbox({ '.gitignore': '_bmad/\n', 'vendor/a/SKILL.md': skillText('a') });
  skillsAdd(project, './vendor', '--agent codex');
  project.commit();
  expect(project.ok('update --json').json.warnings).toMatchObject([{ code: 'two-locks' }]);
  expect(project.git('status --porcelain')).toBe('');
  expect(project.bmad('doctor --json').json.findings).toMatchObject([{ code: 'two-locks' }]);
});

test.each([{}, { XDG_STATE_HOME: '../state' }])('update --global takes over npx skills -g, with %j', (env) => {
  const project = sandbox();
  if (env.XDG_STATE_HOME) project.env.XDG_STATE_HOME = project.path(env.XDG_STATE_HOME);
  const { home } = project;
  const source = home.at('mine').write({ 'a/SKILL.md': skillText('a', STEPS) });
  skillsAdd(project, source.root, '--global --agent claude-code codex');
  const lock = env.XDG_STATE_HOME ? '../state/skills/.skill-lock.json' : '.agents/.skill-lock.json';
  // `gh skill` lists here what it puts into any project.
  edit(home, lock, '"skills": {', '$& "elsewhere": { "source": "acme/skills", "sourceType": "github" },');
  edit(home, '.agents/skills/a/SKILL.md', 'One.', 'Mine.');
  expect(project.ok('status --global').stdout).toContain('`bmad update --dry-run --global`');
  expect(project.ok('update --global --json').json).toMatchObject({
    takenOver: 'npx skills',
    tools: ['claude-code', 'universal'],
    warnings: [],
  });
  expect(Object.keys(JSON.parse(home.read(lock)).skills)).toEqual(['elsewhere']);
  edit(source, 'a/SKILL.md', 'Three.', 'Theirs.');
  project.ok('update --global');
  expect(home.read('.claude/skills/a/SKILL.md')).toMatch(/Mine\..*Theirs\./s);
});

test('a plugin that Claude Code has enabled already is named when it is added', () => {
  const project = sandbox({
    '.claude/settings.json': '{ "enabledPlugins": { "kit@acme": true, "off@acme": true } }',
    '.claude/settings.local.json': '{ "enabledPlugins": { "off@acme": false } }',
    ...Object.fromEntries(
      ['kit', 'off'].flatMap((name) => [
        [`${name}/.claude-plugin/plugin.json`, JSON.stringify({ name })],
        [`${name}/skills/${name}-a/SKILL.md`, skillText(`${name}-a`)],
      ]),
    ),
  });
  const expected = [{ code: 'plugin-enabled', message: expect.stringContaining('kit@acme') }];
  expect(project.ok('add ./kit ./off --no-core --tools claude-code --json').json.warnings).toMatchObject(expected);
  expect(project.ok('doctor --json').json.notes).toMatchObject(expected);
  expect(project.ok('update --json').json.warnings).toEqual([]);
});
