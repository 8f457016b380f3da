import fs from 'node:fs';
import path from 'node:path';
import glob from 'fast-glob';
import { CHECKOUT } from '../support/sandbox.js';

export const PAGES = ['README.md', ...glob.sync('docs/*.md', { cwd: CHECKOUT }).sort()];

export const readFile = (file) => fs.readFileSync(path.join(CHECKOUT, file), 'utf8').replaceAll('\r\n', '\n');

const FENCE = /^( *)(`{3,})(\w*)(.*)\n([\s\S]*?)^\1\2$/gm;
const MARK = /\b(skip|save|shows)=(?:"([^"]+)"|([^\s"]+))/g;

/** A page's code blocks, each with the marks after its language. `unknown` is whatever else stands there. */
export function blocksOf(text) {
  return [...text.matchAll(FENCE)].map(({ 1: indent, 3: language, 4: marks, 5: body, index }) => ({
    ...Object.fromEntries([...marks.matchAll(MARK)].map(([, name, quoted, bare]) => [name, quoted ?? bare])),
    unknown: marks.replace(MARK, '').trim(),
    language,
    body: body.replace(new RegExp(`^${indent}`, 'gm'), ''),
    line: text.slice(0, index).split('\n').length,
  }));
}

/** The targets of a page's links, apart from those in code and those to other sites. */
export function linksOf(text) {
  const prose = text.replace(FENCE, '').replace(/`[^`\n]*`/g, '');
  return [...prose.matchAll(/\]\((?!https?:)([^)]*)\)/g)].map(([, target]) => target);
}

/** The anchors that GitHub gives a page's headings. */
export function anchorsOf(text) {
  const slugs = [...text.replace(FENCE, '').matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\p{L}\p{N}_ -]/gu, '')
      .replaceAll(' ', '-'),
  );
  return slugs.map((slug, index) => {
    const earlier = slugs.slice(0, index).filter((other) => other === slug).length;
    return earlier ? `${slug}-${earlier}` : slug;
  });
}
