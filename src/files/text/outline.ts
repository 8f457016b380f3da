// The sections of a Markdown file, and where in them a piece of text stands.
import { bodyStart } from '../formats/read-front-matter.js';
import { type Heading, type Span, scanMarkdown } from './scan-markdown.js';

export interface Outline {
  /** Where the Markdown starts, after any front matter. */
  start: number;
  /** Each starts at the start of its line. One in a quote or a list opens no section, and is left out. */
  headings: Heading[];
  fences: Span[];
  comments: Span[];
}

export interface Section extends Heading {
  /** From the line after the heading to the next heading that is not below it, so with its subsections. */
  body: Span;
}

const shifted = <Part extends Span>(parts: Part[], by: number): Part[] =>
  by ? parts.map((part) => ({ ...part, from: part.from + by, to: part.to + by })) : parts;

function outlineBetween(text: string, from: number, to: number): Outline {
  const { headings, code, comments } = scanMarkdown(text.slice(from, to));
  const isFence = (span: Span) => /^(`{3,}[^`\n]*(\n|$)|~~~)/.test(text.slice(span.from, span.to));
  return {
    start: from,
    headings: shifted(headings, from)
      .filter(({ isNested }) => !isNested)
      .map((heading) => ({ ...heading, from: Math.max(from, text.lastIndexOf('\n', heading.from) + 1) })),
    fences: shifted(code, from).filter(isFence),
    comments: shifted(comments, from),
  };
}

const markdownStart = (text: string): number => Math.max(bodyStart(text), Number(text.startsWith('\uFEFF')));

/** A run renders one file several times, and a scan of a megabyte takes a fifth of a second. */
let last: { text: string; outline: Outline } | undefined;

/** `text` has LF line ends, and may have front matter. */
export function outlineOf(text: string): Outline {
  if (last?.text !== text) last = { text, outline: outlineBetween(text, markdownStart(text), text.length) };
  return last.outline;
}

const hides = ({ fences, comments }: Outline, offset: number): boolean =>
  [...fences, ...comments].some(({ from, to }) => from < offset && offset <= to);

/** At the margin, a heading, a bullet or text after a blank line closes all that is open, but for a fence or a comment. */
const FRESH_START = /(?<=\n\n)\S|(?<=\n)(?:#{1,6}|[-*]) \S/y;
const LONGEST_START = '###### x'.length;

/**
 * The outline of `text`, which an edit of the stretch `edited` has made `growth` longer than the text of `before`. Only
 * the blocks around the edit are scanned, unless they leave a fence or a comment open.
 */
export function outlineAfter(before: Outline, text: string, edited: Span, growth: number): Outline {
  const start = markdownStart(text);
  // An edit that opens or closes front matter changes where the Markdown starts.
  if (start !== before.start + (edited.to < before.start ? growth : 0)) return outlineOf(text);
  function startsFresh(at: number, old: number): boolean {
    FRESH_START.lastIndex = at;
    return FRESH_START.test(text) && !hides(before, old);
  }
  let from = text.lastIndexOf('\n', edited.from - LONGEST_START) + 1;
  while (from > Math.max(start, 1) && !startsFresh(from, from)) from = text.lastIndexOf('\n', from - 2) + 1;
  if (from <= Math.max(start, 1)) from = start;
  const lineAfter = (offset: number) => text.indexOf('\n', offset) + 1 || text.length;
  let end = lineAfter(Math.max(from, edited.to + growth + 1));
  while (end < text.length && !startsFresh(end, end - growth)) end = lineAfter(end);

  const near = outlineBetween(text, from, lineAfter(end));
  const rejoins = end < text.length && !hides(near, end);
  const middle = rejoins || end === text.length ? near : outlineBetween(text, from, text.length);
  const join = <Part extends Span>(old: Part[], now: Part[]): Part[] => [
    ...old.filter((part) => from > start && part.from < from),
    ...now.filter((part) => !rejoins || part.from < end),
    ...shifted(rejoins ? old.filter((part) => part.from + growth >= end) : [], growth),
  ];
  return {
    start,
    headings: join(before.headings, middle.headings),
    fences: join(before.fences, middle.fences),
    comments: join(before.comments, middle.comments),
  };
}

export function sectionOf(text: string, { headings }: Outline, heading: Heading): Section {
  const next = headings.find(({ from, level }) => from > heading.from && level <= heading.level);
  const lineEnd = text.indexOf('\n', heading.to);
  return { ...heading, body: { from: lineEnd === -1 ? text.length : lineEnd + 1, to: next?.from ?? text.length } };
}

/** The words of a heading without their emphasis, their case and their Unicode form. */
export const plainHeading = (text: string): string =>
  text.normalize().replace(/[*_`]/g, '').replace(/\s+/g, ' ').toLowerCase();

/** The headings that `name` means: "Style", or "## Style" to say its level. Exact words win over a loose match. */
export function headingsNamed({ headings }: Pick<Outline, 'headings'>, name: string): Heading[] {
  const [, marks, words = ''] = /^(?:(#{1,6})\s+)?(.*)$/s.exec(name.trim()) ?? [];
  const atLevel = headings.filter(({ level }) => !marks || level === marks.length);
  const exact = atLevel.filter(({ text }) => text === words);
  return exact.length ? exact : atLevel.filter(({ text }) => plainHeading(text) === plainHeading(words));
}

/** Where a piece of text stands, which is part of what it means. */
export interface Position {
  /** The headings whose sections hold it, the outermost first. */
  headings: Heading[];
  inside?: 'a code block' | 'a comment';
}

export function positionAt({ headings, fences, comments }: Outline, offset: number): Position {
  const open: Heading[] = [];
  for (const heading of headings) {
    if (heading.from > offset) break;
    while ((open.at(-1)?.level ?? 0) >= heading.level) open.pop();
    open.push(heading);
  }
  const holds = ({ from, to }: Span) => from < offset && offset < to;
  return {
    headings: open,
    inside: fences.some(holds) ? 'a code block' : comments.some(holds) ? 'a comment' : undefined,
  };
}

/** A title counts only for the text right below it. */
const tellingWords = ({ headings }: Position): string[] =>
  headings.filter(({ level }, index) => level > 1 || index === headings.length - 1).map(({ text }) => text);

/** Equal for two positions that mean the same. */
export const positionKey = (position: Position): string =>
  JSON.stringify([position.inside, ...tellingWords(position).map(plainHeading)]);

/** Such as `under "Tests > Rules"`. */
export function describePosition(position: Position): string {
  const [names, inside] = [tellingWords(position), position.inside];
  const under = names.length ? `under ${JSON.stringify(names.join(' > '))}` : 'above all headings';
  return inside ? `in ${inside} ${under}` : under;
}
