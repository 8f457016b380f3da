import { statSync } from 'node:fs';
import { BmadError, ignoreWarnings } from '../errors.js';
import { readText } from '../read-text.js';
import { findEntries, splitFrontMatter } from './read-front-matter.js';

/**
 * The `status` in a document's front matter, in lower case. An empty file counts as a draft. Only that one line is
 * read, so a mistake elsewhere in the front matter cannot make a draft look finished.
 */
export function readStatus(file: string): string | undefined {
  if (statSync(file).size === 0) return 'draft';
  try {
    const yaml = splitFrontMatter(readText(file, ignoreWarnings), file)?.yaml ?? '';
    const entry = findEntries(yaml).find(({ key }) => key.toLowerCase() === 'status');
    return entry && /^\s*["']?([\w-]+)/.exec(yaml.slice(entry.valueStart, entry.end))?.[1]?.toLowerCase();
  } catch (error) {
    if (!(error instanceof BmadError)) throw error;
    // Otherwise it is an image, a PDF or the like, which has no status.
    return error.code === 'bad-front-matter' ? 'draft' : undefined;
  }
}
