// What the `[skill]` tables and the overlay folders of all layers ask of one skill.

import { type Content, sha256 } from '../../files/content.js';
import { isTable, type Table, toPlain, type Value } from '../../files/values.js';
import { explainLayers } from '../layers/explain.js';
import type { Layer, LayerFile } from '../layers/layers.js';
import { asLf } from './edit-text.js';
import { CODEX_FILE, itemProblem, SKILL_FILE } from './skill-table.js';

/** A file that is added to the skill, or replaces its file of that path. */
export interface Overlay extends LayerFile {
  path: string;
  content: Content;
}

/** One thing that an override does. `file` and `line` say where it is written, and `path` which file it changes. */
export type OverrideItem = LayerFile & { line?: number; path: string; shared?: true } & (
    | { kind: 'overlay'; content: Content }
    | { kind: 'replace'; find: string; with: string; all: boolean }
    | { kind: 'section'; heading: string; with?: string; prepend?: string; append?: string }
    | { kind: 'prepend' | 'append'; text: string }
    | { kind: 'front_matter'; keys: string[]; value: Value }
    | { kind: 'codex'; allows: boolean }
    | { kind: 'local' }
  );

export type ItemOf<Kind extends OverrideItem['kind']> = OverrideItem & { kind: Kind };

/** The order in which the kinds are applied. */
const KINDS = ['overlay', 'replace', 'section', 'prepend', 'append', 'local', 'front_matter', 'codex'];

function tableItem(kind: 'replace' | 'section', table: Table) {
  const text = (key: string) => (table.has(key) ? asLf(table.get(key) as string) : undefined);
  const path = text('file')?.replace(/^\.\//, '') ?? SKILL_FILE;
  return kind === 'replace'
    ? { kind, path, find: text('find') as string, with: text('with') as string, all: table.get('all') === true }
    : {
        kind,
        path,
        heading: text('heading') as string,
        with: text('with'),
        prepend: text('prepend'),
        append: text('append'),
      };
}

/** The items of the merged `[skill]` tables. One with a mistake is left out; `checkSkillTable` reports it. */
function writtenItems(layers: readonly Layer[]): OverrideItem[] {
  const tables = layers.flatMap((layer) => {
    const table = layer.table.get('skill');
    return layer.layer !== 'defaults' && isTable(table) ? { ...layer, table: new Map([['skill', table]]) } : [];
  });
  const sharedFiles = new Set(layers.flatMap(({ file, sharedWith }) => (sharedWith ? file : [])));
  const items: OverrideItem[] = [];
  for (const { path: keyPath, value, layer, file, line } of explainLayers(tables)) {
    const [, kind, ...rest] = keyPath;
    const at = { layer, file, line, path: SKILL_FILE, ...(sharedFiles.has(file) && { shared: true as const }) };
    if ((kind === 'replace' || kind === 'section') && isTable(value) && !itemProblem(kind, value)) {
      items.push({ ...at, ...tableItem(kind, value) });
    } else if ((kind === 'prepend' || kind === 'append') && typeof value === 'string' && value.trim()) {
      items.push({ ...at, kind, text: asLf(value) });
    } else if (kind === 'local' && value === true) {
      items.push({ ...at, kind });
    } else if (kind === 'front_matter' && typeof rest[0] === 'string' && rest[0] !== 'name') {
      // The layers' arrays are joined into one value, which takes the place of the source's.
      const isItem = typeof rest.at(-1) === 'number';
      const keys = (isItem ? rest.slice(0, -1) : rest).map(String);
      const last = items.at(-1);
      if (isItem && rest.at(-1) !== 0 && last?.kind === kind)
        Object.assign(last, at, { value: [last.value, [value]].flat() });
      else items.push({ ...at, kind, keys, value: isItem ? [value] : value });
      if (keys.join('.') === 'disable-model-invocation' && typeof value === 'boolean')
        items.push({ ...at, kind: 'codex', path: CODEX_FILE, allows: !value });
    }
  }
  return items;
}

/** All that the layers do to a skill, in the order in which it is done. Both lists have the lowest layer first. */
export function overrideItems(layers: readonly Layer[], overlays: readonly Overlay[]): OverrideItem[] {
  const files = [...new Map(overlays.map((overlay) => [overlay.path, overlay])).values()];
  const items = [...files.map((overlay): OverrideItem => ({ ...overlay, kind: 'overlay' })), ...writtenItems(layers)];
  return items.sort((a, b) => KINDS.indexOf(a.kind) - KINDS.indexOf(b.kind));
}

/** A short hash of what an item does, wherever it is written. */
export function itemDigest({ layer: _layer, file: _file, line: _line, ...item }: OverrideItem): string {
  const facts = { ...item, content: 'content' in item ? item.content.hash : undefined };
  const value = 'value' in item ? toPlain(item.value) : undefined;
  const text = JSON.stringify({ ...facts, value }, (_, part) => (typeof part === 'bigint' ? String(part) : part));
  return sha256(text).slice(0, 12);
}

/** Nothing for no items. */
export function overrideDigest(items: readonly OverrideItem[]): string | undefined {
  return items.length ? sha256(items.map(itemDigest).join()).slice(0, 12) : undefined;
}

/** Whether an item was made from this entry of one of the `[skill]` table's arrays. */
export function isEntryOf(item: OverrideItem, entry: Value): boolean {
  if ('text' in item) return typeof entry === 'string' && asLf(entry) === item.text;
  if ((item.kind !== 'replace' && item.kind !== 'section') || !isTable(entry)) return false;
  return !itemProblem(item.kind, entry) && itemDigest({ ...item, ...tableItem(item.kind, entry) }) === itemDigest(item);
}
