import { BmadError } from '../../files/errors.js';
import { headerOf } from '../../files/formats/parse-front-matter.js';
import { bodyStart } from '../../files/formats/read-front-matter.js';
import { lineAt } from '../../files/read-text.js';
import { headingsNamed, sectionOf } from '../../files/text/outline.js';
import type { Heading } from '../../files/text/scan-markdown.js';
import { toPlain } from '../../files/values.js';
import { applyEdits, asLf, narrowEdit, offsetsOf, placeBlock, wordCutAt } from './edit-text.js';
import { nearestIndex, nearestLine } from './nearest-text.js';
import type { Page } from './page.js';
import { setFrontMatter, setYamlKey } from './set-keys.js';
import type { ItemOf, OverrideItem } from './skill-override.js';
import { CODEX_KEY, LOCAL_FILE, SKILL_FILE } from './skill-table.js';

/** Why an item does not fit the text, and the closest thing that the text has. */
export interface Misfit {
  cause: string;
  nearest?: string;
}

export interface Applied {
  /** Set if the item does not fit. Then the page is as it was. */
  misfit?: Misfit;
  /** What the item has replaced whole. */
  replaced?: string;
  /** The word inside which its `find` starts or ends. */
  inWord?: string;
}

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

/** A tool finds a skill by its front matter, and bmad finds its overrides by its name. */
export function headerMisfit(before: string | undefined, after: string | undefined): Misfit | undefined {
  const [old, now] = [headerOf(before), headerOf(after)];
  if (old && !now) return { cause: `${SKILL_FILE} would be left without front matter` };
  if (old?.name === now?.name) return undefined;
  return {
    cause: "the skill's name would change",
    nearest: 'To rename a skill, use `bmad add SOURCE --rename OLD=NEW`.',
  };
}

function absent(text: string, { path, find }: ItemOf<'replace'>): Misfit {
  if (text.normalize().includes(find.normalize())) {
    const nearest = 'Copy the text from that file.';
    return { cause: `${path} has ${quote(find)} in another Unicode form, which looks the same`, nearest };
  }
  const near = nearestLine(text, find);
  const nearest = near && `The nearest text is on line ${near.line}: ${quote(near.text)}.`;
  return { cause: `${quote(find)} is not in ${path}`, nearest };
}

function replace(page: Page, item: ItemOf<'replace'>, mayCutWords: boolean): Applied {
  const [{ text }, { path, find, all }] = [page, item];
  const wordAt = (from: number) => wordCutAt(text, from) ?? wordCutAt(text, from + find.length);
  const found = offsetsOf(text, find, !all);
  // A shared item meets skills that its writer has never seen.
  const whole = item.shared ? found.filter((from) => !wordAt(from)) : [];
  const offsets = whole.length ? whole : found;
  if (!offsets.length) return { misfit: absent(text, item) };
  const cut = offsets.find(wordAt);
  const inWord = cut === undefined ? undefined : wordAt(cut);
  if (offsets.length > 1 && !all) {
    const nearest = `It is ${onLines(text, offsets)}. Give more of the text, or add all = true.`;
    return { misfit: { cause: `${quote(find)} stands ${offsets.length} times in ${path}`, nearest } };
  }
  if (inWord && (item.shared || !mayCutWords)) {
    const nearest = `It is on line ${lineAt(text, cut as number)}. Give whole words as find.`;
    return { misfit: { cause: `in ${path}, ${quote(find)} lies inside the word ${quote(inWord)}`, nearest } };
  }
  const raw = applyEdits(
    page.raw,
    offsets.map((from) => ({ from, to: from + find.length, insert: item.with })),
  );
  const misfit = path === SKILL_FILE && (offsets[0] as number) <= bodyStart(text) && headerMisfit(page.raw, raw);
  if (misfit) return { misfit };
  const { from, to, insert } = narrowEdit(0, find, item.with);
  page.edit(
    item,
    offsets.map((at) => ({ from: at + from, to: at + to, insert })),
    raw,
  );
  return { inWord };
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

function section(page: Page, item: ItemOf<'section'>): Applied {
  const { text, outline } = page;
  const found = headingsNamed(outline, item.heading);
  if (found.length !== 1) return { misfit: sectionMisfit(text, item, outline.headings, found) };
  const { body } = sectionOf(text, outline, found[0] as Heading);
  for (const where of ['with', 'prepend', 'append'] as const) {
    const [words, stretch] = [item[where], { from: body.from, to: body.to + page.text.length - text.length }];
    if (words !== undefined) page.edit(item, [placeBlock(page.text, stretch, where, words)]);
  }
  return { replaced: item.with === undefined ? undefined : text.slice(body.from, body.to).trim() };
}

function addBlock(page: Page, item: OverrideItem, where: 'prepend' | 'append', words: string): Applied {
  page.edit(item, [placeBlock(page.text, { from: bodyStart(page.text), to: page.text.length }, where, words)]);
  return {};
}

/** `set` rewrites the YAML that stands before the offset `end`. */
function setKey(page: Page, item: OverrideItem, end: number, set: () => string): Applied {
  try {
    const raw = set();
    const text = asLf(raw);
    page.edit(item, [narrowEdit(0, page.text.slice(0, end), text.slice(0, end + text.length - page.text.length))], raw);
    return {};
  } catch (error) {
    if (!(error instanceof BmadError)) throw error;
    return { misfit: { cause: error.message, nearest: error.diagnostic.hint } };
  }
}

/** Applies one item to the file that it names. */
export function applyItem(page: Page, item: Exclude<OverrideItem, { kind: 'overlay' }>, mayCutWords: boolean): Applied {
  const { raw, text } = page;
  switch (item.kind) {
    case 'replace':
      return replace(page, item, mayCutWords);
    case 'section':
      return section(page, item);
    case 'front_matter':
      return setKey(page, item, bodyStart(text), () => setFrontMatter(raw, item.keys, toPlain(item.value), item.path));
    case 'codex':
      return setKey(page, item, text.length, () => setYamlKey(raw, CODEX_KEY, item.allows, item.path));
    case 'local':
      return addBlock(page, item, 'prepend', LOCAL_SENTENCE);
    default:
      return addBlock(page, item, item.kind, item.text);
  }
}
