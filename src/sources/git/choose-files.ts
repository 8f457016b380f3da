// Decides from the names in a commit which files an install can need, so that the rest is never fetched. A change to
// these rules needs new CONTENT_RULES in `cache.ts`, because earlier downloads would lack files.
import { LICENCE_FILE } from '../../files/licences.js';
import { MANIFESTS, MARKETPLACES } from '../../modules/plugins/plugin-files.js';
import { EVERY_FILE } from '../fetching.js';
import { type CommitTree, isLink, isTreeFolder, type TreeEntry, type TreeFolder } from './commit-tree.js';

export interface FileChoice {
  entries: TreeEntry[];
  /** Folders that are made even if none of their files is, because a skill or a marketplace may name them. */
  folders: string[];
  /** The skills of which files were left out. */
  partial: string[];
}

/** How much of a folder is taken: all of it, all but the skills that were not picked, or only what describes it. */
type Share = 'all' | 'module' | 'outline';

/** Files that say what a folder is, and are read before anything is chosen. */
const DESCRIPTIONS =
  /skill\.md(\.txt)?|module\.ya?ml|module-help\.csv|(bmad|bmod|roster|retired|customize)\.toml|bmad\.lock|bmad-[\w-]*manifest\.\w+|(\.?(mcp|lsp)|\.app|plugin|marketplace|hooks|monitors)\.json|extension\.mjs/
    .source;
const DESCRIPTION = new RegExp(`^(${DESCRIPTIONS})$`, 'i');
const MODULE_SIGNS = ['module.yaml', 'module.yml', 'bmod.toml', '_module-installer'];
/** What a plugin holds beside its skills, which an install lists as left out. */
const PLUGIN_PARTS = ['agents', 'commands', 'hooks', 'rules'];
const PLUGIN_SIGNS = [...MANIFESTS, ...MARKETPLACES];
/** A marketplace may name a folder that holds nothing to fetch. Down to this depth, every folder is there. */
const PLUGIN_DEPTH = 4;
const OLDER_FILE = /\.agent\.ya?ml$|^workflow\.md$/;

/** Finds each name of a file that the rules below go by, for `CommitTree`. */
export const NOTABLE = new RegExp(`(${DESCRIPTIONS}|(package|settings)\\.json|\\.agent\\.ya?ml|workflow\\.md)\0`, 'i');

function holdsOlderFile(folder: TreeFolder): boolean {
  return [...folder.children].some(([name, node]) =>
    isTreeFolder(node) ? holdsOlderFile(node) : OLDER_FILE.test(name),
  );
}

function holdsAny(folder: TreeFolder, paths: readonly string[]): boolean {
  const step = (node: TreeFolder | TreeEntry | undefined, name: string) =>
    node && isTreeFolder(node) ? node.children.get(name) : undefined;
  return paths.some((path) => path.split('/').reduce(step, folder));
}

function isModuleHome({ children }: TreeFolder): boolean {
  const older = ['agents', 'workflows'].flatMap((name) => children.get(name) ?? []).filter(isTreeFolder);
  return MODULE_SIGNS.some((name) => children.has(name)) || older.some(holdsOlderFile);
}

/** The licence files in each folder that has one of these files somewhere below it. */
function licencesOver(tree: CommitTree, files: Iterable<TreeEntry>): TreeEntry[] {
  const folders = new Set<TreeFolder>();
  for (const { path } of files) {
    let folder: TreeFolder | undefined = tree.find(path).holder;
    for (; folder && !folders.has(folder); folder = folder.parent) folders.add(folder);
  }
  return [...folders].flatMap((folder) =>
    [...tree.everyChild(folder).keys()].flatMap((name) => {
      const { node, links } = LICENCE_FILE.test(name) ? tree.find(name, folder) : { node: undefined, links: [] };
      return node && !isTreeFolder(node) ? [...links, node] : [];
    }),
  );
}

/** `start` is the folder that the address names. With `skills`, other skills give only their descriptions. */
export function chooseFiles(tree: CommitTree, start: TreeFolder, skills?: readonly string[]): FileChoice {
  const entries = new Set<TreeEntry>();
  const folders = new Set<string>();
  const visited = new Set<string>();
  const outlined = new Set<TreeFolder>();
  /** The folders that have a skill in them. */
  const holders = new Set<TreeFolder>();
  const picked = skills && new Set(skills.map((name) => name.toLowerCase()));

  function shareOf(folder: TreeFolder, name: string, above: Share): Share {
    if (above === 'all') return above;
    if (folder.children.has('SKILL.md')) {
      // A skill at the top goes by the name of its repository, which is not known here.
      const isPicked = !picked || picked.has(name.toLowerCase()) || (folder === start && !holdsNamed(folder));
      if (!isPicked) outlined.add(folder);
      return isPicked ? 'all' : 'outline';
    }
    // What a baseline gives. Its project file and its lock are descriptions.
    if (name === 'custom' && folder.parent?.parent === start && folder.parent.children.has('bmad.toml')) return 'all';
    const isSharedScripts = name === 'scripts' && folder.parent?.name === 'src' && hasModules;
    return name === '.claude-plugin' || isSharedScripts || isModuleHome(folder) ? 'module' : above;
  }

  function holdsNamed(folder: TreeFolder): boolean {
    return [...folder.children].some(
      ([name, node]) =>
        ((isTreeFolder(node) || isLink(node)) && picked?.has(name.toLowerCase())) ||
        (isTreeFolder(node) && holdsNamed(node)),
    );
  }

  function holdsModule(folder: TreeFolder): boolean {
    return isModuleHome(folder) || folder.folders.some(holdsModule);
  }
  const hasModules = holdsModule(start);

  function visit(folder: TreeFolder, name: string, above: Share): void {
    const share = shareOf(folder, name, above);
    if (visited.has(`${share} ${folder.path}`)) return;
    visited.add(`${share} ${folder.path}`);
    if (hasMarketplace && share === 'outline' && folder.path.slice(start.path.length).split('/').length <= PLUGIN_DEPTH)
      folders.add(folder.path);
    const isPlugin = holdsAny(folder, PLUGIN_SIGNS) || (hasMarketplace && folder.children.has('skills'));
    (share === 'outline' ? folder.children : tree.everyChild(folder)).forEach((child, childName) => {
      if (childName === 'node_modules') return;
      const isWanted =
        share !== 'outline' ||
        DESCRIPTION.test(childName) ||
        (isPlugin && childName === 'settings.json') ||
        (folder === start && childName === 'package.json');
      if (!isWanted && !isTreeFolder(child) && !isLink(child)) return;
      const { node, links } = isLink(child) ? tree.find(childName, folder) : { node: child, links: [] };
      const isFolder = node && isTreeFolder(node);
      if (isWanted || isFolder) for (const link of links) entries.add(link);
      if (isFolder && links.length) folders.add(node.path);
      if (isFolder)
        visit(node, childName, share === 'outline' && isPlugin && PLUGIN_PARTS.includes(childName) ? 'module' : share);
      else if (node && isWanted) entries.add(node);
    });
    if (!folder.children.has('SKILL.md')) return;
    if (folder !== start && folder.parent) holders.add(folder.parent);
  }
  const hasMarketplace = holdsAny(start, PLUGIN_SIGNS);
  visit(start, start.name, skills?.includes(EVERY_FILE) ? 'all' : 'outline');
  for (const holder of holders) for (const sibling of holder.folders) folders.add(sibling.path);

  for (const entry of licencesOver(tree, entries)) entries.add(entry);

  const lacksFiles = (folder: TreeFolder): boolean =>
    folder.unread.length > 0 ||
    [...folder.children.values()].some((node) =>
      isTreeFolder(node) ? lacksFiles(node) : !entries.has(node) || isLink(node),
    );
  const partial = [...outlined].filter((folder) => !visited.has(`all ${folder.path}`) && lacksFiles(folder));
  return { entries: [...entries], folders: [start.path, ...folders], partial: partial.map(({ path }) => path) };
}
