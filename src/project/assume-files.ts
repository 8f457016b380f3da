import path from 'node:path';
import { compareText, isInside, relativePath } from '../files/paths.js';
import { decodeText } from '../files/read-text.js';
import { locate } from './place.js';
import type { Snapshot } from './snapshot.js';

/**
 * The snapshot as it will be once these files are written, or deleted where they have no bytes. `look` still shows the
 * disk, so that a change of such a file carries the hash of what it replaces.
 */
export function assumeFiles(
  snapshot: Snapshot,
  files: ReadonlyMap<string, Buffer | undefined>,
  executable: readonly string[] = [],
): Snapshot {
  for (const file of files.keys()) snapshot.bytes(file);
  function filesBelow(folder: string): string[] {
    const coming = [...files].flatMap(([file, bytes]) =>
      bytes && isInside(folder, file) ? relativePath(folder, file) : [],
    );
    const staying = snapshot.filesBelow(folder).filter((file) => !files.has(path.join(folder, file)));
    return [...staying, ...coming].sort(compareText);
  }
  function list(folder: string): string[] {
    const coming = [...files.keys()].filter((file) => isInside(folder, file));
    const names = coming.map((file) => relativePath(folder, file).split('/')[0] as string);
    return [...new Set([...snapshot.list(folder), ...names])].sort(compareText);
  }
  return {
    ...snapshot,
    bytes: (file) => (files.has(file) ? files.get(file) : snapshot.bytes(file)),
    text(file, warn) {
      if (!files.has(file)) return snapshot.text(file, warn);
      const bytes = files.get(file);
      return bytes && decodeText(bytes, file, warn);
    },
    isExecutable: (file) => executable.includes(file) || snapshot.isExecutable(file),
    personalFile: (name) =>
      files.get(locate(snapshot.place, name)) ? locate(snapshot.place, name) : snapshot.personalFile(name),
    list,
    filesBelow,
  };
}
