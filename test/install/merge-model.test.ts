import { cpSync, readdirSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { diverge, teamProject } from '../support/team.js';

/** In the order in which one branch can do them all. `SIDE` becomes the branch's name. */
const STEPS = {
  'update kit': { updates: true },
  'add sources/alpha': { adds: 'alpha-a' },
  'add sources/beta': { adds: 'beta-a' },
  'add sources/extra --set extra.size=SIDE': { adds: 'extra-a', answers: 'extra.size' },
  'add sources/extra2 --set extra2.size=SIDE': { adds: 'extra2-a', answers: 'extra2.size' },
  'add sources/shelf --skill shelf-b': { adds: 'shelf-b' },
  'add sources/shelf --skill shelf-c': { adds: 'shelf-c' },
  'config set kit.tone=SIDE': { answers: 'kit.tone' },
  'config set kit.depth=SIDE': { answers: 'kit.depth' },
  'install --tools cline': { folder: '.cline/skills' },
  'remove kit-a': { removes: 'kit-a' },
  'remove kit-b': { removes: 'kit-b' },
  'remove old': { removes: 'old-' },
  'remove kit': { removes: 'kit-' },
};
const steps = fc.subarray(Object.keys(STEPS), { minLength: 1, maxLength: 3 });
const ownSkills = (names) => [...new Set(names)].filter((name) => !/^(bmad-|_meta)/.test(name)).sort();

/** Found by longer runs, which `MERGE_RUNS` asks for. */
const HARD_CASES = [
  [['config set kit.depth=SIDE', 'remove kit'], ['config set kit.tone=SIDE', 'remove kit-b'], 'rebase', 'zdiff3'],
  [
    ['update kit', 'add sources/extra2 --set extra2.size=SIDE'],
    ['add sources/alpha', 'add sources/extra2 --set extra2.size=SIDE', 'remove kit-b'],
    'rebase',
    'merge',
  ],
];

function expectedFrom(main, topic) {
  const effects = (names, key) => names.flatMap((name) => STEPS[name][key] ?? []);
  const both = (key) => effects([...main, ...topic], key);
  const skills = ['kit-a', 'kit-b', 'kit-c', 'old-a', 'shelf-a', ...both('adds')].filter(
    (name) => !both('removes').some((start) => name.startsWith(start)),
  );
  const hasKit = skills.includes('kit-c');
  const given = (names, side) => effects(names, 'answers').map((key) => [key, side]);
  const defaults = ['kit.tone', 'kit.depth'].map((key) => [key, 'plain']);
  const answers = [...defaults, ...given(main, 'main'), ...given(topic, 'topic')];
  return {
    skills: ownSkills(skills),
    folders: ['.claude/skills', ...both('folder')],
    release: hasKit ? 1 + Math.min(1, both('updates').length) : undefined,
    answers: Object.fromEntries(answers.filter(([key]) => hasKit || !key.startsWith('kit.'))),
    disputed: effects(main, 'answers').filter((key) => effects(topic, 'answers').includes(key)),
  };
}

/** Does what a person would at each stop of a merge or rebase, and returns the answers that they had to decide. */
function mergeAndMend(project, way) {
  const git = (args) => project.run('git', args.split(' '), { env: { GIT_EDITOR: 'true' } });
  const asked = [];
  if (way === 'rebase') project.git('checkout -q topic');
  for (let result = git(way === 'rebase' ? 'rebase main' : 'merge topic'); result.code !== 0; ) {
    expect(result.stdout).toContain('CONFLICT');
    const first = project.bmad('install --json');
    if (first.code !== 0) {
      expect(first.stderr).toContain('disagree');
      asked.push(...first.stderr.match(/[\w.]+(?= is )/g).filter((word) => word.includes('.')));
      project.ok('install --prefer theirs');
    }
    project.git('add -A');
    result = git(`${way} --continue`);
  }
  return asked;
}

test('any two branches merge or rebase into an install with the changes of both, and nothing else', () => {
  const { copy, release, releases } = teamProject();
  const ways = fc.constantFrom('merge', 'rebase');
  const styles = fc.constantFrom('merge', 'zdiff3');
  fc.assert(
    fc.property(steps, steps, ways, styles, (main, topic, way, style) => {
      const project = copy();
      project.git(`config merge.conflictStyle ${style}`);
      release(2);
      const named = (names, side) => names.map((name) => name.replace('SIDE', side));
      diverge(project, named(main, 'main'), named(topic, 'topic'));
      release(3);
      const expected = expectedFrom(main, topic);
      for (const key of mergeAndMend(project, way)) expect(expected.disputed).toContain(key);
      project.ok('install');

      for (const folder of expected.folders)
        expect(ownSkills(readdirSync(project.path(folder)))).toEqual(expected.skills);
      for (const table of ['module-help.csv', '_config/bmad-help.csv']) {
        const rows = project.read(`_bmad/${table}`).trim().split('\n').slice(1);
        expect(ownSkills(rows.map((row) => row.split(',')[1]))).toEqual(expected.skills);
      }
      const empty = project.at(`${project.root}-empty`);
      cpSync(project.path('sources'), empty.path('sources'), { recursive: true });
      empty.write({ '_bmad/bmad.toml': project.read('_bmad/bmad.toml') }).ok('install');
      for (const folder of expected.folders)
        expect(ownSkills(readdirSync(empty.path(folder)))).toEqual(expected.skills);
      const { modules, files } = project.lock();
      expect(modules.find(({ code }) => code === 'kit')?.resolved).toBe(releases[expected.release - 1]);
      const installed = expected.folders.flatMap((folder) => project.files(folder).map((file) => `${folder}/${file}`));
      expect(installed.filter((name) => !files[name])).toEqual([]);
      const answers = Object.entries(project.ok('config').json.modules ?? {}).flatMap(([code, values]) =>
        Object.entries(values).map(([key, value]) => [`${code}.${key}`, value]),
      );
      expect(Object.fromEntries(answers)).toEqual(expected.answers);
      expect(project.bmad('doctor --json --ignore program-missing').json.findings).toEqual([]);
      // Only an answer that goes with its module is worth a backup.
      expect(project.files('_bmad/backups').filter((name) => !/(config\.toml|\.gitignore)$/.test(name))).toEqual([]);
    }),
    { numRuns: Number(process.env.MERGE_RUNS ?? 8), examples: HARD_CASES, endOnFailure: true },
  );
});
