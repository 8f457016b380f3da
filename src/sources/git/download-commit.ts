import path from 'node:path';
import { bodyStart, findEntries } from '../../files/formats/read-front-matter.js';
import { withoutCredentials } from '../address.js';
import { type CacheEntry, storeInCache, withScratchFolder } from '../cache.js';
import { EVERY_FILE, type FetchOptions, type Gap, UnreachableError } from '../fetching.js';
import { chooseFiles, type FileChoice, NOTABLE } from './choose-files.js';
import { CommitTree, isLink, isSubmodule, isTreeFolder, type TreeEntry, type TreeFolder } from './commit-tree.js';
import { FilterFailed, ScratchRepository } from './scratch-repository.js';
import { writeChoice } from './write-choice.js';

export interface Wish {
  url: string;
  /** Perhaps abbreviated, or `HEAD`. */
  commit: string;
  isSha256: boolean;
  /** The folder or file that the address names. */
  path: string;
  /** The ref, for messages. */
  ref?: string;
}

/** What a cache entry holds of a commit. */
export interface CommitNotes {
  commit: string;
  path: string;
  /** The folder that `path` stands for. */
  folder: string;
  /** The only skills that are whole, if some are not. */
  skills?: readonly string[];
  gaps: Gap[];
}

const GITMODULES = '.gitmodules';

/** A file stands for the skill that holds it, or else for its folder. */
function startFolder(tree: CommitTree, file: string): TreeFolder | undefined {
  const { node, holder } = tree.find(file);
  if (!node || isSubmodule(node)) return undefined;
  if (isTreeFolder(node)) return node;
  for (let folder: TreeFolder | undefined = holder; folder; folder = folder.parent) {
    if (folder.children.has('SKILL.md')) return folder;
  }
  return holder.name === '.claude-plugin' ? holder.parent : holder;
}

function submoduleGaps(entries: TreeEntry[], gitmodules = ''): Gap[] {
  const setting = (section: string, key: string) =>
    new RegExp(`^\\s*${key}\\s*=\\s*"?(.*?)"?\\s*$`, 'm').exec(section)?.[1];
  const urls = new Map(
    gitmodules.split(/^\s*\[/m).map((section) => [setting(section, 'path'), setting(section, 'url')]),
  );
  return entries.filter(isSubmodule).map(({ path: file }) => {
    const url = urls.get(file);
    return { kind: 'submodule', path: file, url: url && withoutCredentials(url) };
  });
}

function noSuchFolder({ url, path: folder, ref, commit }: Wish, submodules: Gap[]): UnreachableError {
  const holder = submodules.find((gap) => `${folder}/`.startsWith(`${gap.path}/`));
  return new UnreachableError({
    code: 'no-such-folder',
    message: `${withoutCredentials(url)} has no folder "${folder}" at ${ref ?? commit}`,
    hint: holder
      ? `${holder.path} is a submodule. Add its own repository${holder.url ? `: ${holder.url}` : '.'}`
      : 'Check the folder in the address.',
  });
}

/** A skill is mostly picked by the name of its folder, and may be by another that its front matter gives. */
async function foldersNamedInside(
  repository: ScratchRepository,
  { entries }: FileChoice,
  skills: readonly string[],
): Promise<string[]> {
  const pages = entries.filter((entry) => entry.path.endsWith('/SKILL.md') && !isSubmodule(entry));
  const folderOf = (page: TreeEntry) => path.posix.basename(path.posix.dirname(page.path));
  const unfound = skills.filter((name) => !pages.some((page) => folderOf(page) === name));
  const texts = await repository.blobs.readTexts(unfound.length ? pages : []);
  const declaredName = (text = '') => {
    const yaml = text.slice(0, bodyStart(text));
    const entry = findEntries(yaml).find(({ key }) => key === 'name');
    return entry ? yaml.slice(entry.valueStart, entry.end).replace(/["']/g, '').trim() : '';
  };
  return pages.filter(({ id }) => unfound.includes(declaredName(texts.get(id)))).map(folderOf);
}

async function download(
  scratch: string,
  wish: Wish,
  isLean: boolean,
  repository: ScratchRepository,
  options: FetchOptions,
): Promise<CacheEntry<CommitNotes> | undefined> {
  const label = withoutCredentials(wish.url);
  const commit = await repository.fetchCommit(wish.commit, { isLean });
  if (!commit) return undefined;
  const tree = new CommitTree(await repository.listTree(commit), NOTABLE);
  const { unusual } = tree;
  const chooseAndFetch = async (skills: readonly string[] | undefined, also: TreeEntry[] = []) => {
    const start = startFolder(tree, wish.path);
    const chosen = start && { start, ...chooseFiles(tree, start, skills) };
    await repository.fetchFiles([...also, ...(chosen?.entries ?? [])].filter((entry) => !isSubmodule(entry)));
    return chosen;
  };

  // Most commits need only the first request. What links and front matter then tell may call for more.
  const modulesFile = tree.everyChild(tree.root).get(GITMODULES);
  const hasModulesFile = modulesFile && !isTreeFolder(modulesFile) && !isSubmodule(modulesFile);
  const signposts = [...unusual.filter(isLink), ...(hasModulesFile ? [modulesFile] : [])];
  let choice = await chooseAndFetch(options.skills, signposts);
  tree.targets = await repository.blobs.readTexts(signposts);
  const gitmodules = hasModulesFile ? tree.targets.get(modulesFile.id) : undefined;
  if (signposts.some(isLink)) choice = await chooseAndFetch(options.skills);
  if (!choice) throw noSuchFolder(wish, submoduleGaps(unusual, gitmodules));
  const namedInside = await foldersNamedInside(repository, choice, choice.partial.length ? (options.skills ?? []) : []);
  if (namedInside.length) choice = (await chooseAndFetch([...(options.skills ?? []), ...namedInside])) ?? choice;

  const files = path.join(scratch, 'files');
  const folder = choice.start.path;
  const inFolder = unusual.filter((entry) => entry.path.startsWith(folder && `${folder}/`));
  const submodules = submoduleGaps([...new Set([...inFolder, ...choice.entries])], gitmodules);
  const leftOut = await writeChoice(repository.blobs, tree, choice, submoduleGaps(unusual, gitmodules), files, label);
  const gaps = [...submodules, ...leftOut];
  const skills =
    choice.partial.length || options.skills?.includes(EVERY_FILE)
      ? [...(options.skills ?? []), ...namedInside]
      : undefined;
  return storeInCache(files, commit, label, { commit, path: wish.path, folder, skills, gaps });
}

/**
 * Puts the files of a commit that an install can need into the cache. Where the server allows a filter, no others are
 * fetched. Gives nothing if there is no such commit.
 */
export async function downloadCommit(wish: Wish, options: FetchOptions): Promise<CacheEntry<CommitNotes> | undefined> {
  const attempt = (isLean: boolean) =>
    withScratchFolder((scratch) =>
      ScratchRepository.during(path.join(scratch, 'git'), wish, options, (repository) =>
        download(scratch, wish, isLean, repository, options),
      ),
    );
  try {
    return await attempt(true);
  } catch (error) {
    if (!(error instanceof FilterFailed)) throw error;
    return attempt(false);
  }
}
