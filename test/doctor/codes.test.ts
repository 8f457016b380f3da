import fs from 'node:fs';
import glob from 'fast-glob';
import { expect, test } from 'vitest';
import { CHECKOUT, sandbox } from '../support/sandbox.js';

const sourceOf = (pattern) =>
  glob
    .sync(pattern, { cwd: CHECKOUT, absolute: true, ignore: ['**/finding-codes.ts'] })
    .map((file) => fs.readFileSync(file, 'utf8'))
    .join('\n');

test('--codes needs no project, and lists the codes that the source uses', () => {
  const folder = sandbox();
  expect(folder.ok('doctor --codes').stdout).toMatch(/^ {2}file-missing +An installed file is gone\./m);
  const listed = folder.ok('doctor --codes --json').json.codes.map(({ code }) => code);
  const used = [...sourceOf('src/doctor/**/*.ts').matchAll(/(?:code: |fixable\(\s*)'([a-z-]+)'/g)];
  expect(used.map(([, code]) => code).filter((code) => !listed.includes(code))).toEqual([]);
  const source = sourceOf('src/**/*.ts');
  expect(listed.filter((code) => !source.includes(`'${code}'`))).toEqual([]);
});
