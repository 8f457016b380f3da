import { scanMarkdown } from '../files/text/scan-markdown.js';

export interface Line {
  number: number;
  text: string;
  /** The end of the same paragraph or list item, on the lines above. */
  lead: string;
  /** The language of the code block that holds it; empty if the block names none. */
  fence?: string;
  /** Whether it stands in a comment, under a heading for examples, or after a sentence that announces one. */
  example: boolean;
}

const EXAMPLE_WORDS =
  /\b(e\.g\b|for (example|instance)|examples?\b|such as|samples?\b|like\b|anti-?patterns?|wrong|incorrect|bad\b|instead of|avoid|never|do not (use|write)|don't (use|write))|[❌✗✘]/i;
const EXAMPLE_HEADING = /\b(examples?|samples?|anti-?patterns?|mistakes|pitfalls)\b/i;

/** Longer lines are data or generated code, which no rule about prose should spend time on. */
const MAX_LINE = 4000;
const MAX_MATCHES_PER_LINE = 30;

const MAX_LEAD = 300;

/** The sentence that leads up to `column`, without code and without what is glued to that place. */
export function wordsBefore({ lead, text }: Line, column: number): string {
  const before = lead + text.slice(0, column).replace(/`[^`]*`/g, '');
  const sentences = before.slice(-MAX_LEAD).split(/(?<!e\.g|i\.e)[.!?] +(?=[A-Z*])/);
  return (sentences.at(-1) ?? '').replace(/[^\s(]*$/, '');
}

/** Whether the text at `column` is shown as an illustration, not given as an instruction. */
export function isExample(line: Line, column: number): boolean {
  return line.example || EXAMPLE_WORDS.test(wordsBefore(line, column));
}

export function isInlineCode(text: string, column: number): boolean {
  return text.slice(0, column).split('`').length % 2 === 0;
}

export function isQuoted({ lead, text }: Line, column: number): boolean {
  return (lead + text.slice(0, column)).split(/["“”]/).length % 2 === 0;
}

/** Whether the line is prose, or a command that the agent is to run. */
export function isInstruction({ fence }: Line): boolean {
  return fence === undefined || /^(sh|bash|zsh|shell|powershell|pwsh)$/.test(fence);
}

/** For each line, the language of its code block and the level of its heading. */
function structureOf(lines: string[]): { fence?: string; level?: number }[] {
  // Skills indent fences inside lists and pseudo-XML as they like, so each is moved to the margin.
  const flush = lines.map((line) => line.replace(/^[\s>]*(?:[-*] |\d+\. )?(?=```|~~~)/, ''));
  const text = flush.join('\n');
  const { headings, code } = scanMarkdown(text);
  const levels = new Map(headings.map(({ from, level }) => [from, level]));
  const blockEnds = new Map(code.map(({ from, to }) => [from, to]));
  let [offset, end, language] = [0, -1, ''];
  return flush.map((line) => {
    const from = offset;
    offset += line.length + 1;
    if (blockEnds.has(from) && /^(`{3,}(?!.*`)|~~~)/.test(line))
      [end, language] = [blockEnds.get(from) as number, /\w+/.exec(line)?.[0].toLowerCase() ?? ''];
    return from <= end ? { fence: language } : { level: line.startsWith('#') ? levels.get(from) : undefined };
  });
}

/** Sorts the lines of Markdown into prose, code and examples. */
export function readProse(text: string): Line[] {
  const lines = text.split('\n').map((line) => (line.length > MAX_LINE ? '' : line));
  let exampleLevel = 0;
  let announced = false;
  let enclosed = false;
  let paragraph = '';
  return structureOf(lines).map(({ fence, level }, index) => {
    const line = lines[index] as string;
    let example = announced || enclosed;
    if (fence === undefined) {
      if (level && level <= exampleLevel) exampleLevel = 0;
      if (level && !exampleLevel && EXAMPLE_HEADING.test(line)) exampleLevel = level;
      if (line.trim() && !/^\s*([-*+>|]|\d+\.)\s|^\s{2}/.test(line)) example = enclosed;
      if (/:\W*$/.test(line.slice(-8))) announced = EXAMPLE_WORDS.test(line.split(/\. (?=[A-Z])/).at(-1) ?? '');
      else if (line.trim() && !example) announced = false;
      if (/^\s*(<!--|<example)/.test(line)) example = enclosed = true;
      if (/-->|<\/example/.test(line)) enclosed = false;
    }
    const lead = fence === undefined && !/^\s*([-*+|<#]+\s|\d+\.\s|<\w|$)/.test(line) ? paragraph : '';
    const goesOn = fence === undefined && /^\s*[^\s#]/.test(line);
    paragraph = goesOn ? `${lead}${line.trim().replace(/`[^`]*`/g, '')} `.slice(-MAX_LEAD) : '';
    return { number: index + 1, text: line, lead, fence, example: example || exampleLevel > 0 };
  });
}

/** Each match of a global `pattern`, with its line. */
export function* matchLines(lines: readonly Line[], pattern: RegExp): Generator<[RegExpExecArray, Line]> {
  for (const line of lines) {
    const matches = line.text ? [...line.text.matchAll(pattern)] : [];
    for (const match of matches.slice(0, MAX_MATCHES_PER_LINE)) yield [match, line];
  }
}
