// The files of a plugin that belong to no one part.
import path from 'node:path';
import { type Content, exactText } from '../../files/content.js';
import type { Warn } from '../../files/errors.js';
import type { Files } from '../module.js';
import type { SourceFolder } from '../source-folder.js';
import { isSkillFolder } from '../survey-source.js';
import { ROOT } from './part.js';
import { isPageName } from './read-pages.js';
import type { Plugin } from './read-plugins.js';

/** A tool would load these as parts. bmad writes them itself, from the parts that were chosen and allowed. */
const LOADED =
  /^(\.(?!npmrc$)|(plugin|marketplace|hooks|mcp|lsp|settings|hooks\/hooks|monitors\/monitors)\.json$|(extensions|com\.github\.copilot)\/|skill\.md$)|\/(\.claude-plugin\/|skill\.md$)/i;

const isLoaded = (name: string): boolean =>
  LOADED.test(name) ||
  (/^(agents|commands|rules)\//i.test(name) && (isPageName(path.posix.basename(name)) || /\.md$/i.test(name)));

/** What stands beside a plugin for its authors' sake. */
const BESIDE = /^(docs?|website|site|demos?|tests?|__tests__|evals?(-\w+)?|fixtures?|benchmarks?)$/i;

/** Claude Code finds these by itself. */
const FOUND_BY_NAME = /^((bin|output-styles|themes|workflows)\/|(licen[cs]e|notice)[^/]*$)/i;

const PROGRAM = /\.([cm]?[jt]s|py|sh|rb|cmd|json)$|^[^.]*$/;
const WORD = /[\w@.-]+(?:\/[\w@.-]+)*/g;

const topOf = (name: string) => name.split('/', 1)[0] as string;

/** A text, and the file in the plugin that has it. */
export interface Mention {
  path: string;
  text: string;
}

/** The files that a text names. A folder comes whole with any file in it, unless it only stands beside the plugin. */
function namedBy({ path: from, text }: Mention, all: Files, byTop: Map<string, string[]>): string[] {
  const isProgram = PROGRAM.test(path.posix.basename(from));
  return [...text.matchAll(WORD)].flatMap(({ 0: word, index }) => {
    const before = text.slice(Math.max(0, index - 16), index);
    const isRooted = /ROOT\}?"?\/$/.test(before) || /^\w*ROOT\//.test(word);
    const given = word.replace(/^\w*ROOT\/|\.+$/g, '');
    const name =
      given.startsWith('.') && !isRooted
        ? path.posix.join(path.posix.dirname(from), given)
        : given.replace(/^(\.\.?\/)+/, '');
    const isImport = isProgram && /(from|import) $|\/ ?["']$|, ?["']$/.test(before);
    const top = [topOf(name), ...(isImport ? [name.split('.')[0] as string, `${name}.py`, `${name}.js`] : [])].find(
      (one) => byTop.has(one),
    );
    const isSure = isRooted || isImport || given.startsWith('../');
    if (top === undefined || !(isSure || (all.has(name) && name.includes('/')))) return [];
    const below = byTop.get(top) as string[];
    return BESIDE.test(top)
      ? below.filter((file) => file === name || (isRooted && file.startsWith(`${name}/`)))
      : below;
  });
}

/**
 * A plugin in a folder of its own comes with all of that folder but its tests and docs. One at a repository's root has
 * anything beside it, so it comes with what `uses` name, and what those files name in turn.
 */
export function sharedFiles({ home, isForClaude }: Plugin, uses: readonly Mention[], warn: Warn): Files {
  const enters = (folder: SourceFolder) =>
    !isSkillFolder(folder) && !folder.name.startsWith('.') && !folder.folder('.claude-plugin');
  const all: Files = new Map([...home.collect(enters, '', warn)].filter(([name]) => !isLoaded(name)));
  const byTop = new Map<string, string[]>();
  for (const name of all.keys()) byTop.set(topOf(name), [...(byTop.get(topOf(name)) ?? []), name]);

  const runsFromRoot = uses.some(({ path: from, text }) => from === '' && text.includes(`${ROOT}"`));
  const takesAll = home !== home.root || runsFromRoot;
  const brought = new Set(
    [...all.keys()].filter((name) => (takesAll ? !BESIDE.test(topOf(name)) : isForClaude && FOUND_BY_NAME.test(name))),
  );
  for (const use of uses) for (const name of namedBy(use, all, byTop)) brought.add(name);
  // A set's loop also meets what is added to it on the way.
  for (const name of brought) {
    if (/\.[cm]?[jt]s$/.test(name) && all.has('package.json')) brought.add('package.json');
    const text = /^(readme|changelog)|^package(-lock)?\.json$/i.test(name)
      ? undefined
      : exactText(all.get(name) as Content);
    for (const next of text ? namedBy({ path: name, text }, all, byTop) : []) brought.add(next);
  }
  return new Map([...all].filter(([name]) => brought.has(name)));
}
