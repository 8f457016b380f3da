import { ARCHIVE, hostAndPath, lastPart, readingUrl, WEB_URL, withoutCredentials, withoutVersion } from '../address.js';
import type { SourceKind } from '../source.js';

/** The archive of a repository at a ref, as GitHub and GitLab name it. */
const OF_REPOSITORY = /^(.+?\/.+?\/.+?)(?:\/-\/archive\/.+|\/archive\/(?:refs\/(?:heads|tags)\/.+|[^/]+))$/;
/** These have no ending. */
const GITHUB_DOWNLOAD =
  /^(?:codeload\.github\.com|api\.github\.com\/repos)(\/[^/]+\/[^/]+)\/(?:zip|tar\.gz|zipball|tarball)(?:\/|$)/;
const PAGE_OF_FILE = /^(https:\/\/(?:github|gitlab)\.com\/[^/]+\/.+?)\/blob\//;

const client = () => import('../web/fetch-archive.js');

export const archiveUrlKind: SourceKind = (address) => {
  const url = address.replace(/#.*/, '').replace(PAGE_OF_FILE, '$1/raw/');
  const location = hostAndPath(url);
  const onGithub = GITHUB_DOWNLOAD.exec(location)?.[1];
  if (!WEB_URL.test(url) || !(onGithub || ARCHIVE.test(location))) return undefined;
  readingUrl(address, () => new URL(url));
  const isOnCodeHost = /^(github\.com|codeberg\.org)\/|\/-\/archive\//.test(location);
  const repository = onGithub ? `github.com${onGithub}` : isOnCodeHost ? OF_REPOSITORY.exec(location)?.[1] : undefined;
  const series = repository ?? withoutVersion(location).replace(/\/releases\/download\/[^/]+\//, '/releases/');
  return {
    label: () => withoutCredentials(url),
    identity: `archive:${series}`,
    location: onGithub ? location.replace(GITHUB_DOWNLOAD, 'github.com$1/') : location,
    name: lastPart(series),
    owner: repository?.split('/').at(-2),
    fetch: async (options) => (await client()).fetchArchive(url, options),
    fetchRevision: async (revision, options) => (await client()).fetchArchive(url, options, revision),
  };
};
