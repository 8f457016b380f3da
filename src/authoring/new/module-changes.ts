import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { ignoreWarnings, type Warn } from '../../files/errors.js';
import { readTextIfPresent } from '../../files/read-text.js';
import { removeFile, removeIfEmpty, writeFileAtomically } from '../../files/write-file.js';

/** What packaging wants of a folder. It is gathered first, so that a file that cannot be read stops it unwritten. */
export class ModuleChanges {
  readonly wanted = new Map<string, string>();
  readonly moved: string[] = [];
  readonly warnings = new Set<string>();

  constructor(readonly warn: Warn) {}

  read(...parts: string[]): string | undefined {
    return readTextIfPresent(path.join(...parts), this.warn);
  }

  /** Writes the files that differ, with the line ends that each had. A file that moved goes once its copy is safe. */
  write() {
    const changes = [...this.wanted].filter(([file, text]) => readTextIfPresent(file, ignoreWarnings) !== text);
    const files = changes.map(([file]) => file);
    const updated = files.filter((file) => existsSync(file));
    for (const [file, text] of changes) {
      const hadCrlf = updated.includes(file) && readFileSync(file).includes('\r');
      writeFileAtomically(file, hadCrlf ? text.replaceAll('\n', '\r\n') : text);
    }
    const removed = this.moved.filter((file) => existsSync(file));
    for (const file of removed) {
      removeFile(file);
      removeIfEmpty(path.dirname(file));
    }
    return {
      files_created: files.filter((file) => !updated.includes(file)),
      files_updated: updated,
      files_removed: removed,
    };
  }
}
