import { BmadError } from '../../files/errors.js';
import { parseYaml } from '../../files/formats/read-yaml.js';
import { cellsOf, topBlocks } from '../scan-markdown.js';
import { type Mark, textOf, trimLines } from './markers.js';
import { numberItems, type Shaped } from './number-items.js';
import { isSlot, type Outline, type OutlineNode, titleOf } from './outline.js';
import { showParts } from './scope.js';

const DIAGRAM_OPENINGS = new Map([
  ['graph', 'graph TD'],
  ['flowchart', 'flowchart TD'],
  ['sequence', 'sequenceDiagram'],
  ['class', 'classDiagram'],
  ['state', 'stateDiagram-v2'],
  ['er', 'erDiagram'],
]);

/** Plain lines become items. Text with any Markdown structure of its own is left alone. */
function asList(text: string, bullet: (index: number) => string): string {
  if (topBlocks(text).some(({ name }) => name !== 'Paragraph')) return text;
  const items = text.split(/\n(?=\S)/).map((item) => item.trimEnd());
  return items.map((item, index) => bullet(index) + item).join('\n');
}

function asTable(text: string, { section, scope, id }: OutlineNode, file: string): string {
  const lines = text.split('\n');
  const first = lines.findIndex((row) => row.includes('|'));
  const last = lines.findLastIndex((row) => row.includes('|'));
  const rows = lines.slice(first, last + 1).filter((row) => row.trim());
  if (!section.columns || topBlocks(text).some(({ name }) => name === 'Table' || name === 'FencedCode')) return text;
  // Prose may stand above and below the rows, set off by a blank line.
  const isSetOff = !lines[first - 1]?.trim() && !lines[last + 1]?.trim();
  if (first === -1 || !isSetOff || !rows.every((row) => row.includes('|'))) return text;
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

function asCode(text: string, language: string): string {
  if (topBlocks(text).some(({ name }) => name === 'FencedCode')) return text;
  const longest = (text.match(/`{3,}/g) ?? ['']).reduce((most, run) => Math.max(most, run.length), 2);
  const fence = '`'.repeat(longest + 1);
  return `${fence}${language}\n${text}\n${fence}`;
}

function asDiagram(text: string, kind = ''): string {
  const opening = DIAGRAM_OPENINGS.get(kind.toLowerCase().replace(/diagram$/, ''));
  const [first = ''] = text.split('\n', 1);
  const startsWithEdge = /->|--|==>/.test(first) && !/^\s*(graph|flowchart|%%|---)/.test(first);
  return asCode(opening && startsWithEdge && !text.includes('```') ? `${opening}\n${text}` : text, 'mermaid');
}

function asType(text: string, place: OutlineNode, file: string): string {
  const { type, prefix, language = '', diagram } = place.section;
  if (type === 'table') return asTable(text, place, file);
  if (type === 'code-block') return asCode(text, language);
  if (type === 'mermaid') return asDiagram(text, diagram);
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
  const shaped = asType(withoutHeading(text, place), place, draft.file);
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
