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
  /** Its folders, links and notable files. Other files may be missing until `CommitTree.everyChild` has been asked. */
  children: Map<string, TreeNode>;
  /** The lines of the listing for those other files. */
  unread: string[];
  /** Those of the children that are folders. */
  folders: TreeFolder[];
}

export type TreeNode = TreeFolder | TreeEntry;

export const isTreeFolder = (node: TreeNode): node is TreeFolder => 'children' in node;
export const isLink = (node: TreeNode): node is TreeEntry & { mode: '120000' } =>
  !isTreeFolder(node) && node.mode === '120000';
export const isSubmodule = (node: TreeNode): boolean => !isTreeFolder(node) && node.mode === '160000';

/** A line of `git ls-tree -r -z`: a mode, a kind and an id, a tab, and the path. */
const LINE = /(\d+) \w+ (\w+)\t([^\0]+)\0/g;
/** Lines in a row for the files of one folder. */
const RUN = /\d+ \w+ \w+\t([^\0]*\/|)[^\0/]*\0(?:\d+ \w+ \w+\t\1[^\0/]*\0){0,999}/g;
const NO_REGULAR_FILE = /(?:^|\0)1[26]/;

const MAX_HOPS = 40;

export class CommitTree {
  readonly root: TreeFolder = { path: '', name: '', children: new Map(), unread: [], folders: [] };
  /** Its links and submodules. */
  readonly unusual: TreeEntry[] = [];
  /** The files that another hides, because their names are not UTF-8 and read alike. */
  readonly hidden: string[] = [];
  /** The target of each link, by the id of its content. A link that is not here leads nowhere. */
  targets: ReadonlyMap<string, string> = new Map();

  /**
   * Most of a large repository is never looked at, so its lines are read only when asked for. `notable` finds the
   * names that are read at once, in a text where each ends in a NUL.
   */
  constructor(listing: string, notable: RegExp) {
    for (const { 0: run, 1: above = '' } of listing.matchAll(RUN)) {
      const folder = above
        .split('/')
        .slice(0, -1)
        .reduce((parent, name) => this.folderIn(parent, name), this.root);
      if (NO_REGULAR_FILE.test(run) || notable.test(run)) this.read(folder, run);
      else folder.unread.push(run);
    }
  }

  private read(folder: TreeFolder, run: string): void {
    for (const { 1: mode = '', 2: id = '', 3: path = '' } of run.matchAll(LINE)) {
      const entry = { mode, id, path };
      const name = path.slice(path.lastIndexOf('/') + 1);
      const known = folder.children.get(name);
      if (known && path.includes('\ufffd')) this.hidden.push(path);
      // Of a file and a folder of one name, the folder counts.
      if (!known || !isTreeFolder(known)) folder.children.set(name, entry);
      if (isLink(entry) || isSubmodule(entry)) this.unusual.push(entry);
    }
  }

  everyChild(folder: TreeFolder): Map<string, TreeNode> {
    for (const run of folder.unread.splice(0)) this.read(folder, run);
    return folder.children;
  }

  private folderIn(parent: TreeFolder, name: string): TreeFolder {
    const known = parent.children.get(name);
    if (known && isTreeFolder(known)) return known;
    const folder = {
      path: parent.path ? `${parent.path}/${name}` : name,
      name,
      parent,
      children: new Map(),
      unread: [],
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
      node = name === '..' ? holder.parent : (holder.children.get(name) ?? this.everyChild(holder).get(name));
      if (!node || !isLink(node)) continue;
      const target = this.targets.get(node.id);
      if (links.push(node) > MAX_HOPS || !target || target.startsWith('/')) return { holder, links };
      ahead.unshift(...target.split('/'));
      node = holder;
    }
    return { node, holder, links };
  }
}
