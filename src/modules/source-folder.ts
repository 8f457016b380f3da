import { type Dirent, statSync } from 'node:fs';
import path from 'node:path';
import { hashFile } from '../files/content.js';
import { BmadError } from '../files/errors.js';
import { sourceMeter } from '../files/limits.js';
import { isInside } from '../files/paths.js';
import { listFolder, realPath, statIfPresent } from '../files/probe.js';
import type { Files } from './module.js';

const NEVER_COPIED = new Set(['.git', 'node_modules', '__pycache__', '.DS_Store']);

interface SourceTree {
  realRoot: string;
  countEntry(size: number): void;
  countCopied(size: number): void;
}

function refusedLink(file: string, cause: string): BmadError {
  const hint = 'Replace the link with a copy of what it should hold, or remove it.';
  return new BmadError({ code: 'unsafe-link', file, message: `this symbolic link ${cause}`, hint });
}

/** A folder of a source, listed when first needed. Every read of a source goes through it, so none can leave. */
export class SourceFolder {
  private listing?: { files: Map<string, Dirent>; folders: Map<string, SourceFolder> };

  private constructor(
    readonly path: string,
    readonly name: string,
    readonly parent: SourceFolder | undefined,
    private readonly source: SourceTree,
    private readonly isLink = false,
  ) {}

  /** `name` stands for the folder's own, which in a cache is only a hash. */
  static open(folder: string, name = path.basename(folder)): SourceFolder {
    const source = { realRoot: realPath(folder), countEntry: sourceMeter(folder), countCopied: sourceMeter(folder) };
    return new SourceFolder(folder, name, undefined, source);
  }

  private list(): NonNullable<SourceFolder['listing']> {
    if (this.listing) return this.listing;
    if (this.isLink) this.checkLink(this.path);
    const listing = { files: new Map<string, Dirent>(), folders: new Map<string, SourceFolder>() };
    for (const entry of listFolder(this.path)) {
      if (NEVER_COPIED.has(entry.name)) continue;
      const child = this.path + path.sep + entry.name;
      const isLink = entry.isSymbolicLink();
      const isFolder = isLink ? statIfPresent(child)?.isDirectory() : entry.isDirectory();
      if (isLink || !isFolder) this.source.countEntry(0);
      if (isFolder) listing.folders.set(entry.name, new SourceFolder(child, entry.name, this, this.source, isLink));
      else if (isLink || entry.isFile()) listing.files.set(entry.name, entry);
    }
    this.listing = listing;
    return listing;
  }

  private checkLink(link: string): void {
    const target = realPath(link);
    if (!isInside(this.source.realRoot, target)) throw refusedLink(link, 'points outside the source');
    if (!statIfPresent(target)) throw refusedLink(link, 'points to nothing');
    for (let above = this.parent; above; above = above.parent) {
      if (realPath(above.path) === target) throw refusedLink(link, 'points to a folder that holds it');
    }
  }

  get folders(): SourceFolder[] {
    return [...this.list().folders.values()];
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

  /** The path of a file in this folder, if there is one. */
  file(name: string): string | undefined {
    const entry = this.list().files.get(name);
    const file = this.path + path.sep + name;
    if (entry?.isSymbolicLink()) this.checkLink(file);
    return entry && file;
  }

  /** Hashes the files below, leaving out each folder that `enters` rejects. */
  collect(enters: (folder: SourceFolder) => boolean = () => true, prefix = '', files: Files = new Map()): Files {
    for (const name of this.fileNames) {
      const from = this.file(name) as string;
      const { size, mode } = statSync(from);
      this.source.countCopied(size);
      files.set(prefix + name, { ...hashFile(from), executable: (mode & 0o100) !== 0, from });
    }
    for (const folder of this.folders.filter(enters)) folder.collect(enters, `${prefix}${folder.name}/`, files);
    return files;
  }
}
