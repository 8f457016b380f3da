import path from 'node:path';
import { textContent } from '../../files/content.js';
import { BmadError, diagnose, ignoreWarnings } from '../../files/errors.js';
import { parseFrontMatter } from '../../files/formats/parse-front-matter.js';
import { readText } from '../../files/read-text.js';
import type { PartKind } from '../../project/lock/plugin-record.js';
import type { SourceFolder } from '../source-folder.js';
import { isSkillFolder } from '../survey-source.js';
import type { Part } from './part.js';
import { type Data, listedPaths, optionalText } from './plugin-files.js';
import type { Plugin } from './read-plugins.js';

const ENDING = /(\.agent|\.prompt|\.instructions)?\.mdc?$/i;

interface Found {
  folder?: SourceFolder;
  file: string;
  /** The folders between the one that was searched and the file. */
  steps: string[];
}

export const isPageName = (name: string): boolean => ENDING.test(name) && !/^readme\./i.test(name);

const pagesIn = (folder: SourceFolder, steps: string[] = []): Found[] => [
  ...folder.fileNames.filter(isPageName).map((file) => ({ folder, file, steps })),
  ...folder.folders.flatMap((below) => (isSkillFolder(below) ? [] : pagesIn(below, [...steps, below.name]))),
];

/** A listed path may start at the source's root, and may leave out Copilot's `.agent`. */
function pagesAt({ home }: Plugin, listed: string): Found[] {
  const folder = home.folder(listed) ?? home.root.folder(listed);
  if (folder) return pagesIn(folder);
  const file = path.posix.basename(listed);
  const places = [home, home.root].flatMap((start) =>
    [file, file.replace(/\.md$/, '.agent.md')].map((name) => ({
      folder: start.folder(path.posix.dirname(listed)),
      file: name,
      steps: [],
    })),
  );
  return [places.find((place) => place.folder?.has(place.file)) ?? { file, steps: [] }];
}

/** The first line of prose, for a page that does not describe itself. */
function firstLine(body: string): string | undefined {
  const lines = body.split('\n').map((line) => line.trim());
  return (lines.find((line) => /^\p{L}/u.test(line)) ?? lines.find(Boolean))?.slice(0, 200);
}

export interface PageKind {
  kind: PartKind;
  /** The key of the manifest, which is also the usual folder. */
  key: string;
  /** The name that a page gives itself, if that counts for this kind. */
  nameIn?(header: Data): string | undefined;
}

function readPage({ kind, key, nameIn }: PageKind, plugin: Plugin, { folder, file, steps }: Found): Part {
  const stem = file.replace(ENDING, '');
  const origin = path.join(folder?.path ?? plugin.home.path, file);
  const part = { kind, name: [...steps, stem].join(':'), description: '', origin };
  try {
    if (!folder?.file(file)) {
      const message = `the plugin "${plugin.name}" names this file, which is not in the source`;
      throw new BmadError({ code: 'bad-plugin', file: origin, message, hint: 'Correct the path.' });
    }
    const text = readText(origin, ignoreWarnings);
    const { data = {}, body = text } = parseFrontMatter(text, origin) ?? {};
    const description = optionalText(data.description)?.trim() || firstLine(body);
    if (!description)
      throw new BmadError({ code: 'bad-plugin', file: origin, message: `this ${kind} is empty`, hint: 'Write it.' });
    const page = { path: [key, ...steps, `${stem}.md`].join('/'), content: textContent(text) };
    return { ...part, name: [...steps, nameIn?.(data) ?? stem].join(':'), description, page };
  } catch (error) {
    if (!(error instanceof BmadError)) throw error;
    return { ...part, problem: diagnose(error) };
  }
}

/** The pages that the manifest lists, or else those in the usual folder. */
export function readPages(kind: PageKind, plugin: Plugin): Part[] {
  const listed = listedPaths(plugin.manifest[kind.key]);
  const usual = isSkillFolder(plugin.home) && !listed.length ? undefined : plugin.home.folder(kind.key);
  const found = listed.length ? listed.flatMap((one) => pagesAt(plugin, one)) : usual ? pagesIn(usual) : [];
  return found.map((one) => readPage(kind, plugin, one));
}
