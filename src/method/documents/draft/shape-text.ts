import { BmadError } from '../../../files/errors.js';
import { bodyStart } from '../../../files/formats/read-front-matter.js';
import { parseYaml } from '../../../files/formats/read-yaml.js';
import { cellsOf, topBlocks } from '../../../files/text/scan-markdown.js';
import { fenced } from '../output/style-markdown.js';
import { diagramKind, diagramOpening } from '../template/diagram-kinds.js';
import { type Mark, textOf, trimLines } from './markers.js';
import { numberItems, type Shaped } from './number-items.js';
import { isSlot, type Outline, type OutlineNode, titleOf } from './outline.js';
import { showParts } from './scope.js';

/** Plain lines become items. Text with any Markdown structure of its own is left alone. */
function asList(text: string, bullet: (index: number) => string): string {
  if (topBlocks(text).some(({ name }) => name !== 'Paragraph')) return text;
  const items = text.split(/\n(?=\S)/).map((item) => item.trimEnd());
  return items.map((item, index) => bullet(index) + item).join('\n');
}

function asTable(text: string, { section, scope, id }: OutlineNode, file: string): string {
  const lines = text.split('\n');
  // A row of one cell needs no bar.
  const isRow = (row: string) => row.includes('|') || section.columns?.length === 1;
  const first = lines.findIndex(isRow);
  const last = lines.findLastIndex(isRow);
  const rows = lines.slice(first, last + 1).filter((row) => row.trim());
  if (!section.columns || topBlocks(text).some(({ name }) => name === 'Table' || name === 'FencedCode')) return text;
  // Prose may stand above and below the rows, set off by a blank line.
  const isSetOff = !lines[first - 1]?.trim() && !lines[last + 1]?.trim();
  if (first === -1 || !isSetOff || !rows.every(isRow)) return text;
  const header = section.columns.map((column) => showParts(column, scope));
  const refuse = (cause: string, hint: string) =>
    new BmadError({ code: 'bad-row', file, message: `"${id}" ${cause}`, hint });
  if (header.some((name) => name.includes('{{'))) {
    throw refuse(
      'has columns that are still to be named',
      `Give them with --var, or write the whole table with its header: ${header.join(', ')}.`,
    );
  }
  const body = rows
    .map(cellsOf)
    .filter((cells) => cells.join() !== header.join() && !cells.every((cell) => /^:?-{3,}:?$/.test(cell)));
  const wide = body.find((cells) => cells.length > header.length);
  if (wide) {
    const hint = `The columns are ${header.join(', ')}. Write a | inside a cell as \\|.`;
    throw refuse(`has ${header.length} columns, and the row "${wide.join(' | ')}" has ${wide.length} cells`, hint);
  }
  const line = (cells: string[]) => `| ${header.map((_, index) => cells[index] ?? '').join(' | ')} |`;
  const table = [header, header.map(() => '---'), ...body].map(line);
  return [...lines.slice(0, first), ...table, ...lines.slice(last + 1)].join('\n');
}

const hasBlock = (text: string, kind: string): boolean => topBlocks(text).some(({ name }) => name === kind);
const asCode = (text: string, language: string): string =>
  hasBlock(text, 'FencedCode') ? text : fenced(text, language);

function requireTable(text: string, { id, section, scope }: OutlineNode, file: string): string {
  if (hasBlock(text, 'Table')) return text;
  const form = section.columns
    ? `Write a row on each line, as ${section.columns.map((column) => showParts(column, scope)).join(' | ')}`
    : 'Write it whole, with its header and the |---|---| line';
  const hint = `${form}. A blank line sets prose off from the rows.${section.required ? '' : ' If there is no row, use --skip.'}`;
  throw new BmadError({ code: 'bad-row', file, message: `"${id}" is a table, and this text is not one`, hint });
}

/** The line that names a diagram's kind comes after any front matter, comments and directives. */
const firstStatement = (code: string): string => /^(?![ \t]*(?:%%|$)).*/m.exec(code.slice(bodyStart(code)))?.[0] ?? '';

function asDiagram(text: string, { id, section: { diagram = '' } }: OutlineNode, file: string): string {
  const kind = diagramKind(diagram);
  if (!kind) return asCode(text, 'mermaid');
  const fences = topBlocks(text).filter(({ name }) => name === 'FencedCode');
  const diagrams = fences.length ? fences.map(({ from, to }) => text.slice(from, to).replace(/.*\n/, '')) : [text];
  const kinds = diagrams.flatMap((code) => diagramKind(firstStatement(code)) ?? []);
  if (kinds.includes(kind)) return asCode(text, 'mermaid');
  const opening = diagramOpening(diagram);
  const lacksOnlyOpening = !fences.length && !kinds.length && /->|--|==>/.test(text) && !bodyStart(text);
  if (lacksOnlyOpening) return fenced(`${opening}\n${text}`, 'mermaid');
  const message = `"${id}" is a ${kind} diagram, and this text is ${kinds[0] ? `a ${kinds[0]} diagram` : 'not one'}`;
  throw new BmadError({ code: 'bad-diagram', file, message, hint: `Write Mermaid that starts with "${opening}".` });
}

function asType(text: string, mark: Mark, place: OutlineNode, file: string): string {
  const { type, prefix, language = '', slot } = place.section;
  // Text above subsections, or inside fixed text, is not the table or the diagram itself.
  const isMain = slot === 'text' && mark.kind === 'slot';
  if (type === 'table')
    return isMain ? requireTable(asTable(text, place, file), place, file) : asTable(text, place, file);
  if (type === 'code-block') return asCode(text, language);
  if (type === 'mermaid') return isMain ? asDiagram(text, place, file) : asCode(text, 'mermaid');
  if (type === 'checklist') return asList(text, () => '- [ ] ');
  if (type === 'bullet-list' || prefix) return asList(text, () => '- ');
  if (type === 'numbered-list') return asList(text, (index) => `${index + 1}. `);
  if (type === 'data') parseYaml(text, `the text for "${place.id}"`);
  return text;
}

/** A writer often starts with the heading that the draft has already. */
function withoutHeading(text: string, place: OutlineNode): string {
  const [line = '', words] = /^#{1,6} (.*)\n/.exec(text) ?? [];
  return place.section.title && words?.trim() === titleOf(place) ? trimLines(text.slice(line.length)) : text;
}

/** Adds what the section's type calls for and the text lacks: bullets, ids, a table's header, a fence. */
export function shapeText(text: string, mark: Mark, place: OutlineNode, { draft, places }: Outline): Shaped {
  const shaped = asType(withoutHeading(text, place), mark, place, draft.file);
  const prefixOf = ({ section, scope }: OutlineNode) => showParts(section.prefix ?? [], scope, () => {});
  const prefix = prefixOf(place);
  if (!prefix) return { text: shaped, ids: [] };
  if (/\{\{.*\}\}|\[\[IF:/.test(prefix)) {
    const message = `the ids of "${place.id}" start with ${prefix}, which has no value yet`;
    throw new BmadError({ code: 'missing-variable', file: draft.file, message, hint: 'Give it with --var.' });
  }
  // The ids of a skipped section stay taken, because it may be brought back.
  const slots = places.filter((other) => prefixOf(other) === prefix).flatMap(({ marks }) => marks.filter(isSlot));
  const elsewhere = slots.filter((slot) => slot !== mark).map(textOf);
  return numberItems(shaped, { prefix, before: textOf(mark), elsewhere, file: draft.file });
}
