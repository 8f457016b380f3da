// The sections of a Markdown file, and where in them a piece of text stands.
import { bodyStart } from '../formats/read-front-matter.js';
import { type Heading, type Span, scanMarkdown } from './scan-markdown.js';

export interface Outline {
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
    headings: shifted(headings, from)
      .filter(({ isNested }) => !isNested)
      .map((heading) => ({ ...heading, from: Math.max(from, text.lastIndexOf('\n', heading.from) + 1) })),
    fences: shifted(code, from).filter(isFence),
    comments: shifted(comments, from),
  };
}

const markdownStart = (text: string): number => Math.max(bodyStart(text), Number(text.startsWith('\uFEFF')));

/** `text` has LF line ends, and may have front matter. */
export const outlineOf = (text: string): Outline => outlineBetween(text, markdownStart(text), text.length);

export function sectionOf(text: string, { headings }: Outline, heading: Heading): Section {
  const next = headings.find(({ from, level }) => from > heading.from && level <= heading.level);
  const lineEnd = text.indexOf('\n', heading.to);
  return { ...heading, body: { from: lineEnd === -1 ? text.length : lineEnd + 1, to: next?.from ?? text.length } };
}

/** The words of a heading without their emphasis, their case and their Unicode form. */
export const plainHeading = (text: string): string =>
  text.normalize().replace(/[*_`]/g, '').replace(/\s+/g, ' ').toLowerCase();

/** The headings that `name` means: "Style", or "## Style" to say its level. Exact words win over a loose match. */
export function headingsNamed({ headings }: Outline, name: string): Heading[] {
  const [, marks, words = ''] = /^(?:(#{1,6})\s+)?(.*)$/s.exec(name.trim()) ?? [];
  const atLevel = headings.filter(({ level }) => !marks || level === marks.length);
  const exact = atLevel.filter(({ text }) => text === words);
  return exact.length ? exact : atLevel.filter(({ text }) => plainHeading(text) === plainHeading(words));
}
