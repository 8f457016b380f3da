import fs from 'node:fs';
import { expect, test } from 'vitest';
import { extractArchive } from '../../src/sources/archives/unpack-archive.js';
import { makeLinks } from '../../src/sources/links.js';
import { readIndex } from '../../src/sources/web/read-index.js';
import { tarball, zip } from '../support/archives.js';
import { sandbox } from '../support/sandbox.js';

const LINK = 0o120777;

test.each([
  ['an entry that climbs out', zip([{ path: '../escaped', text: 'x' }]), 'cannot be unpacked'],
  ['an entry that climbs out with backslashes', zip([{ path: 'a\\..\\..\\escaped', text: 'x' }]), 'cannot be unpacked'],
  ['an absolute entry', zip([{ path: '/escaped', text: 'x' }]), 'cannot be unpacked'],
  ['a link that leads out', zip([{ path: 'l', text: '..', mode: LINK }]), 'points outside the archive'],
  ['more than the limit', zip([{ path: 'a', size: 3 * 1024 ** 3 }]), 'over the limit of 2 GB'],
  ['more bytes than it says', zip([{ path: 'a', text: 'x'.repeat(9999), size: 9 }]), 'too many bytes'],
  ['a wrong checksum', zip([{ path: 'a', text: 'x', crc: 1 }]), '"a" is damaged'],
  ['half of its bytes', zip([{ path: 'a', text: 'x' }]).subarray(0, 50), 'cannot be unpacked'],
])('a zip with %s is refused', async (_, bytes, message) => {
  const folder = sandbox({ 'a.zip': bytes });
  await expect(extractArchive(folder.path('a.zip'), folder.path('files'), 'a.zip')).rejects.toThrow(message);
  expect(folder.exists('escaped')).toBe(false);
});

test('a tarball with names that are not UTF-8 is refused where one would overwrite another', async () => {
  const folder = sandbox({ 'a.tgz': tarball(['1', '2'].map((text) => ({ path: 'caf\ufffd.md', text }))) });
  await expect(extractArchive(folder.path('a.tgz'), folder.path('files'), 'a.tgz')).rejects.toThrow('not UTF-8');
});

test.skipIf(process.platform === 'win32')(
  'where links may not be made, each becomes a copy, and a broken one stays broken',
  () => {
    const folder = sandbox({
      'files/shared/a.md': 'A',
      'files/docs/b.md': 'B',
      'files/skill/SKILL.md': 'S',
      secret: 'X',
    });
    const targets = {
      'skill/shared': '../shared',
      'shared/b.md': '../docs/b.md',
      out: '../secret',
      'docs/loop': 'loop',
    };
    const links = Object.entries(targets).map(([path, target]) => ({ path, target }));
    makeLinks(folder.path('files'), links, (target, file, type) => {
      if (type !== 'junction') throw Object.assign(new Error('EPERM'), { code: 'EPERM', syscall: 'symlink' });
      fs.symlinkSync(target, file);
    });
    expect(folder.snapshot('files/skill')).toEqual({ 'SKILL.md': 'S', 'shared/a.md': 'A', 'shared/b.md': 'B' });
    expect(['out', 'docs/loop'].map((link) => folder.exists(`files/${link}`))).toEqual([false, false]);
  },
);

test("a site's index skips what is unsafe or unknown, and an unknown format is refused", () => {
  const digest = `sha256:${'0'.repeat(64)}`;
  const skills = [
    { name: 'good', type: 'archive', url: 'a.zip', digest },
    { name: '../up', type: 'skill-md', url: 'a', digest },
    { name: 'new', type: 'oci', url: 'a', digest },
    { name: 'climbs', files: ['SKILL.md', '../../a'] },
  ];
  const warnings = [];
  const read = (data) => readIndex(`\ufeff${JSON.stringify(data)}`, 'site', ({ message }) => warnings.push(message));
  expect(read({ skills })).toEqual({ listings: [skills[0]], unreadable: ['../up', 'new', 'climbs'] });
  expect(warnings).toEqual([expect.stringMatching(/"\.\.\/up".*"new".*"climbs"/)]);
  expect(() => read({ $schema: 'https://schemas.invalid/9', skills })).toThrow('a format that this bmad does not know');
  expect(read('<html>')).toBeUndefined();
});
