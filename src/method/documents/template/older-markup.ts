// Splits a Markdown template of bmad-method 3 or 4 into its markup, headings and text.
import { MAX_NESTING } from '../../../files/limits.js';
import { directiveEnd } from './parse-text.js';
import type { Report } from './template.js';

export interface Words {
  kind: 'text' | 'instruction' | 'example';
  text: string;
  line: number;
}

export interface HeadingLine {
  kind: 'heading';
  text: string;
  level: number;
  line: number;
}

/** A `^^CONDITION^^` or a `<<REPEAT>>`. A repeat that is never closed has no `pieces`: it repeats what stands above it. */
export interface MarkupBlock {
  kind: 'condition' | 'repeat';
  /** What follows the keyword. */
  text: string;
  line: number;
  pieces?: Piece[];
}

export type Piece = Words | HeadingLine | MarkupBlock;

export const OLDER_MARKUP = /\^\^CONDITION|<<REPEAT|@\{example/;

const MARKUP = new RegExp(
  [
    /^(?<heading>#{1,6})[ \t]+(?=\S)/,
    /^[ \t]*(?<fence>`{3,}|~{3,})(?=[^`\n]*$)/,
    /(?<code>`[^`\n]*`)/,
    /(?<instruction>\[\[[ \t]*LLM[ \t]*:)/,
    /\^\^(?<endCondition>\/)?CONDITION\b:?(?<condition>[^^\n]{0,500})\^\^/,
    /<<(?<endRepeat>\/)?REPEAT\b:?(?<repeat>[^<>\n]{0,500})>>/,
    /@\{(?<endExample>\/)?examples?(?:-\d+)?\b(?<example>:?)/,
  ]
    .map(({ source }) => source)
    .join('|'),
  'gmi',
);

function searchFrom(text: string, pattern: RegExp, from: number): number {
  pattern.lastIndex = from;
  return pattern.exec(text)?.index ?? text.length;
}

/** Where the `}` stands that pairs with an opening one just before `from`. */
function braceEnd(text: string, from: number): number {
  for (let [at, depth] = [from, 0]; at < text.length; at++) {
    if (text[at] === '{') depth++;
    if (text[at] === '}' && depth-- === 0) return at;
  }
  return -1;
}

/** `@{example: words}` is a whole example, unless an `@{/example}` comes before the next one: then it is a label. */
function readExample(text: string, from: number): { words: string; end: number } | undefined {
  const brace = braceEnd(text, from);
  if (brace === -1) return undefined;
  const marks = /@\{(\/)?example[^{}\n]{0,100}\}?/gi;
  marks.lastIndex = brace;
  const next = marks.exec(text);
  if (next?.[1]) return { words: text.slice(brace + 1, next.index), end: marks.lastIndex };
  return { words: text.slice(from, brace), end: brace + 1 };
}

type Mark = Words | HeadingLine | (MarkupBlock & { closes: boolean });

/** A fence cannot be cut into sections, so the markup in one stays in its text, spelt as Section YAML spells it. */
function spellInFence({ kind, text, closes }: MarkupBlock & { closes: boolean }): string {
  if (kind === 'condition') return closes ? '[[ENDIF]]' : `[[IF: ${text}]]`;
  return closes ? '' : `[[LLM: Repeat the lines that follow as often as needed (${text}).]]`;
}

function scan(text: string, firstLine: number, report: Report): Mark[] {
  const marks: Mark[] = [];
  const markup = new RegExp(MARKUP);
  let [done, counted, line, doneLine, fence] = [0, 0, firstLine, firstLine, ''];
  let unclosed = 0;
  const countTo = (offset: number) => {
    for (; counted < offset; counted++) if (text[counted] === '\n') line++;
    return line;
  };
  for (let match = markup.exec(text); match; match = markup.exec(text)) {
    const found = match.groups ?? {};
    const [at, from] = [countTo(match.index), markup.lastIndex];
    if (found.fence && (!fence || found.fence.startsWith(fence))) fence = fence ? '' : found.fence;
    if (found.fence || found.code || (found.heading && fence)) continue;
    let [mark, end]: [Mark, number] = [{ kind: 'text', text: '', line: at }, from];
    if (found.heading) {
      end = searchFrom(text, /\n|$|\[\[[ \t]*LLM[ \t]*:|\^\^CONDITION|@\{example/gi, from);
      mark = { kind: 'heading', level: found.heading.length, text: text.slice(from, end).trim(), line: at };
    } else if (found.instruction) {
      const closing = directiveEnd(text, from);
      const hint = 'End it with ]], and close each [ inside it.';
      // Published templates have this slip. Each costs a search to the end of the text, so only a few are forgiven.
      if (closing === -1 && ++unclosed > 10) {
        report('error', at, '[[LLM has no closing ]]', hint);
        break;
      }
      if (closing === -1) report('warning', at, '[[LLM has no closing ]], so it ends at the next heading', hint);
      end = closing === -1 ? searchFrom(text, /\n#{1,6} |$/g, from) : closing + 2;
      mark = { kind: 'instruction', text: text.slice(from, closing === -1 ? end : closing).trim(), line: at };
    } else if (found.example !== undefined) {
      const example = readExample(text, from);
      if (!example) {
        report('error', at, '@{example has no closing }', 'Write @{example: words}, or @{example} … @{/example}.');
        break;
      }
      if (found.endExample) report('error', at, '@{/example} closes nothing', 'Remove it, or open the example.');
      [mark, end] = [{ kind: 'example', text: example.words.trim(), line: at }, example.end];
    } else {
      const kind = found.condition === undefined ? 'repeat' : 'condition';
      const block = { kind, text: (found[kind] ?? '').trim(), line: at } as const;
      const closes = Boolean(found.endCondition ?? found.endRepeat);
      mark = fence ? { kind: 'text', text: spellInFence({ ...block, closes }), line: at } : { ...block, closes };
    }
    marks.push({ kind: 'text', text: text.slice(done, match.index), line: doneLine }, mark);
    done = markup.lastIndex = end;
    doneLine = countTo(end);
  }
  return [...marks, { kind: 'text', text: text.slice(done), line: doneLine }];
}

const SPELLINGS = { condition: ['^^CONDITION^^', '^^/CONDITION^^'], repeat: ['<<REPEAT>>', '<</REPEAT>>'] };

/** The pieces of a template, with those of each block inside it. */
export function readPieces(text: string, firstLine: number, report: Report): Piece[] {
  const pieces: Piece[] = [];
  const open: { block: MarkupBlock; start: number }[] = [];
  const hasRepeatEnds = /<<\/REPEAT/i.test(text);
  const leaveOpen = ({ block }: (typeof open)[number]) => {
    if (block.kind === 'condition')
      report('error', block.line, 'this ^^CONDITION^^ is never closed', `End it with ^^/CONDITION: ${block.text}^^.`);
  };
  for (const mark of scan(text, firstLine, report)) {
    if (!('closes' in mark)) {
      pieces.push(mark);
      continue;
    }
    const { closes, ...block } = mark;
    // "<<REPEAT for each segment>>" comes after what it repeats, and has no end.
    const isNote = block.kind === 'repeat' && /^for\b/i.test(block.text) && !hasRepeatEnds;
    if (!closes) {
      pieces.push(block);
      if (!isNote && open.push({ block, start: pieces.length }) > MAX_NESTING) {
        report('error', block.line, `blocks are nested more than ${MAX_NESTING} deep`, 'Flatten them.');
        return [];
      }
      continue;
    }
    const index = open.findLastIndex((one) => one.block.kind === block.kind);
    const [closed, ...inside] = index === -1 ? [] : open.splice(index);
    inside.forEach(leaveOpen);
    const [opener, closer] = SPELLINGS[block.kind];
    if (closed) closed.block.pieces = pieces.splice(closed.start);
    else report('error', block.line, `${closer} has no ${opener} before it`, 'Remove it, or open the block.');
  }
  open.forEach(leaveOpen);
  return pieces;
}
