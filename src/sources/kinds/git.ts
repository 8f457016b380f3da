import path from 'node:path';
import { statIfPresent } from '../../files/probe.js';
import { ARCHIVE, hostAndPath, lastPart, WEB_URL } from '../address.js';
import { type Fetched, type FetchOptions, NoAnswerError, NotThereError, UnreachableError } from '../fetching.js';
import { checkRef, formatGitAddress, type Reading, readGitAddress } from '../git/read-address.js';
import type { Source, SourceKind } from '../source.js';
import { archiveAt } from './archive-url.js';
import { siteAt } from './site.js';

const client = () => import('../git/fetch-git.js');

/** Hosts that serve repositories and no index of skills. */
const CODE_HOSTS = /^(github\.com|gitlab\.com|bitbucket\.org|codeberg\.org|dev\.azure\.com)\//;

async function fetchAs(source: Source, options: FetchOptions): Promise<Fetched> {
  return { source, ...(await source.fetch(options)) };
}

/** The other things that an address may mean, once the remote has said that it lacks the first. */
function otherReadings(reading: Reading, missing: 'ref' | 'repository'): Source[] {
  const { url, ref, folder, treePath, unlessRef, unlessRepository, query = '' } = reading;
  if (missing === 'ref' && unlessRef) return [gitSource({ url, folder, ref: unlessRef.ref }, unlessRef.skill)];
  const mayBeDownload =
    WEB_URL.test(url) && !ref && !folder && !treePath && !url.endsWith('.git') && !CODE_HOSTS.test(hostAndPath(url));
  const downloads = mayBeDownload ? [siteAt(url, query), archiveAt(url + query)] : [];
  return [...(unlessRepository ? [gitSource(unlessRepository)] : []), ...downloads];
}

async function fetchCurrent(reading: Reading, skill: string | undefined, options: FetchOptions): Promise<Fetched> {
  const { fetchGit, pathInCommit, missingIn, requireSkill } = await client();
  try {
    const fetched = await fetchGit(
      reading,
      skill ? { ...options, skills: [...(options.skills ?? []), skill] } : options,
    );
    if (skill) await requireSkill(reading, skill, fetched, options);
    if (reading.isBranch && fetched.pinned && fetched.ref) {
      const folder = pathInCommit(reading, fetched) || undefined;
      return await fetchAs(gitSource({ url: reading.url, ref: `refs/heads/${fetched.ref}`, folder }), options);
    }
    if (!reading.treePath || !fetched.ref?.includes('/')) return fetched;
    // Where the ref ends is written down, so that the folder is known without asking.
    return {
      ...fetched,
      source: gitSource({ url: reading.url, ref: fetched.ref, folder: pathInCommit(reading, fetched) || undefined }),
    };
  } catch (error) {
    const missing = missingIn(error);
    let unanswered: NoAnswerError | undefined;
    for (const other of missing ? otherReadings(reading, missing) : []) {
      try {
        // The picks were made for this address. A site has nothing of a skill that was not picked, so it gets none.
        return await fetchAs(other, other.hasCommits ? options : { ...options, skills: undefined });
      } catch (otherError) {
        // A guess that finds nothing either must not hide what was wrong with the address as it was given.
        const foundNothing = missingIn(otherError) === 'repository' || otherError instanceof NotThereError;
        if (!foundNothing) throw otherError;
        if (otherError instanceof NoAnswerError) unanswered ??= otherError;
      }
    }
    if (!unanswered || !(error instanceof UnreachableError)) throw error;
    const { message, hint } = unanswered.diagnostic;
    const otherwise = `If it is a site or an archive: ${message}. ${hint}`;
    throw new UnreachableError({ ...error.diagnostic, hint: `${error.diagnostic.hint} ${otherwise}` });
  }
}

function gitSource(reading: Reading, pickedSkill?: string): Source {
  checkRef(reading);
  const { url, ref, treePath } = reading;
  const folder = reading.folder ?? (treePath?.split('/').slice(1).join('/') || undefined);
  const repository = hostAndPath(url).replace(/\.git$/, '');
  return {
    label: () => formatGitAddress(reading),
    identity: `${repository.toLowerCase()}:${folder ?? ''}`,
    // Either reading may be fetched, and a policy that allows the shorter path allows the longer one too.
    location: hostAndPath(reading.unlessRepository?.url ?? url),
    name: lastPart(repository),
    owner: repository
      .split('/')
      .slice(1)
      .filter((part) => part !== '_git')
      .at(-2),
    pickedSkill,
    version: ref,
    folder,
    hasCommits: true,
    followsChannel: !ref && !treePath,
    fetch: (options) => fetchCurrent(reading, pickedSkill, options),
    fetchRevision: async (revision, options) => (await client()).fetchGit(reading, options, revision),
    findVersions: async (options, locked) => (await client()).findGitVersions(reading, options, locked),
    readHistory: async (tip, options, read) =>
      (await import('../git/read-history.js')).readGitHistory(url, tip, options, read),
    async listCommits(range, options) {
      const { comparePage, listSubjects } = await import('../git/list-commits.js');
      const folders = range.folders.map((inner) => path.posix.join(folder?.replace(/SKILL\.md$/, '') ?? '', inner));
      return {
        subjects: await listSubjects(url, { ...range, folders }, options),
        page: comparePage(url, range.from, range.to),
      };
    },
    atFolder(relative) {
      const other = path.posix.join(folder ?? '', relative).replace(/\/$/, '');
      if (/^\.\.(\/|$)/.test(other)) return undefined;
      return gitSource({ url, ref: ref ?? treePath?.split('/')[0], folder: other === '.' ? undefined : other });
    },
    atVersion: (version) => gitSource({ url, ref: version, folder }),
  };
}

/** `owner/repo` and `work:repo.git` could be paths too, and a path that is there wins. */
function isGitAddress(text: string, base: string): boolean {
  const exists = (name: string) => statIfPresent(path.resolve(base, name)) !== undefined;
  if (/^file:\/\//.test(text)) return !ARCHIVE.test(text);
  if (/^([a-z+]{2,}:\/\/|[\w.-]+@[\w.-]+:)/i.test(text)) return true;
  if (/^\w[\w.+-]+:/.test(text)) return !exists(text);
  const owner = /^(\w[\w.-]*)\/[\w.-]+([/@#?].*)?$/.exec(text)?.[1];
  return owner !== undefined && !ARCHIVE.test(text) && !/\/\.\.?(\/|$)/.test(text) && !exists(owner);
}

export const gitKind: SourceKind = (text, base) =>
  isGitAddress(text, base) ? gitSource(readGitAddress(text)) : undefined;
