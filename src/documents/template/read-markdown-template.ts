import path from 'node:path';
import { bodyStart } from '../../files/formats/read-front-matter.js';
import { MAX_NESTING, tooDeep } from '../../files/limits.js';
import { lineAt } from '../../files/read-text.js';
import { type Heading, scanMarkdown } from '../scan-markdown.js';
import { directiveEnd, parseToken, variablesIn } from './parse-text.js';
import { type GapPart, newSection, type Part, type Report, type Template } from './template.js';

const MARKUP = /<[ \t]*(-?\d[^<>\n,]*,[^<>\n]*)>|\{\{([^{}]*)\}\}|\[\[LLM:/g;
const TOO_DEEP = new RegExp(`^[ \\t]*(?:(?:>|[-*+][ \\t]|\\d{1,9}[.)][ \\t])[ \\t]*){${MAX_NESTING + 1}}`, 'm');
const FORM = 'Write <batch, min, max> or <batch, min, max, context>, or put it in backticks if it is plain text.';

/** Front matter is not Markdown: its closing line would make a heading of it. The offsets stay the same. */
function blankFrontMatter(text: string): string {
  const start = bodyStart(text);
  return '\n'.repeat(start) + text.slice(start);
}

function readBounds(inner: string, line: number, report: Report): Partial<GapPart> | undefined {
  const fields = inner.split(',').map((field) => field.trim());
  const [batch = 0, min = 0, max = 0] = fields.slice(0, 3).map(Number);
  if (
    fields.length < 3 ||
    fields.length > 4 ||
    !fields.slice(0, 3).every((n) => /^\d{1,9}$/.test(n)) ||
    fields[3] === ''
  ) {
    // "<5 ms, and >" is prose. With two numbers, a slot is meant.
    const isMeant = fields.filter((field) => /^-?[\d.]+$/.test(field)).length > 1;
    if (isMeant) report(fields.length > 2 ? 'error' : 'warning', line, `<${inner}> is not a slot`, FORM);
    return undefined;
  }
  if (min > max) report('error', line, `the minimum ${min} is above the maximum ${max}`, FORM);
  else if (max === 0) report('error', line, 'this slot has room for no character', FORM);
  return { batch, bounds: { min, max }, context: fields[3] };
}

/** Counts lines for offsets that only grow, so that the text is read once. */
function lineCounter(text: string): (offset: number) => { line: number; start: number } {
  let [at, line, start] = [0, 1, 0];
  return (offset) => {
    for (; at < offset; at++) if (text[at] === '\n') [line, start] = [line + 1, at + 1];
    return { line, start };
  };
}

function checkTitle(text: string, headings: Heading[], report: Report): string | undefined {
  const [title, ...others] = headings.filter(({ level }) => level === 1);
  if (!title) report('error', 1, 'this template has no H1', 'Start it with a line such as "# Title".');
  const lineOf = lineCounter(text);
  for (const { from } of others) {
    report('error', lineOf(from).line, 'this is a second H1, and a template has exactly one', 'Make it an H2: "## …".');
  }
  return title?.text;
}

/** Reads Markdown with bounded slots. */
export function readMarkdownTemplate(text: string, file: string, report: Report): Template {
  const deep = TOO_DEEP.exec(text);
  if (deep) throw tooDeep(file, lineAt(text, deep.index));
  const { headings, code } = scanMarkdown(blankFrontMatter(text));
  const content: Part[] = [];
  const instruction: Part[] = [];
  const lineOf = lineCounter(text);
  const markup = new RegExp(MARKUP);
  let [done, codeAt, headingAt, slots] = [0, 0, -1, 0];

  for (let match = markup.exec(text); match; match = markup.exec(text)) {
    const { index, 1: bounded, 2: token } = match;
    while ((code[codeAt]?.to ?? Infinity) <= index) codeAt++;
    while ((headings[headingAt + 1]?.from ?? Infinity) <= index) headingAt++;
    if ((code[codeAt]?.from ?? Infinity) <= index || text[index - 1] === '\\') continue;
    const { line, start } = lineOf(index);
    let part: Part | undefined;
    if (bounded !== undefined) {
      const slot = readBounds(bounded, line, report);
      if (!slot) continue;
      const heading = headings[headingAt];
      const within = index < (heading?.to ?? 0) ? 'heading' : text[start] === '|' ? 'row' : undefined;
      const title = heading?.text.slice(0, 200);
      part = { kind: 'gap', suffix: `slot-${++slots}`, instruction: [], title, within, line, ...slot };
    } else if (token !== undefined) {
      part = parseToken(token);
      if (part.kind === 'ref' || /^\s*([#/]|else\s*$)/.test(token)) {
        const message = `{{${token}}} has no meaning in a Markdown template, so it stays as text`;
        if (!/^\s*(\/|else)/.test(token))
          report('warning', line, message, 'For conditions, repeats and refs, use Section YAML.');
        continue;
      }
    } else {
      const end = directiveEnd(text, markup.lastIndex);
      if (end === -1) {
        report('error', line, '[[LLM has no closing ]]', 'End it with ]], and close each [ inside it.');
        break;
      }
      instruction.push({ kind: 'text', text: `${text.slice(markup.lastIndex, end).trim()}\n` });
      markup.lastIndex = end + 2;
    }
    content.push({ kind: 'text', text: text.slice(done, index) }, ...(part ? [part] : []));
    done = markup.lastIndex;
  }
  content.push({ kind: 'text', text: text.slice(done) });

  const id = path.parse(file).name;
  const shared = new Set(variablesIn(content));
  if (content.every(({ kind }) => kind === 'text')) report('warning', 1, 'this template has no slots', FORM);
  return {
    file,
    dialect: 'markdown',
    id,
    name: checkTitle(text, headings, report) ?? id,
    format: 'markdown',
    mode: 'yolo',
    variables: new Map(),
    shared,
    root: newSection('', 1, { content, instruction }),
    rules: [],
  };
}
