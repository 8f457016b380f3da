import { BmadError } from '../../../files/errors.js';
import { topBlocks } from '../../../files/text/scan-markdown.js';

export interface Numbering {
  prefix: string;
  /** The slot's text until now. */
  before: string;
  /** The text of the other slots with this prefix. */
  elsewhere: string[];
  file: string;
}

export interface Shaped {
  text: string;
  /** The ids that were given to items, in their order. */
  ids: string[];
}

interface Item {
  /** Where its id stands or would stand. */
  at: number;
  inRow: boolean;
  /** As written, and its number in a form that compares: `FR-03a` is `3a`. */
  id?: { written: string; value: string };
  words: string;
}

/** The top-level items of the lists, and the table rows whose first cell is an id or empty. */
function itemsIn(text: string, prefix: string): Item[] {
  const stem = prefix.replace(/[-_. ]$/, '').replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
  const form = new RegExp(`^[*_\`]{0,2}(${stem}[-_. ]?0*(\\d+(?:\\.\\d+)*[a-z]?))\\b[*_\`:. ]*`);
  const read = (at: number, to: number, inRow: boolean): Item => {
    const [label = '', written, value = ''] = form.exec(text.slice(at, to)) ?? [];
    return { at, inRow, id: written ? { written, value } : undefined, words: text.slice(at + label.length, to).trim() };
  };
  const afterBox = (at: number) => (/^\[[ xX]\] /.test(text.slice(at, at + 4)) ? at + 4 : at);
  return topBlocks(text).flatMap(({ name, from, to, items }) => {
    if (name !== 'Table') return items.map((item) => read(afterBox(item.start), item.to, false));
    const rows = [...text.slice(from, to).matchAll(/^(\| ?).*/gm)].slice(2);
    return rows
      .map(({ index, 0: row, 1: bar = '' }) => read(from + index + bar.length, from + index + row.length, true))
      .filter(({ id, words }) => id || words.startsWith('|'));
  });
}

/**
 * Gives each item without an id the next free one. Other documents cite these ids, so an item keeps the id that it
 * carries, or that it had under the same words, and a removed item's id is not handed to a new one in the same edit.
 * A text that shares nothing with the one before is a rewrite, and takes over its ids in order.
 */
export function numberItems(text: string, { prefix, before, elsewhere, file }: Numbering): Shaped {
  const items = itemsIn(text, prefix);
  const former = itemsIn(before, prefix);
  const used = new Set(elsewhere.flatMap((other) => itemsIn(other, prefix)).flatMap(({ id }) => id?.value ?? []));
  for (const { id } of items) {
    if (id && used.has(id.value)) {
      const hint = 'Leave the id off a new item, and it gets the next free one.';
      throw new BmadError({ code: 'duplicate-id', file, message: `${id.written} is the id of another item`, hint });
    }
    if (id) used.add(id.value);
  }

  const formerIds = new Map(former.flatMap(({ id, words }) => (id ? [[words, id] as const] : [])));
  const isRewrite = !items.some(({ id, words }) => id || formerIds.has(words));
  const all = [...used, ...former.flatMap(({ id }) => id?.value ?? [])];
  let last = all.reduce((most, value) => Math.max(most, Number.parseInt(value, 10)), 0);
  let [numbered, done] = ['', 0];
  const ids: string[] = [];
  for (const [index, { id, at, inRow, words }] of items.entries()) {
    if (id) continue;
    const kept = isRewrite ? former[index]?.id : formerIds.get(words);
    const label = kept && !used.has(kept.value) ? kept.written : `${prefix}${++last}`;
    if (kept) used.add(kept.value);
    numbered += `${text.slice(done, at)}${label}${inRow ? (text[at] === ' ' ? '' : ' ') : ': '}`;
    done = at;
    ids.push(label);
  }
  return { text: numbered + text.slice(done), ids };
}
