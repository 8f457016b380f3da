// Each installed file as bmad wrote it, which is the base when a hand edit is merged with a new version.
// A file of bases has JSON with the size of each, a NUL, and then their bytes, so that writing it decodes nothing.
// The NUL also marks the file as binary, which is hashed in one pass.

import { readFileSync } from 'node:fs';
import { BmadError } from '../files/errors.js';
import { isFile } from '../files/probe.js';
import { isRecord } from '../files/values.js';
import { FORMATS, parseRecord } from './formats.js';

/** By hash. */
export type Bases = Record<string, Buffer>;

/** A larger file is data, which nobody edits by hand. */
export const MAX_BASE_BYTES = 512 * 1024;

/** The parts of the file, in order. */
export function formatBases(bases: Bases): Buffer[] {
  const sizes: Record<string, number> = {};
  for (const hash in bases) sizes[hash] = (bases[hash] as Buffer).length;
  return [Buffer.from(`${JSON.stringify({ format: FORMATS.bases, sizes })}\0`), ...Object.values(bases)];
}

/** A base has other places to come from, so a damaged file is as good as none. */
export function readBases(file: string): Bases {
  const bytes = isFile(file) ? readFileSync(file) : Buffer.alloc(0);
  let end = bytes.indexOf(0) + 1;
  const bases: Bases = {};
  try {
    const index = end ? parseRecord('bases', bytes.toString('utf8', 0, end - 1), file, '') : undefined;
    for (const [hash, size] of Object.entries(isRecord(index) && isRecord(index.sizes) ? index.sizes : {})) {
      const start = end;
      end += Number(size);
      bases[hash] = bytes.subarray(start, end);
    }
  } catch (error) {
    if (!(error instanceof BmadError)) throw error;
  }
  return bases;
}
