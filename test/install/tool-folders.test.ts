import fs from 'node:fs';
import { expect, test } from 'vitest';
import { sandbox, skillText } from '../support/sandbox.js';

function setUp() {
  const project = sandbox();
  project.home.write({ 'mine/a/SKILL.md': skillText('a') });
  return project;
}

test('--global follows the variables that move a tool, and finds its files again in a shell without them', () => {
  const project = setUp();
  const [claude, config] = [project.at('../claude = work').write({ 'settings.json': '{}' }), project.home.at('xdg')];
  const env = { CLAUDE_CONFIG_DIR: claude.root, XDG_CONFIG_HOME: config.root, CODEX_HOME: project.path('../codex') };
  const added = project.ok('add ~/mine --global --no-core --tools claude-code,crush,universal,codex,antigravity', {
    env,
  });
  const skills = () =>
    project
      .at('..')
      .files()
      .filter((file) => file.endsWith('/skills/a/SKILL.md') && !file.includes('/bmad/'));
  const folders = ['claude = work', 'home/.agents', 'home/.gemini/config', 'home/xdg/agents'];
  expect(skills()).toEqual(folders.map((folder) => `${folder}/skills/a/SKILL.md`));
  expect(added.stdout).toContain(claude.path('skills'));
  // The project file lies in the configuration folder, which is another one here.
  expect(project.ok('update --global --json').json.files).toEqual([{ path: '_bmad/bmad.toml', action: 'add' }]);

  claude.append('skills/a/SKILL.md', 'Edited.\n');
  const { files } = project.ok('uninstall --global --yes --json').json;
  expect([skills(), claude.files()]).toEqual([[], ['settings.json']]);
  expect(project.home.read(files.find(({ backup }) => backup).backup)).toContain('Edited.');
  project.ok('rollback --global');
  expect(claude.read('skills/a/SKILL.md')).toContain('Edited.');
});

test('an update moves global skills to where a variable now puts them, and they are found there by name', () => {
  const project = setUp();
  project.home.write({ 'mine/a/customize.toml': '[workflow]\nrule = "default"\n' });
  project.ok('add ~/mine --global --no-core --tools claude-code');
  project.ok('update --global', { env: { CLAUDE_CONFIG_DIR: '~/work' } });
  expect([project.home.files('.claude'), project.home.files('work')]).toEqual([
    [],
    ['skills/a/SKILL.md', 'skills/a/customize.toml'],
  ]);
  expect(project.ok('resolve --skill a').json.workflow.rule).toBe('default');
});

test('hand edits move with global skills, and every report has their real paths', () => {
  const project = setUp();
  project.home.write({ 'mine/a/logo.png': '\0source', 'mine/a/go.sh': 'true\n' });
  project.ok('add ~/mine --global --no-core --tools claude-code');
  project.home.write({ '.claude/skills/a/logo.png': '\0mine', '.claude/skills/a/notes.md': 'Mine.\n' });
  project.home.append('.claude/skills/a/SKILL.md', 'Edited.\n');
  const { stdout } = project.ok('update --global', { env: { CLAUDE_CONFIG_DIR: '~/work' } });
  expect(project.home.snapshot('work/skills/a')).toEqual({
    'SKILL.md': `${skillText('a')}Edited.\n`,
    'go.sh': 'true\n',
    'logo.png': '\0mine',
  });
  expect(stdout).toMatch(/\.claude.skills: the skills have moved from here to .*work.skills/);
  expect(stdout).toMatch(/notes\.md: this file of yours stays behind/);

  const commands = ['status', 'diff', 'diff --source', 'update', 'uninstall --yes --dry-run', 'rollback --dry-run'];
  const reports = [...commands, 'customize a --add skill.front_matter.tags=x --dry-run'].flatMap((command) =>
    ['', ' --json'].map((flag) => project.ok(`${command} --global${flag}`).stdout),
  );
  expect(JSON.parse(reports[1]).edited).toContain(project.home.path('work/skills/a/SKILL.md'));
  expect(project.ok(['diff', '--global', project.home.path('work/skills/a/SKILL.md')]).stdout).toContain('+Edited.');
  // A backup's own path has the name in it.
  expect([stdout, ...reports].filter((report) => /(?<!\d[\\/]+)CLAUDE_CONFIG_DIR=/.test(report))).toEqual([]);
});

test.each([
  ['was moved by hand', fs.renameSync, 'a'],
  ['was copied by hand', (from, to) => fs.cpSync(from, to, { recursive: true }), 'a'],
  ['moves while the skill is renamed', () => {}, 'b'],
])("an edit is kept when the tool's folder %s", (_, prepare, name) => {
  const project = setUp();
  project.ok('add ~/mine --global --no-core --tools claude-code');
  project.home.append('.claude/skills/a/SKILL.md', 'Edited.\n');
  prepare(project.home.path('.claude'), project.home.path('work'));
  project.ok(`update --global${name === 'a' ? '' : ' --rename a=b'}`, { env: { CLAUDE_CONFIG_DIR: '~/work' } });
  expect(project.home.read(`work/skills/${name}/SKILL.md`)).toContain('Edited.');
  expect(project.ok('status --global --json').json.edited).toHaveLength(1);
});

test('Copilot and Gemini, which read no shared folder once their home has moved, get a copy there', () => {
  const project = setUp();
  project.ok('add ~/mine --global --no-core --tools github-copilot,gemini');
  project.ok('update --global', { env: { COPILOT_HOME: '~/.copilot', GEMINI_CLI_HOME: '~/gem' } });
  const copies = () => project.home.files().filter((file) => file.endsWith('skills/a/SKILL.md'));
  expect(copies()).toEqual(['.copilot/skills/a/SKILL.md', 'gem/.agents/skills/a/SKILL.md']);
  expect(project.ok('update --global --json').json.status).toBe('unchanged');
  project.ok('uninstall --global --yes');
  expect(copies()).toEqual([]);
});
