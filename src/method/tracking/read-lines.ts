import type { Warn } from '../../files/errors.js';
import { refuseConflict } from '../../files/find-conflict.js';
import { splitFrontMatter } from '../../files/formats/read-front-matter.js';
import { readText } from '../../files/read-text.js';
import { scanMarkdown } from '../../files/text/scan-markdown.js';

export interface Line {
  file: string;
  line: number;
  raw: string;
  /** Without the marks of a heading, list, quote, table row or emphasis. */
  text: string;
  /** The level of a heading. */
  level?: number;
}

/** Stands in for what is not read, so that offsets hold. Decoded text has none of its own. */
const GAP = '\0';
const blank = (text: string): string => text.replace(/[^\n]/g, GAP);

function blankComments(text: string): string {
  const [first = '', ...opened] = text.split('<!--');
  const rest = opened.map((part) => {
    const end = part.indexOf('-->');
    const length = end === -1 ? 0 : end + 3;
    return blank(`<!--${part.slice(0, length)}`) + part.slice(length);
  });
  return first + rest.join('');
}

function plainText(raw: string): string {
  return raw
    .replace(/[*`]|(?<!\w)_{1,3}|_{1,3}(?!\w)/g, '')
    .replace(/\s+/g, ' ')
    .replace(/^(?:[ #>|+•-]|\d+[.)] |\[[ xX]\]){0,40}/, '')
    .replace(/ #+ ?$/, '')
    .trim();
}

/** `###` and a no-break space, or no space at all, is no heading to Markdown, but its writer meant one. */
const mendHeadings = (text: string): string => text.replace(/^(#{2,6}|#(?=\s))(?:[^\S\n]|(?=story|epic))/gim, '$1 ');

/**
 * The lines of a Markdown file that state something: front matter, comments and code blocks hold only examples.
 * `readsCodeUnder` names the headings whose code blocks are read all the same.
 */
export function readLines(file: string, warn: Warn, readsCodeUnder?: (heading: string) => boolean): Line[] {
  const whole = readText(file, warn);
  refuseConflict(whole, file);
  const { body: written, bodyLine } = splitFrontMatter(whole, file) ?? { body: whole, bodyLine: 1 };
  const body = mendHeadings(written);
  const { code, headings } = scanMarkdown(body);
  const isRead = (offset: number) => readsCodeUnder?.(headings.findLast(({ from }) => from < offset)?.text ?? '');
  const blocks = code.filter(({ from, to }) => /^\s*(```|~~~)/.test(body.slice(from, to)) && !isRead(from));
  const levels = new Map(headings.map(({ from, level }) => [body.lastIndexOf('\n', from) + 1, level]));
  const kept = blocks.map(
    ({ from, to }, index) => body.slice(blocks[index - 1]?.to ?? 0, from) + blank(body.slice(from, to)),
  );
  let offset = 0;
  return blankComments(kept.join('') + body.slice(blocks.at(-1)?.to ?? 0))
    .split('\n')
    .map((gapped, index) => {
      const level = levels.get(offset);
      const raw = gapped.replaceAll(GAP, '');
      offset += gapped.length + 1;
      return { file, line: bodyLine + index, raw, text: plainText(raw), level };
    })
    .filter(({ text }) => text);
}
