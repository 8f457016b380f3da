import path from 'node:path';
import { bodyStart, hasFrontMatterKey } from '../../../files/formats/read-front-matter.js';
import { MAX_NESTING, tooDeep } from '../../../files/limits.js';
import { lineAt } from '../../../files/read-text.js';
import { type Heading, scanMarkdown } from '../../../files/text/scan-markdown.js';
import { keyBlocks } from './link-sections.js';
import { OLDER_MARKUP } from './older-markup.js';
import { BlockBuilder, DIRECTIVE, parseInstruction, parseToken, readDirective, variablesIn } from './parse-text.js';
import { readOlderMarkdown } from './read-older-markdown.js';
import {
  type DraftFormat,
  type GapPart,
  gapsOf,
  newSection,
  type Part,
  type Report,
  type Template,
} from './template.js';

const SLOT = /<[ \t]*(?<bounded>-?\d[^<>\n,]*,[^<>\n]*)>/;
/** Three numbers with the wrong marks between them, or with no `>` after them. */
const NEAR_SLOT = /(?<near><[ \t]*\d+(?:(?:[ ;，；]+\d+){2}[ \t]*>|(?:,[ \t]*\d+){2}[ \t]*$))/;
const TOKEN = /\{\{(?<token>[^{}]*)\}\}/;
const MARKUP = [SLOT, NEAR_SLOT, TOKEN, DIRECTIVE, OLDER_MARKUP].map(({ source }) => source).join('|');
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
    if (isMeant) report('error', line, `<${inner}> is not a slot`, FORM);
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

/** The parts of a heading, given the markup that was found in it. */
function headingParts({ text }: Heading, found: [source: string, part: Part][] = []): Part[] {
  let rest = text;
  const parts = found.slice(0, 20).flatMap(([source, part]): Part[] => {
    const [before = ''] = rest.split(source, 1);
    rest = rest.slice(before.length + source.length);
    return [{ kind: 'text', text: before }, part];
  });
  return [...parts, { kind: 'text', text: rest.slice(0, 200) }];
}

function readToken(token: string, line: number, report: Report): Part | undefined {
  const part = parseToken(token);
  if (part.kind !== 'ref' && !/^\s*([#/]|else\s*$)/.test(token)) return part;
  const message = `{{${token}}} has no meaning in a Markdown template, so it stays as text`;
  if (!/^\s*(\/|else)/.test(token)) report('warning', line, message, 'For repeats and refs, use Section YAML.');
  return undefined;
}

/** Without the blocks that hold no instruction. */
function withoutEmptyBlocks(parts: Part[]): Part[] {
  return parts.flatMap((part): Part[] => {
    if (part.kind !== 'if') return [part];
    const branches = part.branches.map((branch) => ({ ...branch, parts: withoutEmptyBlocks(branch.parts) }));
    return branches.some((branch) => branch.parts.length) ? [{ ...part, branches }] : [];
  });
}

type Scan = ReturnType<typeof scanMarkdown>;

interface Reading {
  content: Part[];
  instruction: Part[];
  /** The first `^^CONDITION^^`, `<<REPEAT>>` or `@{example}`. */
  older?: { line: number; markup: string };
}

function readParts(text: string, { headings, code }: Scan, format: DraftFormat, report: Report): Reading {
  // An instruction inside a block holds only where the block does, so both get the same blocks.
  const [content, instruction] = [new BlockBuilder(report), new BlockBuilder(() => {})];
  const inHeadings = new Map<Heading | undefined, [string, Part][]>();
  const gaps = new Map<GapPart, Heading | undefined>();
  const lineOf = lineCounter(text);
  const markup = new RegExp(MARKUP, 'gm');
  let older: Reading['older'];
  let [done, codeAt, headingAt, isWhole] = [0, 0, -1, true];

  for (let match = markup.exec(text); match && isWhole; match = markup.exec(text)) {
    const { index, 0: source } = match;
    const { bounded, near, token } = match.groups ?? {};
    while ((code[codeAt]?.to ?? Infinity) <= index) codeAt++;
    while ((headings[headingAt + 1]?.from ?? Infinity) <= index) headingAt++;
    if ((code[codeAt]?.from ?? Infinity) <= index || text[index - 1] === '\\') continue;
    const { line, start } = lineOf(index);
    const heading = headings[headingAt];
    const isInHeading = index < (heading?.to ?? 0);

    if (source.startsWith('[[')) {
      if (format === 1 && source !== '[[LLM:') continue;
      const directive = readDirective(text, match, line, report);
      isWhole = directive !== undefined;
      if (!directive) continue;
      const { word, inner, from, to } = directive;
      content.add({ kind: 'text', text: text.slice(done, Math.max(done, from)) });
      done = markup.lastIndex = to;
      if (word !== 'LLM') isWhole = content.direct(word, inner, line) && instruction.direct(word, inner, line);
      else for (const part of parseInstruction(`${inner}\n`, line, report)) instruction.add(part);
      continue;
    }

    let part: Part | undefined;
    if (token !== undefined) part = readToken(token, line, report);
    else if (near) report('error', line, `${near.trim()} is not a slot`, FORM);
    else if (bounded === undefined) older ??= { line, markup: source };
    else {
      const slot = readBounds(bounded, line, report);
      const within = isInHeading ? 'heading' : text[start] === '|' ? 'row' : undefined;
      part = slot && { kind: 'gap', suffix: `slot-${gaps.size + 1}`, instruction: [], within, line, ...slot };
      if (part?.kind === 'gap') gaps.set(part, heading);
    }
    if (!part) continue;
    if (isInHeading && !inHeadings.get(heading)?.push([source, part])) inHeadings.set(heading, [[source, part]]);
    content.add({ kind: 'text', text: text.slice(done, index) });
    content.add(part);
    done = markup.lastIndex;
  }
  content.add({ kind: 'text', text: text.slice(done) });
  const titles = new Map(headings.map((heading) => [heading, headingParts(heading, inHeadings.get(heading))]));
  for (const [gap, heading] of gaps) gap.title = heading && titles.get(heading);
  return { content: content.finish(isWhole), instruction: withoutEmptyBlocks(instruction.finish()), older };
}

/** Reads Markdown with bounded slots. A template with none, and with older markup or an `[[LLM: …]]`, is an older one. */
export function readMarkdownTemplate(text: string, file: string, report: Report, format: DraftFormat): Template {
  const deep = TOO_DEEP.exec(text);
  if (deep) throw tooDeep(file, lineAt(text, deep.index));
  const scan = scanMarkdown(blankFrontMatter(text));
  const problems: Parameters<Report>[] = [];
  const { content, instruction, older } = readParts(text, scan, format, (...problem) => problems.push(problem));
  const root = newSection('', 1, { content, instruction });
  const meansSlots = gapsOf(root).length > 0 || problems.some(([, , , hint]) => hint === FORM);
  const isOlder = older || instruction.length > 0 || hasFrontMatterKey(text, 'defaultOutput');
  if (format > 1 && isOlder && !meansSlots) return readOlderMarkdown(text, file, report);

  for (const problem of problems) report(...problem);
  if (older) {
    const hint = 'Use [[IF: …]] for a condition and [[LLM: …]] for an example, or take the bounded slots out.';
    report('error', older.line, `${older.markup} cannot stand in a template with bounded slots`, hint);
  }
  if (content.every(({ kind }) => kind === 'text')) report('warning', 1, 'this template has no slots', FORM);
  keyBlocks(root);
  // Format 1 left every directive but a plain [[LLM: in the text.
  const hasBlocks = [...text.matchAll(new RegExp(DIRECTIVE, 'g'))].some(([source]) => source !== '[[LLM:');
  const id = path.parse(file).name;
  return {
    file,
    dialect: 'markdown',
    draftFormat: hasBlocks && format > 1 ? 2 : 1,
    id,
    name: checkTitle(text, scan.headings, report) ?? id,
    format: 'markdown',
    mode: 'yolo',
    variables: new Map(),
    shared: new Set(variablesIn([...content, ...instruction])),
    root,
    rules: [],
  };
}
