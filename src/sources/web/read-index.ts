// The index in which a site lists its skills: https://github.com/cloudflare/agent-skills-discovery-rfc
import type { Warn } from '../../files/errors.js';
import { isContainedPath } from '../../files/paths.js';
import { isRecord } from '../../files/values.js';
import { UnreachableError } from '../fetching.js';

const SCHEMA = 'https://schemas.agentskills.io/discovery/0.2.0/schema.json';
const NAME = /^(?=.{1,64}$)[a-z0-9]+(-[a-z0-9]+)*$/;

/** One file or archive with its digest. An index of version 0.1 lists each file of a skill instead, with no digest. */
export type SiteIndex = { name: string } & (
  | { type: 'skill-md' | 'archive'; url: string; digest: string }
  | { type: 'files'; files: string[]; digest?: undefined }
);

export interface IndexContent {
  /** By name. */
  listings: SiteIndex[];
  /** The names of the entries that were skipped. */
  unreadable: string[];
}

/** A listing, or what is wrong with it. */
function readListing(
  { name, type, url, digest, files }: Record<string, unknown>,
  isFirstVersion: boolean,
): SiteIndex | string {
  if (typeof name !== 'string' || !NAME.test(name)) return 'its name is not lower-case letters, digits and hyphens';
  if (isFirstVersion) {
    const isList = Array.isArray(files) && files.every((file) => typeof file === 'string' && isContainedPath(file));
    return isList && files.includes('SKILL.md')
      ? { name, type: 'files', files: [...new Set(files)].sort() }
      : 'its "files" are not paths in its folder, with SKILL.md among them';
  }
  if (type !== 'skill-md' && type !== 'archive') return `bmad does not know the type ${JSON.stringify(type)}`;
  if (typeof url !== 'string') return 'it has no "url"';
  if (typeof digest !== 'string' || !/^sha256:[0-9a-f]{64}$/i.test(digest)) return 'it has no SHA-256 "digest"';
  return { name, type, url, digest: digest.toLowerCase() };
}

/** Nothing if the text is no index, as when a site answers every path with a page. */
export function readIndex(text: string, label: string, warn: Warn): IndexContent | undefined {
  let data: unknown;
  try {
    data = JSON.parse(text.trim());
  } catch (error) {
    if (!text.trim().startsWith('{')) return undefined;
    const message = `${label} is not valid JSON: ${(error as Error).message}`;
    throw new UnreachableError({ code: 'bad-index', message, hint: 'Tell whoever runs the site.' });
  }
  if (!isRecord(data) || !Array.isArray(data.skills)) return undefined;
  if (data.$schema !== undefined && data.$schema !== SCHEMA) {
    throw new UnreachableError({
      code: 'bad-index',
      message: `${label} is in a format that this bmad does not know: ${JSON.stringify(data.$schema)}`,
      hint: 'Upgrade bmad, or add the repository that the skills come from.',
    });
  }
  const listings = new Map<string, SiteIndex>();
  const skipped: string[] = [];
  const entries = data.skills.filter(isRecord);
  for (const entry of entries) {
    const listing = readListing(entry, data.$schema === undefined && entry.digest === undefined);
    if (typeof listing === 'string') skipped.push(`${JSON.stringify(entry.name)}, as ${listing}`);
    else if (!listings.has(listing.name)) listings.set(listing.name, listing);
  }
  if (skipped.length) {
    const message = `${label} lists skills that are skipped: ${skipped.slice(0, 3).join('; ')}${skipped.length > 3 ? `; and ${skipped.length - 3} more` : ''}`;
    warn({ code: 'bad-index', message, hint: 'Tell whoever runs the site, if you need one of them.' });
  }
  const unreadable = entries.map(({ name }) => String(name)).filter((name) => !listings.has(name));
  return { listings: [...listings.values()].sort((a, b) => (a.name < b.name ? -1 : 1)), unreadable };
}
