import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { pathWithFailingNpm, peerBin } from '../../tools/peers.mjs';
import { backupOf, filesHolding, moduleFiles } from '../support/modules.js';
import { sandbox, skillText, succeeded } from '../support/sandbox.js';

const PM = '.claude/skills/bmad-agent-pm/SKILL.md';

/** A project that the real bmad-method installer made. */
function madeBy(peer, flags = [], project = sandbox()) {
  const args = ['install', '--directory', project.root, '--modules', 'bmm', '--user-name', 'Robin', '--yes', ...flags];
  if (!flags.includes('--tools')) args.push('--tools', 'claude-code');
  succeeded(
    project.run(process.execPath, [peerBin(peer, 'bmad'), ...args], { env: { PATH: pathWithFailingNpm() } }),
    peer,
  );
  return project;
}

describe('a bmad-method 6.12.0 project', () => {
  test('with hand edits is previewed, taken over with no skill changed, and rolled back', () => {
    const project = madeBy('bmad-method', [
      '--tools',
      'claude-code,opencode,github-copilot',
      '--set',
      'bmm.user_skill_level=expert',
    ]);
    project.append(PM, 'Edited.\n');
    project.append('_bmad/bmm/config.yaml', '\nboard: OPS\n');
    project.write({
      '.claude/skills/bmad-agent-pm/mine.md': 'Mine',
      '.claude/skills/own/SKILL.md': skillText('own'),
      '_bmad/custom/bmad-agent-pm.toml': '[agent]\nicon = "🧭"\n',
      '_bmad/core/config.yaml': project
        .read('_bmad/core/config.yaml')
        .replace('document_output_language: English', 'document_output_language: Dutch'),
    });
    project.commit();
    const before = project.snapshot();
    const skills = () => [project.snapshot('.claude'), project.snapshot('.agents')];
    const skillsBefore = skills();
    expect(project.ok('status').stdout).toContain('bmad-method 6.12.0 is installed');
    expect(project.ok('update --dry-run --json').json.takenOver).toBe('6.12.0');
    expect(project.snapshot()).toEqual(before);

    const { stdout, stderr } = project.ok('update');
    expect(skills()).toEqual(skillsBefore);
    expect(stdout).toContain(`Kept your edits to:\n  ${PM}\n\n`);
    expect(project.files('_bmad/backups').filter((file) => /skills|opencode/.test(file))).toEqual([]);
    expect(stderr).toContain('git rm --cached _bmad/bmm/config.yaml _bmad/config.user.toml _bmad/core/config.yaml');
    expect(project.ok('status --json').json).toMatchObject({
      modules: [{ source: 'npm:bmad-method@6.12.0' }, { source: 'npm:bmad-method@6.12.0' }],
      tools: ['claude-code', 'github-copilot', 'opencode'],
      edited: [PM],
    });
    expect(project.ok('config --module bmm').json).toMatchObject({
      user_name: 'Robin',
      user_skill_level: 'expert',
      board: 'OPS',
      document_output_language: 'Dutch',
    });
    expect(project.runtime('resolve -s bmad-agent-pm -k agent.icon').json).toEqual({ 'agent.icon': '🧭' });
    expect(project.ok('update --json').json.status).toBe('unchanged');

    project.ok('rollback');
    project.remove('_bmad/backups');
    expect(project.snapshot()).toEqual(before);
  });

  test('keeps answers that were edited in the TOML, and saves a view that disagrees with them', () => {
    const project = madeBy('bmad-method');
    const edit = (file, from, to) => project.write({ [file]: project.read(file).replace(from, to) });
    edit('_bmad/config.toml', 'document_output_language = "English"', 'document_output_language = "French"');
    edit('_bmad/config.user.toml', 'Robin', 'Zed');
    const answers = { document_output_language: 'French', user_name: 'Zed' };
    expect(project.ok('update --json').json.notes).toMatchObject([{ code: 'views-ignored' }]);
    expect(project.ok('config --module bmm').json).toMatchObject(answers);

    project.ok('rollback');
    edit('_bmad/core/config.yaml', 'document_output_language: English', 'document_output_language: Dutch');
    expect(backupOf(project, project.ok('update --json').json, '_bmad/core/config.yaml')).toContain('Dutch');
    expect(project.ok('config --module bmm').json).toMatchObject(answers);
  });

  test('keeps its other modules, from a folder, from git, and from nowhere', () => {
    const project = sandbox({ ...moduleFiles('local'), ...moduleFiles('lost') });
    const repository = project.at('../remote').write(moduleFiles('remote', { at: '' }));
    for (const code of ['local', 'lost', 'remote']) {
      const plugins = [{ name: code, source: './', skills: [`./${code}-a`, `./${code}-b`] }];
      (code === 'remote' ? repository : project.at(`modules/${code}`)).write({
        '.claude-plugin/marketplace.json': JSON.stringify({ plugins }),
      });
    }
    const sha = repository.commit();
    const url = 'https://git.invalid/team/remote.git';
    project.home.write({
      '.gitconfig': `[url "${repository.url}"]\ninsteadOf = ${url}\ninsteadOf = ${url.slice(0, -4)}\n`,
    });
    madeBy(
      'bmad-method',
      ['--custom-source', `${project.path('modules/local')},${project.path('modules/lost')},${url}`],
      project,
    );
    // It records a commit for the modules of its own registry, which cannot be served from here.
    const manifest = '_bmad/_config/manifest.yaml';
    project.write({ [manifest]: project.read(manifest).replace('channel: next', `channel: next\n    sha: "${sha}"`) });
    project.remove('modules/lost');
    project.append('.claude/skills/lost-a/SKILL.md', 'Edited.\n');
    project.append('modules/local/local-a/SKILL.md', 'New.\n');
    repository.append('remote-a/SKILL.md', 'Later.\n');
    repository.commit();

    const result = project.bmad('update --json').json;
    expect(result.modules.slice(2)).toMatchObject([
      { code: 'local', source: './modules/local', change: 'updated' },
      { code: 'lost', change: 'held', skills: 2 },
      { code: 'remote', resolved: sha },
    ]);
    expect(result.skills).toEqual({ added: [], changed: ['local-a'], removed: [] });
    expect(project.read('_bmad/_config/bmad-help.csv')).toContain('lost-b');

    project.write(moduleFiles('lost', { at: 'found/' }));
    expect(backupOf(project, project.ok('add found --json').json, '.claude/skills/lost-a/SKILL.md')).toContain(
      'Edited.',
    );
  });

  test('switches to the bundled library in one command', () => {
    const project = madeBy('bmad-method');
    project.append(PM, 'Edited.\n');
    const report = project.ok('add bundled:bmm --json').json;
    expect(backupOf(project, report, PM)).toContain('Edited.');
    // The heading above the edit is gone, so it is only saved.
    expect(report.merged).toEqual([]);
    const fresh = sandbox();
    fresh.ok('install --tools claude-code');
    expect(project.snapshot('.claude')).toEqual(fresh.snapshot('.claude'));
    expect(project.files('_bmad/scripts')).toEqual(fresh.files('_bmad/scripts'));
  });
});

describe('a bmad-method 6.0.4 project', () => {
  const OVERRIDE = `
agent: { metadata: { name: Pat } }
persona: { role: Product lead, identity: "", principles: [Ship small] }
memories: [We sell to schools]
critical_actions: [Read the roadmap]
menu:
  - { trigger: "*risks", action: "#risks", description: List the risks }
  - { trigger: deploy, workflow: "{project-root}/ops/deploy.yaml", description: Deploy }
prompts:
  - { id: risks, content: "Name three risks.\\nRank them." }
`;

  test('moves to the bundled library after a yes, with its overrides converted and its files backed up', () => {
    const project = madeBy('bmad-method-6.0');
    const original = '_bmad/_config/agents/bmm-pm.customize.yaml';
    project.write({ [original]: OVERRIDE, '.claude/commands/mine.md': 'Mine' });
    const before = project.snapshot();
    expect(project.bmad('update')).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/cannot be customized.*\n.*--yes/),
    });
    expect(project.snapshot()).toEqual(before);

    expect(project.ok('update --yes').stderr).toContain('there is no equivalent for agent.metadata.name');
    const { agent } = project.runtime('resolve --skill bmad-agent-pm').json;
    expect(agent).toMatchObject({
      role: 'Product lead',
      principles: expect.arrayContaining(['Ship small']),
      persistent_facts: expect.arrayContaining(['We sell to schools']),
      activation_steps_prepend: ['Read the roadmap'],
    });
    expect(agent.menu.slice(-2)).toEqual([
      { code: 'risks', description: 'List the risks', prompt: 'Name three risks.\nRank them.' },
      { code: 'deploy', description: 'Deploy', prompt: 'Read {project-root}/ops/deploy.yaml and follow it.' },
    ]);
    expect(project.files('_bmad/custom')).toEqual(['.gitignore', 'bmad-agent-pm.toml']);
    expect(project.read(original)).toBe(OVERRIDE);
    expect(project.files('.claude/commands')).toEqual(['mine.md']);
    expect(project.exists('_bmad/bmm/agents')).toBe(false);
    expect(project.ok('config --module bmm').json).toMatchObject({
      user_name: 'Robin',
      planning_artifacts: '{project-root}/_bmad-output/planning-artifacts',
    });
    expect(filesHolding(project, 'Robin', '_bmad').filter((file) => /^config\.(toml|yaml)$/.test(file))).toEqual([]);
    const survivors = new Set(Object.values(project.snapshot()));
    expect(Object.keys(before).filter((file) => !survivors.has(before[file]))).toEqual([]);
  });
});

test('a 6.1 project hears of every skill that goes, and keeps what its user put into one that stays', () => {
  const project = madeBy('bmad-method-6.1');
  const skills = () => fs.readdirSync(project.path('.claude/skills'));
  project.write({ '.claude/skills/bmad-code-review/our-notes.md': 'Mine' });
  const before = skills();
  const report = project.ok('update --yes --json').json.skills;
  expect(report.removed.sort()).toEqual(before.filter((name) => !skills().includes(name)));
  expect(report.added.sort()).toEqual(skills().filter((name) => !before.includes(name)));
  expect(project.read('.claude/skills/bmad-code-review/our-notes.md')).toBe('Mine');
});

test('a version 4 project is left alone, with a note', () => {
  const project = sandbox({ '.bmad-core/core-config.yaml': 'x: 1\n' });
  expect(project.ok('install').stderr).toContain('bmad-method 4, and is left alone');
  expect(project.snapshot('.bmad-core')).toEqual({ 'core-config.yaml': 'x: 1\n' });
});

test.each(['--shims', '--no-shims'])(
  'npm:bmad-method@6.11.0 upgraded to 6.12.0 equals a fresh 6.12.0, with %s',
  (shims) => {
    const choices = `--modules bmm --tools claude-code,opencode --user-name Robin ${shims}`;
    const upgraded = sandbox();
    upgraded.ok(`install --custom-source npm:bmad-method@6.11.0 ${choices}`);
    upgraded.ok(`add npm:bmad-method@6.12.0 ${shims}`);
    const fresh = upgraded.at('../fresh/project');
    fresh.ok(`install --custom-source npm:bmad-method@6.12.0 ${choices}`);
    expect(upgraded.snapshot()).toEqual(fresh.snapshot());
  },
);
