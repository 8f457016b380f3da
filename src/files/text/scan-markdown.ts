import type { BlockParser, MarkdownParser } from '@lezer/markdown';

export interface Span {
  from: number;
  to: number;
}

export interface Heading extends Span {
  level: number;
  text: string;
  /** Whether it stands in a quote or a list. */
  isNested: boolean;
}

export interface MarkdownScan {
  headings: Heading[];
  /** Blocks and inline code. */
  code: Span[];
  /** Those that start a line. */
  comments: Span[];
}

const comment: BlockParser = {
  name: 'Comment',
  parse(context, line) {
    if (!line.text.startsWith('<!--')) return false;
    const from = context.lineStart;
    while (!line.text.includes('-->') && context.nextLine());
    context.nextLine();
    context.addElement(context.elt('CommentBlock', from, context.prevLineEnd()));
    return true;
  },
};

let loaded: Record<'whole' | 'throughTags' | 'withTables', MarkdownParser> | undefined;

/** The library is loaded by the first scan. Most installs make none. */
function parsers(): NonNullable<typeof loaded> {
  if (loaded) return loaded;
  const { parser, Table } = require('@lezer/markdown') as typeof import('@lezer/markdown');
  // These decide nothing about structure, and their matching is quadratic on unbalanced input.
  const structure = parser.configure({
    remove: ['Emphasis', 'HardBreak', 'Link', 'Image', 'LinkEnd', 'LinkReference', 'HTMLTag'],
  });
  // Skills put headings and fences right below tags such as <rules>, where CommonMark would see only HTML.
  const throughTags = structure.configure({ remove: ['HTMLBlock'], parseBlock: [comment] });
  loaded = { whole: parser, throughTags, withTables: structure.configure(Table) };
  return loaded;
}

/** The headings of Markdown with LF line ends and no front matter, and the stretches that are not prose. */
export function scanMarkdown(text: string): MarkdownScan {
  const scan: MarkdownScan = { headings: [], code: [], comments: [] };
  parsers()
    .throughTags.parse(text)
    .iterate({
      enter(node) {
        const { name, from, to } = node;
        if (name === 'FencedCode' || name === 'CodeBlock' || name === 'InlineCode') scan.code.push({ from, to });
        if (name === 'CommentBlock') scan.comments.push({ from, to });
        const [, kind, digit] = /^(ATX|Setext)Heading(\d)$/.exec(name) ?? [];
        if (!kind) return;
        const [first = '', ...rest] = text.slice(from, to).split('\n');
        // A paragraph of several lines above a rule is hardly ever meant as a heading.
        if (rest.length > 1) return;
        const words = kind === 'ATX' ? first.slice(Number(digit)).replace(/\s#+\s*$/, '') : first;
        const isNested = !node.matchContext(['Document']);
        scan.headings.push({ from, to, level: Number(digit), text: words.trim(), isNested });
      },
    });
  return scan;
}

/** Where a document's links lead, in order. */
export function linkTargets(text: string): string[] {
  const targets: string[] = [];
  parsers()
    .whole.parse(text)
    .iterate({
      enter({ name, from, to }) {
        if (name === 'URL') targets.push(text.slice(from, to).replace(/^<|>$/g, ''));
        return name !== 'Image';
      },
    });
  return targets;
}

export interface Block extends Span {
  /** `Paragraph`, `BulletList`, `OrderedList`, `Table`, `FencedCode` and so on. */
  name: string;
  /** The items of a list. `start` is where an item's own text starts, after its bullet or number. */
  items: (Span & { start: number })[];
}

export const parseBlocks = (text: string) => parsers().withTables.parse(text);
export type SyntaxNode = ReturnType<typeof parseBlocks>['topNode'];

/** The blocks at the top level of a text. */
export function topBlocks(text: string): Block[] {
  const blocks: Block[] = [];
  for (let node = parseBlocks(text).topNode.firstChild; node; node = node.nextSibling) {
    const items = node.getChildren('ListItem').map(({ from, to, firstChild }) => ({
      from,
      to,
      start: firstChild?.nextSibling?.from ?? to,
    }));
    blocks.push({ name: node.name, from: node.from, to: node.to, items });
  }
  return blocks;
}

/** The cells of a table's row, with their escapes. */
export function cellsOf(row: string): string[] {
  const inner = row.trim().replace(/^\||(?<!\\)\|$/g, '');
  return inner.split(/(?<!\\)\|/).map((cell) => cell.trim());
}
