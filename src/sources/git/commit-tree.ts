// The names in a commit, which git can give without the files' contents.

export interface TreeEntry {
  mode: string;
  id: string;
  path: string;
}

export interface TreeFolder {
  path: string;
  name: string;
  parent?: TreeFolder;
  children: Map<string, TreeNode>;
  /** Those of the children that are folders. */
  folders: TreeFolder[];
}

export type TreeNode = TreeFolder | TreeEntry;

export const isTreeFolder = (node: TreeNode): node is TreeFolder => 'children' in node;
export const isLink = (node: TreeNode): node is TreeEntry & { mode: '120000' } =>
  !isTreeFolder(node) && node.mode === '120000';
export const isSubmodule = (node: TreeNode): boolean => !isTreeFolder(node) && node.mode === '160000';

/** Reads what `git ls-tree -r -z` prints: a mode, a kind and an id with a space between them, a tab, and the path. */
export function parseTree(listing: string): TreeEntry[] {
  const entries: TreeEntry[] = [];
  for (let at = 0, end = listing.indexOf('\0'); end !== -1; at = end + 1, end = listing.indexOf('\0', at)) {
    const tab = listing.indexOf('\t', at);
    const mode = listing.startsWith('100644', at) ? '100644' : listing.slice(at, at + 6);
    entries.push({ mode, id: listing.slice(listing.indexOf(' ', at + 7) + 1, tab), path: listing.slice(tab + 1, end) });
  }
  return entries;
}

const MAX_HOPS = 40;

export class CommitTree {
  readonly root: TreeFolder = { path: '', name: '', children: new Map(), folders: [] };
  /** The target of each link, by the id of its content. A link that is not here leads nowhere. */
  targets: ReadonlyMap<string, string> = new Map();

  constructor(entries: TreeEntry[]) {
    // Git lists the files of a folder together.
    let folder = this.root;
    for (const entry of entries) {
      const slash = entry.path.lastIndexOf('/');
      const above = entry.path.slice(0, Math.max(slash, 0));
      if (above !== folder.path)
        folder = above ? above.split('/').reduce((parent, name) => this.folderIn(parent, name), this.root) : this.root;
      folder.children.set(entry.path.slice(slash + 1), entry);
    }
  }

  private folderIn(parent: TreeFolder, name: string): TreeFolder {
    const known = parent.children.get(name);
    if (known && isTreeFolder(known)) return known;
    const folder = {
      path: parent.path ? `${parent.path}/${name}` : name,
      name,
      parent,
      children: new Map(),
      folders: [],
    };
    parent.folders.push(folder);
    parent.children.set(name, folder);
    return folder;
  }

  /** Follows a path from a folder, as the system would. `links` are those on the way; `holder` has the node in it. */
  find(file: string, from = this.root): { node?: TreeNode; holder: TreeFolder; links: TreeEntry[] } {
    const links: TreeEntry[] = [];
    const ahead = file.split('/');
    let holder = from;
    let node: TreeNode | undefined = from;
    for (let name = ahead.shift(); name !== undefined && node; name = ahead.shift()) {
      if (!isTreeFolder(node)) return { holder, links };
      if (name === '' || name === '.') continue;
      holder = node;
      node = name === '..' ? holder.parent : holder.children.get(name);
      if (!node || !isLink(node)) continue;
      const target = this.targets.get(node.id);
      if (links.push(node) > MAX_HOPS || !target || target.startsWith('/')) return { holder, links };
      ahead.unshift(...target.split('/'));
      node = holder;
    }
    return { node, holder, links };
  }
}
