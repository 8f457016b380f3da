import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { peer } from '../../tools/peers.mjs';
import { AGENT, HOME, slashes, TEAM, USER } from '../customize/fixtures.js';
import { INSTALLED, installedProject, SOURCE } from '../customize/installed.js';
import { sandbox, skillText } from '../support/sandbox.js';

const codes = (project, args = '', options = {}) =>
  project.bmad(`doctor --json ${args}`.trim(), options).json.findings.map(({ code }) => code);

const replaceIn = (project, file, from, to) => project.write({ [file]: project.read(file).replace(from, to) });

function cloneOf(project) {
  project.commit();
  project.git('clone -q . ../clone');
  return project.at('../clone');
}

describe('a healthy project', () => {
  test('the bundled library passes, with an override, and so does a fresh clone; neither is written to', () => {
    const project = sandbox({ '_bmad/custom/bmad-agent-pm.toml': '[agent]\nprinciples = ["Cite it."]\n' });
    project.ok('install --user-name Ana');
    for (const folder of [project, cloneOf(project)]) {
      const before = [folder.files(), folder.snapshot()];
      expect(folder.bmad('doctor')).toMatchObject({ code: 0, stdout: 'No problems found.\n', stderr: '' });
      expect([folder.files(), folder.snapshot()]).toEqual(before);
    }
  });

  test('a clone with CRLF line endings passes', () => {
    const project = installedProject();
    project.commit();
    project.git('clone -q -c core.autocrlf=true . ../clone');
    expect(project.at('../clone').read(INSTALLED)).toContain('\r\n');
    expect(codes(project.at('../clone'))).toEqual([]);
  });

  test("bmad-method's skills need uv, and nothing else is wrong", () => {
    const project = sandbox();
    project.ok(['install', '--custom-source', peer('bmad-method'), '--modules', 'bmm', '--tools', 'claude-code']);
    expect(codes(project, '', { env: { PATH: '' } })).toEqual(['program-missing']);
    expect(project.bmad('doctor --ignore program-missing').code).toBe(0);
    project.home.write({ [HOME.replace('pm', 'bmad-build')]: '[workflow]\non_complete = "x"\n' });
    expect(codes(project, '--ignore program-missing')).toEqual(['layer-not-rendered']);
  });
});

describe('--fix', () => {
  test.each([
    ['file-missing', (project) => project.remove('.claude/skills/pm')],
    ['file-missing', (project) => project.remove('_bmad/scripts')],
    ['manifest-stale', (project) => project.remove('_bmad/_config')],
    ['manifest-stale', (project) => project.append('_bmad/_config/skill-manifest.csv', 'x\n')],
    ['lock-missing', (project) => project.remove('_bmad/bmad.lock')],
    ['view-stale', (project) => project.remove('_bmad/notes/config.yaml')],
    ['view-stale', (project) => project.remove('_bmad/config.yaml')],
    ['run-unfinished', (project) => project.write({ '_bmad/.state/runs/9/staged': '' })],
    ['ignore-incomplete', (project) => project.remove('_bmad/custom/.gitignore')],
    ['answer-missing', (project) => replaceIn(project, '_bmad/config.toml', /^tone.*\n/m, '')],
  ])('%s (%#) is found, and mended to the same bytes', (code, damage) => {
    const project = installedProject();
    const healthy = project.snapshot();
    damage(project);
    const found = project.bmad('doctor --json');
    expect(found.code).toBe(1);
    expect(new Set(found.json.findings.map((one) => `${one.code} ${one.fixable}`))).toEqual(new Set([`${code} true`]));
    expect(project.ok('doctor --fix --json').json).toEqual({ status: 'ok', findings: [], fixed: found.json.findings });
    const mended = Object.entries(project.snapshot()).filter(([file]) => !file.startsWith('_bmad/backups/'));
    expect(Object.fromEntries(mended)).toEqual(healthy);
  });

  test('a stale view follows the TOML, and an edited one is taken over, with no source at hand', () => {
    const project = installedProject().write({ '_bmad/custom/config.toml': '[core]\nproject_name = "Atlas"\n' });
    project.remove('modules');
    expect(new Set(codes(project))).toEqual(new Set(['view-stale']));
    project.ok('doctor --fix');
    expect(project.read('_bmad/config.yaml')).toContain('project_name: Atlas');
    replaceIn(project, '_bmad/notes/config.yaml', 'plain', 'warm');
    expect(codes(project)).toEqual(['view-edited']);
    project.ok('doctor --fix');
    expect(project.read('_bmad/config.toml')).toContain('tone = "warm"');
  });

  test('git-ignored skills that a pull left behind catch up', () => {
    const project = installedProject({ '.gitignore': '.claude/\n' });
    const clone = cloneOf(project);
    clone.ok('doctor --fix');
    replaceIn(project, SOURCE, 'Plans', 'Owns').ok('update');
    project.commit();
    clone.git('pull -q');
    expect(codes(clone)).toEqual(['file-outdated']);
    clone.ok('doctor --fix');
    expect(clone.read(INSTALLED)).toContain('Owns');
  });

  test('a repair never upgrades', () => {
    const project = replaceIn(installedProject(), SOURCE, 'Plans', 'Owns');
    project.remove('.claude/skills/prd/SKILL.md');
    const { code, stderr, json } = project.bmad('doctor --fix --json');
    expect([code, json.fixed, project.read(INSTALLED)]).toEqual([1, [], AGENT]);
    expect(stderr).toContain('Run `bmad update`');
  });

  test("what is the user's is reported and left alone", () => {
    const project = installedProject({ [TEAM]: '[agent]\nprincipals = ["x"]\n', [USER]: '' });
    project.commit();
    project.git(`add -f ${USER}`);
    project.append(INSTALLED, '# mine\n');
    const before = project.snapshot();
    project.remove('.claude/skills/prd/SKILL.md');
    const { code, stdout } = project.bmad('doctor --fix');
    expect([code, project.snapshot()]).toEqual([1, before]);
    expect(slashes(stdout)).toMatchInlineSnapshot(`
      "fixed: .claude/skills/prd/SKILL.md: this installed file is missing
      warning: _bmad/custom/pm.toml:2: nothing reads "principals", which looks like "principles" [misspelt-key]
        Rename it to principles. If it is a key of your own, give it a more distinct name.
      warning: .claude/skills/pm/customize.toml: this installed file was edited [file-edited]
        Run \`bmad customize pm --from-edits\` to make the edit an override, which every tool's copy gets.
      warning: git tracks a file that is personal or local: _bmad/custom/pm.user.toml [personal-file-tracked]
        In the project folder, run: git rm --cached _bmad/custom/pm.user.toml

      3 problems.
      "
    `);
  });
});

test('broken files are findings, each once, and the other checks still run', () => {
  const project = installedProject().write({ '_bmad/custom/config.toml': '[core', '_bmad/custom/gone.toml': '' });
  project.remove('.claude/skills/prd/SKILL.md');
  expect(codes(project)).toEqual(['unread-override', 'bad-toml', 'file-missing']);
  project.write({ '_bmad/bmad.lock': '<<<<<<< HEAD\n' });
  expect(codes(project)).toEqual(['unread-override', 'bad-toml', 'merge-conflict']);
});

test('Python is asked for only where a skill runs it and the machine lacks it', () => {
  const project = installedProject({ 'modules/notes/prd/SKILL.md': skillText('prd', 'Run `python3 scripts/x.py`.') });
  expect(codes(project)).toEqual([]);
  const { findings } = project.bmad('doctor --json', { env: { PATH: path.dirname(project.root) } }).json;
  expect(findings).toMatchObject([{ message: 'Python is not on this machine, and is needed by prd' }]);
});

test('a folder that bmad did not set up is not called healthy', () => {
  expect(codes(sandbox({ '_bmad/config.toml': '' }))).toEqual(['not-installed']);
  expect(sandbox().bmad('doctor')).toMatchObject({ code: 1, stderr: expect.stringContaining('no _bmad folder') });
});

test('an override is not called unread because its skill’s files are missing', () => {
  const project = sandbox({ '_bmad/custom/bmad-agent-pm.toml': '[agent]\nprinciples = ["Cite it."]\n' });
  project.ok('install --tools claude-code');
  project.remove('.claude');
  expect(codes(project)).toEqual(['file-missing']);
});
