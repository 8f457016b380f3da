import type { Stats } from 'node:fs';
import { type Hashes, hashFile } from './content.js';

/** Any write to a file changes one of these. A program can set back the first time, but not the second. */
type Stamp = [size: number, modified: number, changed: number, inode: number];

/** A file as it once was, and what was learned from it then, by topic. It is plain JSON. */
export type IndexRow = [file: string, ...Stamp, facts: Record<string, unknown>];

const fits = (row: IndexRow, { size, mtimeMs, ctimeMs, ino }: Stats): boolean =>
  row[1] === size && row[2] === mtimeMs && row[3] === ctimeMs && row[4] === ino;

/**
 * A file can change twice within one tick of the disk's clock, and keep its stamp. So nothing is noted of a file until
 * the tick of its last change is over. Times in whole seconds may be FAT's, which ticks every two.
 */
function hasSettled({ mtimeMs, ctimeMs }: Stats, now: number): boolean {
  const tick = mtimeMs % 1000 === 0 && ctimeMs % 10 === 0 ? 2100 : 40;
  return Math.max(mtimeMs, ctimeMs) + tick < now;
}

const pack = ({ hash, rawHash }: Hashes): string => (hash === rawHash ? hash : `${hash} ${rawHash}`);
const unpack = (text: string): Hashes => ({ hash: text.slice(0, 64), rawHash: text.slice(-64) });

/** Spares a run from reading a file that has the size and the times with which it was read before, as git's index does. */
export class FileIndex {
  private earlier?: Map<string, IndexRow>;
  private readonly used = new Map<string, IndexRow>();

  constructor(private readonly load: () => IndexRow[] = () => []) {}

  private stored(): Map<string, IndexRow> {
    this.earlier ??= new Map(this.load().map((row) => [row[0], row]));
    return this.earlier;
  }

  private factsOf(file: string, stats: Stats): Record<string, unknown> {
    let row = this.used.get(file) ?? this.stored().get(file);
    if (!row || !fits(row, stats)) row = [file, stats.size, stats.mtimeMs, stats.ctimeMs, stats.ino, {}];
    this.used.set(file, row);
    return row[5];
  }

  /**
   * What `read` gives, now or in an earlier run. What `isKept` passes must be JSON, and depend on the file's path and
   * bytes alone. `stats` must have been taken just before.
   */
  recall<Fact>(file: string, stats: Stats, topic: string, read: () => Fact, isKept = (_: Fact) => true): Fact {
    const facts = this.factsOf(file, stats);
    if (facts[topic] !== undefined) return facts[topic] as Fact;
    const isSettled = hasSettled(stats, Date.now());
    const fact = read();
    if (isSettled && isKept(fact)) facts[topic] = fact;
    return fact;
  }

  hashes(file: string, stats: Stats, read: (file: string) => Hashes = hashFile): Hashes {
    return unpack(this.recall(file, stats, 'hash', () => pack(read(file))));
  }

  /**
   * Notes a file that was written out of sight and then put in place. `shownAfter` is a time by the disk's own clock
   * that lies between the two. A later write by anyone else could not leave the file older than that.
   */
  noteWritten(file: string, stats: Stats, hashes: Hashes, shownAfter: number): void {
    if (stats.isFile() && stats.mtimeMs < shownAfter) this.factsOf(file, stats).hash = pack(hashes);
  }

  forget(file: string): void {
    this.stored().delete(file);
    this.used.delete(file);
  }

  /** The rows of the files that this run asked about, and if wanted those of earlier runs too. */
  rows({ withUnused }: { withUnused: boolean }): IndexRow[] {
    return [...(withUnused ? new Map([...this.stored(), ...this.used]) : this.used).values()];
  }
}
