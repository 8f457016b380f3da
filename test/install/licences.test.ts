import fs from 'node:fs';
import { expect, test } from 'vitest';
import { licencesIn, statingLicence } from '../../src/files/licences.js';
import { skillText } from '../support/sandbox.js';
import { plannedProject } from './planner.js';

const MIT = 'Permission is hereby granted, free of charge, … shall be included in all\ncopies';
const SHARE_ALIKE = 'Attribution-ShareAlike 4.0 International';
const KEPT = '_bmad/_licenses';

function setUp() {
  const project = plannedProject({});
  const source = project.at('../kit').write({
    LICENSE: MIT,
    NOTICE: 'By us',
    'skills/plain/SKILL.md': skillText('plain'),
    'skills/own/SKILL.md': '---\nname: own\ndescription: Own.\nlicense: Terms in LICENSE.txt\n---\n',
    'skills/own/LICENSE.txt': 'Apache License\n  Version 2.0',
    'skills/cc/LICENCE.md': SHARE_ALIKE,
    'skills/cc/shared/SKILL.md': skillText('shared'),
  });
  source.commit();
  return { project, source };
}

test('each skill is listed with the nearest licence, which is kept until its module goes', async () => {
  const { project, source } = setUp();
  await project.play({ sources: [source.url], skills: ['plain', 'own', 'shared'] });
  expect(project.snapshot(KEPT)).toEqual({
    'kit/LICENSE': source.snapshot().LICENSE,
    'kit/NOTICE': 'By us',
    'kit/skills/cc/LICENCE.md': SHARE_ALIKE,
  });
  expect(project.ok('list').stdout).toMatch(/own .* Apache-2.0\nplain .* MIT\nshared .* CC-BY-SA-4.0\n/);

  // A source that cannot be reached takes nothing away.
  const before = project.snapshot();
  await project.play(() => source.remove('.git'), { refresh: true });
  expect(project.snapshot()).toEqual(before);
  await project.play({ remove: ['kit'] });
  expect(project.files(KEPT)).toEqual([]);
});

test("a skill that is added by its folder brings the licence at its repository's top", async () => {
  const { project, source } = setUp();
  await project.play({ sources: [`${source.url}#:skills/plain`] });
  expect(project.files(KEPT)).toEqual(['plain/LICENSE', 'plain/NOTICE']);
});

test('a lock that has no licences installs frozen as it is, and gets them from the next install', async () => {
  const { project, source } = setUp();
  const folder = project.at('../folder').write({ 'a/SKILL.md': source.read('skills/plain/SKILL.md') });
  await project.play({ sources: [folder.root] }, () => folder.write({ LICENSE: MIT }));
  expect((await project.plan({ frozen: true })).plan.changes).toEqual([]);
  await project.play({});
  expect(project.files(KEPT)).toEqual(['folder/LICENSE']);
});

test.skipIf(process.platform === 'win32')('a licence that is a link out of its source is not read', async () => {
  const project = plannedProject({ '../private.txt': 'Mine', '../folder/a/SKILL.md': skillText('a') });
  fs.symlinkSync('../private.txt', project.path('../folder/LICENSE'));
  await project.play({ sources: ['../folder'] });
  expect([project.files(KEPT), project.files('.claude/skills')]).toEqual([[], ['a/SKILL.md']]);
});

test.each([
  ['Creative Commons Attribution-NonCommercial-ShareAlike 4.0', ['CC-BY-NC-SA-4.0']],
  ['Under CC BY 4.0.', ['CC-BY-4.0']],
  ['GNU GENERAL PUBLIC LICENSE\n Version 3 … the GNU Affero General Public License', ['GPL-3.0']],
  [`"Commons Clause" License Condition. ${MIT}`, ['MIT', 'Commons-Clause']],
  ['All rights reserved.', []],
])('%j holds %j', (text, names) => expect(licencesIn(text)).toEqual(names));

test('a file that is only about licences states none', () => {
  const stating = [
    'LICENSE',
    'licence.md',
    'LICENSE-APACHE-2.0.txt',
    'LICENSE-CC-BY-SA',
    'COPYING.LESSER',
    'UNLICENSE',
  ];
  expect(statingLicence([...stating, 'license.py', 'license-check.md', 'licenses.json', 'NOTICE'])).toEqual(stating);
});
