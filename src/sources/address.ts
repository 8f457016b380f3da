import { UsageError } from '../files/errors.js';

export const TARBALL = /\.(tgz|tar\.gz|tar)$/i;
export const ARCHIVE = /\.(tgz|tar\.gz|tar|zip)$/i;
export const WEB_URL = /^https?:\/\//i;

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
    hint: 'Give a folder, an archive, owner/repo, the URL of a repository, an archive or a site, npm:name or bundled:module.',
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

/** An archive's path or URL without its ending, and without the version in its file name and what follows that. */
export function withoutVersion(archive: string): string {
  return archive.replace(ARCHIVE, '').replace(/-v?\d+\.\d+[^/\\]*$/, '');
}

const PRERELEASE =
  /^((alpha|beta|rc|next|canary|dev|pre|preview|nightly|snapshot)(?![a-z])|\d+\b|g?[0-9a-f]{7})|\.\d+$/i;

/**
 * The same for each version of an archive. A word after a zip's version, as in `pack-1.0-docs.zip`, names another archive.
 * A tarball goes by npm's rule, that whatever follows the version is part of it.
 */
export function seriesOf(archive: string): string {
  const plain = withoutVersion(archive);
  const [, ending = ''] = /^-v?[\w.]+-([^+]*).*\.zip$/i.exec(archive.slice(plain.length)) ?? [];
  return ending && !PRERELEASE.test(ending) ? `${plain}-${ending}` : plain;
}

export const lastPart = (address: string): string => address.split(/[\\/:]/).at(-1) ?? '';

/** `host/path` of a URL or of `user@host:path`, without what does not change where it leads. */
export function hostAndPath(url: string): string {
  const plain = withoutCredentials(url);
  const [, host = '', rest = ''] =
    /^\w+:\/\/(?:[^/]*@)?([^/]*)([^#]*)/.exec(plain) ?? /^(?:[^:]*@)?([^:]*):(.*)/.exec(plain) ?? [];
  const name = host
    .toLowerCase()
    .replace(/:(22|80|443)$/, '')
    .replace(/^(www|ssh)\.(?=github\.com$)/, '');
  return `${name}/${rest.replace(/^\/+|\/+$/g, '')}`;
}
