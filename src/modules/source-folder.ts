import { type Dirent, type Stats, statSync } from 'node:fs';
import path from 'node:path';
import { contentReader } from '../files/content.js';
import { BmadError, systemCode, type Warn } from '../files/errors.js';
import { FileIndex } from '../files/file-index.js';
import { sourceMeter } from '../files/limits.js';
import { isInside } from '../files/paths.js';
import { listFolder, lstatIfPresent, realPath, statIfPresent } from '../files/probe.js';
import { type IsIgnored, ignoredIn } from './ignored-files.js';
import type { Files } from './module.js';

const NEVER_COPIED = new Set(['.git', 'node_modules', '__pycache__', '.DS_Store']);

interface SourceTree {
  realRoot: string;
  /** No link may lead out of this. It is the root, or the whole commit or archive that the root is a part of. */
  boundary: string;
  isIgnored?: IsIgnored;
  /** The real paths of what lies in the source and is no part of it. */
  hidden: ReadonlySet<string>;
  countEntry(size: number): void;
  countCopied(size: number): void;
  index: FileIndex;
  readContent: ReturnType<typeof contentReader>;
}

function refusedLink(file: string, cause: string): BmadError {
  const hint = 'Replace the link with a copy of what it should hold, or remove it.';
  return new BmadError({ code: 'unsafe-link', file, message: `this symbolic link ${cause}`, hint });
}

/** Node reads a name that is not UTF-8 with U+FFFD in it, and under that name there is no such file. */
function garbledName(folder: string, name: string): BmadError | undefined {
  const file = folder + path.sep + name;
  if (!name.includes('\ufffd') || lstatIfPresent(file)) return undefined;
  return new BmadError({ code: 'bad-file-name', file, message: 'this name is not UTF-8', hint: 'Rename it.' });
}

/** What a link leads to. Nothing if it dangles or loops. */
function followLink(link: string): Stats | undefined {
  try {
    return statIfPresent(link);
  } catch (error) {
    if (systemCode(error) === 'ELOOP') return undefined;
    throw error;
  }
}

/** A folder of a source, listed when first needed. Every read of a source goes through it, so none can leave. */
export class SourceFolder {
  private listing?: { files: Map<string, Dirent>; folders: Map<string, SourceFolder>; hasGit: boolean };
  private real?: string;
  private dotted?: SourceFolder[];

  private constructor(
    readonly path: string,
    readonly name: string,
    readonly parent: SourceFolder | undefined,
    private readonly source: SourceTree,
    private readonly isLink = false,
  ) {}

  /**
   * `name` stands for the folder's own, which in a cache is only a hash. `isWorkTree` is for a folder that someone works
   * in, where what git ignores is no content.
   */
  static open(
    folder: string,
    name = path.basename(folder),
    { isWorkTree = false, boundary = folder, index = new FileIndex(), hidden = new Set<string>() } = {},
  ): SourceFolder {
    const realRoot = realPath(folder);
    const meters = { countEntry: sourceMeter(folder), countCopied: sourceMeter(folder) };
    const isIgnored = isWorkTree ? ignoredIn(realRoot) : undefined;
    return new SourceFolder(folder, name, undefined, {
      realRoot,
      boundary: realPath(boundary),
      isIgnored,
      hidden,
      index,
      readContent: contentReader(index),
      ...meters,
    });
  }

  get root(): SourceFolder {
    return this.parent?.root ?? this;
  }

  /** The way here from the source's root, with forward slashes. The root is ".". */
  get location(): string {
    if (!this.parent) return '.';
    return this.parent.parent ? `${this.parent.location}/${this.name}` : this.name;
  }

  /** The same for a folder and for each link to it. */
  get realPath(): string {
    if (!this.parent) return this.source.realRoot;
    this.real ??= this.isLink ? realPath(this.path) : this.parent.realPath + path.sep + this.name;
    return this.real;
  }

  /** Set for a link that leaves the source or leads in a circle. Such a folder seems empty, and cannot be collected. */
  get refusal(): BmadError | undefined {
    return this.isLink ? this.refusalOf(this.path) : undefined;
  }

  private list(): NonNullable<SourceFolder['listing']> {
    if (this.listing) return this.listing;
    const listing = { files: new Map<string, Dirent>(), folders: new Map<string, SourceFolder>(), hasGit: false };
    for (const entry of this.refusal ? [] : listFolder(this.path)) {
      listing.hasGit ||= entry.name === '.git';
      if (NEVER_COPIED.has(entry.name)) continue;
      if (this.source.hidden.size && this.source.hidden.has(this.realPath + path.sep + entry.name)) continue;
      const child = this.path + path.sep + entry.name;
      const isLink = entry.isSymbolicLink();
      const isFolder = isLink ? followLink(child)?.isDirectory() : entry.isDirectory();
      if (isLink || !isFolder) this.source.countEntry(0);
      if (isFolder) listing.folders.set(entry.name, new SourceFolder(child, entry.name, this, this.source, isLink));
      else if (isLink || entry.isFile()) listing.files.set(entry.name, entry);
    }
    this.listing = listing;
    return listing;
  }

  private refusalOf(link: string): BmadError | undefined {
    if (!followLink(link)) return refusedLink(link, 'points to nothing');
    const target = realPath(link);
    if (!isInside(this.source.boundary, target)) return refusedLink(link, 'points outside the source');
    if (isInside(target, this.source.realRoot)) return refusedLink(link, 'points to a folder that holds it');
    for (let above = this.parent; above; above = above.parent) {
      if (above.realPath === target) return refusedLink(link, 'points to a folder that holds it');
    }
    return undefined;
  }

  get folders(): SourceFolder[] {
    return [...this.list().folders.values()];
  }

  /** Asked for once by each skill, of a root that may hold thousands. */
  get dotFolders(): SourceFolder[] {
    this.dotted ??= this.folders.filter(({ name }) => name.startsWith('.'));
    return this.dotted;
  }

  get fileNames(): string[] {
    return [...this.list().files.keys()];
  }

  /** The folder at a relative path, if there is one. */
  folder(relative: string): SourceFolder | undefined {
    const step = (at: SourceFolder | undefined, name: string) =>
      name === '..' ? at?.parent : at?.list().folders.get(name);
    return relative
      .split(/[\\/]/)
      .filter((name) => name && name !== '.')
      .reduce(step, this);
  }

  /** Whether there is a file of this name, even if it is a link that cannot be followed. */
  has(name: string): boolean {
    return this.list().files.has(name);
  }

  /** The path of a file in this folder, if there is one. */
  file(name: string): string | undefined {
    const entry = this.list().files.get(name);
    const file = this.path + path.sep + name;
    const refusal = entry?.isSymbolicLink() && this.refusalOf(file);
    if (refusal) throw refusal;
    return entry && file;
  }

  /** What `read` makes of a file that is here. It is spared while the file stays as it is. See `FileIndex.recall`. */
  recall<Fact>(name: string, topic: string, read: () => Fact, isKept: (fact: Fact) => boolean): Fact {
    const file = this.file(name) as string;
    return this.source.index.recall(file, statSync(file), topic, read, isKept);
  }

  /**
   * Hashes the files below, leaving out what git ignores and each folder that `enters` rejects. A link that cannot be
   * followed, or a name that cannot be read, is an error unless `skip` takes it.
   */
  collect(enters: (folder: SourceFolder) => boolean = () => true, prefix = '', skip?: Warn): Files {
    const files: Files = new Map();
    const isFollowed = (refusal: BmadError | undefined) => {
      if (refusal && !skip) throw refusal;
      if (refusal) skip?.(refusal.diagnostic);
      return !refusal;
    };
    const visit = (folder: SourceFolder, at: string) => {
      const isContent = folder.contentTest();
      for (const [name, entry] of folder.list().files) {
        const from = folder.path + path.sep + name;
        if (!isContent(name) || !isFollowed(garbledName(folder.path, name))) continue;
        if (entry.isSymbolicLink() && !isFollowed(folder.refusalOf(from))) continue;
        const stats = statSync(from);
        this.source.countCopied(stats.size);
        files.set(at + name, this.source.readContent(from, stats));
      }
      for (const below of folder.folders) {
        if (isContent(below.name) && enters(below) && isFollowed(garbledName(folder.path, below.name) ?? below.refusal))
          visit(below, `${at}${below.name}/`);
      }
    };
    if (isFollowed(this.refusal)) visit(this, prefix);
    return files;
  }

  private contentTest(): (name: string) => boolean {
    const isIgnored = (name: string) => this.source.isIgnored?.(this.realPath, this.list().hasGit, name) ?? false;
    // A skill that is ignored file by file is ignored as a whole, and whoever names it wants it.
    const isGenerated = this.has('SKILL.md') && isIgnored('SKILL.md');
    return (name) => (isGenerated && !name.startsWith('.')) || !isIgnored(name);
  }
}
