import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { CHECKOUT, sandbox } from '../support/sandbox.js';
import { HOME, projectWith, skillFiles, slashes, TEAM, USER } from './fixtures.js';

const says = (word) => `[agent]\nrole = "${word}"\nprinciples = ["${word}"]\n`;
const role = (folder, args = '-s pm', options = {}) => folder.ok(`resolve ${args}`, options).json.agent.role;

describe('layers', () => {
  test('defaults, modules, team, home and user apply in that order, and nothing is written', () => {
    const project = projectWith({ '_bmad/acme/custom/pm.toml': says('module'), [TEAM]: says('team') });
    project.write({ [USER]: says('user') }).home.write({ [HOME]: says('home') });
    const before = project.snapshot();
    const { json, stderr } = project.ok('resolve --skill pm');
    expect(json.agent.principles).toEqual(['Ask why.', 'Ship small.', 'module', 'team', 'home', 'user']);
    expect([json.agent.role, stderr]).toEqual(['user', '']);
    expect(project.snapshot()).toEqual(before);
  });

  test("module layers follow the lock's order", () => {
    const modules = ['zeta', 'acme'].map((code) => ({ code, skills: [] }));
    const project = projectWith({
      '_bmad/bmad.lock': JSON.stringify({ skillFolders: [], modules }),
      '_bmad/acme/custom/pm.toml': says('acme'),
      '_bmad/zeta/custom/pm.toml': says('zeta'),
      '_bmad/backups/custom/pm.toml': says('a backup'),
    });
    expect(project.ok('resolve -s pm').json.agent.principles.slice(2)).toEqual(['zeta', 'acme']);
  });

  test('XDG_CONFIG_HOME moves the home layer', () => {
    const project = projectWith({ '../xdg/bmad/custom/pm.user.toml': says('xdg') });
    project.home.write({ [HOME]: says('home') });
    expect(role(project, '-s pm', { env: { XDG_CONFIG_HOME: project.path('../xdg') } })).toBe('xdg');
  });

  test("a linked worktree uses the main worktree's personal file until it has its own", () => {
    const project = projectWith({ [USER]: says('main') });
    project.commit();
    project.git('worktree add -q ../linked');
    const linked = project.at('../linked');
    expect(linked.exists(USER)).toBe(false);
    expect(role(linked)).toBe('main');
    expect(role(linked.write({ [USER]: says('own') }))).toBe('own');
  });
});

describe('finding the skill and the project', () => {
  test.each(['pm', '.claude/skills/pm', '.claude/skills/pm/', '.claude/skills/pm/SKILL.md'])('--skill %s', (skill) => {
    expect(role(projectWith({ [TEAM]: says('team') }), `--skill=${skill}`)).toBe('team');
  });

  test('_bmad outranks a nearer .git', () => {
    const inner = projectWith({ [TEAM]: says('team') }).at('packages/app');
    inner.git('init -q');
    expect(role(inner)).toBe('team');
  });

  test('--project-root and --directory outrank the working directory', () => {
    const project = projectWith({ [TEAM]: says('here'), [`../other/${TEAM}`]: says('other') });
    for (const flag of ['-p', '--project-root', '--directory']) {
      expect(role(project, `-s .claude/skills/pm ${flag} ../other`)).toBe('other');
    }
  });

  test('a skill in an unrelated project follows that project; one in the home folder follows the caller', () => {
    const project = projectWith({
      [TEAM]: says('here'),
      ...skillFiles('../other'),
      [`../other/${TEAM}`]: says('other'),
    });
    project.home.write({ ...skillFiles('.claude/skills'), [TEAM]: says('home') });
    expect(role(project, '-s ../other/pm')).toBe('other');
    expect(role(project, '-s ~/.claude/skills/pm')).toBe('here');
  });

  test("outside any project, the running script's project serves, and then the skill's", () => {
    const project = projectWith({ [TEAM]: says('team'), ...skillFiles('../loose') });
    const outside = project.at('../outside');
    expect(role(outside, '-s ../project/.claude/skills/pm')).toBe('team');
    expect(role(outside, '-s ../loose/pm')).toBe('Plans the product.');
    project.write({ '_bmad/scripts/bmad.cjs': fs.readFileSync(`${CHECKOUT}/dist/bmad.cjs`) });
    expect(project.runtime('resolve -s ../loose/pm', { cwd: outside.root }).json.agent.role).toBe('team');
  });
});

describe('output', () => {
  test('keys print as given, and a missing one is left out with a suggestion', () => {
    const { stdout, stderr } = projectWith().ok('resolve -s pm -k agent.icon -k agent.rol');
    expect(stdout).toBe('{\n  "agent.icon": "📋"\n}\n');
    expect(stderr).toContain('Did you mean agent.role');
  });

  test('dates, special floats, large integers and tokens survive', () => {
    const text = `[x]\nreview = 2026-03-01\nat = 2026-03-01 10:00:00.123456+02:00\nt = 07:30:00\nf = [inf, -inf, nan, 1.0]
big = 9223372036854775807\np = "{project-root}/x"\n`;
    const { stdout } = projectWith({ [TEAM]: text }).ok('resolve -s pm -k x');
    expect(stdout.replace(/\s/g, '')).toBe(
      '{"x":{"review":"2026-03-01","at":"2026-03-01T10:00:00.123456+02:00","t":"07:30:00",' +
        '"f":["inf","-inf","nan",1.0],"big":9223372036854775807,"p":"{project-root}/x"}}',
    );
  });
});

describe('errors', () => {
  test.each([TEAM, USER, '_bmad/acme/custom/pm.toml'])('a broken %s stops it, with no JSON', (file) => {
    const { code, stdout, stderr } = projectWith({ [file]: '[agent]\nrole = “x”\n' }).bmad('resolve -s pm');
    expect([code, stdout]).toEqual([1, '']);
    expect(slashes(stderr)).toContain(`${file}:2:8: curly quotes`);
  });

  test.each([
    ['resolve -s pmm', 1, 'Did you mean pm?'],
    ['resolve -s plain', 1, 'plain has no defaults to customize'],
    ['resolve -s pm -p nowhere', 1, 'the project folder does not exist'],
    ['resolve', 2, '--skill'],
    ['resolve -s pm --kye x', 2, 'Did you mean --key?'],
  ])('%s', (args, exitCode, message) => {
    const { code, stdout, stderr } = sandbox({
      '_bmad/.gitignore': '',
      '.claude/skills/plain/SKILL.md': '',
      ...skillFiles('.claude/skills'),
    }).bmad(args);
    expect([code, stdout]).toEqual([exitCode, '']);
    expect(stderr).toContain(message);
  });
});
