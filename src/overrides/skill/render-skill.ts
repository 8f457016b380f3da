import { type Content, contentOf, sha256 } from '../../files/content.js';
import { headerOf } from '../../files/formats/parse-front-matter.js';
import { suggest } from '../../files/text/nearest.js';
import { applyItem, type Misfit } from './apply-item.js';
import type { ItemOf, OverrideItem } from './skill-override.js';
import { LOCAL_FILE, SKILL_FILE } from './skill-table.js';

export type SkillFiles = ReadonlyMap<string, Content>;

/** The text of a file exactly as it is. Nothing for what is not UTF-8 text. */
export type ReadText = (content: Content) => string | undefined;

/** An item that does not fit the skill. It is left out, and the others are applied. */
export interface Stranded extends Misfit {
  item: OverrideItem;
}

export interface Rendering {
  files: Map<string, Content>;
  stranded: Stranded[];
  /** For each file or section that an item replaces whole: a short hash of what the source has there. */
  replaced: { item: OverrideItem; key: string; hash: string }[];
}

/** A tool finds a skill by its front matter, and bmad finds its overrides by its name. */
function headerMisfit(before: string | undefined, after: string | undefined): Misfit | undefined {
  const [old, now] = [headerOf(before), headerOf(after)];
  if (old && !now) return { cause: `${SKILL_FILE} would be left without front matter` };
  if (old?.name === now?.name) return undefined;
  return {
    cause: "the skill's name would change",
    nearest: 'To rename a skill, use `bmad add SOURCE --rename OLD=NEW`.',
  };
}

/** A file cannot stand where the skill has a folder, nor the other way round, nor twice by case. */
function pathMisfit(files: SkillFiles, path: string): Misfit | undefined {
  const own = path.toLowerCase();
  const clashes = (name: string) => name === own || name.startsWith(`${own}/`) || own.startsWith(`${name}/`);
  const other = files.has(path) ? undefined : [...files.keys()].find((name) => clashes(name.toLowerCase()));
  return other === undefined ? undefined : { cause: `${path} cannot stand beside the skill's ${other}` };
}

/** Each `prepend` goes above the last, so the first one that is written has to be applied last. */
function inOrder(items: readonly OverrideItem[]): OverrideItem[] {
  const prepends = items.filter(({ kind }) => kind === 'prepend');
  return items.map((item) => (item.kind === 'prepend' ? (prepends.pop() as OverrideItem) : item));
}

/** A skill's files with the items applied. A file that no item touches is the very same `Content`. */
export function renderSkill(source: SkillFiles, items: readonly OverrideItem[], read: ReadText): Rendering {
  const files = new Map(source);
  const replaced: Rendering['replaced'] = [];
  const textAt = (path: string) => (files.has(path) ? read(files.get(path) as Content) : undefined);
  function write(path: string, content: Content): void {
    const executable = content.executable || (files.get(path)?.executable ?? false);
    // A checkout may have converted the line ends of an overlay or a local source.
    files.set(path, { ...content, executable, listedHash: content.hash });
  }

  function overlay(item: ItemOf<'overlay'>): Misfit | undefined {
    const { path, content } = item;
    const misfit = path === SKILL_FILE ? headerMisfit(textAt(path), read(content)) : pathMisfit(files, path);
    if (misfit) return misfit;
    const covered = source.get(path);
    if (covered) replaced.push({ item, key: path, hash: covered.hash.slice(0, 12) });
    write(path, content);
    return undefined;
  }

  function edit(item: Exclude<OverrideItem, { kind: 'overlay' }>): Misfit | undefined {
    const { path } = item;
    if (!files.has(path)) return { cause: `the skill has no file ${path}`, nearest: suggest(path, files.keys()) };
    const text = textAt(path);
    if (text === undefined)
      return { cause: `${path} is not UTF-8 text`, nearest: 'Replace the whole file with an overlay.' };
    const applied = applyItem(text, item);
    if (applied.misfit) return applied.misfit;
    const misfit = path === SKILL_FILE && item.kind === 'replace' ? headerMisfit(text, applied.text) : undefined;
    if (misfit) return misfit;
    if (item.kind === 'section' && applied.replaced !== undefined) {
      replaced.push({ item, key: `${path}#${item.heading}`, hash: sha256(applied.replaced).slice(0, 12) });
    }
    write(path, contentOf(Buffer.from(applied.text)));
    if (item.kind === 'local') ignoreLocalFile();
    return undefined;
  }

  function ignoreLocalFile(): void {
    const present = textAt('.gitignore')?.replace(/(?<=[^\n])$/, '\n') ?? '';
    write('.gitignore', contentOf(Buffer.from(`${present}/${LOCAL_FILE}\n`)));
  }

  const stranded = inOrder(items).flatMap((item) => {
    const misfit = item.kind === 'overlay' ? overlay(item) : edit(item);
    return misfit ? { ...misfit, item } : [];
  });
  return { files, stranded, replaced };
}
