import { readFileSync } from 'node:fs';
import path from 'node:path';
import { lstatIfPresent } from '../files/probe.js';
import { removeFile } from '../files/write-file.js';
import type { Gap } from './fetching.js';

const POINTER =
  /^version https:\/\/git-lfs\.github\.com\/spec\/v1\r?\n(ext-.*\r?\n)*oid sha256:[0-9a-f]{64}\r?\nsize \d+\s*$/;
const POINTER_BYTES = { least: 120, most: 1024 };

/** Removes each of these files that is only a Git LFS pointer, so that it is not installed under its content's name. */
export function dropLfsPointers(root: string, files: string[]): Gap[] {
  return files.flatMap((name): Gap[] => {
    const file = path.join(root, name);
    const stats = lstatIfPresent(file);
    const fits = stats?.isFile() && stats.size >= POINTER_BYTES.least && stats.size < POINTER_BYTES.most;
    if (!fits || !POINTER.test(readFileSync(file, 'latin1'))) return [];
    removeFile(file);
    return [{ kind: 'lfs', path: name }];
  });
}
