import { hostAndPath, readingUrl, WEB_URL } from '../address.js';
import { identifyingQuery, recordedUrl } from '../query.js';
import type { Source, SourceKind } from '../source.js';

/** The current place of an index, and that of the format's first version. */
const INDEXES = ['/.well-known/agent-skills/index.json', '/.well-known/skills/index.json'];
const IN_INDEX_FOLDER = /^(.*\/\.well-known\/(?:agent-)?skills)(?:\/index\.json|\/([a-z0-9-]+)(?:\/SKILL\.md)?)?\/?$/;

const client = () => import('../web/fetch-site.js');

/** A site whose index is at the first of these URLs that has one. */
function siteSource(urls: string[], pickedSkill?: string): Source {
  const [first = ''] = urls;
  const location = hostAndPath(first).replace(/\/\.well-known\/[\w-]+\/index\.json$/, '');
  return {
    label: () => recordedUrl(first),
    identity: `site:${location}${identifyingQuery(first)}`,
    location,
    name: readingUrl(first, () => new URL(first).hostname)
      .replace(/^(www|docs)\./, '')
      .replace(/\.[a-z]+$/, ''),
    pickedSkill,
    async fetch(options) {
      const { findIndex, fetchListed } = await client();
      const index = await findIndex(urls, options);
      return { ...(await fetchListed(index, options)), unreadable: index.unreadable, source: siteSource([index.url]) };
    },
    fetchRevision: async (revision, options) => (await client()).fetchSiteRevision(urls, revision, options),
  };
}

export const siteAt = (url: string, query: string): Source =>
  siteSource(INDEXES.map((index) => url.replace(/\/+$/, '') + index + query));

/** A URL with a path is tried as a git repository first, and comes here when it is none. */
export const siteKind: SourceKind = (address) => {
  if (!WEB_URL.test(address)) return undefined;
  const [url = '', query = ''] = address.replace(/#.*/, '').split(/(\?.*)/);
  const [, folder, skill] = /\/(tree|blob)\//.test(url) ? [] : (IN_INDEX_FOLDER.exec(url) ?? []);
  if (folder) return siteSource([`${folder}/index.json${query}`], skill);
  return /^\w+:\/\/[^/]+\/*$/.test(url) ? siteAt(url, query) : undefined;
};
