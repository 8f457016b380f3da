// Applies a template's `output.options` to finished Markdown. The document must mean the same afterwards.
import { bodyStart } from '../../../files/formats/read-front-matter.js';
import { parseBlocks, type SyntaxNode } from '../../../files/text/scan-markdown.js';
import type { OutputStyle } from '../template/template.js';

/** A word that would start another block, or end the paragraph, at the start of a line. */
const STARTS_BLOCK = /^(?:[-+*=_:]+$|#{1,6}$|\d{1,9}[.)]$|[><|]|```|~~~|\[[^\]]*\]:|:?-+:?\|)/;
/** Code, a link and an HTML tag each stay on one line. */
const WORD = /(?:`[^`]{1,200}`|\]\([^()]{1,500}\)|<[^<>]{1,200}>|\\ |[^ ])+/g;

export function fenced(code: string, language = ''): string {
  const longest = (code.match(/`{3,}/g) ?? ['']).reduce((most, run) => Math.max(most, run.length), 2);
  const fence = '`'.repeat(longest + 1);
  return `${fence}${language}\n${code}\n${fence}`;
}

/** Breaks a long line at spaces. Short lines are never joined, because commands read lines such as `Covers:`. */
function wrapLine(line: string, start: number, indent: string, width: number): string {
  let [wrapped, done, column, end] = ['', 0, 0, 0];
  for (const { 0: word, index } of line.slice(start).matchAll(WORD)) {
    const at = start + index;
    const isOver = column + at + word.length - done > width;
    if (isOver && end && !STARTS_BLOCK.test(word) && !/^[-=*_ ]+$/.test(line.slice(Math.max(start, done), end))) {
      wrapped += `${line.slice(done, end)}\n${indent}`;
      [done, column] = [at, indent.length];
    }
    end = at + word.length;
  }
  return wrapped + line.slice(done);
}

function wrapParagraph(source: string, lead: string, width: number): string {
  // Inside a list or a quotation, a new line needs the same indent and the same `>` marks.
  const indent = lead.replace(/[^>\t]/g, ' ');
  const lines = (lead + source).split('\n').map((line, index) => {
    const start = index ? (/^[\s>]*/.exec(line)?.[0].length ?? 0) : lead.length;
    return line.includes('|') ? line : wrapLine(line, start, indent, width);
  });
  return lines.join('\n').slice(lead.length);
}

function restyleHeading({ name }: SyntaxNode, source: string, { headings }: OutputStyle): string | undefined {
  const [, kind, level] = /^(ATX|Setext)Heading([12])$/.exec(name) ?? [];
  if (kind === 'Setext' && headings === 'atx')
    return `${'#'.repeat(Number(level))} ${source.split('\n').slice(0, -1).join(' ').trim()}`;
  if (kind !== 'ATX' || headings !== 'setext') return undefined;
  const words = source
    .slice(Number(level))
    .replace(/\s#+\s*$/, '')
    .trim();
  // "1. Goals" above a line of dashes would be a list.
  if (!words || STARTS_BLOCK.test(words.split(' ', 1)[0] ?? '') || words.includes('|')) return undefined;
  return `${words}\n${(level === '1' ? '=' : '-').repeat(Math.max(3, [...words].length))}`;
}

function restyleCode(node: SyntaxNode, source: string, { code }: OutputStyle): string | undefined {
  if (node.name === 'CodeBlock' && code === 'fenced') return fenced(source.replace(/^( {4}|\t)/gm, ''));
  if (node.name !== 'FencedCode' || code !== 'indented') return undefined;
  const [first = '', ...lines] = source.split('\n');
  const body = node.getChildren('CodeMark').length > 1 ? lines.slice(0, -1) : lines;
  // A diagram needs its language. After a list or other code, an indented block would become part of that.
  const mustStay = /mermaid|^ /.test(first) || /List|Code/.test(node.prevSibling?.name ?? '');
  if (mustStay || node.nextSibling?.name === 'CodeBlock' || !body[0]?.trim() || !body.at(-1)?.trim()) return undefined;
  return body.map((line) => line && `    ${line}`).join('\n');
}

export function styleMarkdown(text: string, style: OutputStyle): string {
  if (!style.headings && !style.code && !style.lineWidth) return text;
  let done = bodyStart(text);
  let styled = text.slice(0, done);
  parseBlocks('\n'.repeat(done) + text.slice(done)).iterate({
    enter({ node, name, from, to }) {
      const start = text.lastIndexOf('\n', from - 1) + 1;
      if (name === 'Paragraph' && style.lineWidth) {
        styled +=
          text.slice(done, from) + wrapParagraph(text.slice(from, to), text.slice(start, from), style.lineWidth);
        done = to;
      }
      if (node.parent?.name !== 'Document') return;
      const block =
        restyleHeading(node, text.slice(from, to), style) ?? restyleCode(node, text.slice(start, to), style);
      if (block === undefined) return;
      // Neither an underlined heading nor indented code can follow a paragraph directly.
      const before = styled + text.slice(done, start);
      styled = before + (start > 1 && text[start - 2] !== '\n' ? '\n' : '') + block;
      done = to;
    },
  });
  return styled + text.slice(done);
}
