import { BMAD, isBelow } from '../../../project/layout.js';
import { KEEP_OUT } from '../../../project/lock/user-lock.js';
import { locate } from '../../../project/place.js';
import type { Snapshot } from '../../../project/snapshot.js';
import { isIgnored, readIgnoreRules } from './ignore-rules.js';

/** A folder that bmad writes to. */
export interface Area {
  folder: string;
  /** The entries that are the user's own, and so stay under their linters. A folder's name ends in a slash. */
  own: string[];
  /** In a tool's folder, the entries that bmad installs. */
  installed?: string[];
}

/** What the user writes in `_bmad/`. */
const OWN_IN_BMAD = ['custom/', 'docs/'];

/** The files that bmad puts into an area for the linters' sake. */
export const NESTED_CONFIGS = { biome: 'biome.jsonc', markdownlint: '.markdownlint-cli2.jsonc' };

/** Those of the folders that have one of these names in them. */
export function foldersInUse(folders: readonly string[], names: readonly string[]): string[] {
  // There are some sixty tools' folders, and one search of a text is quicker than a test of each name.
  const all = `\0${names.join('/\0')}/`;
  return [...new Set(folders)].filter((folder) => all.includes(`\0${folder}/`));
}

/**
 * An area is ignored as a whole, apart from what is the user's. A list of bmad's skills would change with each one
 * that is added, and two branches that each add one would conflict over it.
 */
export function areasOf(snapshot: Snapshot, names: readonly string[], recorded: readonly string[]): Area[] {
  const { skillFolders, pointerFolders } = snapshot.place;
  const entriesIn = (folder: string, all: readonly string[]) =>
    new Set(all.filter((name) => isBelow(folder, name)).map((name) => name.slice(folder.length + 1).split('/', 1)[0]));
  const folders = foldersInUse([...skillFolders, ...pointerFolders], names);
  const toolAreas = folders.sort().map((folder) => {
    const [ours, former] = [entriesIn(folder, names), entriesIn(folder, recorded)];
    const isOwn = (entry: string) =>
      !ours.has(entry) && !former.has(entry) && !entry.startsWith('.') && entry !== NESTED_CONFIGS.biome;
    const isFile = (entry: string) => snapshot.look(locate(snapshot.place, `${folder}/${entry}`)) !== undefined;
    // What git ignores is one person's, and must not be named in a file that the team shares.
    const isShared = (entry: string) =>
      !isIgnored(readIgnoreRules(snapshot, folder), locate(snapshot.place, `${folder}/${entry}`)) &&
      (isFile(entry) ||
        snapshot.bytes(locate(snapshot.place, `${folder}/${entry}/${KEEP_OUT.name}`))?.toString() !== KEEP_OUT.text);
    const own = snapshot.list(locate(snapshot.place, folder)).filter(isOwn).filter(isShared);
    const installed = [...ours].map(String).sort();
    return { folder, installed, own: own.map((entry) => (isFile(entry) ? entry : `${entry}/`)) };
  });
  return [{ folder: BMAD, own: OWN_IN_BMAD }, ...toolAreas];
}

/** Makes a name match only itself in an ignore file. */
export const escapeIgnore = (name: string): string => name.replace(/[*?[\]\\]| $/g, '\\$&');

export const ignoreLines = (areas: readonly Area[]): string[] =>
  areas.flatMap(({ folder, own }) => [`/${folder}/*`, ...own.map((entry) => `!/${folder}/${escapeIgnore(entry)}`)]);
