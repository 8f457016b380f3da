import { parser, Table } from '@lezer/markdown';

export interface Span {
  from: number;
  to: number;
}

export interface Heading extends Span {
  level: number;
  text: string;
}

// These decide nothing about structure, and their matching is quadratic on unbalanced input.
const structure = parser.configure({
  remove: ['Emphasis', 'HardBreak', 'Link', 'Image', 'LinkEnd', 'LinkReference', 'HTMLTag'],
});

/** The headings of a document, and the stretches that are code. */
export function scanMarkdown(text: string): { headings: Heading[]; code: Span[] } {
  const headings: Heading[] = [];
  const code: Span[] = [];
  structure.parse(text).iterate({
    enter({ name, from, to }) {
      if (name === 'FencedCode' || name === 'CodeBlock' || name === 'InlineCode') code.push({ from, to });
      const [, kind, level] = /^(ATX|Setext)Heading(\d)$/.exec(name) ?? [];
      if (!kind) return;
      const source = text.slice(from, to);
      const words = kind === 'ATX' ? source.slice(Number(level)) : source.slice(0, source.lastIndexOf('\n'));
      headings.push({ from, to, level: Number(level), text: words.replace(/\s#+\s*$/, '').trim() });
    },
  });
  return { headings, code };
}

/** Where a document's links lead, in order. */
export function linkTargets(text: string): string[] {
  const targets: string[] = [];
  parser.parse(text).iterate({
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

const withTables = structure.configure(Table);

export const parseBlocks = (text: string) => withTables.parse(text);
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
