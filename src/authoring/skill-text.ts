import path from 'node:path';
import { BmadError, ignoreWarnings } from '../files/errors.js';
import { readText } from '../files/read-text.js';
import type { SourceFolder } from '../modules/source-folder.js';

/** The files of a skill by their path inside it. A binary or oversized file has no text. */
export type SkillTexts = Map<string, string | undefined>;

export function readTextUnlessBinary(file: string): string | undefined {
  try {
    return readText(file, ignoreWarnings);
  } catch (error) {
    if (error instanceof BmadError) return undefined;
    throw error;
  }
}

export function readSkillTexts(folder: SourceFolder, prefix = '', texts: SkillTexts = new Map()): SkillTexts {
  for (const name of folder.fileNames) texts.set(prefix + name, readTextUnlessBinary(folder.file(name) as string));
  for (const below of folder.folders) readSkillTexts(below, `${prefix}${below.name}/`, texts);
  return texts;
}

/** About four characters make a token in English and code, and about one in other scripts. */
export function estimateTokens(text: string): number {
  const wide = text.length - text.replace(/[^\0-\u052f]/g, '').length;
  return Math.ceil((text.length - wide) / 4 + wide);
}

/** Tests and notes for maintainers, which an agent is not meant to open. */
export function isForMaintainers(file: string): boolean {
  return (
    /(^|\/)(\.|tests?\/|__tests__\/|evals?\/|test_|conftest\.py)|[._]test\.\w+$/.test(file) ||
    /^(readme|licen[cs]e|notice|changelog|contributing|third.party)/i.test(path.posix.basename(file))
  );
}

/** Text that a skill copies out or learns from. Its paths and tokens belong to what is made from it. */
export function isTemplate(file: string): boolean {
  return /(^|\/)assets\/|template|\.tmpl|example|sample|fixture/i.test(file);
}

const escapeRegExp = (text: string): string => text.replace(/[.*+?^${}()|[\]\\]/g, '\\$&');

/** Whether `text` holds `word`, and not merely as a part of a longer name. */
export function hasWord(text: string, word: string): boolean {
  return text.includes(word) && new RegExp(`(?<![\\w-])${escapeRegExp(word)}(?![\\w-])`).test(text);
}

/** A test for whether the file `from` names another. Code imports a file without its extension, and so may prose. */
export function namedBy(texts: SkillTexts, from: string): (target: string) => boolean {
  const text = texts.get(from) ?? '';
  const tokens = text.match(/[\w%-]+(?:\.[\w%-]+)*/g) ?? [];
  const isCode = /\.(py|[cm]?[jt]s|sh|rb)$/.test(from);
  const words = new Set(isCode ? [...tokens, ...tokens.flatMap((token) => token.split('.'))] : tokens);
  return (target) => {
    const { base, name } = path.posix.parse(target);
    if (/[^\w.-]/.test(base)) return text.includes(base) || words.has(encodeURIComponent(base));
    if (words.has(base) || ((isCode || /[-_]/.test(name)) && words.has(name))) return true;
    // Prose and its code samples name a Python module as `core.easing`.
    return (
      target.endsWith('.py') &&
      target.includes('/') &&
      hasWord(text, target.slice(0, -3).split('/').slice(-2).join('.'))
    );
  };
}

/** A folder named with no slash at its end: as a path, in quotes or backticks, or as "the fonts folder". */
const BARE_FOLDER = /(?:\.\/|\}\/|(?<=["'`])(?:[\w.-]+\/)*)([\w-]+)(?=["'`]|\s|$)|([\w-]+) (?:directory|folder)\b/g;

/** A test for whether `text` names a file's folder as a whole: alone, or before a wildcard or a placeholder. */
function coveredBy(text: string): (target: string) => boolean {
  const starts = new Set<string>();
  for (const [token] of text.matchAll(/[\w./-]+[*{<[$]?/g)) {
    const [last = '', folder] = token.split('/').reverse();
    if (folder && /^\.?$|[*{<[$]$/.test(last)) starts.add(`/${folder}/${last.slice(0, -1)}`);
  }
  for (const [, quoted, called] of text.matchAll(BARE_FOLDER)) starts.add(`/${quoted ?? called}/`);
  const all = [...starts];
  return (target) => all.some((start) => `/${target}`.includes(start));
}

/** How an agent comes to a file by the fewest steps. */
export interface Route {
  /** The file that names it. SKILL.md and the defaults need none. */
  from?: string;
  /** The name as `from` writes it, if that differs in case. */
  spelt?: string;
}

/** The files that an agent can come to from `SKILL.md` and the defaults. In doubt, a file counts as reached. */
export function reachedFiles(texts: SkillTexts): Map<string, Route> {
  const reached = new Map<string, Route>();
  const left = new Set(texts.keys());
  const reach = (file: string, route: Route) => left.delete(file) && reached.set(file, route);
  reach('SKILL.md', {});
  reach('customize.toml', {});
  for (const from of reached.keys()) {
    const text = texts.get(from);
    if (!text || !left.size) continue;
    const [names, covers] = [namedBy(texts, from), coveredBy(text)];
    const spellings = new Map(text.match(/[\w-]+\.md\b/gi)?.map((word) => [word.toLowerCase(), word]));
    for (const target of left) {
      const spelt = isForMaintainers(target) ? undefined : spellings.get(path.posix.basename(target).toLowerCase());
      const isNamesake = () => [...texts.keys()].some((file) => path.posix.basename(file) === spelt);
      if (names(target) || covers(target)) reach(target, { from });
      else if (spelt && !isNamesake()) reach(target, { from, spelt });
    }
  }
  return reached;
}
