import { outlineOf } from '../../files/text/outline.js';
import { asLf } from '../skill/edit-text.js';
import { nearestIndex } from '../skill/nearest-text.js';
import type { ItemOf, OverrideItem } from '../skill/skill-override.js';
import { carryOver, nearestSpan } from './nearest-span.js';

/** New values for some keys of an item. */
export type Mend = Partial<Record<'file' | 'find' | 'with' | 'heading', string>>;

function mended(item: OverrideItem, { file = item.path, ...keys }: Mend): OverrideItem {
  return { ...item, ...keys, path: file };
}

function* nearestWords(text: string, item: ItemOf<'replace'>): Generator<Mend> {
  const words = item.find.trim();
  const span =
    text.includes(item.find) && text.indexOf(item.find) !== text.lastIndexOf(item.find)
      ? undefined
      : nearestSpan(text, words);
  if (!span) return;
  const find = item.find.replace(words, () => text.slice(span.from, span.to));
  const mine = item.with && carryOver(item.find, item.with, find);
  yield { find, with: mine };
  // Its line makes it unique.
  const at = text.indexOf(find, span.from - item.find.indexOf(words));
  const [before, after] = [/[^\n]*$/.exec(text.slice(0, at))?.[0], /^[^\n]*/.exec(text.slice(at + find.length))?.[0]];
  if (at >= 0 && !item.all) yield { find: before + find + after, with: before + mine + after };
}

function* nearestHeading(text: string, { heading }: ItemOf<'section'>): Generator<Mend> {
  const { headings } = outlineOf(text);
  const texts = headings.map((one) => one.text);
  const near = texts.includes(heading) ? undefined : headings[nearestIndex(heading, texts) ?? -1];
  if (near) yield* [{ heading: near.text }, { heading: `${'#'.repeat(near.level)} ${near.text}` }];
}

function* candidates(item: OverrideItem, texts: ReadonlyMap<string, string>): Generator<Mend> {
  if (item.kind !== 'replace' && item.kind !== 'section') return;
  const text = texts.get(item.path);
  const holds = (other: string) =>
    item.kind === 'replace'
      ? other.includes(item.find)
      : outlineOf(other).headings.some((one) => one.text === item.heading);
  const holders = [...texts].filter(([, other]) => holds(other)).map(([file]) => file);
  if (text !== undefined) yield* item.kind === 'replace' ? nearestWords(text, item) : nearestHeading(text, item);
  // Its author has moved the text to another file.
  if (holders.length === 1) yield { file: holders[0] };
}

/** The change that lets a stranded item take the nearest text. `fits` tries each, so what is returned works. */
export function suggestMend(
  item: OverrideItem,
  files: ReadonlyMap<string, string>,
  fits: (item: OverrideItem) => boolean,
): Mend | undefined {
  const texts = new Map([...files].map(([name, text]) => [name, asLf(text)]));
  for (const mend of candidates(item, texts)) {
    if (!fits(mended(item, mend))) continue;
    const { with: mine, ...others } = mend;
    return 'with' in item && mine === item.with ? others : mend;
  }
  return undefined;
}
