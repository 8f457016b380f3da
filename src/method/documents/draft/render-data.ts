import { parseYaml } from '../../../files/formats/read-yaml.js';
import { cellsOf, topBlocks } from '../../../files/text/scan-markdown.js';
import type { Outline, OutlineNode } from './outline.js';
import type { Renderer } from './render-markdown.js';

/** A list or a table becomes data only where the template says that it is one. */
function typedValue(text: string, { section: { type = '', prefix }, mark }: OutlineNode, file: string): unknown {
  if (type === 'data') return parseYaml(text, file, mark.line).data;
  const [block, second] = prefix || /list|table|code|mermaid/.test(type) ? topBlocks(text) : [];
  if (!block || second) return text;
  if (block.items.length) return block.items.map(({ start, to }) => text.slice(start, to));
  if (block.name === 'FencedCode') return text.split('\n').slice(1, -1).join('\n');
  if (block.name !== 'Table') return text;
  const [header = [], , ...rows] = text
    .split('\n')
    .map((row) => cellsOf(row).map((cell) => cell.replaceAll('\\|', '|')));
  return rows.map((cells) => Object.fromEntries(header.map((name, index) => [name, cells[index] ?? ''])));
}

/** The document for YAML or JSON: each section under its id, and the copies of a repeat in a list. */
export function renderData({ root, draft }: Outline, renderer: Renderer): Record<string, unknown> {
  function recordOf(place: OutlineNode, own: { title?: string; text: unknown }): Record<string, unknown> {
    const children = place.children.filter((child) => renderer.whole(child) || (!child.hidden && child.section.repeat));
    const ids = new Set(children.map(({ section }) => section.id));
    return Object.fromEntries([
      ...Object.entries(own).flatMap(([key, value]) => (value ? [[ids.has(key) ? `_${key}` : key, value]] : [])),
      ...children.map((child) => [child.section.id, valueFor(child)]),
    ]);
  }

  function valueFor(place: OutlineNode): unknown {
    const { section, children } = place;
    const { title, text } = renderer.own(place);
    if (section.repeat) {
      const items = children.filter((copy) => renderer.whole(copy)).flatMap(valueFor);
      return text ? { text, items } : items;
    }
    const value = typedValue(text, place, draft.file);
    // A title that is the same in every document adds nothing to the id.
    const varies = section.title?.some(({ kind }) => kind !== 'text');
    return varies || children.length ? recordOf(place, { title: varies ? title : undefined, text: value }) : value;
  }

  return recordOf(root, renderer.own(root));
}
