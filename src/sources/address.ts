import { UsageError } from '../files/errors.js';

export const ARCHIVE = /\.(tgz|tar\.gz|tar)$/i;

/** Removes a password or a token from each URL in `text`. An ssh user name is no secret, and is needed. */
export function withoutCredentials(text: string): string {
  return text
    .replace(/(https?:\/\/)[^/\s]*@/gi, '$1')
    .replace(/(:\/\/[^/\s:@]+):[^/\s]*@/g, '$1@')
    .replace(/(https?:\/\/[^\s?]*)\?[^\s#'"]*/gi, '$1');
}

export function badSource(text: string, cause: string): UsageError {
  return new UsageError({
    code: 'bad-source',
    message: `"${withoutCredentials(text)}" ${cause}`,
    hint: 'Give a folder, a .tgz, a git URL, github:owner/repo, npm:name or bundled:module.',
  });
}

/** Runs a step that throws on a malformed URL, and turns that into a message about the address. */
export function readingUrl<Result>(text: string, read: () => Result): Result {
  try {
    return read();
  } catch {
    throw badSource(text, 'is not a valid URL');
  }
}

/** An archive's path or URL without its ending, and without the version in its file name. */
export function withoutVersion(archive: string): string {
  return archive.replace(ARCHIVE, '').replace(/-v?\d+\.\d+[^/\\]*$/, '');
}

export const lastPart = (address: string): string => address.split(/[\\/:]/).at(-1) ?? '';
