import { mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { sourceMeter } from '../../files/limits.js';
import { type Gap, PARTIAL_MARK } from '../fetching.js';
import { dropLfsPointers } from '../lfs-pointers.js';
import { makeLinks } from '../links.js';
import type { BlobReader } from './blob-reader.js';
import type { FileChoice } from './choose-files.js';
import { type CommitTree, isLink, isSubmodule } from './commit-tree.js';
import { isWritable, leavesFolder } from './file-names.js';

/** Writes the chosen part of a commit below `root`, and returns the files that had to be left out. */
export async function writeChoice(
  blobs: BlobReader,
  tree: CommitTree,
  choice: FileChoice,
  root: string,
  label: string,
): Promise<Gap[]> {
  const files = choice.entries.filter((entry) => !isSubmodule(entry));
  // Too many files are refused before any is written. Their sizes show only as they come.
  const countFile = sourceMeter(label);
  for (const _ of files) countFile(0);
  const written = files.filter((entry) => isWritable(entry.path));
  await blobs.writeFiles(written, root, sourceMeter(label));

  const isSafe = (name: string) => name === '' || (isWritable(name) && !leavesFolder(name));
  for (const folder of new Set([...choice.folders, ...choice.partial].filter(isSafe)))
    mkdirSync(path.join(root, folder), { recursive: true });
  for (const folder of choice.partial.filter(isSafe)) writeFileSync(path.join(root, folder, PARTIAL_MARK), '');
  const pointers = dropLfsPointers(
    root,
    written.map((entry) => entry.path),
  );
  makeLinks(
    root,
    written.filter(isLink).map((link) => ({ path: link.path, target: tree.targets.get(link.id) ?? '' })),
  );
  return [
    ...pointers,
    ...files.flatMap(({ path: name }): Gap[] => (isWritable(name) ? [] : [{ kind: 'name', path: name }])),
  ];
}
