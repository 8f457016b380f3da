import { isTable, valueAt } from '../../files/values.js';
import { isInstalledLayer, type Layer } from '../layers/layers.js';
import type { Lost } from '../skill/outcome.js';
import type { ReadText, Rendering, SkillFiles } from '../skill/render-skill.js';
import { isEntryOf, type OverrideItem } from '../skill/skill-override.js';
import { markOf, typedId } from './item-handle.js';
import { commandLine, typedText } from './mend-command.js';
import { type Mend, suggestMend } from './suggest-mend.js';

/** An item that has lost its place, and what can be done about it without opening its file. */
export interface StrandedItem {
  skill: string;
  loss: Lost;
  /** What `--set` calls it, such as `skill.replace.tests`. */
  key?: string;
  /** Whether it stands in the skill's own override. An item from elsewhere can only be replaced by one of its id. */
  isOwn: boolean;
  mend?: Mend;
}

export interface RenderedFrom {
  layers: readonly Layer[];
  items: readonly OverrideItem[];
  /** The files of each build. */
  builds: SkillFiles[];
  read: ReadText;
  render(files: SkillFiles, items: readonly OverrideItem[]): Rendering;
}

function keyOf(item: OverrideItem, isOwn: boolean, layers: readonly Layer[]): string | undefined {
  if (item.kind !== 'replace' && item.kind !== 'section') return undefined;
  const entries = valueAt(layers.find(({ file }) => file === item.file)?.table ?? new Map(), ['skill', item.kind]);
  const entry = [entries ?? []].flat().findLast((one) => isEntryOf(item, one));
  const name = isTable(entry) ? (typedId(entry) ?? (isOwn ? markOf(entry) : undefined)) : undefined;
  return name && `skill.${item.kind}.${name}`;
}

export function strandedItem(
  skill: string,
  loss: Lost,
  { layers, items, builds, read, render }: RenderedFrom,
): StrandedItem {
  const { item } = loss;
  const isOwn = !item.shared && !isInstalledLayer(item);
  const key = keyOf(item, isOwn, layers);
  // What another item has taken away is no change of the source.
  if (!key || loss.by || loss.state !== 'stranded') return { skill, loss, key, isOwn };
  const misses = (files: SkillFiles, some: readonly OverrideItem[]) =>
    render(files, some).outcomes.flatMap(({ state }, at) => (state === 'applied' ? [] : at));
  const known = builds.map((files) => misses(files, items).filter((at) => items[at] !== item));
  const fits = (next: OverrideItem) =>
    builds.every((files, build) =>
      misses(files, items.with(items.indexOf(item), next)).every((at) => known[build]?.includes(at)),
    );
  const texts = new Map<string, string>();
  for (const [name, content] of builds[0] ?? []) {
    const text = name === item.path || /\.md$/i.test(name) ? read(content) : undefined;
    if (text !== undefined) texts.set(name, text);
  }
  return { skill, loss, key, isOwn, mend: suggestMend(item, texts, fits) };
}

/** The ways to mend it from the command line, each with what it does. `flags` say where and against which version. */
export function mendingCommands(
  { skill, key, isOwn, mend }: StrandedItem,
  flags: string[],
): { does: string; command: string }[] {
  const sets = Object.entries(mend ?? {}).flatMap(([name, text]) => ['--set', `${key}.${name}=${typedText(text)}`]);
  const ways = [
    ...(mend ? [{ does: 'To take the nearest text', words: sets }] : []),
    ...(key && isOwn ? [{ does: 'To drop the item', words: ['--unset', key] }] : []),
  ];
  return ways.flatMap(({ does, words }) => {
    const command = commandLine(['customize', skill, ...words, ...flags]);
    return command ? { does, command } : [];
  });
}
