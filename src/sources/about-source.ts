import type { Diagnostic } from '../files/errors.js';
import { isInside, relativePath } from '../files/paths.js';
import type { OpenSource } from './open-source.js';

/** A fetched source lies in the cache, where nobody can mend it. So its files go by their source, and have no hint. */
export function aboutSource({ source, label, folder }: OpenSource, diagnostic: Diagnostic): Diagnostic {
  if (source.localPath === folder) return diagnostic;
  const { file, hint: _, ...rest } = diagnostic;
  return { ...rest, file: file && isInside(folder, file) ? `${label}: ${relativePath(folder, file)}` : file };
}
