import { unescape as withoutPercent } from 'node:querystring';
import { ARCHIVE, hostAndPath, lastPart, readingUrl, seriesOf, WEB_URL, withoutVersion } from '../address.js';
import { identifyingQuery, recordedUrl } from '../query.js';
import type { Source, SourceKind } from '../source.js';

/** The archive of a repository at a ref, as GitHub and GitLab name it. */
const OF_REPOSITORY = /^(.+?\/.+?\/.+?)(?:\/-\/archive\/.+|\/archive\/(?:refs\/(?:heads|tags)\/.+|[^/]+))$/;
/** These have no ending. */
const GITHUB_DOWNLOAD =
  /^(?:codeload\.github\.com|api\.github\.com\/repos)(\/[^/]+\/[^/]+)\/(?:zip|tar\.gz|zipball|tarball)(?:\/|$)/;
/** A release holds only files, whatever their endings. */
const IN_RELEASE =
  /^[^/]+(\/(?!tree\/|blob\/)[^/]+){2,}\/releases\/(download\/[^/]+|latest\/download|[^/]+\/downloads)\/[^/]+$/;
/** A zip of one skill. A repository or a folder may have this ending too, so the URL must be that of a file. */
const SKILL_FILE = /^(raw\.githubusercontent\.com|(github|gitlab)\.com\/[^/]+\/.+\/(blob|raw))\/.+\.skill$/i;
const PAGE_OF_FILE = /^(https:\/\/(?:github|gitlab)\.com\/[^/]+\/.+?)\/blob\//;

const client = () => import('../web/fetch-archive.js');

/** Marks a URL whose looks do not tell that it is an archive. */
const MARK = 'archive:';

const looksLikeArchive = (url: string): boolean =>
  [GITHUB_DOWNLOAD, IN_RELEASE, SKILL_FILE, ARCHIVE].some((sign) => sign.test(hostAndPath(url)));

export function archiveAt(address: string): Source {
  const url = address.replace(/#.*/, '').replace(PAGE_OF_FILE, '$1/raw/');
  readingUrl(address, () => new URL(url));
  const location = hostAndPath(url);
  const onGithub = GITHUB_DOWNLOAD.exec(location)?.[1];
  const isOnCodeHost = /^(github\.com|codeberg\.org)\/|\/-\/archive\//.test(location);
  const repository = onGithub ? `github.com${onGithub}` : isOnCodeHost ? OF_REPOSITORY.exec(location)?.[1] : undefined;
  const series = repository ?? seriesOf(location).replace(/\/releases\/download\/[^/]+\//, '/releases/');
  return {
    label: () => (looksLikeArchive(url) ? '' : MARK) + recordedUrl(url),
    identity: `archive:${series}${identifyingQuery(url)}`,
    location: onGithub ? location.replace(GITHUB_DOWNLOAD, 'github.com$1/') : location,
    name: withoutPercent(lastPart(repository ?? withoutVersion(location))),
    owner: repository?.split('/').at(-2),
    fetch: async (options) => (await client()).fetchArchive(url, options),
    fetchRevision: async (revision, options) => (await client()).fetchArchive(url, options, revision),
  };
}

export const archiveUrlKind: SourceKind = (address) => {
  const isMarked = address.startsWith(MARK);
  const url = isMarked ? address.slice(MARK.length) : address;
  return WEB_URL.test(url) && (isMarked || looksLikeArchive(url)) ? archiveAt(url) : undefined;
};
