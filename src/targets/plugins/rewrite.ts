// In a copy that a tool does not load as a plugin, the plugin's root, paths and names have to be spelt out.

import path from 'node:path';
import { ROOT_VARIABLE } from '../../modules/plugins/part.js';
import { isBelow } from '../../project/layout.js';

const { dirname, join, relative } = path.posix;

/** Where a plugin's things are installed. */
export interface Installed {
  /** The folder of its copy. */
  root: string;
  /** Whether the copy has a file or a folder of this path. */
  has(path: string): boolean;
  /** By `PLUGIN:NAME`, what the project knows each part by. */
  names: ReadonlyMap<string, string>;
}

const ROOTED = new RegExp(`(?:${ROOT_VARIABLE.source})"?((?:/[\\w@.-]+)*)`, 'g');
const UPWARD = /(?<![\w./])(?:\.\.\/)+[\w@.-]*[\w-](?:\/[\w@.-]*[\w-])*/g;
const QUALIFIED = /(?<![\w.:-])[\w.-]+(?::\w+(?:-\w+)*)+/g;

/** `PLUGIN:NAME` becomes the name of what is installed. One that leads to nothing stays as it is. */
export function rewriteNames(text: string, names: Installed['names']): string {
  return names.size ? text.replace(QUALIFIED, (word) => names.get(word) ?? word) : text;
}

/** A page that teaches how to write plugins names the root too, but only with paths that this plugin lacks. */
function rewriteRoot(text: string, { root, has }: Installed): string {
  const paths = [...text.matchAll(ROOTED)].flatMap(([, below]) => below?.slice(1).replace(/\.$/, '') || []);
  const isExample = paths.length > 0 && !paths.some(has);
  return isExample ? text : text.replace(ROOT_VARIABLE, () => root);
}

/**
 * The text of the copy's file `from`, as it has to read in the project's file `to`. For a skill's file, `skills` has the
 * folder where this tool gets each of the copy's skills, and `own` is the one that it is in. A path that leaves it leads
 * into the copy, or to a page of the tool's own, which is rewritten too.
 */
export function rewrite(
  text: string,
  from: string,
  to: string,
  installed: Installed,
  { own = '', skills = new Map<string, string>() } = {},
): string {
  const moved = text.replace(UPWARD, (upward) => {
    const target = join(dirname(from), upward);
    const [path, folder] = [...skills].find(([one]) => isBelow(one, target)) ?? [];
    const isPage = path === target || target.endsWith('.md');
    const place = path && (path === own || isPage) ? folder + target.slice(path.length) : `${installed.root}/${target}`;
    const leadsThere = join(dirname(to), upward) === place;
    return leadsThere || !installed.has(target) ? upward : relative(`/${dirname(to)}`, `/${place}`);
  });
  const rooted = rewriteRoot(moved, installed);
  return /\.(mdc?|toml)$/i.test(to) ? rewriteNames(rooted, installed.names) : rooted;
}
