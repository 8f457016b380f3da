import fs from 'node:fs';
import path from 'node:path';
import glob from 'fast-glob';
import { expect, test } from 'vitest';
import { CHECKOUT } from '../support/sandbox.js';
import { anchorsOf, linksOf, PAGES, readFile } from './read-page.js';

function leadsSomewhere(page, link) {
  const [target, anchor] = link.split('#');
  const file = target ? path.posix.join(page, '..', target) : page;
  return fs.existsSync(path.join(CHECKOUT, file)) && (!anchor || anchorsOf(readFile(file)).includes(anchor));
}

test.each(PAGES)('every link in %s leads to a file and a heading', (page) => {
  expect(linksOf(readFile(page)).filter((link) => !leadsSomewhere(page, link))).toEqual([]);
});

test('the README lists every page', () => {
  const listed = [...readFile('README.md').matchAll(/^\| \[.*?\]\((.*?)\)/gm)].map(([, page]) => page);
  expect(['README.md', ...listed.sort()]).toEqual(PAGES);
});

test("every page that the code's comments name exists", () => {
  const files = glob.sync(['{src,tools,.github}/**/*.{ts,mjs,yml}', '.ci/run'], { cwd: CHECKOUT });
  // A comment names a page of the manual without backticks, and an example of a user's file with them.
  const named = files.flatMap((file) =>
    [...readFile(file).matchAll(/^\s*(?:\/\/|\/?\*|#).*? (docs\/[\w-]+\.md)/gm)].map(([, page]) => ({ file, page })),
  );
  expect(named.length).toBeGreaterThan(0);
  expect(named.filter(({ page }) => !PAGES.includes(page))).toEqual([]);
});

test('a heading in code is no anchor, and a repeated one is numbered', () => {
  expect(anchorsOf("# A skill's `text`\n```sh\n# Note\n```\n## B\n## B\n")).toEqual(['a-skills-text', 'b', 'b-1']);
});

test.each(['gone.md', 'start.md#gone', '#gone'])('the link %s is seen to be broken', (link) => {
  expect(linksOf(`[a](${link})`).map((one) => leadsSomewhere('docs/start.md', one))).toEqual([false]);
});
