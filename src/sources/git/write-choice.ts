import { mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { sourceMeter } from '../../files/limits.js';
import { removeFile } from '../../files/write-file.js';
import { type Gap, PARTIAL_MARK } from '../fetching.js';
import { dropLfsPointers } from '../lfs-pointers.js';
import { followLinksToGaps } from '../linked-gaps.js';
import { makeLinks } from '../links.js';
import { withoutTwins } from '../twin-names.js';
import type { BlobReader } from './blob-reader.js';
import type { FileChoice } from './choose-files.js';
import { type CommitTree, isLink, isSubmodule } from './commit-tree.js';
import { isWritable, leavesFolder } from './file-names.js';

/** Writes the chosen part of a commit below `root`, and returns the files that had to be left out. */
export async function writeChoice(
  blobs: BlobReader,
  tree: CommitTree,
  choice: FileChoice,
  submodules: Gap[],
  root: string,
  label: string,
): Promise<Gap[]> {
  const files = choice.entries.filter((entry) => !isSubmodule(entry));
  // Too many files are refused before any is written. Their sizes show only as they come.
  const countFile = sourceMeter(label);
  for (const _ of files) countFile(0);
  const writable = files.filter((entry) => isWritable(entry.path));
  const { keeps, twins } = withoutTwins(
    writable.map((entry) => entry.path),
    root,
  );
  const written = writable.filter((entry) => keeps(entry.path));
  await blobs.writeFiles(written, root, sourceMeter(label));

  const isSafe = (name: string) => name === '' || (isWritable(name) && !leavesFolder(name));
  for (const folder of new Set([...choice.folders, ...choice.partial].filter(isSafe)))
    mkdirSync(path.join(root, folder), { recursive: true });
  for (const folder of choice.partial.filter(isSafe)) writeFileSync(path.join(root, folder, PARTIAL_MARK), '');
  const pointers = dropLfsPointers(
    root,
    written.map((entry) => entry.path),
  );
  const allLinks = written.filter(isLink).map((link) => ({ path: link.path, target: tree.targets.get(link.id) ?? '' }));
  const { links, gaps } = followLinksToGaps(allLinks, [...pointers, ...twins, ...submodules]);
  // A link is first written as a file that holds its target.
  const kept = new Set(links);
  for (const link of allLinks) if (!kept.has(link)) removeFile(path.join(root, link.path));
  makeLinks(root, links);
  return [
    ...pointers,
    ...twins,
    ...gaps,
    ...tree.hidden.map((name): Gap => ({ kind: 'name', path: name })),
    ...files.flatMap(({ path: name }): Gap[] => (isWritable(name) ? [] : [{ kind: 'name', path: name }])),
  ];
}
