import { mkdirSync, readFileSync, statSync } from 'node:fs';
import path from 'node:path';
import { sha256 } from '../../files/content.js';
import { ignoreWarnings, type Warn } from '../../files/errors.js';
import { MAX_PARSED_BYTES, MAX_SOURCE_BYTES, sourceMeter } from '../../files/limits.js';
import { isFile, listFolder } from '../../files/probe.js';
import { moveTree } from '../../files/trees.js';
import type { Revision } from '../../project/lock/revision.js';
import { withoutCredentials } from '../address.js';
import { extractArchive } from '../archives/unpack-archive.js';
import { findInCache, storeInCache, withScratchFolder } from '../cache.js';
import {
  type Fetched,
  type FetchOptions,
  type Gap,
  holdsSkills,
  NoAnswerError,
  NotThereError,
  PROXY_REFUSAL,
  UnreachableError,
} from '../fetching.js';
import { warnOfUnrecorded } from '../query.js';
import { allInOrder, sideBySide } from '../side-by-side.js';
import { withoutTwins } from '../twin-names.js';
import { asNotThere, download, followUrl, StatusError } from './download.js';
import { type IndexContent, readIndex, type SiteIndex } from './read-index.js';

const DOWNLOADS_AT_ONCE = 6;

interface SiteNotes {
  /** The skills that were fetched, if not all. */
  skills?: readonly string[];
  gaps: Gap[];
}

export interface Index extends IndexContent {
  /** As it was asked for, and after redirects, from where its links start. */
  url: string;
  base: string;
}

/** A site's revision is the digest of each of its skills: `name=sha256:…`, with spaces between. */
const formatDigests = (digests: [name: string, digest: string | undefined][]): string =>
  digests.map((pair) => pair.join('=')).join(' ');
const parseDigests = (integrity: string) =>
  new Map(integrity.split(' ').map((pair) => pair.split('=') as [string, string]));

/** Reads the first of these URLs that has an index. */
export function findIndex(urls: string[], options: FetchOptions, warn: Warn = options.warn): Promise<Index> {
  return withScratchFolder(async (scratch) => {
    const file = path.join(scratch, 'index.json');
    let refusal: StatusError | undefined;
    for (const url of urls) {
      const saved = await download({ url, file, maxBytes: MAX_PARSED_BYTES, isText: true }, options).catch((error) => {
        // A storage bucket says 403 for what it does not have.
        if (!(error instanceof StatusError && [403, 404, 410].includes(error.status))) throw asNotThere(error);
        if (error.status === 403 && error.mayBeProxy) refusal ??= error;
        return undefined;
      });
      const content = saved && readIndex(readFileSync(file, 'utf8'), withoutCredentials(url), warn);
      if (!saved || !content) continue;
      warnOfUnrecorded(url, warn);
      return { url, base: saved.url, ...content };
    }
    if (refusal) throw new NoAnswerError({ ...refusal.diagnostic, hint: `Check the address. ${PROXY_REFUSAL}` });
    const message = `there is no index of skills at ${withoutCredentials(urls[0] ?? '')}`;
    throw new NotThereError({ code: 'no-index', message, hint: "Check the address, or add the site's repository." });
  });
}

function wrongBytes(label: string, name: string, record: 'its index' | 'the lock'): UnreachableError {
  return new UnreachableError({
    code: 'integrity',
    message: `${label} does not have the skill "${name}" with the digest that ${record} records`,
    hint:
      record === 'the lock'
        ? 'A site keeps no earlier versions. If you trust the new one, run `bmad update`.'
        : 'The site may be in the middle of an update. Try again later, or tell whoever runs it.',
  });
}

/** Writes one skill into `files/NAME`, and returns the digest of what came. */
async function fetchSkill(
  listing: SiteIndex,
  index: Index,
  scratch: string,
  count: (size: number) => void,
  options: FetchOptions,
): Promise<{ digest: string; gaps: Gap[] }> {
  const { name } = listing;
  const folder = path.join(scratch, 'files', name);
  const save = async (link: string, file: string, isText: boolean) => {
    mkdirSync(path.dirname(file), { recursive: true });
    const saved = await download(
      { url: followUrl(index.base, link), file, maxBytes: MAX_SOURCE_BYTES, isText },
      options,
    );
    count(statSync(file).size);
    return `sha256:${saved.sha256}`;
  };
  if (listing.type === 'files') {
    const digests: string[] = [];
    const { keeps, twins } = withoutTwins(listing.files, folder);
    for (const file of listing.files) {
      const target = keeps(file) ? path.join(folder, file) : path.join(scratch, `${name}.twin`);
      digests.push(file, await save([name, ...file.split('/')].map(encodeURIComponent).join('/'), target, true));
    }
    const gaps = twins.map((gap) => ({ ...gap, path: `${name}/${gap.path}` }));
    return { digest: `sha256:${sha256(digests.join('\0'))}`, gaps };
  }
  const isArchive = listing.type === 'archive';
  const file = isArchive ? path.join(scratch, `${name}.archive`) : path.join(folder, 'SKILL.md');
  const digest = await save(listing.url, file, !isArchive);
  if (digest !== listing.digest) throw wrongBytes(withoutCredentials(index.url), name, 'its index');
  if (!isArchive) return { digest, gaps: [] };
  const unpacked = path.join(scratch, `${name}.unpacked`);
  const gaps = await extractArchive(file, unpacked, withoutCredentials(followUrl(index.base, listing.url)), count);
  // The format wants SKILL.md at the top, and many archives have a folder around it all the same.
  const [only, ...others] = listFolder(unpacked);
  const wrapper =
    only?.isDirectory() && !others.length && !isFile(path.join(unpacked, 'SKILL.md')) ? `${only.name}/` : '';
  moveTree(path.join(unpacked, wrapper), folder);
  return { digest, gaps: gaps.map((gap) => ({ ...gap, path: `${name}/${gap.path.slice(wrapper.length)}` })) };
}

/** The skills to fetch. A name that the site lacks brings them all, so that the near ones can be suggested. */
function picksAmong(names: string[], skills: readonly string[] | undefined): string[] {
  return skills?.length && skills.every((name) => names.includes(name))
    ? names.filter((name) => skills.includes(name))
    : names;
}

function fromCache(integrity: string, label: string, options: FetchOptions): Fetched | undefined {
  const picks = picksAmong([...parseDigests(integrity).keys()], options.skills);
  const entry = findInCache<SiteNotes>(integrity, { ...options, label }, (notes) => holdsSkills(notes.skills, picks));
  return entry && { folder: entry.folder, gaps: entry.notes.gaps, integrity };
}

/** Fetches what an index lists, or with `locked`, the skills that it records, as long as the site still has them. */
export async function fetchListed(index: Index, options: FetchOptions, locked?: string): Promise<Fetched> {
  const label = withoutCredentials(index.url);
  const hasDigests = index.listings.every(({ digest }) => digest);
  const known =
    locked ?? (hasDigests ? formatDigests(index.listings.map(({ name, digest }) => [name, digest])) : undefined);
  const cached = known && fromCache(known, label, options);
  if (cached) return cached;

  const expected = known ? parseDigests(known) : undefined;
  const names = expected ? [...expected.keys()] : index.listings.map(({ name }) => name);
  const picks = expected ? picksAmong(names, options.skills) : names;
  const count = sourceMeter(label);
  const inTurn = sideBySide(DOWNLOADS_AT_ONCE);
  return withScratchFolder(async (scratch) => {
    const files = path.join(scratch, 'files');
    mkdirSync(files);
    let hasFailed = false;
    const fetchOne = async (name: string) => {
      const listing = index.listings.find((listed) => listed.name === name);
      const fetched = listing && (await fetchSkill(listing, index, scratch, count, options));
      if (!fetched || (expected && fetched.digest !== expected.get(name))) throw wrongBytes(label, name, 'the lock');
      return { name, ...fetched };
    };
    const unlessFailed = async (name: string) => {
      try {
        return hasFailed ? [] : await fetchOne(name);
      } catch (error) {
        hasFailed = true;
        throw error;
      }
    };
    const skills = (await allInOrder(picks.map((name) => inTurn(() => unlessFailed(name))))).flat();
    const integrity = known ?? formatDigests(skills.map(({ name, digest }) => [name, digest]));
    const notes: SiteNotes = {
      skills: picks.length < names.length ? picks : undefined,
      gaps: skills.flatMap(({ gaps }) => gaps),
    };
    return { folder: storeInCache(files, integrity, label, notes).folder, gaps: notes.gaps, integrity };
  });
}

export async function fetchSiteRevision(
  urls: string[],
  { integrity }: Revision,
  options: FetchOptions,
): Promise<Fetched> {
  const cached = integrity && fromCache(integrity, withoutCredentials(urls[0] ?? ''), options);
  return cached || fetchListed(await findIndex(urls, options, ignoreWarnings), options, integrity);
}
