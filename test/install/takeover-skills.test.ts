import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { peerBin } from '../../tools/peers.mjs';
import { sandbox, skillText, succeeded } from '../support/sandbox.js';
import { REPOSITORY, serve, VERSION_SEVEN } from '../support/version-seven.js';

const STEPS = ['One.', 'Two.', 'Three.', 'Four.', 'Five.'].join('\n\n');
const COLLECTION = {
  'skills/review/SKILL.md': skillText('review', STEPS),
  'skills/review/metadata.json': '{}',
  'skills/ship/SKILL.md': skillText('ship', STEPS),
  'skills/ship/steps/first.md': 'First.\n',
  'skills/unpicked/SKILL.md': skillText('unpicked'),
};

/** Runs the real `skills`. Its sources here are folders and repositories on this disk. */
function skillsAdd(project, source, flags) {
  const args = [peerBin('skills', 'skills'), 'add', source, '--yes', ...flags.split(' ')];
  succeeded(project.run(process.execPath, args, { env: { DISABLE_TELEMETRY: '1', DO_NOT_TRACK: '1' } }), 'skills add');
}

function change(folder, file, from, to) {
  return folder.write({ [file]: folder.read(file).replace(from, to) });
}

function collectionFor(project, name = 'collection', files = COLLECTION) {
  const source = project.at(`../${name}`).write(files);
  source.commit();
  return source;
}

function rollsBackTo(project, before) {
  project.ok('rollback');
  fs.rmSync(project.path('_bmad/backups'), { recursive: true, force: true });
  expect(project.snapshot()).toEqual(before);
}

const REVIEW = '.agents/skills/review/SKILL.md';
const SHIP = '.agents/skills/ship/SKILL.md';

describe('a project of npx skills', () => {
  test('keeps its versions, links and hand edits although the source has moved, and the edits become overrides', () => {
    const project = sandbox({ '.windsurf/rules.md': '', '.claude/skills/own/SKILL.md': skillText('own') });
    const source = collectionFor(project);
    const installed = source.git('rev-parse HEAD');
    skillsAdd(project, source.url, '--skill review ship --agent claude-code codex windsurf');
    change(project, REVIEW, 'One.', 'One, by our rules.').write({ '.agents/skills/review/rules.md': 'Ours.\n' });
    change(source, 'skills/review/SKILL.md', 'Five.', 'Five and more.');
    change(source, 'skills/ship/SKILL.md', 'Five.', 'Five and more.').commit();
    const before = project.snapshot();
    expect(before['.claude/skills/review']).toBe('-> ../../.agents/skills/review');

    expect(project.ok('status').stdout).toContain('npx skills');
    expect(project.ok('update --dry-run').stdout).toContain('review has hand edits');
    expect(project.snapshot()).toEqual(before);
    project.ok('update');
    rollsBackTo(project, before);

    const report = project.ok('update --json').json;
    expect(report).toMatchObject({
      takenOver: 'npx skills',
      tools: ['claude-code', 'universal', 'windsurf'],
      warnings: [],
    });
    expect(report.modules).toMatchObject([{ skills: 2, resolved: installed }]);
    expect(report.files.map(({ action, path }) => `${action} ${path}`).sort()).toEqual([
      'add .agents/skills/review/metadata.json',
      'add _bmad/.gitignore',
      'add _bmad/bmad.lock',
      'add _bmad/bmad.toml',
      'delete skills-lock.json',
    ]);
    expect(report.notes).toEqual([
      {
        code: 'hand-edits',
        message: 'review has hand edits, which are kept: SKILL.md, rules.md',
        hint: '`bmad customize review --from-edits` makes them overrides.',
      },
    ]);

    project.ok('customize review --from-edits');
    project.ok('update');
    expect(project.read('.claude/skills/review/SKILL.md')).toMatch(/One, by our rules\.[\s\S]*Five and more\./);
    expect(project.read('.windsurf/skills/ship/SKILL.md')).toContain('Five and more.');
    expect(project.bmad('doctor --json').json.findings).toEqual([]);
    project.ok('remove ship');
    expect(project.files().filter((file) => /^\..*ship/.test(file))).toEqual([]);
  });

  test('with skills from different commits moves the older ones up, and loses no edit', () => {
    const project = sandbox();
    const source = collectionFor(project);
    skillsAdd(project, source.url, '--skill review ship --agent codex');
    change(project, REVIEW, 'One.', 'Mine.');
    change(project, SHIP, 'Five.', 'Mine.');
    for (const name of ['review', 'ship', 'unpicked'])
      change(source, `skills/${name}/SKILL.md`, /Five\.|Do the work/, 'Theirs.');
    const second = source.commit();
    skillsAdd(project, source.url, '--skill unpicked --agent codex');
    change(source, 'skills/unpicked/SKILL.md', 'Theirs.', 'Later.').commit();

    const { modules, notes } = project.ok('update --json').json;
    expect(modules).toMatchObject([{ resolved: second }]);
    expect(project.read(REVIEW)).toMatch(/Mine\.[\s\S]*Theirs\./);
    expect(project.read(SHIP)).toMatch(/Four\.\n\nMine\.\n$/);
    expect(notes[1].message).toContain('The source has changed SKILL.md too');
  });

  test('from a changed folder, with copies, says what it cannot know; an unreachable source can be taken over later', () => {
    const project = sandbox(
      Object.fromEntries(Object.entries(COLLECTION).map(([file, text]) => [`vendor/${file}`, text])),
    );
    const other = collectionFor(project, 'other', { 'lint/SKILL.md': skillText('lint') });
    skillsAdd(project, './vendor', '--skill review ship --agent claude-code --copy');
    skillsAdd(project, other.url, '--agent claude-code --copy');
    change(project, '.claude/skills/review/SKILL.md', 'One.', 'Mine.');
    for (const name of ['review', 'ship']) change(project, `vendor/skills/${name}/SKILL.md`, 'Five.', 'Theirs.');
    fs.renameSync(other.root, `${other.root}-away`);

    const { code, json } = project.bmad('update --json');
    expect([code, json.status, json.tools]).toEqual([1, 'partial', ['claude-code']]);
    expect(json.notes).toMatchObject([{ code: 'hand-edits-uncertain' }, { code: 'version-gone' }]);
    expect(project.read('.claude/skills/review/SKILL.md')).toContain('Mine.');
    expect(project.read('.claude/skills/ship/SKILL.md')).toContain('Theirs.');
    expect(Object.keys(JSON.parse(project.read('skills-lock.json')).skills)).toEqual(['lint']);

    fs.renameSync(`${other.root}-away`, other.root);
    expect(project.ok('update --json').json.status).toBe('unchanged');
    expect(project.ok('update --take-over --json').json.modules).toHaveLength(2);
    expect(project.exists('skills-lock.json')).toBe(false);
    expect(project.read('.claude/skills/review/SKILL.md')).toContain('Mine.');
  });

  test('is left alone by add, which says how to take it over', () => {
    const project = sandbox({ 'mine/lint/SKILL.md': skillText('lint') });
    skillsAdd(project, collectionFor(project).url, '--skill ship --agent codex');
    const lock = project.read('skills-lock.json');
    expect(project.ok('add ./mine --no-core').stdout).toContain('`bmad update --take-over`');
    expect(project.read('skills-lock.json')).toBe(lock);
  });

  test('in a clone without the skills, or with links checked out as files, gets the recorded versions', () => {
    const project = sandbox({ '.gitignore': '.agents/\n' });
    const source = collectionFor(project);
    skillsAdd(project, source.url, '--skill review ship --agent claude-code codex');
    change(source, 'skills/ship/SKILL.md', 'Five.', 'Later.').commit();
    project.commit();
    for (const links of [true, false]) {
      project.git(['clone', '-q', '-c', `core.symlinks=${links}`, '.', `../clone-${links}`]);
      const clone = project.at(`../clone-${links}`);
      clone.ok('update');
      expect(clone.read('.claude/skills/ship/SKILL.md')).toBe(COLLECTION['skills/ship/SKILL.md']);
    }
  });
});

test('a project of gh skill loses its keys, keeps its edits and its pin, and follows releases', () => {
  const project = sandbox();
  const source = serve(project, 'https://github.com/acme/skills', COLLECTION);
  const pinned = serve(project, 'https://github.com/acme/lint', { 'skills/lint/SKILL.md': skillText('lint') });
  const installed = (repository, name, body, more = '') =>
    `---\ndescription: Does ${name}. Use when asked for ${name}.\nmetadata:\n    github-path: skills/${name}\n${more}    github-ref: refs/tags/v1.0.0\n    github-repo: https://github.com/acme/${repository === source ? 'skills' : 'lint'}\n    github-tree-sha: ${repository.git(`rev-parse HEAD:skills/${name}`)}\nname: ${name}\n---\n${body}\n`;
  project.write({
    '.github/skills/review/SKILL.md': installed(source, 'review', STEPS.replace('One.', 'Mine.')),
    '.github/skills/review/metadata.json': '{}',
    '.github/skills/lint/SKILL.md': installed(pinned, 'lint', 'Do the work of lint.', '    github-pinned: v1.0.0\n'),
  });
  for (const [repository, name] of [
    [source, 'review'],
    [pinned, 'lint'],
  ]) {
    repository.git('tag v1.0.0');
    repository.append(`skills/${name}/SKILL.md`, 'Released.\n');
    repository.commit();
    repository.git('tag v1.1.0');
    repository.append(`skills/${name}/SKILL.md`, 'Unreleased.\n');
    repository.commit();
  }
  const before = project.snapshot();
  expect(project.ok('update --json').json).toMatchObject({
    takenOver: 'gh skill',
    tools: ['github-copilot'],
    skillFolders: ['.github/skills'],
    notes: [{ message: 'review has hand edits, which are kept: SKILL.md' }],
  });
  const edited = skillText('review', STEPS.replace('One.', 'Mine.'));
  expect(project.read('.github/skills/review/SKILL.md')).toBe(edited);
  rollsBackTo(project, before);

  project.ok('update');
  project.ok('update');
  expect(project.read('.github/skills/review/SKILL.md')).toBe(`${edited}Released.\n`);
  expect(project.read('.github/skills/lint/SKILL.md')).toBe(skillText('lint'));
});

test('skills of one source with different pins get one pin, and none goes back', () => {
  const project = sandbox();
  const source = collectionFor(project);
  source.git('tag v1.0.0');
  skillsAdd(project, source.url, '--skill review --agent codex');
  const second = change(source, 'skills/ship/SKILL.md', 'Five.', 'Second.').commit();
  source.git('tag v2.0.0');
  skillsAdd(project, source.url, '--skill ship --agent codex');
  // `skills` takes no ref in a file: address, so the refs are put into its lock as it writes them for GitHub.
  change(project, 'skills-lock.json', '"review": {', '$& "ref": "v1.0.0",');
  change(project, 'skills-lock.json', '"ship": {', '$& "ref": "v2.0.0",');
  change(source, 'skills/ship/SKILL.md', 'Second.', 'Third.').commit();
  expect(project.ok('update --json').json).toMatchObject({
    modules: [{ resolved: second }],
    warnings: [{ code: 'pins-differ' }],
  });
  expect(project.ok('update --json').json.status).toBe('unchanged');
  expect(project.read(SHIP)).toContain('Second.');
});

test.each([true, false])(
  'a project that the setup of BMAD-METHOD 7 made keeps its answers (skills-lock.json: %s)',
  (hasLock) => {
    const project = sandbox();
    const source = serve(project, REPOSITORY, VERSION_SEVEN);
    skillsAdd(project, source.url, '--skill * --agent claude-code codex');
    if (!hasLock) project.remove('skills-lock.json');
    const personal = '[modules.method.tracker]\nlogin = "robin"\n';
    project.write({
      '_bmad/config.toml':
        '[core]\nproject_name = "Shop"\noutput_folder = "{project-root}/out"\n\n[modules.method]\nname = "shop"\n\n[modules.method.tracker]\nurl = "here"\n',
      '_bmad/custom/config.user.toml': personal,
      '_bmad/custom/.gitignore': '*.user.toml\n',
      '_bmad/scripts/setup.py': '# setup\n',
      '_bmad/scripts/resolve_config.py': '# their resolver\n',
      '_bmad/scripts/roster.py': '# from an earlier version\n',
      '_bmad/method/scripts/tickets.py': '# tickets\n',
      '_bmad/core-tools/scripts/.gitkeep': '',
      '_bmad/_config/manifest.yaml': 'installation:\n  version: 6.12.0\nmodules: [core, bmm]\n',
    });
    project.append('.agents/skills/bmad-build/SKILL.md', 'Mine.\n');
    const before = project.snapshot();

    const report = project.ok('update --json').json;
    expect(report.modules.map(({ code, skills }) => `${code} ${skills}`)).toEqual([
      'core 0',
      'core-tools 3',
      'method 3',
    ]);
    expect(report.files.filter(({ path }) => path.startsWith('.'))).toEqual([]);
    expect(report.kept).toHaveLength(1);
    expect(report.files.find(({ path }) => path === '_bmad/scripts/roster.py').backup).toBeDefined();
    expect(project.read('_bmad/custom/config.user.toml')).toBe(personal);
    expect(project.ok('config --module method').json).toMatchObject({
      project_name: 'Shop',
      output_folder: '{project-root}/out',
      name: 'shop',
      tracker: { url: 'here', login: 'robin' },
    });
    expect(project.bmad('doctor --json --ignore program-missing').json.findings).toMatchObject([
      { code: 'file-edited' },
    ]);
    rollsBackTo(project, before);
  },
);
