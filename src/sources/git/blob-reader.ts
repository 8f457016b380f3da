import { closeSync, mkdirSync, openSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import type { BmadError } from '../../files/errors.js';
import { storedPath } from '../../files/paths.js';
import type { Client } from '../run-client.js';
import { ByteReader, StoppedShort } from './byte-reader.js';
import type { TreeEntry } from './commit-tree.js';
import { leavesFolder } from './file-names.js';

const MAX_TEXT_BYTES = 1024 ** 2;

/**
 * Reads files from one `git cat-file --batch`. They come out as they were committed, because that command knows no
 * attributes, filters or line ends.
 */
export class BlobReader {
  private readonly output: ByteReader;

  constructor(
    private readonly git: Client,
    private readonly failure: (cause: string) => BmadError,
  ) {
    this.output = new ByteReader(git.stdout[Symbol.asyncIterator]());
  }

  /** `take` must read all `size` bytes of each. */
  private async each(entries: TreeEntry[], take: (entry: TreeEntry, size: number) => Promise<void>): Promise<void> {
    this.git.stdin.write(entries.map(({ id }) => `${id}\n`).join(''));
    try {
      for (const entry of entries) {
        const size = / blob (\d+)$/.exec(await this.output.line())?.[1];
        if (size === undefined) throw this.failure(`the content of ${entry.path} is missing`);
        await take(entry, Number(size));
        await this.output.line();
      }
    } catch (error) {
      throw error instanceof StoppedShort ? this.failure((await this.git.ended).stderr) : error;
    }
  }

  /** The text of those of these files that are small, by id. */
  async readTexts(entries: TreeEntry[]): Promise<Map<string, string>> {
    const texts = new Map<string, string>();
    await this.each(entries, async ({ id }, size) => {
      if (size < MAX_TEXT_BYTES) texts.set(id, (await this.output.exactly(size)).toString());
      else await this.output.pass(size, () => {});
    });
    return texts;
  }

  /** Writes these files below `target`, a link as a file that holds its target. `count` is given each size first. */
  async writeFiles(entries: TreeEntry[], target: string, count: (size: number) => void): Promise<void> {
    let made: string | undefined;
    await this.each(entries, async ({ path: name, mode }, size) => {
      if (leavesFolder(name)) throw this.failure(`the name "${name}" leaves its folder`);
      count(size);
      const file = storedPath(target, name);
      const folder = path.dirname(file);
      if (folder !== made) mkdirSync(folder, { recursive: true });
      made = folder;
      const descriptor = openSync(file, 'w', mode === '100755' ? 0o777 : 0o666);
      try {
        await this.output.pass(size, (bytes) => writeFileSync(descriptor, bytes));
      } finally {
        closeSync(descriptor);
      }
    });
  }

  /** On Windows its packs cannot be deleted while it runs. */
  async close(): Promise<void> {
    this.git.hangUp();
    await this.git.ended;
  }
}
