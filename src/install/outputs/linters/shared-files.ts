import type { Wanted } from '../../../change/wanted.js';
import { textContent } from '../../../files/content.js';
import type { Diagnostic } from '../../../files/errors.js';
import { locate } from '../../../project/place.js';
import type { Snapshot } from '../../../project/snapshot.js';
import { withBlock } from './marked-block.js';

/** The user's files as this plan leaves them so far, and the way to change them. */
export interface SharedFiles {
  /** As it was saved, with its line ends and byte-order mark. */
  read(name: string): string | undefined;
  /** With no text, the file goes. */
  write(name: string, text: string | undefined): void;
  setBlock(name: string, lines: readonly string[]): void;
  notes: Diagnostic[];
}

/** A merge may leave our lines in another order, and git other line ends. Neither is worth a change. */
const linesOf = (text: string | undefined) => text?.split(/\r?\n/).sort().join('\n');

export function sharedFiles(wanted: Wanted, snapshot: Snapshot): SharedFiles {
  const { place } = snapshot;
  const notes: Diagnostic[] = [];
  const saved = (name: string) => snapshot.bytes(locate(place, name));
  const read = (name: string) => (wanted.has(name) ? wanted.get(name)?.content?.text : saved(name)?.toString());

  /** Writing would change bytes of the user's, or a file that other projects share. */
  function obstacle(name: string): string | undefined {
    if (snapshot.look(locate(place, name))?.isLink) return 'is a link';
    const bytes = saved(name);
    return bytes && (bytes.includes(0) || !Buffer.from(bytes.toString()).equals(bytes)) ? 'is not UTF-8' : undefined;
  }

  function write(name: string, text: string | undefined): void {
    if (linesOf(text) !== linesOf(read(name)))
      wanted.set(name, { kind: 'merged', content: text === undefined ? text : textContent(text) });
  }

  function setBlock(name: string, lines: readonly string[]): void {
    const cause = wanted.has(name) ? undefined : obstacle(name);
    if (!cause) write(name, withBlock(read(name), lines));
    else if (lines.some((line) => !read(name)?.includes(line))) {
      const message = `this file ${cause}, so bmad leaves it as it is`;
      notes.push({
        code: 'ignore-by-hand',
        file: locate(place, name),
        message,
        hint: `Add these lines: ${lines.join('  ')}`,
      });
    }
  }

  return { read, write, setBlock, notes };
}
