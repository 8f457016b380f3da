// Reads a Markdown template of bmad-method 3 or 4 into sections, as if it had been written in Section YAML.
import path from 'node:path';
import { formatYaml } from '../../../files/formats/format-yaml.js';
import { splitFrontMatter } from '../../../files/formats/read-front-matter.js';
import { parseYamlMap } from '../../../files/formats/read-yaml.js';
import { linkSections } from './link-sections.js';
import { type HeadingLine, type MarkupBlock, type Piece, readPieces, type Words } from './older-markup.js';
import { parseCondition, parseInstruction, parseText, variablesIn } from './parse-text.js';
import { newSection, type Part, type Report, type Section, slug, type Template } from './template.js';

const isWords = (piece: Piece): piece is Words => ['text', 'instruction', 'example'].includes(piece.kind);
const isBlank = (piece: Piece): boolean => piece.kind === 'text' && !piece.text.trim();

/** A list, a table, code or a placeholder is there to be filled in. Other text stands as it is. */
const FORM = /\{[^{}\n]+\}|\[\[IF|^[ \t]*(?:[-*+] |\d+[.)] |\||```|~~~)/m;
/** An instruction about the conversation, which asks for no text of its own. */
const PROCEDURE = /^\W*(after|once|before|upon|apply|present)\b/i;

const nameOf = (words: string): string =>
  slug(words.replace(/^[\d.]+\s/, ''))
    .toLowerCase()
    .split(/[-_]/)
    .slice(0, 5)
    .join('-');

/** The project's name is in the configuration, however the template spells it. */
const withKnownNames = (text: string): string => text.replace(/\{\{\s*project[ -]name\s*\}\}/gi, '{{project_name}}');

function instruct(section: Section, { text, line }: Words, report: Report): void {
  if (section.instruction.length) section.instruction.push({ kind: 'text', text: '\n\n' });
  for (const part of parseInstruction(text, line, report)) section.instruction.push(part);
  section.elicit ||= /elicitation/i.test(text);
}

/** Gives a section its instructions, its examples, and its text as fixed content or as the form of its slot. */
function describe(section: Section, run: Words[], report: Report): void {
  for (const words of run) if (words.kind === 'instruction') instruct(section, words, report);
  const examples = run.flatMap(({ kind, text }) => (kind === 'example' && text ? text : []));
  if (examples.length) section.examples = [...(section.examples ?? []), ...examples];
  const texts = run.filter(({ kind }) => kind === 'text');
  const text = withKnownNames(texts.map((words) => words.text).join(''))
    .replace(/(?<=\n)[ \t]+(?=\n)/g, '')
    .replace(/\n{3,}/g, '\n\n')
    .trim();
  if (text) section[FORM.test(text) ? 'template' : 'content'] = parseText(text, texts[0]?.line ?? 1, report);
}

function headingSection({ text, level, line }: HeadingLine, report: Report): Section {
  const title = withKnownNames(text.replace(/(?<!\{)\{([^{}]+)\}(?!\})/g, '{{$1}}'));
  const parts = parseText(title, line, report);
  const fixed = parts.map((part) => (part.kind === 'text' ? part.text : ' ')).join('');
  return newSection(nameOf(fixed.trim()) || nameOf(title) || 'section', line, { title: parts, level });
}

function repeated(each: Section, { text, line }: MarkupBlock): Section {
  const count = /count="([^"]*\d[^"]*)"/.exec(text)?.[1];
  if (count) each.instruction.unshift({ kind: 'text', text: `Write ${count} copies of this.\n\n` });
  return newSection(each.id, line, { repeat: { each, item: 'item' } });
}

/** A block that holds one section and nothing else becomes that section. */
function blockSection(block: MarkupBlock, report: Report): Section {
  const label = /section="([^"]*)"/.exec(block.text)?.[1] ?? block.text;
  const wrapper = newSection(nameOf(label) || block.kind, block.line);
  fillSection(wrapper, block.pieces ?? [], report);
  const [only, second] = wrapper.sections;
  const isBare = [wrapper.content, wrapper.template, wrapper.instruction].every((parts) => !parts.length);
  const section = isBare && !wrapper.examples && only?.title && !only.condition && !second ? only : wrapper;
  if (block.kind === 'repeat') return repeated(section, block);
  if (!block.text) report('error', block.line, 'this ^^CONDITION^^ has no name', 'Write it as ^^CONDITION: has_ui^^.');
  return { ...section, condition: parseCondition(block.text) };
}

/** The level of the heading that a block starts with, if it starts with one. */
function openingLevel({ pieces = [] }: MarkupBlock): number | undefined {
  const first = pieces.find((piece) => !isWords(piece) || (piece.kind === 'text' && !isBlank(piece)));
  if (!first || isWords(first)) return undefined;
  return first.kind === 'heading' ? first.level : openingLevel(first);
}

/** "<<REPEAT for each segment>>" repeats the heading above it that has a placeholder, or else the nearest one. */
function repeatAbove(stack: Section[], block: MarkupBlock, report: Report): void {
  const varying = stack.findLastIndex(({ title }, at) => at > 0 && title?.some(({ kind }) => kind === 'value'));
  const index = varying === -1 ? stack.length - 1 : varying;
  const [parent, section] = [stack[index - 1], stack[index]];
  if (!parent || !section) {
    report('error', block.line, 'this <<REPEAT>> is never closed', 'End it with <</REPEAT>>.');
    return;
  }
  const isNote = /^for\b/i.test(block.text);
  if (!isNote) {
    const message = `this <<REPEAT>> is never closed, so the whole section "${section.id}" repeats`;
    report('warning', block.line, message, 'End it with <</REPEAT>>.');
  }
  // "Segment 1: …" counts its copies.
  section.title = section.title?.flatMap((part) =>
    part.kind === 'text' ? parseText(part.text.replace(/(?<= )1(?=:)/, '{{index}}'), block.line, report) : part,
  );
  if (parent.sections.at(-1) === section) parent.sections[parent.sections.length - 1] = repeated(section, block);
  stack.length = index + 1;
  if (isNote) stack.pop();
}

/** The last section with text of its own, which the examples after a block are examples of. */
function lastWritten(section: Section): Section {
  const inner = section.repeat?.each ?? section;
  const last = inner.sections.at(-1);
  return last && !inner.template.length ? lastWritten(last) : inner;
}

/** Words that follow a block, under the same heading. */
function addAfterBlock(parent: Section, run: Words[], next: Piece | undefined, report: Report): void {
  const said = run.filter((words) => !isBlank(words));
  const leadsIntoBlock = next && next.kind !== 'heading';
  const asksForText = ({ kind, text }: Words) =>
    kind === 'text' || (kind === 'instruction' && !leadsIntoBlock && !PROCEDURE.test(text));
  const first = said.find(asksForText);
  if (first) {
    const section = newSection(`${parent.id || 'text'}-${parent.sections.length + 1}`, first.line);
    describe(section, run, report);
    section.slot = section.template.length ? 'text' : section.instruction.length ? 'loose' : undefined;
    parent.sections.push(section);
    return;
  }
  for (const words of said) describe(words.kind === 'example' ? lastWritten(parent) : parent, [words], report);
}

/** Puts the pieces into `top`: each heading below the nearest higher one, and each block where it stands. */
function fillSection(top: Section, pieces: Piece[], report: Report): void {
  const stack = [top];
  const current = () => stack.at(-1) as Section;
  const climb = (level = Infinity) => {
    // The H1 is a sibling of the H2s, so that each H2 is a batch of its own.
    while (stack.length > 1 && Math.max(2, current().level ?? 0) >= Math.max(2, level)) stack.pop();
  };
  let run: Words[] = [];
  for (const piece of [...pieces, undefined]) {
    if (piece && isWords(piece)) {
      run.push(piece);
      continue;
    }
    if (current().sections.length || current().template.length) addAfterBlock(current(), run, piece, report);
    else describe(current(), run, report);
    run = [];
    if (piece?.kind === 'heading') {
      climb(piece.level);
      const section = headingSection(piece, report);
      current().sections.push(section);
      stack.push(section);
    } else if (piece?.pieces) {
      climb(openingLevel(piece));
      current().sections.push(blockSection(piece, report));
    } else if (piece?.kind === 'repeat') repeatAbove(stack, piece, report);
  }
}

/** Decides which sections have a slot, and numbers those that share a name with a sibling. */
function settle(parent: Section): void {
  const uses = new Map<string, number>();
  for (const outer of parent.sections) {
    const section = outer.repeat?.each ?? outer;
    let count = uses.get(outer.id) ?? 0;
    const base = outer.id;
    while (uses.has(outer.id)) outer.id = section.id = `${base}-${++count}`;
    uses.set(base, count).set(outer.id, uses.get(outer.id) ?? 1);
    const { template, content, instruction, sections, level, title = [] } = section;
    const beforeLast = title.at(-2);
    // In "Status: {{status}}", the heading holds the answer.
    const isAnswer = /:\s*$/.test(beforeLast?.kind === 'text' ? beforeLast.text : '') && !outer.repeat;
    const isEmpty = !content.length && !sections.length && level !== 1 && !isAnswer;
    if (template.length || isEmpty) section.slot ??= 'text';
    else if (sections.length) section.slot = 'lead-in';
    else if ((instruction.length || section.examples) && level !== 1) section.slot = 'loose';
    settle(section);
  }
}

/** Front matter with `defaultOutput` holds the template's settings. Any other is the document's own. */
function readSettings(text: string, file: string): { body: string; line: number; head?: string; settings?: object } {
  const parts = splitFrontMatter(text, file);
  if (!parts) return { body: text, line: 1 };
  const rest = { body: parts.body, line: parts.bodyLine };
  if (!/^defaultOutput:/m.test(parts.yaml)) return { ...rest, head: `---\n${parts.yaml}---` };
  return { ...rest, settings: parseYamlMap(parts.yaml, file, parts.yamlLine).data };
}

const textPart = (text: string): Part[] => [{ kind: 'text', text }];

export function readOlderMarkdown(text: string, file: string, report: Report): Template {
  const { body, line, head, settings } = readSettings(text, file);
  const { defaultOutput, ...guidance } = (settings ?? {}) as Record<string, unknown>;
  const opening = newSection('opening', line);
  fillSection(opening, readPieces(body, line, report), report);

  // What is said above the first section, or right below the H1, is said of the whole document.
  const root = newSection('', 1, { sections: opening.sections, instruction: opening.instruction });
  const title = root.sections.find(({ level }) => level === 1);
  if (title && !title.template.length) root.instruction.push(...textPart('\n\n'), ...title.instruction.splice(0));
  if (title) title.elicit = false;
  if (Object.keys(guidance).length) root.instruction.push(...textPart(`\n\n${formatYaml(guidance)}`));
  if (opening.content.length || opening.template.length)
    root.sections.unshift({ ...opening, sections: [], instruction: [] });
  if (head) root.sections.unshift(newSection('front-matter', 1, { content: parseText(head, 1, report) }));
  settle(root);
  linkSections(root, report);

  const id = path.parse(file).name;
  const filename =
    typeof defaultOutput === 'string'
      ? defaultOutput
      : /default path and filename[^\]\n]{0,60} is (\S+\.md)/i.exec(text)?.[1];
  const everywhere = [...(title?.title ?? []), ...parseText(`${head ?? ''} ${filename ?? ''}`, 1, () => {})];
  const shared = new Set(variablesIn(everywhere));
  return {
    file,
    dialect: 'older-markdown',
    draftFormat: 2,
    id,
    name: id,
    format: 'markdown',
    filename,
    mode: 'interactive',
    variables: new Map(),
    shared,
    root,
    rules: [],
  };
}
