import fs from 'node:fs';
import { create } from 'tar';
import { expect, test } from 'vitest';
import { sandbox, skillText } from '../support/sandbox.js';

const cached = (project, name) => project.home.path(project.home.files().find((file) => file.endsWith(name)));

test('a cache that was changed in any way is fetched again, and the install stays as it is', () => {
  const project = sandbox({ 'CLAUDE.md': '' });
  const source = project.at('../source').write({ 'a/SKILL.md': skillText('a'), 'a/extra.txt': 'extra' });
  project.ok(['add', `${source.url}#${source.commit()}`]);
  const before = project.snapshot();
  const damages = [
    () => fs.writeFileSync(cached(project, 'extra.txt'), 'EXTRA'),
    () => fs.rmSync(cached(project, 'extra.txt')),
    () => fs.writeFileSync(`${cached(project, 'extra.txt')}.new`, ''),
    () => fs.writeFileSync(cached(project, 'entry.json'), '{'),
    ...(process.platform === 'win32' ? [] : [() => fs.chmodSync(cached(project, 'extra.txt'), 0o755)]),
  ];
  for (const damage of damages) {
    damage();
    expect(project.ok('install --json').json).toMatchObject({
      status: 'unchanged',
      warnings: [{ code: 'cache-damaged' }],
    });
  }
  expect(project.ok('install --json').json.warnings).toEqual([]);

  damages[0]();
  source.remove('.git');
  expect(project.bmad('install --json').json).toMatchObject({ status: 'partial', files: [] });
  expect(project.snapshot()).toEqual(before);
});

test("a git source gives the bytes that were committed, whatever its attributes or the user's settings say", () => {
  const project = sandbox({ 'CLAUDE.md': '' });
  const files = { 'SKILL.md': skillText('a'), 'id.txt': '$Id$\n', 'run.sh': 'one\ntwo\n' };
  const source = project.at('../source');
  source.at('a').write(files);
  source.write({ '.gitattributes': '*.txt ident\n*.sh text eol=crlf\n' }).commit();
  project.home.write({ '.gitconfig': '[core]\nautocrlf = true\n' });
  project.ok(['add', source.url]);
  expect(project.snapshot('.claude/skills/a')).toEqual(files);
});

test('archives of one name in two folders are two sources', () => {
  const project = sandbox({ 'CLAUDE.md': '' });
  for (const name of ['a', 'b']) {
    const cwd = project.at(`../${name}`).write({ [`skills/${name}/SKILL.md`]: skillText(name) }).root;
    create({ sync: true, gzip: true, cwd, file: project.at(`vendor/${name}`).path('skills.tgz') }, ['skills']);
    project.ok(`add vendor/${name}/skills.tgz`);
  }
  expect(['a', 'b'].map((name) => project.exists(`.claude/skills/${name}/SKILL.md`))).toEqual([true, true]);
});

test('bmad cache shows the downloads, and prune removes those that are old or left over', () => {
  const project = sandbox({ 'CLAUDE.md': '' });
  const [used, old] = ['used', 'old'].map((name) =>
    project.at(`../${name}`).write({ [`${name}/SKILL.md`]: skillText(name) }),
  );
  for (const source of [used, old]) source.commit();
  project.ok(['add', old.url, '--list']);
  project.ok(['add', used.url]);
  const { folder } = project.ok('cache --json').json;
  const cache = project.at(folder).write({ 'sources/from-0.1.0/a': 'A' });
  for (const file of cache.files().filter((name) => name.endsWith('entry.json'))) fs.utimesSync(cache.path(file), 0, 0);
  project.ok('install');
  const sources = (downloads) => downloads.map(({ source }) => source).sort();
  expect(sources(project.ok('cache prune --dry-run --json').json.removed)).toEqual([old.url, null]);
  expect(project.ok('cache prune').stdout).toMatch(/^Removed 2 downloads.*\nKept 1 /);
  expect(sources(project.ok('cache --json').json.downloads)).toEqual([used.url]);
  project.ok('cache prune --all');
  expect(cache.files()).toEqual([]);
});
