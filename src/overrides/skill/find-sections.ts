import { parser } from '@lezer/markdown';
import { bodyStart } from '../../files/formats/read-front-matter.js';
import type { Stretch } from './edit-text.js';

export interface SkillSection {
  heading: string;
  level: number;
  /** Where the heading starts. */
  start: number;
  /** From the line after the heading to the next heading that is not below it, so with its subsections. */
  body: Stretch;
}

// Skills put headings right below tags such as <rules>, where CommonMark would see only HTML. Inline syntax is not needed.
const blocks = parser.configure({
  remove: ['HTMLBlock', 'Emphasis', 'HardBreak', 'Link', 'Image', 'LinkEnd', 'HTMLTag'],
});

const blank = (part: string): string => part.replace(/[^\n]/g, ' ');

/** The sections of Markdown with LF line ends. A heading in a code block, a quote or the front matter is none. */
export function findSections(text: string): SkillSection[] {
  const start = Math.max(bodyStart(text), Number(text.startsWith('\uFEFF')));
  const masked = '\n'.repeat(start) + text.slice(start).replace(/^<!--[^`]*?-->/gm, blank);
  const sections: SkillSection[] = [];
  for (let node = blocks.parse(masked).topNode.firstChild; node; node = node.nextSibling) {
    const [, kind, digit] = /^(ATX|Setext)Heading(\d)$/.exec(node.name) ?? [];
    const source = text.slice(node.from, node.to);
    // A paragraph of several lines above a rule is hardly ever meant as a heading.
    if (!kind || source.split('\n').length > 2) continue;
    const level = Number(digit);
    const words = kind === 'ATX' ? source.slice(level).replace(/\s#+\s*$/, '') : (source.split('\n')[0] as string);
    const lineStart = text.lastIndexOf('\n', node.from) + 1;
    for (const open of sections) if (open.level >= level) open.body.to = Math.min(open.body.to, lineStart);
    const lineEnd = text.indexOf('\n', node.to);
    const body = { from: lineEnd === -1 ? text.length : lineEnd + 1, to: text.length };
    sections.push({ heading: words.trim(), level, start: lineStart, body });
  }
  return sections;
}

/** The sections that `name` means: "Style", or "## Style" to say its level. Exact words win over a loose match. */
export function sectionsNamed(sections: readonly SkillSection[], name: string): SkillSection[] {
  const [, marks, words = ''] = /^(?:(#{1,6})\s+)?(.*)$/s.exec(name.trim()) ?? [];
  const atLevel = sections.filter(({ level }) => !marks || level === marks.length);
  const loose = (text: string) => text.replace(/[*_`]/g, '').replace(/\s+/g, ' ').toLowerCase();
  const exact = atLevel.filter(({ heading }) => heading === words);
  return exact.length ? exact : atLevel.filter(({ heading }) => loose(heading) === loose(words));
}
