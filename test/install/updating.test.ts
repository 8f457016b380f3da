import { chmodSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { moduleFiles } from '../support/modules.js';
import { BIN, CHECKOUT, sandbox, skillText, succeeded } from '../support/sandbox.js';
import { teamProject } from '../support/team.js';

const withTools = (name, tools) => skillText(name).replace('\n---\n', `\nallowed-tools: ${tools}\n---\n`);

test('update NAME moves that module alone, and doctor and outdated name what is left', () => {
  const { project, kit, release, releases } = teamProject();
  const old = '.claude/skills/old-a/SKILL.md';
  release(2);
  project.append('sources/old/old-a/SKILL.md', 'More.\n');
  expect(project.bmad('update kti')).toMatchObject({ code: 2, stderr: expect.stringContaining('kit') });

  expect(project.ok('update shelf --json').json).toMatchObject({ status: 'unchanged', errors: [] });
  const before = project.snapshot();
  const states = project.ok('outdated --json').json.sources;
  expect(states.filter(({ status }) => status !== 'current')).toMatchObject([
    { source: kit.url, status: 'outdated', current: releases[0], wanted: releases[1], latest: releases[1] },
    { source: './sources/old', status: 'outdated', current: null },
  ]);
  expect(project.snapshot()).toEqual(before);

  const { modules } = project.ok('update kit-b --json').json;
  expect(modules.filter(({ change }) => change !== 'unchanged')).toMatchObject([
    { code: 'kit', resolved: releases[1] },
  ]);
  expect(project.read(old)).not.toContain('More.');
  expect(project.bmad('doctor --json --ignore program-missing').json.findings).toMatchObject([
    { code: 'source-changed', message: expect.stringMatching(/sources\/old .*old-a\/SKILL\.md has changed/) },
  ]);

  release(3);
  project.ok('update old');
  expect(project.read(old)).toContain('More.');
  expect(project.read('.claude/skills/kit-a/SKILL.md')).toContain('Release 2');
  project.ok('doctor --ignore program-missing');
});

test('outdated looks past a pin, and says which source it cannot ask', () => {
  const project = sandbox();
  const source = project.at('../kit').write(moduleFiles('kit', { at: '' }));
  for (const tag of ['v1.0.0', 'v2.0.0']) {
    source.commit();
    source.git(`tag ${tag}`);
  }
  project.ok(`add ${source.url}#v1.0.0 --tools claude-code`);
  expect(project.ok('outdated').stdout).toMatch(/v1\.0\.0 +v1\.0\.0 +v2\.0\.0 +held back\n[\s\S]*--pin kit=v2\.0\.0/);
  source.remove('.git');
  const { code, json } = project.bmad('outdated --json');
  expect([code, json.sources.at(-1)]).toMatchObject([1, { status: 'unknown', current: 'v1.0.0', latest: null }]);
});

/** A project whose skill folder is git-ignored, and whose source has since changed in each way that a reviewer cares for. */
function behindItsSource() {
  const project = sandbox({ '.gitignore': '.claude/\n', '_bmad/custom/kit-a.toml': '[workflow]\ndepth = 5\n' });
  const source = project.at('../kit').write({
    ...moduleFiles('kit', { at: '', skills: ['kit-a', 'kit-b'] }),
    'kit-a/SKILL.md': withTools('kit-a', 'Read, Bash(git status:*)'),
    'kit-a/customize.toml': '[workflow]\ndepth = 1\n',
    'kit-a/scripts/same.py': 'pass\n',
    'kit-a/scripts/check.py': 'pass\n',
  });
  source.commit();
  project.ok(`add ${source.url} --tools claude-code`);
  project.commit();
  source.remove('kit-b');
  source.write({
    ...moduleFiles('kit', { at: '', skills: ['kit-a', 'kit-c'] }),
    'kit-a/SKILL.md': withTools('kit-a', 'Read Bash(git status:*) Bash(curl -s:*)'),
    'kit-a/customize.toml': '[workflow]\ndepth = 2\n',
    'kit-a/scripts/check.py': 'print()\n',
    'kit-c/run': '#!/bin/sh\n',
    'kit-c/notes.md': 'No script.\n',
  });
  source.commit();
  return project;
}

test('a dry run says what a reviewer must know', () => {
  const project = behindItsSource();
  expect(project.ok('update --dry-run --json').json.review).toMatchObject({
    skills: { added: ['kit-c'], changed: ['kit-a'], removed: ['kit-b'] },
    scripts: [
      { path: '.claude/skills/kit-a/scripts/check.py', change: 'changed' },
      { path: '.claude/skills/kit-c/run', change: 'added' },
    ],
    allowedTools: [{ skill: 'kit-a', added: ['Bash(curl -s:*)'] }],
    overrides: [{ skill: 'kit-a', file: '_bmad/custom/kit-a.toml', change: 'changed' }],
  });
  const { stdout } = project.ok('update --dry-run --summary ../out/summary.md');
  expect(stdout).toContain('New allowed-tools:\n  kit-a: Bash(curl -s:*)');
  expect(project.read('../out/summary.md')).toContain('_bmad/custom/kit-a.toml:2: the default of workflow.depth');
  expect(project.git('status --porcelain')).toBe('');
});

/** Runs the steps of the manual's workflow in a fresh clone. Returns the runner's folder. */
function runWorkflow(project) {
  project.git('clone -q . ../clone');
  project.append('../clone/.git/info/exclude', 'node_modules\n');
  const temp = project.at('../temp');
  const programs = {
    gh: 'echo "$@" >> "$RUNNER_TEMP/gh.log"',
    '../clone/node_modules/.bin/bmad': `exec "${process.execPath}" "${BIN}" "$@"`,
  };
  for (const [name, body] of Object.entries(programs))
    chmodSync(temp.write({ [name]: `#!/bin/sh\n${body}\n` }).path(name), 0o755);
  const env = { RUNNER_TEMP: temp.root, PATH: `${temp.root}:${process.env.PATH}`, npm_config_offline: 'true' };
  const workflow = /```yaml\n([\s\S]*?)```/.exec(readFileSync(path.join(CHECKOUT, 'docs/adding.md'), 'utf8'))[1];
  for (const { run } of parse(workflow).jobs.update.steps.filter((step) => step.run && step.run !== 'npm ci'))
    succeeded(project.at('../clone').run('bash', ['-e', '-c', run], { env }), run);
  return temp;
}

test.skipIf(process.platform === 'win32')(
  'the workflow opens its pull request when all is held, with that at the top',
  () => {
    const project = sandbox({
      '_bmad/custom/check.toml': '[[skill.replace]]\nid = "t"\nfind = "npm test"\nwith = "make"\n',
    });
    const source = project.at('../kit').write({ 'check/SKILL.md': skillText('check', 'Run npm test.') });
    source.commit();
    project.ok(`add ${source.url} --no-core --tools claude-code`);
    project.commit();
    source.write({ 'check/SKILL.md': skillText('check', 'Run npm run test.') }).commit();
    const temp = runWorkflow(project);
    expect(temp.read('gh.log')).toContain('pr create');
    expect(temp.read('summary.md')).toMatch(
      /^# Skill updates\n\n## Not updated\n.*```sh\n {2}bmad customize check --set skill.replace.t.find='npm run test' --update\n/s,
    );
  },
);

test.skipIf(process.platform === 'win32')("the manual's workflow opens a pull request from a fresh clone", () => {
  const project = behindItsSource();
  const temp = runWorkflow(project);
  expect(temp.read('gh.log')).toContain('pr create --head update-skills');
  expect(project.git('diff --name-only main update-skills')).toContain('_bmad/bmad.lock');
  const summary = temp.read('summary.md');
  expect(summary).toContain(
    '## Skills added\n\n- `kit-c` (+8 -0 in 3 files)\n\n## Skills removed\n\n- `kit-b` (+0 -6 in 1 file)\n',
  );
  expect(summary).toContain('## New allowed-tools\n\n- `kit-a`: `Bash(curl -s:*)`\n');
});
