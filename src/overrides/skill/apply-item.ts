import { BmadError } from '../../files/errors.js';
import { editFrontMatter } from '../../files/formats/edit-front-matter.js';
import { parseFrontMatter } from '../../files/formats/parse-front-matter.js';
import { bodyStart, findEntries, findFences } from '../../files/formats/read-front-matter.js';
import { lineAt } from '../../files/read-text.js';
import { headingsNamed, outlineOf, sectionOf } from '../../files/text/outline.js';
import type { Heading } from '../../files/text/scan-markdown.js';
import { isRecord, toPlain } from '../../files/values.js';
import { applyEdits, asLf, offsetsOf, placeBlock } from './edit-text.js';
import { nearestIndex, nearestLine } from './nearest-text.js';
import type { ItemOf, OverrideItem } from './skill-override.js';
import { LOCAL_FILE } from './skill-table.js';

/** Why an item does not fit the text, and the closest thing that the text has. */
export interface Misfit {
  cause: string;
  nearest?: string;
}

/** The new text, with what the item has replaced whole; or why it does not fit. */
export type Applied = { text: string; replaced?: string; misfit?: undefined } | { misfit: Misfit };

const LOCAL_SENTENCE = `If the file \`${LOCAL_FILE}\` exists in this skill's folder, read it now and follow it too.`;

export function quote(text: string): string {
  const characters = [...text];
  return JSON.stringify(characters.length > 160 ? `${characters.slice(0, 159).join('')}…` : text);
}

const onLines = (text: string, offsets: number[]): string =>
  `on lines ${offsets
    .slice(0, 5)
    .map((offset) => lineAt(text, offset))
    .join(', ')}${offsets.length > 5 ? ', …' : ''}`;

function replace(raw: string, { path, find, all, with: insert }: ItemOf<'replace'>): Applied {
  const text = asLf(raw);
  const offsets = offsetsOf(text, find, !all);
  if (!offsets.length) {
    const near = nearestLine(text, find);
    const nearest = near && `The nearest text is on line ${near.line}: ${quote(near.text)}.`;
    return { misfit: { cause: `${quote(find)} is not in ${path}`, nearest } };
  }
  if (offsets.length > 1 && !all) {
    const nearest = `It is ${onLines(text, offsets)}. Give more of the text, or add all = true.`;
    return { misfit: { cause: `${quote(find)} stands ${offsets.length} times in ${path}`, nearest } };
  }
  return {
    text: applyEdits(
      raw,
      offsets.map((from) => ({ from, to: from + find.length, insert })),
    ),
  };
}

function sectionMisfit(text: string, { path, heading }: ItemOf<'section'>, all: Heading[], found: Heading[]): Misfit {
  if (found.length) {
    const offsets = found.map(({ from }) => from);
    const nearest = `They are ${onLines(text, offsets)}. Give its level, as in "## ${found[0]?.text}", or use replace.`;
    return { cause: `${path} has ${found.length} headings ${quote(heading)}`, nearest };
  }
  const headings = all.map((section) => section.text);
  const near = all[nearestIndex(heading, headings) ?? -1];
  const listed = headings.length
    ? `Its headings are ${headings.slice(0, 8).map(quote).join(', ')}${headings.length > 8 ? ', …' : '.'}`
    : undefined;
  const nearest = near ? `The nearest is on line ${lineAt(text, near.from)}: ${quote(near.text)}.` : listed;
  return { cause: `${path} has no heading ${quote(heading)}`, nearest };
}

function section(raw: string, item: ItemOf<'section'>): Applied {
  const text = asLf(raw);
  const outline = outlineOf(text);
  const found = headingsNamed(outline, item.heading);
  if (found.length !== 1) return { misfit: sectionMisfit(text, item, outline.headings, found) };
  const { body } = sectionOf(text, outline, found[0] as Heading);
  let result = raw;
  for (const where of ['with', 'prepend', 'append'] as const) {
    const [words, now] = [item[where], asLf(result)];
    const stretch = { from: body.from, to: body.to + now.length - text.length };
    if (words !== undefined) result = applyEdits(result, [placeBlock(now, stretch, where, words)]);
  }
  return { text: result, replaced: item.with === undefined ? undefined : text.slice(body.from, body.to).trim() };
}

function addBlock(raw: string, where: 'prepend' | 'append', words: string): Applied {
  const text = asLf(raw);
  return { text: applyEdits(raw, [placeBlock(text, { from: bodyStart(text), to: text.length }, where, words)]) };
}

const withKey = (outer: unknown, [key, ...rest]: string[], value: unknown): unknown => {
  const present = isRecord(outer) ? outer : {};
  return key === undefined ? value : { ...present, [key]: withKey(present[key], rest, value) };
};

/** Sets a key at any depth. A map that is written as a block is edited in place, so that its other lines stay. */
function setFrontMatter(raw: string, [key = '', ...rest]: string[], value: unknown, file: string): string {
  const present = parseFrontMatter(asLf(raw), file)?.data[key];
  const start = findFences(raw)?.start ?? 0;
  const entry = findEntries(raw.slice(start, findFences(raw)?.end)).findLast((one) => one.key === key);
  const block = entry && /^[^\S\r\n]*(?:#.*)?(\r?\n)/.exec(raw.slice(start + entry.valueStart, start + entry.end));
  if (!rest.length || !isRecord(present) || !block)
    return editFrontMatter(raw, { [key]: withKey(present, rest, value) }, file);
  const [from, to, lineEnd] = [start + entry.valueStart + block[0].length, start + entry.end, block[1]];
  const [open, close] = [`---${lineEnd}`, `${lineEnd}---${lineEnd}`];
  const inner = setFrontMatter(open + raw.slice(from, to) + close, rest, value, file);
  return raw.slice(0, from) + inner.slice(open.length, -close.length) + raw.slice(to);
}

function frontMatter(raw: string, { keys, value, path }: ItemOf<'front_matter'>): Applied {
  try {
    return { text: setFrontMatter(raw, keys, toPlain(value), path) };
  } catch (error) {
    if (!(error instanceof BmadError)) throw error;
    return { misfit: { cause: error.message, nearest: error.diagnostic.hint } };
  }
}

/** Applies one item to the text of the file that it names. */
export function applyItem(text: string, item: Exclude<OverrideItem, { kind: 'overlay' }>): Applied {
  switch (item.kind) {
    case 'replace':
      return replace(text, item);
    case 'section':
      return section(text, item);
    case 'front_matter':
      return frontMatter(text, item);
    case 'local':
      return addBlock(text, 'prepend', LOCAL_SENTENCE);
    default:
      return addBlock(text, item.kind, item.text);
  }
}
