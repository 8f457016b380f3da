import fs from 'node:fs';
import path from 'node:path';
import glob from 'fast-glob';
import { expect, test } from 'vitest';
import { TOOLS } from '../../src/targets/tools.js';
import { CHECKOUT } from '../support/sandbox.js';

const read = (file) => fs.readFileSync(path.join(CHECKOUT, file), 'utf8');
const anchorsOf = (file) =>
  [...read(file).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

test('every link in the manual leads to a file and a heading, and the README lists every page', () => {
  const pages = glob.sync('docs/*.md', { cwd: CHECKOUT });
  const broken = ['README.md', ...pages].flatMap((page) =>
    [...read(page).matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)].flatMap(([link, target, anchor]) => {
      const file = target ? path.posix.join(page, '..', target) : page;
      return fs.existsSync(path.join(CHECKOUT, file)) && (!anchor || anchorsOf(file).includes(anchor))
        ? []
        : `${page}: ${link}`;
    }),
  );
  expect(broken).toEqual([]);
  const listed = [...read('README.md').matchAll(/^\| \[.*?\]\((.*?)\)/gm)].map(([, page]) => page);
  expect(listed.sort()).toEqual(pages.sort());
});

test('the page on tools has each tool in the row for how it was checked', () => {
  const rows = read('docs/tools.md').split('\n');
  const isListed = ({ id, evidence }) =>
    rows.some((row) => row.startsWith(`| \`${evidence}\``) && row.includes(`\`${id}\``));
  expect(TOOLS.filter((tool) => !isListed(tool))).toEqual([]);
});
