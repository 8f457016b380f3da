import { type Content, contentOf, sha256 } from '../../files/content.js';
import { headerOf } from '../../files/formats/parse-front-matter.js';
import { suggest } from '../../files/text/nearest.js';
import { type Applied, applyItem, headerMisfit, type Misfit } from './apply-item.js';
import { type Lost, type Outcome, outcomeOn } from './outcome.js';
import { Page } from './page.js';
import type { ItemOf, OverrideItem } from './skill-override.js';
import { LOCAL_FILE, SKILL_FILE } from './skill-table.js';

export type SkillFiles = ReadonlyMap<string, Content>;

/** The text of a file exactly as it is. Nothing for what is not UTF-8 text. */
export type ReadText = (content: Content) => string | undefined;

export interface Rendering {
  files: Map<string, Content>;
  /** One for each item, in their order. */
  outcomes: Outcome[];
  /** For each file or section that an item replaces whole: a short hash of what the source has there. */
  replaced: { item: OverrideItem; key: string; hash: string }[];
}

export const lostIn = ({ outcomes }: Pick<Rendering, 'outcomes'>): Lost[] =>
  outcomes.filter((outcome) => outcome.state !== 'applied');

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

const SAVE_AS_UTF8 = 'Have its author save it as UTF-8, or replace the whole file with an overlay.';

/** The source's own text may be past reading, and then any front matter will do. */
function pageMisfit(source: string | undefined, overlay: string | undefined): Misfit | undefined {
  if (overlay === undefined)
    return { cause: `the overlay ${SKILL_FILE} is not UTF-8 text`, nearest: 'Save it as UTF-8.' };
  if (source !== undefined) return headerMisfit(source, overlay);
  return headerOf(overlay) ? undefined : { cause: `${SKILL_FILE} would be left without front matter` };
}

/** Old Mac line ends make one long line of a file, in which no heading and no text of several lines is found. */
function withRealCause(misfit: Misfit, { text }: Page, item: OverrideItem): Misfit {
  const needsLines = item.kind === 'section' || (item.kind === 'replace' && item.find.includes('\n'));
  if (!needsLines || !/^[^\n\r]*\r[^\n\r]*\r/.test(text)) return misfit;
  const nearest = 'Have its author save it with LF or CRLF, or replace the whole file with an overlay.';
  return { cause: `the lines of ${item.path} end in CR alone`, nearest };
}

/** The earlier item that has taken away the anchor of one that does not fit, as far as their texts tell. */
function takerOf(item: OverrideItem, earlier: ReadonlyMap<OverrideItem, Applied>): OverrideItem | undefined {
  const anchor = item.kind === 'replace' ? item.find : item.kind === 'section' && item.heading.replace(/^#+\s*/, '');
  const takes = ([other, { misfit, replaced }]: [OverrideItem, Applied]) => {
    if (!anchor || misfit || other.path !== item.path) return false;
    if (other.kind !== 'replace') return replaced?.includes(anchor);
    return (other.find.includes(anchor) || anchor.includes(other.find)) && !other.with.includes(anchor);
  };
  return [...earlier].findLast(takes)?.[0];
}

/**
 * A skill's files with the items applied, and what has become of each item. A file that no item touches is the very
 * same `Content`. `mayCutWords` says of a `replace` whether its anchor may lie inside a word.
 */
export function renderSkill(
  source: SkillFiles,
  items: readonly OverrideItem[],
  read: ReadText,
  mayCutWords: (item: OverrideItem) => boolean = () => true,
): Rendering {
  const files = new Map(source);
  const pages = new Map<string, Page>();
  const replaced: Rendering['replaced'] = [];
  const textAt = (path: string) => (files.has(path) ? read(files.get(path) as Content) : undefined);
  function write(path: string, content: Content): void {
    const executable = content.executable || (files.get(path)?.executable ?? false);
    // A checkout may have converted the line ends of an overlay or a local source.
    files.set(path, { ...content, executable, listedHash: content.hash });
  }

  function overlay(item: ItemOf<'overlay'>): Applied {
    const { path, content } = item;
    const misfit = path === SKILL_FILE ? pageMisfit(textAt(path), read(content)) : pathMisfit(files, path);
    if (misfit) return { misfit };
    const [covered, text] = [source.get(path), textAt(path)];
    if (covered) replaced.push({ item, key: path, hash: covered.hash.slice(0, 12) });
    write(path, content);
    return { replaced: text };
  }

  function openPage({ path, kind }: OverrideItem): Page | Misfit {
    if (!files.has(path))
      return kind === 'codex'
        ? new Page('', false)
        : { cause: `the skill has no file ${path}`, nearest: suggest(path, files.keys()) };
    const text = textAt(path);
    if (text === undefined) return { cause: `${path} is not UTF-8 text`, nearest: SAVE_AS_UTF8 };
    return new Page(text, /\.md$/i.test(path) || items.some((item) => item.kind === 'section' && item.path === path));
  }

  function edit(item: Exclude<OverrideItem, { kind: 'overlay' }>): Applied {
    // Without its file, Codex may start any skill.
    if (item.kind === 'codex' && item.allows && !files.has(item.path)) return {};
    const page = pages.get(item.path) ?? openPage(item);
    if (!(page instanceof Page)) return { misfit: page };
    pages.set(item.path, page);
    const applied = applyItem(page, item, mayCutWords(item));
    if (item.kind === 'section' && applied.replaced !== undefined)
      replaced.push({ item, key: `${item.path}#${item.heading}`, hash: sha256(applied.replaced).slice(0, 12) });
    return applied.misfit ? { misfit: withRealCause(applied.misfit, page, item) } : applied;
  }

  const results = new Map<OverrideItem, Applied & { by?: OverrideItem }>();
  for (const item of inOrder(items)) {
    const applied = item.kind === 'overlay' ? overlay(item) : edit(item);
    results.set(item, { ...applied, by: applied.misfit && takerOf(item, results) });
  }
  const done = items.filter((item) => !results.get(item)?.misfit);
  for (const [path, page] of pages)
    if (done.some((item) => item.path === path && item.kind !== 'overlay'))
      write(path, contentOf(Buffer.from(page.raw)));
  if (done.some(({ kind }) => kind === 'local')) {
    const present = textAt('.gitignore')?.replace(/(?<=[^\n])$/, '\n') ?? '';
    write('.gitignore', contentOf(Buffer.from(`${present}/${LOCAL_FILE}\n`)));
  }

  const outcomes = items.map((item): Outcome => {
    const [{ misfit, by, inWord } = {}, page] = [results.get(item), pages.get(item.path)];
    if (misfit) return { state: 'stranded', item, by, ...misfit };
    return page ? outcomeOn(page, item, inWord) : { state: 'applied', item };
  });
  return { files, outcomes, replaced };
}
