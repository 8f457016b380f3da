import fs from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { backupOf, filesHolding, moduleFiles } from '../support/modules.js';
import { sandbox, skillText } from '../support/sandbox.js';
import { CHECK } from './support.js';

const COPIES = ['.agents/skills/check/SKILL.md', '.claude/skills/check/SKILL.md'];
const [AGENTS, CLAUDE] = COPIES;
const OVERRIDE = '_bmad/custom/check.toml';
const TESTS = '[[skill.replace]]\nid = "tests"\nfind = "npm test"\nwith = "make check"\n';
const SKILLS = { 'check/SKILL.md': CHECK, 'check/refs/a.md': 'A.\n', 'other/SKILL.md': skillText('other') };

/** Skills alone, for two tools, from a git repository or from a folder. */
function installed({ files = {}, isLocal = false } = {}) {
  const project = sandbox(files);
  const source = project.at('../upstream').write(SKILLS);
  if (!isLocal) source.commit();
  project.ok(['add', isLocal ? source.root : source.url, '--no-core', '--tools', 'claude-code,codex']);
  project.commit();
  const publish = (texts) => (isLocal ? source.write(texts) : source.write(texts).commit());
  return { project, source, publish };
}

const copies = (project) => COPIES.map((file) => project.read(file));
const both = (text) => [text, text];
const findings = (project) => project.bmad('doctor --json').json.findings.map(({ code }) => code);

function cloneOf(project) {
  project.commit();
  project.git('clone -q . ../clone');
  return project.at('../clone');
}

describe('an override', () => {
  test('reaches every copy at once, is shown, and goes without a trace', () => {
    const { project } = installed();
    const before = project.snapshot();
    project.ok([
      'customize',
      'check',
      '--add',
      'append=42',
      '--set',
      'replace.t.find=npm test',
      '--set',
      'replace.t.with=make check',
    ]);
    expect(copies(project)).toEqual(both(`${CHECK.replace('npm test', 'make check')}\n42\n`));
    expect(project.ok('update --json').json.status).toBe('unchanged');
    project.ok('doctor');
    expect(project.ok('list').stdout).toMatch(/check +\S+ +team +-\nother +\S+ +none/);
    expect(project.ok('diff check --source').stdout.match(/^\+Read the diff, then run make check\.$/gm)).toHaveLength(
      1,
    );
    expect(project.ok('resolve --skill check --explain').stdout).toMatch(/skill\.append\n +team:\d+ +"42"/);

    project.ok('rollback');
    expect(project.snapshot()).toEqual(before);
  });

  test('that is written by hand is due until an install, which a fresh clone repeats', () => {
    const { project } = installed({ files: { '.gitignore': '.claude/\n' } });
    project.write({
      [OVERRIDE]: TESTS,
      '_bmad/custom/check/refs/a.md': 'Ours.\n',
      '_bmad/custom/check/logo.png': Buffer.from([0, 255]),
    });
    expect(findings(project)).toEqual(['override-not-applied']);
    expect(project.bmad('install --frozen').stderr).toContain('the overrides of check have changed');
    project.ok('install');
    expect(project.snapshot('.claude/skills/check')).toEqual({
      'SKILL.md': CHECK.replace('npm test', 'make check'),
      'refs/a.md': 'Ours.\n',
      'logo.png': '\0\xff',
    });
    const clone = cloneOf(project);
    clone.ok('install --frozen');
    expect(clone.snapshot('.claude')).toEqual(project.snapshot('.claude'));

    project.remove('_bmad/custom');
    expect(findings(project)).toEqual(['override-not-applied']);
    project.ok('install');
    expect(project.snapshot('.claude/skills/check')).toEqual({ 'SKILL.md': CHECK, 'refs/a.md': 'A.\n' });
  });

  test('that does not fit is refused, and so is an overlay that is a link', () => {
    const { project } = installed({ files: { secret: 'A key.' } });
    const before = project.snapshot();
    const { code, stderr } = project.bmad([
      'customize',
      'check',
      '--set',
      'section.s.heading=Styles',
      '--set',
      'section.s.append=x',
    ]);
    expect([code, stderr]).toEqual([1, expect.stringContaining('The nearest is on line 13: "Style"')]);
    expect(project.snapshot()).toEqual(before);

    fs.mkdirSync(project.path('_bmad/custom/check'), { recursive: true });
    fs.symlinkSync(project.path('secret'), project.path('_bmad/custom/check/notes.md'));
    expect(project.bmad('install --json').json.errors).toMatchObject([{ code: 'bad-overlay' }]);
    expect(filesHolding(project, 'A key.')).toEqual(['secret']);
  });

  test("can come from an organization's module, and the team replaces its item by id", () => {
    const org = {
      ...moduleFiles('org'),
      'modules/org/custom/check.toml': TESTS,
      'modules/org/custom/check/refs/org.md': 'Org.\n',
    };
    const { project } = installed({ files: org });
    project.ok('add ./modules/org');
    expect(project.read(CLAUDE)).toContain('make check');
    expect(project.read('.claude/skills/check/refs/org.md')).toBe('Org.\n');
    project.ok(['customize', 'check', '--set', 'skill.replace.tests.with=just test']);
    expect(copies(project)).toEqual(both(CHECK.replace('npm test', 'just test')));
    project.ok('doctor');
  });

  test('works on a bundled skill beside its own values, and activate does not repeat it', () => {
    const project = sandbox();
    project.ok('install --tools claude-code');
    project.ok([
      'customize',
      'bmad-agent-pm',
      '--set',
      'skill.front_matter.description=Our planner.',
      '--add',
      'principles=Cite.',
    ]);
    expect(project.read('.claude/skills/bmad-agent-pm/SKILL.md')).toContain('description: Our planner.');
    expect(project.read('_bmad/_config/skill-manifest.csv')).toContain('Our planner.');
    const { json, stderr } = project.runtime('activate --skill bmad-agent-pm');
    expect([json.agent.principles.at(-1), json.skill, stderr]).toEqual(['Cite.', undefined, '']);
    project.ok('doctor');
  });

  test('in the home folder reaches the global install', () => {
    const project = sandbox();
    const source = project.at('../upstream').write(SKILLS);
    project.ok(['add', source.root, '-g', '--no-core', '--tools', 'claude-code']);
    project.ok(['customize', 'check', '-g', '--add', 'append=Mine.']);
    expect(project.home.read(CLAUDE)).toBe(`${CHECK}\nMine.\n`);
    expect(project.ok('update -g --json').json.status).toBe('unchanged');
    project.ok('rollback -g');
    expect(project.home.read(CLAUDE)).toBe(CHECK);
  });

  test('six additions at once all land', async () => {
    const { project } = installed({ isLocal: true });
    const runs = [1, 2, 3, 4, 5, 6].map(
      (n) => project.start(['customize', 'check', '--add', `append=Rule ${n}.`]).done,
    );
    expect((await Promise.all(runs)).map(({ stderr }) => stderr)).toEqual(['', '', '', '', '', '']);
    for (const file of [OVERRIDE, ...COPIES]) expect(project.read(file).match(/Rule \d/g)).toHaveLength(6);
  });

  test('in a code page, or behind a link that leads out, is not written', () => {
    const { project } = installed({ isLocal: true });
    project.write({ [OVERRIDE]: Buffer.from('# \xcf\xf0\xe8\n', 'latin1'), '../outside.toml': '' });
    fs.symlinkSync(project.path('../outside.toml'), project.path('_bmad/custom/other.toml'));
    const before = project.snapshot();
    expect(project.bmad('customize check --add append=x --json').json.error.code).toBe('not-utf8');
    expect(project.bmad('customize other --add append=x --json').json.error.code).toBe('unsafe-path');
    expect([project.snapshot(), project.read('../outside.toml')]).toEqual([before, '']);
  });

  test.each([
    ['_bmad/custom/check.txt', TESTS, 'Rename it to check.toml.'],
    ['_bmad/customs/check.toml', TESTS, 'Move it to _bmad/custom/check.toml.'],
    ['_bmad/custom/chekc/refs/a.md', 'Ours.', 'Rename it to check.'],
    [OVERRIDE, '[check]\nappend = ["x"]', 'directly below [skill]'],
    [OVERRIDE, 'append = ["x"]', 'below a line that says [skill]'],
  ])('that nothing reads is reported: %s %j', (file, text, hint) => {
    const { project } = installed({ isLocal: true });
    expect(project.write({ [file]: text }).ok('update').stderr).toContain(hint);
    expect(project.bmad('doctor').code).toBe(1);
  });
});

describe('when the source moves', () => {
  test.each([false, true])('a stranded rule holds its module and no other (local: %s)', (isLocal) => {
    const { project, publish } = installed({ isLocal, files: { 'more/solo/SKILL.md': skillText('solo') } });
    project.write({ [OVERRIDE]: `# Ours.\n${TESTS}` }).ok('add ./more');
    const customized = copies(project);
    const moved = CHECK.replace('npm test', 'npm run tests');
    publish({ 'check/SKILL.md': moved, 'other/SKILL.md': skillText('other', 'New.') });
    project.append('more/solo/SKILL.md', 'New.\n');

    const { code, json } = project.bmad('update --json');
    expect([code, json.skills.changed, copies(project)]).toEqual([1, ['solo'], customized]);
    expect(json.errors).toMatchObject([
      {
        code: 'override-stranded',
        file: project.path(OVERRIDE),
        line: 2,
        hint: expect.stringContaining('then run npm run tests'),
      },
    ]);

    project.ok('update --force');
    expect(copies(project)).toEqual(both(moved));
    expect(project.ok('update').stderr).toContain('stranded');
    expect(findings(project)).toEqual(['override-stranded']);
    project.ok(['customize', 'check', '--set', 'replace.tests.find=npm run tests']);
    expect(copies(project)).toEqual(customized);
    project.ok('doctor');
  });

  test('a fresh clone that lacks the files gets them at the locked revision', () => {
    const { project, publish } = installed({ files: { '.gitignore': '.claude/\n.agents/\n' } });
    project.write({ [OVERRIDE]: TESTS }).ok('install');
    publish({ 'check/SKILL.md': skillText('check') });
    const clone = cloneOf(project);
    expect(clone.bmad('update').code).toBe(1);
    expect([copies(clone), clone.git('status --porcelain')]).toEqual([copies(project), '']);
  });

  test('a customized skill that the source drops holds the module, until it is removed', () => {
    const { project, source } = installed();
    project.write({ [OVERRIDE]: TESTS }).ok('install');
    source.remove('check');
    source.commit();
    expect(project.bmad('update').stderr).toContain('the source no longer has this skill');
    expect(project.read(CLAUDE)).toContain('make check');
    project.ok('remove check');
    project.ok('update');
  });

  test('a note says when a replaced file or section has changed, once', () => {
    const { project, publish } = installed();
    project
      .write({
        [OVERRIDE]: '[[skill.section]]\nheading = "Style"\nwith = "Ours."\n',
        '_bmad/custom/check/refs/a.md': 'Ours.\n',
      })
      .ok('install');
    publish({ 'check/SKILL.md': CHECK.replace('plainly', 'well'), 'check/refs/a.md': 'B.\n' });
    expect(project.ok('update --json').json.notes.map(({ message }) => message)).toEqual([
      expect.stringContaining('has changed refs/a.md'),
      expect.stringContaining('has changed the section "Style"'),
    ]);
    expect(project.ok('update --json').json.notes).toEqual([]);
  });
});

describe('personal layers', () => {
  const MINE = '[skill]\nappend = ["secret-a"]\n[skill.front_matter]\ndescription = "secret-b"\n';

  test('reach an ignored copy, and a tracked one gets a warning', () => {
    const { project, publish } = installed({ files: { '.gitignore': '.claude/\n' } });
    const { stderr } = project.write({ '_bmad/custom/check.user.toml': MINE }).ok('install');
    expect(stderr).toMatch(/git does not ignore \.agents\/skills\/check\/[\s\S]*ignore[\s\S]*local = true/);
    expect(project.read(CLAUDE)).toMatch(/secret-b[\s\S]*secret-a/);
    expect(project.git('status --porcelain')).toBe('');
    expect(findings(project)).toEqual(['personal-not-applied']);

    publish({ 'check/SKILL.md': CHECK.replace('plainly', 'well') });
    expect(project.ok('update --json').json.files.filter(({ backup }) => backup)).toEqual([]);
    expect(project.read(CLAUDE)).toMatch(/Write well[\s\S]*secret-a/);
  });

  test('leave a copy that git starts to track, and its hand edit stays', () => {
    const { project } = installed({ isLocal: true, files: { '.gitignore': '.claude/\n' } });
    project.ok('customize check --user --add append=secret');
    project.write({ [CLAUDE]: project.read(CLAUDE).replace('plainly', 'kindly') }).git('add -f .claude');
    project.ok('install');
    expect(project.read(CLAUDE)).toBe(CHECK.replace('plainly', 'kindly'));
  });

  test('stay while the source is out of reach', () => {
    const { project, source } = installed({ isLocal: true, files: { '.gitignore': '.claude/\n' } });
    project.ok('customize check --user --add append=secret');
    source.remove('');
    expect(project.bmad('update --json').json.files).toEqual([]);
    expect(project.read(CLAUDE)).toContain('secret');
  });

  test('go into SKILL.local.md when the team allows it', () => {
    const { project } = installed();
    project.ok('customize check --set local=true');
    project.commit();
    project.ok('customize check --home --add prepend=secret-a');
    project.ok('customize check --user --add append=secret-b');
    expect(project.read('.claude/skills/check/SKILL.local.md')).toBe('secret-a\n\nsecret-b\n');
    expect(project.read(CLAUDE)).toContain('SKILL.local.md');
    expect(project.git('status --porcelain')).toBe('');
    project.ok('doctor');
  });

  test('a linked worktree gets a file of its own, with what it had from the main one', () => {
    const { project } = installed({ files: { '.gitignore': '.claude/\n.agents/\n' } });
    project.ok('customize check --user --add append=first');
    const inherited = project.read('_bmad/custom/check.user.toml');
    project.git('worktree add -q ../linked');
    const linked = project.at('../linked');
    linked.ok('install');
    linked.ok('customize check --user --add append=second');
    expect(linked.read(CLAUDE)).toBe(`${CHECK}\nfirst\n\nsecond\n`);
    expect(project.read('_bmad/custom/check.user.toml')).toBe(inherited);
  });

  test('never reach a tracked file or the lock', () => {
    const personal = [
      { '_bmad/custom/check.user.toml': MINE },
      { '_bmad/custom/check.user/secret-c.md': 'secret-d' },
      { '../home/.config/bmad/custom/check.user.toml': TESTS.replace('make check', 'secret-e') },
    ];
    const ignores = fc.subarray(['.claude/', '.agents/skills/check/', '.agents/skills/check/SKILL.md']);
    const step = fc.record({ ignores, isLocal: fc.boolean(), layers: fc.subarray(personal), keepsEdit: fc.boolean() });
    const property = fc.property(fc.array(step, { minLength: 3, maxLength: 3 }), (steps) => {
      const { project } = installed({ isLocal: true });
      for (const [n, { ignores: lines, isLocal, layers, keepsEdit }] of steps.entries()) {
        project.git('rm -rq --cached .');
        project.write(
          Object.assign({ '.gitignore': lines.join('\n'), [OVERRIDE]: `[skill]\nlocal = ${isLocal}\n` }, ...layers),
        );
        project.ok('install');
        project.append(CLAUDE, keepsEdit ? `Edit ${n}.\n` : '');
        // An edit that touches personal text is refused, and is then undone.
        if (keepsEdit && project.bmad('customize check --from-edits').code) project.ok('install --reset');
        project.commit();
        expect(project.run('git', ['grep', '-l', 'secret']).stdout + project.git('ls-files *secret*')).toBe('');
      }
    });
    fc.assert(property, { numRuns: Number(process.env.RUNS ?? 6) });
  });
});

describe('hand edits', () => {
  const edited = CHECK.replace('plainly', 'kindly');

  test.each([
    ['this checkout', true],
    ['a fresh clone', false],
    ['a fresh clone', true],
  ])('are merged in %s, again and again (local source: %s)', (where, isLocal) => {
    const { project: first, publish } = installed({ isLocal });
    first.write({ [CLAUDE]: edited, [AGENTS]: edited });
    const project = where === 'a fresh clone' ? cloneOf(first) : first;
    publish({ 'check/SKILL.md': CHECK.replace('failed', 'broke') });
    const { json } = project.ok('update --json');
    expect([json.merged.toSorted(), backupOf(project, json, CLAUDE)]).toEqual([COPIES, edited]);
    expect(copies(project)).toEqual(both(edited.replace('failed', 'broke')));

    publish({ 'check/SKILL.md': CHECK.replace('passed', 'held') });
    expect(project.ok('update').stdout).toContain('Merged your edits into');
    expect(project.read(CLAUDE)).toBe(edited.replace('passed', 'held'));
    project.ok('rollback');
    expect(project.read(CLAUDE)).toBe(edited.replace('failed', 'broke'));
  });

  test('that overlap give way, are saved, and their lines are named', () => {
    const { project, publish } = installed();
    project.write({ [CLAUDE]: edited });
    publish({ 'check/SKILL.md': CHECK.replace('plainly', 'well') });
    const { json } = project.ok('update --json');
    expect(json.notes).toMatchObject([
      { code: 'edit-not-merged', line: 15, message: expect.stringContaining('line 15') },
    ]);
    expect([project.read(CLAUDE), backupOf(project, json, CLAUDE)]).toEqual([CHECK.replace('plainly', 'well'), edited]);
  });

  test('become an override with their added files, which rollback undoes whole', () => {
    const { project } = installed({ files: { '.gitignore': '.env\n' } });
    project.write({ [CLAUDE]: edited, '.claude/skills/check/go.sh': 'true\n', '.claude/skills/check/.env': 'KEY=1' });
    fs.chmodSync(project.path('.claude/skills/check/go.sh'), 0o755);
    const before = project.snapshot();
    expect(project.ok('customize check --from-edits --json').json.leftOut).toEqual([expect.stringContaining('.env')]);
    expect(project.snapshot('.agents/skills/check')).toEqual({
      'SKILL.md': edited,
      'go.sh': 'true\n',
      'refs/a.md': 'A.\n',
    });
    expect(project.files('_bmad/custom')).toEqual(['check.toml', 'check/go.sh']);
    expect(project.ok('update --json').json).toMatchObject({ status: 'unchanged', kept: [] });
    project.ok('rollback');
    expect(project.snapshot()).toEqual(before);
  });

  test('in copies that differ are an error that names them', () => {
    const { project } = installed();
    project.write({ [CLAUDE]: edited, [AGENTS]: `${CHECK}More.\n` });
    const { error } = project.bmad('customize check --from-edits --json').json;
    for (const copy of COPIES) expect(error.message).toContain(copy);
  });

  test('can be made in an editor', () => {
    const { project } = installed();
    const script =
      "const fs = require('fs'), file = process.argv[2]; fs.writeFileSync(file, fs.readFileSync(file, 'utf8').replace(process.env.FROM, 'kindly'))";
    project.write({ '../editor.cjs': script });
    const editing = (FROM) => ({
      env: { FROM, VISUAL: `"${process.execPath}" "${project.path('../editor.cjs')}"`, TMPDIR: project.home.root },
    });
    project.ok('customize check --edit', editing('plainly'));
    expect(copies(project)).toEqual(both(edited));
    const { stderr } = project.bmad('customize check --edit', editing('check'));
    expect(stderr).toContain("changes the skill's name");
    expect(project.read(/kept in (.*)/.exec(stderr)[1])).toContain('name: kindly');
  });
});
