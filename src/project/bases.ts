// The text of each installed file as bmad wrote it, which is the base when a hand edit is merged with a new version.

import { readFileSync } from 'node:fs';
import { BmadError } from '../files/errors.js';
import { isFile } from '../files/probe.js';
import { isRecord } from '../files/values.js';
import { FORMATS, parseRecord } from './formats.js';

/** By hash. */
export type Bases = Record<string, string>;

/** A larger file is data, which nobody edits by hand. */
export const MAX_BASE_BYTES = 512 * 1024;

export const formatBases = (texts: Bases): string => JSON.stringify({ format: FORMATS.bases, texts });

/** A base has other places to come from, so a damaged file is as good as none. */
export function readBases(file: string): Bases {
  try {
    const data = isFile(file) ? parseRecord('bases', readFileSync(file, 'utf8'), file, '') : undefined;
    return isRecord(data) && isRecord(data.texts) ? (data.texts as Bases) : {};
  } catch (error) {
    if (error instanceof BmadError) return {};
    throw error;
  }
}
